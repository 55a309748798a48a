/** The options that operations share, and the reading of options from a query string and a body. */
import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { Problem, quote } from '../base/problem.js';
import { INPUT_FORMATS } from '../formats/source.js';
import { MAX_DIMENSION, MIN_DIMENSION } from '../geometry/points.js';
import { OUTPUT_FORMATS } from './output-format.js';

/** On every operation. */
export const commonOptions = {
  workers: z.int().min(1).optional().describe("The most threads to use, capped by the server's own."),
  timeoutMs: z.int().min(1).optional().describe("The deadline in milliseconds, capped by the server's own."),
  format: z
    .enum(OUTPUT_FORMATS)
    .optional()
    .describe('The format of the result. It overrides the Accept header.'),
  input: z
    .enum(INPUT_FORMATS)
    .optional()
    .describe('The format of the body, in place of a guess from its content.'),
};

/** On every operation that reads points. */
export const pointOptions = {
  dimension: z
    .int()
    .min(MIN_DIMENSION)
    .max(MAX_DIMENSION)
    .optional()
    .describe('Keep this many leading coordinates. Raw float64 needs it, and GeoJSON and WKT default to 2.'),
  columns: z
    .array(z.union([z.string(), z.int().min(0)]))
    .min(MIN_DIMENSION)
    .max(MAX_DIMENSION)
    .optional()
    .describe("A table's coordinate columns, in order, by name or by position from 0."),
  invalid: z
    .enum(['error', 'skip'])
    .optional()
    .describe('What to do with a point that has a missing or non-finite coordinate. The default is error.'),
};

/** The `include` option, with an operation's own extras and `trace`. */
export function includeOption<const Extra extends string>(
  ...extras: Extra[]
): z.ZodOptional<z.ZodArray<z.ZodEnum<{ [Name in Extra | 'trace']: Name }>>> {
  return z
    .array(z.enum([...extras, 'trace' as const]))
    .optional()
    .describe('Extra parts of the result.');
}

export type CommonOptions = z.infer<z.ZodObject<typeof commonOptions>> & { include?: string[] };

export function invalidOption(name: string, detail: string): Problem {
  return new Problem('invalid-option', detail, {
    pointer: `/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`,
  });
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A query string's text as the kind of value that the schema takes; text that is not of that kind stays text. */
function fromText(schema: z.core.$ZodType, text: string): unknown {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault)
    return fromText(schema.unwrap(), text);
  if (schema instanceof z.ZodArray)
    return text === '' ? [] : text.split(',').map((item) => fromText(schema.element, item.trim()));
  if (schema instanceof z.ZodNumber) return DECIMAL.test(text.trim()) ? Number(text) : text;
  if (schema instanceof z.ZodUnion) {
    const readings = schema.options.map((option) => fromText(option, text));
    return (
      readings.find((value, i) => value !== text && z.safeParse(schema.options[i], value).success) ?? text
    );
  }
  if (schema instanceof z.ZodBoolean) return text === 'true' ? true : text === 'false' ? false : text;
  return text;
}

function unknownOption(name: string, known: string[]): Problem {
  const sought = name.slice(0, 40);
  const nearest = closest(sought, known);
  const hint =
    distance(sought, nearest) <= 2
      ? `Did you mean "${nearest}"?`
      : `The nearest is "${nearest}", of ${known.join(', ')}.`;
  return invalidOption(name, `There is no option ${quote(name)}. ${hint}`);
}

/** Lists of names are sets; any other value must match as it stands. */
function sameValue(name: string, a: unknown, b: unknown): boolean {
  const isSet = name === 'include' || name === 'exclude';
  const canonical = (value: unknown): unknown =>
    isSet && Array.isArray(value) ? [...new Set(value)].sort() : value;
  return JSON.stringify(canonical(a)) === JSON.stringify(canonical(b));
}

/** A form's field is text, as in a query string, but a list may also be given as JSON. */
function fromField(schema: z.ZodType, text: string): unknown {
  try {
    return text.startsWith('[') ? JSON.parse(text) : fromText(schema, text);
  } catch {
    return text;
  }
}

/**
 * Merges and checks the options of a query string, a JSON body and a form's fields.
 * `dataKeys` are offered for a misspelt name too.
 */
export function parseOptions<Options>(
  schema: z.ZodObject & z.ZodType<Options>,
  query: string,
  body: ReadonlyMap<string, unknown> = new Map(),
  dataKeys: readonly string[] = [],
  fields: readonly [string, string][] = [],
): Options {
  const given: Record<string, unknown> = {};
  const field = (name: string): z.ZodType => {
    if (Object.hasOwn(schema.shape, name)) return schema.shape[name];
    if (dataKeys.includes(name)) throw invalidOption(name, `"${name}" is data. Send it in the body.`);
    throw unknownOption(name, [...dataKeys, ...Object.keys(schema.shape)]);
  };
  const give = (name: string, value: unknown): void => {
    if (Object.hasOwn(given, name) && !sameValue(name, given[name], value)) {
      throw invalidOption(name, `"${name}" is given twice, with different values. Give it once.`);
    }
    given[name] = value;
  };

  const giveTexts = (texts: Iterable<[string, string]>, read: typeof fromField): void => {
    const lists = new Map<string, unknown[]>();
    for (const [name, text] of texts) {
      const value = read(field(name), text);
      // A list may also be spelt include=a&include=b.
      if (Array.isArray(value)) lists.set(name, (lists.get(name) ?? []).concat(value));
      else give(name, value);
    }
    for (const [name, list] of lists) give(name, list);
  };

  if (query) giveTexts(new URLSearchParams(query), fromText);
  if (fields.length > 0) giveTexts(fields, fromField);
  for (const [name, value] of body) {
    field(name);
    // Generated clients send null for an option that is not set.
    if (value !== null) give(name, value);
  }

  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data as Options;
  const { path, message } = parsed.error.issues[0];
  const name = String(path[0]);
  const value = JSON.stringify(given[name]).slice(0, 80);
  const reason = message
    .replace(/^Invalid (input|option): /, '')
    .replace(/^Too/, 'too')
    .replaceAll('"|"', '", "');
  throw new Problem('invalid-option', `"${name}" cannot be ${value}: ${reason}.`, {
    pointer: `/${path.join('/')}`,
  });
}
