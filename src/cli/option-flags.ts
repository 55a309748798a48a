/** A route's options as flags. Their texts go on as a query string, so that one parser checks both. */
import { z } from 'zod';
import { bare } from './flags.js';
import { inFlags } from './wording.js';

export const outputFlag = z
  .string()
  .min(1)
  .optional()
  .meta({ description: 'Where the result goes. The default is standard output', placeholder: 'FILE' });

/** These mean something else where there is no server. */
const MEANINGS: Readonly<Record<string, string>> = {
  workers: 'The most threads to use. The default is one a core.',
  timeoutMs: 'Give up after this many milliseconds. There is no deadline otherwise.',
  format: "The format of the result. The default is that of the output file's extension, or else json.",
};

/** The schemas for help. `formats` are those that the route can write. */
export function optionFlags(options: z.ZodObject, formats: readonly string[]): Record<string, z.ZodType> {
  const keys = Object.keys(options.shape);
  return Object.fromEntries(
    Object.entries(options.shape).map(([key, field]: [string, z.ZodType]) => [
      key,
      (key === 'format' ? z.enum(formats).optional() : field).describe(
        MEANINGS[key] ?? inFlags(field.description ?? '', keys),
      ),
    ]),
  );
}

export function toQuery(options: z.ZodObject, given: [key: string, text: string][]): URLSearchParams {
  const query = new URLSearchParams();
  for (const [key, text] of given) {
    if (!Object.hasOwn(options.shape, key)) continue;
    // Help and messages show a box as [minX, minY, maxX, maxY].
    query.append(
      key,
      bare(options.shape[key]) instanceof z.ZodArray ? text.replace(/^\[(.*)\]$/, '$1') : text,
    );
  }
  return query;
}
