/** Finds equal points by hashing. -0 equals 0. */
import { checkpoint } from '../base/cancellation.js';
import { mixHash } from '../base/lists.js';
import { scramble } from '../base/random.js';
import { comparePoints, type Points, pointCount } from './points.js';

const floats = new Float64Array(2);
const words = new Int32Array(floats.buffer);

function hashPair(a: number, b: number): number {
  // Adding zero turns -0 into 0.
  floats[0] = a + 0;
  floats[1] = b + 0;
  return scramble(Math.imul(mixHash(words[0], words[1]), 0x2c1b3c6d) + mixHash(words[2], words[3])) | 0;
}

/** Of a point in the plane. */
export function hashPoint(xy: Float64Array, p: number): number {
  return hashPair(xy[2 * p], xy[2 * p + 1]);
}

/** Of two points in the plane. */
export function samePoint(xy: Float64Array, a: number, b: number): boolean {
  return xy[2 * a] === xy[2 * b] && xy[2 * a + 1] === xy[2 * b + 1];
}

/** The indices of the points that equal no earlier one, and are not skipped. */
export function distinctIds(points: Points): Int32Array {
  const { coordinates, dimension } = points;
  const kept = new Int32Array(pointCount(points));
  const mask = (2 << (32 - Math.clz32(kept.length))) - 1;
  const slots = new Int32Array(mask + 1);
  let count = 0;
  for (let point = 0; point < kept.length; point++) {
    if ((point & 0x3fff) === 0x3fff) checkpoint();
    let hash = 0;
    for (let at = point * dimension; at < (point + 1) * dimension; at++)
      hash = hashPair(hash, coordinates[at]);
    if (Number.isNaN(coordinates[point * dimension])) continue;
    let slot = hash & mask;
    while (slots[slot] !== 0 && comparePoints(points, slots[slot] - 1, point) !== 0) slot = (slot + 1) & mask;
    if (slots[slot] !== 0) continue;
    slots[slot] = point + 1;
    kept[count++] = point;
  }
  return kept.subarray(0, count);
}
