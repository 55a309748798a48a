import { z } from 'zod';
import { MAX_BYTES } from '../base/limits.js';
import { delayMs, durationMs, oneOrMore, portNumber, resultLimit, zeroOrMore } from '../base/quantities.js';
import { jobSettings } from '../jobs/settings.js';
import { usableCores, usableMemory } from '../parallel/resources.js';

/** The items of a comma-separated setting. */
export function listOf(text: string): string[] {
  return text.split(',').map((item) => item.trim());
}

function list(item: RegExp, message: string): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .refine((text) => listOf(text).every((one) => item.test(one)), message)
    .optional();
}

/** What an operator can set. Each is a flag of `facetry serve` and an environment variable. */
export const settingsSchema = z.object({
  port: portNumber.default(3000).describe('The port; 0 takes any free one'),
  host: z.string().min(1).default('127.0.0.1').describe('The address to listen on'),
  workers: oneOrMore.max(1024).default(usableCores()).describe('Worker threads'),
  maxBodyBytes: oneOrMore
    .max(MAX_BYTES)
    .default(512 * 2 ** 20)
    .describe('The largest body, after inflation'),
  maxResults: resultLimit,
  timeoutMs: durationMs.default(60_000).describe("A request's deadline"),
  maxQueue: zeroOrMore.default(512).describe('The most requests that may wait for a worker'),
  maxInflightBytes: oneOrMore
    .default(Math.floor(Math.min(2 ** 31, usableMemory() / 8)))
    .describe('The most bytes of bodies and unread responses held at once'),
  idleTimeoutMs: durationMs.default(30_000).describe('How long a client may stall while it sends or reads'),
  shutdownDelayMs: delayMs
    .default(0)
    .describe('How long to go on taking requests after SIGTERM, with /readyz off'),
  apiKey: list(/^[!-~]+$/, 'Give keys of printable ASCII with no spaces, separated by commas').meta({
    secret: true,
    description: 'Keys, comma-separated, one of which /v1 routes then need',
  }),
  rateLimit: oneOrMore.optional().describe('The most requests a minute from one key or address'),
  corsOrigin: list(
    /^(\*|[a-z][a-z\d+.-]*:\/\/[^\s/*A-Z]+)$/,
    'Give * or origins such as https://example.com, with no path',
  ).describe('Origins, comma-separated, whose pages may call the API; * for any'),
  trustProxy: zeroOrMore
    .default(0)
    .describe("How many proxies stand in front and report the client's address"),
  ...jobSettings,
  logLevel: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info')
    .describe('The least level logged'),
});

export type Settings = z.infer<typeof settingsSchema>;
