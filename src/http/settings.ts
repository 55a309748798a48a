import { availableParallelism } from 'node:os';
import { z } from 'zod';

const count = z.coerce.number().int().min(1);

/** What an operator can set. Each is a flag of `facetry serve` and an environment variable. */
export const settingsSchema = z.object({
  port: z.coerce.number().int().min(0).max(65535).default(3000).describe('The port; 0 takes any free one'),
  host: z.string().min(1).default('127.0.0.1').describe('The address to listen on'),
  workers: count.max(1024).default(availableParallelism()).describe('Worker threads'),
  // Byte offsets are 32-bit integers.
  maxBodyBytes: count
    .max(2 ** 31 - 1)
    .default(512 * 2 ** 20)
    .describe('The largest body, after inflation'),
  maxResults: count
    .max(10 ** 8)
    .default(5_000_000)
    .describe('The most facets, faces, simplices or intersections'),
  // A timer cannot run longer.
  timeoutMs: count
    .max(2 ** 31 - 1)
    .default(60_000)
    .describe("A request's deadline"),
  logLevel: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info')
    .describe('The least level logged'),
});

export type Settings = z.infer<typeof settingsSchema>;
