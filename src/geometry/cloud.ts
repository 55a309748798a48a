import { mixHash } from '../base/lists.js';
import { highestBit, lowestBit, timesPowerOfTwo } from './exact/dyadic.js';
import { boundsOf, comparePoints, type Points } from './points.js';

/** Points, with the magnitudes that the error bounds of predicates need. */
export interface Cloud extends Points {
  /** No coordinate is larger than this in magnitude. */
  reach: number;
  /** No two points differ by more than this on any axis. */
  extent: number;
  /** Every coordinate is a whole multiple of this power of two; 0 if it is too fine to be of use. */
  grain: number;
}

export function cloudOf(points: Points, bounds = boundsOf(points)): Cloud {
  const { coordinates, dimension } = points;
  let reach = 0;
  let extent = 0;
  for (let axis = 0; axis < dimension; axis++) {
    reach = Math.max(reach, -bounds[axis], bounds[dimension + axis]);
    extent = Math.max(extent, bounds[dimension + axis] - bounds[axis]);
  }
  let finest = 0;
  for (let at = 0; at < coordinates.length && finest > -30; at++) {
    if (coordinates[at] !== 0) finest = Math.min(finest, lowestBit(coordinates[at]));
  }
  return { coordinates, dimension, reach, extent, grain: finest > -30 && extent <= 4 ? 2 ** finest : 0 };
}

/** Multiplies every `stride`th value by 2^exponent, unless one would lose a bit. Says whether it did. */
export function scaleExactly(values: Float64Array, first: number, stride: number, exponent: number): boolean {
  const factor = timesPowerOfTwo(1, exponent);
  const inverse = 1 / factor;
  for (let at = first; at < values.length; at += stride)
    if (values[at] * factor * inverse !== values[at]) return false;
  for (let at = first; at < values.length; at += stride) values[at] *= factor;
  return true;
}

/**
 * Scales each axis, in place and by a power of two, to an extent near 1. No orientation changes,
 * and the float filters then work on huge, tiny and lopsided input.
 */
export function balance(points: Points): Cloud {
  const { coordinates, dimension } = points;
  const bounds = boundsOf(points);
  for (let axis = 0; axis < dimension; axis++) {
    const extent = bounds[dimension + axis] - bounds[axis];
    const exponent = -Math.min(highestBit(extent), 1022);
    if (extent === 0 || exponent === 0 || !scaleExactly(coordinates, axis, dimension, exponent)) continue;
    bounds[axis] = timesPowerOfTwo(bounds[axis], exponent);
    bounds[dimension + axis] = timesPowerOfTwo(bounds[dimension + axis], exponent);
  }
  return cloudOf(points, bounds);
}

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/** `ids` less repeats: of equal points only the lowest index stays. */
export function distinctIds(points: Points, ids: Int32Array): Int32Array {
  const { coordinates, dimension } = points;
  const mask = (2 << (32 - Math.clz32(ids.length))) - 1;
  const slots = new Int32Array(mask + 1);
  const kept = new Int32Array(ids.length);
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i];
    let hash = 0;
    for (let axis = 0; axis < dimension; axis++) {
      // Adding zero turns -0 into 0.
      float[0] = coordinates[id * dimension + axis] + 0;
      hash = mixHash(mixHash(hash, words[0]), words[1]);
    }
    let slot = mixHash(hash, 0) & mask;
    while (slots[slot] !== 0 && comparePoints(points, kept[slots[slot] - 1], id) !== 0)
      slot = (slot + 1) & mask;
    if (slots[slot] === 0) slots[slot] = ++count;
    else if (kept[slots[slot] - 1] < id) continue;
    kept[slots[slot] - 1] = id;
  }
  return kept.subarray(0, count);
}
