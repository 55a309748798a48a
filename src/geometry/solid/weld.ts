/** Equal points, and the scale at which to work on them. */
import { checkpoint } from '../../base/cancellation.js';
import { mixHash } from '../../base/lists.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
import { highestBit, timesPowerOfTwo } from '../exact/dyadic.js';

/** Within this many binades of 1, no float filter overflows. */
const SAFE_EXPONENT = 64;

function partOf(hash: number, parts: number): number {
  return ((hash >>> 22) * parts) >> 10;
}

/** Gives how many points fall to `part`. */
function hashPoints(xyz: Float64Array, hashes: Int32Array, part: number, parts: number): number {
  const words = new Int32Array(xyz.buffer, xyz.byteOffset, 2 * xyz.length);
  let count = 0;
  for (let point = 0; point < hashes.length; point++) {
    let hash = 0;
    for (let at = 6 * point; at < 6 * point + 6; at++) hash = mixHash(hash, words[at]);
    hashes[point] = mixHash(hash, 0);
    if (partOf(hashes[point], parts) === part) count++;
  }
  return count;
}

/**
 * Writes, for each point whose hash falls to `part`, the lowest index of a point equal to it. Equal points fall to
 * the same part, so the parts need no lock.
 */
export function weldPart(xyz: Float64Array, welded: Int32Array, part: number, parts: number): void {
  const hashes = sharedInts(welded.length);
  const slots = sharedInts(2 ** (33 - Math.clz32(hashPoints(xyz, hashes, part, parts))));
  const mask = slots.length - 1;
  for (let point = 0; point < welded.length; point++) {
    if ((point & 0xffff) === 0) checkpoint();
    if (partOf(hashes[point], parts) !== part) continue;
    for (let slot = hashes[point] & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) slots[slot] = point + 1;
      const other = slots[slot] - 1;
      if (
        xyz[3 * other] === xyz[3 * point] &&
        xyz[3 * other + 1] === xyz[3 * point + 1] &&
        xyz[3 * other + 2] === xyz[3 * point + 2]
      ) {
        welded[point] = other;
        break;
      }
    }
  }
}

export function scaled(xyz: Float64Array, exponent: number): Float64Array {
  if (exponent === 0) return xyz;
  const result = sharedFloats(xyz.length);
  for (let at = 0; at < xyz.length; at++) result[at] = timesPowerOfTwo(xyz[at], exponent) + 0;
  return result;
}

/** Huge or tiny coordinates in units of 2^exponent that bring them near 1, if that loses no bit. */
export function moderated(xyz: Float64Array): { xyz: Float64Array; exponent: number } {
  let largest = 0;
  for (let at = 0; at < xyz.length; at++) if (Math.abs(xyz[at]) > largest) largest = Math.abs(xyz[at]);
  const exponent = highestBit(largest);
  if (largest === 0 || Math.abs(exponent) <= SAFE_EXPONENT) return { xyz, exponent: 0 };
  const near = scaled(xyz, -exponent);
  const lossless = near.every((value, at) => timesPowerOfTwo(value, exponent) === xyz[at]);
  return lossless ? { xyz: near, exponent } : { xyz, exponent: 0 };
}
