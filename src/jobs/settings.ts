import { z } from 'zod';
import { durationMs, oneOrMore } from '../base/quantities.js';

function isRedisUrl(text: string): boolean {
  try {
    const { protocol, hostname, pathname, username, password } = new URL(text);
    decodeURIComponent(username + password);
    return /^rediss?:$/.test(protocol) && hostname !== '' && /^(\/\d*)?$/.test(pathname);
  } catch {
    return false;
  }
}

export const redisUrl = z
  .string()
  .refine(
    isRedisUrl,
    'Write redis://[user:password@]host[:port][/db], or rediss:// for TLS, with the password percent-encoded',
  );

/** The server's settings for jobs. */
export const jobSettings = {
  redisUrl: redisUrl
    .optional()
    .meta({ description: 'Keep jobs in this Redis, for `facetry worker` to run', secret: true }),
  jobTimeoutMs: durationMs.default(3_600_000).describe("A job's deadline, from when it starts"),
  jobTtlMs: durationMs.default(3_600_000).describe('How long a finished job and its result are kept'),
  jobConcurrency: oneOrMore.max(1024).default(2).describe('Jobs that this process runs at once'),
  maxJobs: oneOrMore.default(1000).describe('The most jobs that are waiting or running'),
  maxJobBytes: oneOrMore
    .default(2 ** 30)
    .describe('The most bytes of bodies and results held for jobs in memory'),
};

export type JobSettings = z.infer<z.ZodObject<typeof jobSettings>>;
