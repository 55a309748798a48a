import { constants, gunzipSync } from 'node:zlib';

/** Deflate shrinks nothing by more than this. */
const MAX_RATIO = 1032;
const SAMPLE_BYTES = 2 ** 11;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8 && bytes[3] < 0x20;
}

/** The inflated size that the trailer gives, or 0 if that cannot be true. It is only a claim. */
export function claimedSize(bytes: Uint8Array): number {
  const size = bytes.subarray(-4).reduceRight((value, byte) => 256 * value + byte, 0);
  return size <= MAX_RATIO * bytes.length ? size : 0;
}

/**
 * Whether the data can be refused without inflating it. A file cut short ends in no true size, so the claim counts
 * only if the file's start inflates at a rate that bears it out.
 */
export function isSurelyPast(bytes: Uint8Array, limit: number): boolean {
  if (claimedSize(bytes) <= limit || bytes.length <= SAMPLE_BYTES) return false;
  try {
    const sample = gunzipSync(bytes.subarray(0, SAMPLE_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
    return (sample.length / SAMPLE_BYTES) * bytes.length > limit;
  } catch {
    return false;
  }
}
