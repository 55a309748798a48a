/** The kinds of number that settings and flags take, each from a number or from its text. */
import { z } from 'zod';
import { MAX_TIMER_MS } from './limits.js';

export const integer = z.coerce.number().int();
export const zeroOrMore = integer.min(0);
export const oneOrMore = integer.min(1);
export const portNumber = zeroOrMore.max(65535);
export const delayMs = zeroOrMore.max(MAX_TIMER_MS);
export const durationMs = oneOrMore.max(MAX_TIMER_MS);

export const USUAL_MAX_RESULTS = 5_000_000;

/** The server, the command line and the library all have this setting. */
export const resultLimit = oneOrMore
  .max(10 ** 8)
  .default(USUAL_MAX_RESULTS)
  .describe('The most facets, faces, simplices or intersections');
