import { z } from 'zod';
import { integer, oneOrMore } from '../../base/quantities.js';
import { MAX_DIMENSION, MIN_DIMENSION } from '../../geometry/points.js';
import { SHAPES } from '../../geometry/samples.js';
import { listOf, settingsSchema } from '../../http/settings.js';
import { LOADS } from './bodies.js';

const NAMES = Object.keys(LOADS) as (keyof typeof LOADS)[];
const DAY_SECONDS = 86_400;

/** `1,2,8` or `1-4`, ascending. */
function counts(most: number): z.ZodType<number[], string> {
  return z.string().transform((text, context) => {
    const values = new Set<number>();
    for (const part of listOf(text)) {
      const [, from, to = from] = part.match(/^(\d+)(?:-(\d+))?$/) ?? [];
      if (!(Number(from) >= 1 && Number(from) <= Number(to) && Number(to) <= most)) {
        context.addIssue(`Give numbers from 1 to ${most}, as in 1,2,8 or 1-4.`);
        return z.NEVER;
      }
      for (let value = Number(from); value <= Number(to); value++) values.add(value);
    }
    return [...values].sort((a, b) => a - b);
  });
}

export const loadFlags = z.object({
  operation: z.enum(NAMES).default('hull').describe('What to ask for'),
  sample: z.enum(SHAPES).optional().describe('The shape of the points, by default cube'),
  count: oneOrMore
    .max(10 ** 7)
    .optional()
    .describe('Points in each request, by default 1000'),
  dimension: integer
    .min(MIN_DIMENSION)
    .max(MAX_DIMENSION)
    .optional()
    .describe('Of the sample; by default 3 for hull, else 2'),
  seed: integer.optional().describe('Of the sample; by default 1'),
  input: z.enum(['json', 'f64']).optional().describe('Send the sample as json, the default, or as f64'),
  body: z
    .string()
    .min(1)
    .optional()
    .meta({ description: 'A file to send in place of a sample', placeholder: 'FILE' }),
  query: z.string().optional().describe("The operation's options, as in 'include=neighbors&workers=1'"),
  method: z
    .string()
    .transform((text) => [...new Set(listOf(text))])
    .optional()
    .describe('A method, or several to compare: incremental,partition'),
  connections: counts(10_000).prefault('10').describe('Requests at a time, or several to compare: 1,8,64'),
  workers: counts(1024)
    .optional()
    .describe('With no URL, the worker counts to compare: 1,2,4 or 1-4; by default one a core'),
  duration: z.coerce.number().positive().max(DAY_SECONDS).default(10).describe('Seconds to measure each run'),
  warmup: z.coerce.number().min(0).max(DAY_SECONDS).default(3).describe('Seconds of load before that'),
  timeout: z.coerce.number().min(1).max(DAY_SECONDS).default(70).describe('Seconds to wait for a response'),
  apiKey: settingsSchema.shape.apiKey.meta({
    description: 'Sent as a bearer token; also FACETRY_API_KEY',
    secret: true,
  }),
  json: z.boolean().default(false).describe('Print JSON in place of tables'),
  chart: z
    .string()
    .min(1)
    .optional()
    .meta({ description: 'Also draw the results in this SVG file', placeholder: 'FILE' }),
});

export type LoadFlags = z.infer<typeof loadFlags>;
