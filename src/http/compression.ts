/** Compresses a response for a client that asks. zlib's streams work on libuv's threads, not on the event loop. */
import type { Transform } from 'node:stream';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';

/** A smaller response takes longer to compress than to send. */
export const MIN_COMPRESSED_BYTES = 2 ** 14;

const chunkSize = 2 ** 17;

/** At their fastest settings: digits compress little better at any other. The first wins a tie. */
export const COMPRESSORS = {
  br: (): Transform => createBrotliCompress({ chunkSize, params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
  gzip: (): Transform => createGzip({ chunkSize, level: constants.Z_BEST_SPEED }),
};

type Coding = keyof typeof COMPRESSORS;

/** The coding that an Accept-Encoding header likes best, or null if that is none. */
export function chooseCoding(acceptEncoding: string): Coding | null {
  const weights = new Map<string, number>();
  for (const entry of acceptEncoding.toLowerCase().split(',')) {
    const [name, weight = 'q=1'] = entry.split(';').map((part) => part.trim());
    weights.set(name, Number(weight.slice(2)) || 0);
  }
  const weightOf = (coding: string): number => weights.get(coding) ?? weights.get('*') ?? 0;
  const best = (Object.keys(COMPRESSORS) as Coding[]).reduce((a, b) => (weightOf(b) > weightOf(a) ? b : a));
  return weightOf(best) > 0 && weightOf(best) >= weightOf('identity') ? best : null;
}
