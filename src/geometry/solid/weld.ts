/** Finds equal points. None may have a coordinate of -0. */
import { checkpoint } from '../../base/cancellation.js';
import { mixHash } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';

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
