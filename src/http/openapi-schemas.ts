/** The pieces that the OpenAPI document is made of. */
import { z } from 'zod';
import { PROBLEM_TYPE, problemSchema } from './problems.js';

export type Json = Record<string, unknown>;

export const BINARY = { schema: { type: 'string', format: 'binary' } };

/** Turns zod schemas into JSON Schema, and gathers those that have an `id` as components. */
export class Schemas {
  readonly components: Json = {};

  of(schema: z.ZodType, io: 'input' | 'output' = 'output'): Json {
    // Wrapped, so that a named schema at the top becomes a reference too.
    const converted = z.toJSONSchema(z.object({ schema }), {
      io,
      override: ({ jsonSchema }) => {
        if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
        if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
        // Results may gain fields, so a client must not be told to refuse unknown ones.
        if (io === 'output' && jsonSchema.additionalProperties === false)
          delete jsonSchema.additionalProperties;
        delete jsonSchema.id;
      },
    });
    const { $defs, properties } = JSON.parse(
      JSON.stringify(converted).replaceAll('#/$defs/', '#/components/schemas/'),
    );
    Object.assign(this.components, $defs);
    return properties.schema;
  }

  query(options: z.ZodObject): Json[] {
    return Object.entries(options.shape).map(([name, option]) => {
      const { description, ...schema } = this.of(option, 'input');
      return {
        name,
        in: 'query',
        description,
        schema,
        ...(schema.type === 'array' && { style: 'form', explode: false }),
      };
    });
  }

  failures(): Json {
    const content = { [PROBLEM_TYPE]: { schema: this.of(problemSchema) } };
    return {
      '4XX': { description: 'The request is at fault.', content },
      '5XX': { description: 'The server failed or is overloaded, or the deadline passed.', content },
    };
  }
}
