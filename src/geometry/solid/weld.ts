/** Finds equal points. None may have a coordinate of -0. */
import { checkpoint } from '../../base/cancellation.js';
import { mixHash } from '../../base/lists.js';
import { copyBytes, sharedInts } from '../../base/memory.js';

export interface Welding {
  /** For each point, the lowest index of one equal to it. */
  welded: Int32Array;
  /** A hash table for each part of the points. A slot holds a point's index plus one, or 0 where free. */
  tables: Int32Array[];
}

function partOf(hash: number, parts: number): number {
  return ((hash >>> 22) * parts) >> 10;
}

/** Hashes the points from `first` on, and gives how many fall to `part`. */
function hashPoints(
  xyz: Float64Array,
  first: number,
  hashes: Int32Array,
  part: number,
  parts: number,
): number {
  const words = new Int32Array(xyz.buffer, xyz.byteOffset + 24 * first, 6 * hashes.length);
  let count = 0;
  for (let i = 0; i < hashes.length; i++) {
    let hash = 0;
    for (let at = 6 * i; at < 6 * i + 6; at++) hash = mixHash(hash, words[at]);
    hashes[i] = mixHash(hash, 0);
    if (partOf(hashes[i], parts) === part) count++;
  }
  return count;
}

/** The slot that holds a point equal to this one, or else the free slot where it belongs. */
function findSlot(xyz: Float64Array, table: Int32Array, point: number, hash: number): number {
  const mask = table.length - 1;
  for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
    const at = 3 * (table[slot] - 1);
    if (
      at < 0 ||
      (xyz[at] === xyz[3 * point] && xyz[at + 1] === xyz[3 * point + 1] && xyz[at + 2] === xyz[3 * point + 2])
    )
      return slot;
  }
}

/**
 * Fills in `welded` for the points whose hash falls to `part`, and gives their table. Equal points fall to the same
 * part, so the parts need no lock. If the first points were welded `earlier`, that work is not done again.
 */
export function weldPart(
  xyz: Float64Array,
  earlier: Welding | null,
  welded: Int32Array,
  part: number,
  parts: number,
): Int32Array {
  const first = earlier ? earlier.welded.length : 0;
  if (earlier && part === 0) copyBytes(earlier.welded, welded, 0);
  const hashes = sharedInts(welded.length - first);
  const own = sharedInts(2 ** (33 - Math.clz32(hashPoints(xyz, first, hashes, part, parts))));
  for (let point = first; point < welded.length; point++) {
    if ((point & 0xffff) === 0) checkpoint();
    const hash = hashes[point - first];
    if (partOf(hash, parts) !== part) continue;
    let found = 0;
    if (earlier) {
      const table = earlier.tables[partOf(hash, earlier.tables.length)];
      found = table[findSlot(xyz, table, point, hash)];
    }
    if (found === 0) {
      const slot = findSlot(xyz, own, point, hash);
      if (own[slot] === 0) own[slot] = point + 1;
      found = own[slot];
    }
    welded[point] = found - 1;
  }
  return own;
}
