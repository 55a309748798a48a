import { radixSort } from '../../base/radix-sort.js';
import { sortRangeBy } from '../../base/sort.js';
import { comparePoints, MAX_DIMENSION, type Points } from '../points.js';

/** The finest grid in the plane has 2 to this power cells a side, so that its keys sort in two passes. */
const PLANE_BITS = 11;
/** More points than this in one cell get a grid of their own. */
const CROWD = 16;

/** Four levels of the curve at once: from (state, 4 bits of x, 4 bits of y) to (8 bits of key, state). */
const STEPS = new Int32Array(1024).map((_, entry) => {
  let swap = (entry >> 8) & 1;
  let flip = entry >> 9;
  let key = 0;
  for (let bit = 3; bit >= 0; bit--) {
    const x = ((entry >> (swap ? bit : bit + 4)) & 1) ^ flip;
    const y = ((entry >> (swap ? bit + 4 : bit)) & 1) ^ flip;
    key = 4 * key + ((3 * x) ^ y);
    if (y === 0) {
      flip ^= x;
      swap ^= 1;
    }
  }
  return 4 * key + 2 * flip + swap;
});

/** The place of a cell along the curve, from 12 bits a side to 24 in all. */
function hilbertKey(x: number, y: number): number {
  let key = 0;
  let state = 0;
  for (let shift = 8; shift >= 0; shift -= 4) {
    const step = STEPS[(state << 8) | (((x >> shift) & 15) << 4) | ((y >> shift) & 15)];
    key = (key << 8) | (step >> 2);
    state = step & 3;
  }
  return key;
}

/** Fills in `keys` and says how many bits they have; 0 if the points are all equal. */
function hilbertKeys(xy: Float64Array, items: Int32Array, keys: Int32Array): number {
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  for (let i = 0; i < items.length; i++) {
    const x = xy[2 * items[i]];
    const y = xy[2 * items[i] + 1];
    if (x < minX) minX = x;
    if (x > maxX) maxX = x;
    if (y < minY) minY = y;
    if (y > maxY) maxY = y;
  }
  const scale = maxX - minX + (maxY - minY) < Infinity ? 1 : 0.5;
  const extent = Math.max(scale * maxX - scale * minX, scale * maxY - scale * minY);
  if (!(extent > 0)) return 0;
  const bits = Math.min(PLANE_BITS, 32 - Math.clz32(items.length));
  for (let i = 0; i < items.length; i++) {
    const x = (scale * xy[2 * items[i]] - scale * minX) / extent;
    const y = (scale * xy[2 * items[i] + 1] - scale * minY) / extent;
    keys[i] = hilbertKey((x * 4095) | 0, (y * 4095) | 0) >> (24 - 2 * bits);
  }
  return 2 * bits;
}

const cell = new Int32Array(MAX_DIMENSION);

/** The place of `cell` along the curve in d dimensions, as in Skilling, "Programming the Hilbert curve". */
function spaceKey(d: number, bits: number): number {
  let first = cell[0];
  for (let bit = bits - 1; bit > 0; bit--) {
    const below = (1 << bit) - 1;
    first ^= below & -((first >> bit) & 1);
    for (let axis = 1; axis < d; axis++) {
      const set = -((cell[axis] >> bit) & 1);
      const swapped = (first ^ cell[axis]) & below & ~set;
      first ^= swapped | (below & set);
      cell[axis] ^= swapped;
    }
  }
  cell[0] = first;
  let key = 0;
  for (let bit = bits - 1; bit >= 0; bit--)
    for (let axis = 0; axis < d; axis++) key = (key << 1) | (((cell[axis] >> bit) ^ key) & 1);
  return key;
}

/** `hilbertKeys` above two dimensions, on a grid with a few cells a point. */
function spaceKeys({ coordinates, dimension: d }: Points, items: Int32Array, keys: Int32Array): number {
  const bounds = Array.from({ length: 2 * d }, (_, i) => (i < d ? Infinity : -Infinity));
  for (let i = 0; i < items.length; i++) {
    for (let axis = 0; axis < d; axis++) {
      const value = coordinates[d * items[i] + axis];
      if (value < bounds[axis]) bounds[axis] = value;
      if (value > bounds[d + axis]) bounds[d + axis] = value;
    }
  }
  const widest = (scale: number): number =>
    Math.max(...bounds.slice(d).map((high, axis) => scale * high - scale * bounds[axis]));
  const scale = widest(1) < Infinity ? 1 : 0.5;
  const extent = widest(scale);
  if (!(extent > 0)) return 0;
  const bits = Math.min(Math.floor(31 / d), Math.ceil(Math.log2(items.length) / d) + 1);
  const cells = 2 ** bits - 2 ** -10;
  for (let i = 0; i < items.length; i++) {
    for (let axis = 0; axis < d; axis++)
      cell[axis] = ((scale * coordinates[d * items[i] + axis] - scale * bounds[axis]) / extent) * cells;
    keys[i] = spaceKey(d, bits);
  }
  return d * bits;
}

/**
 * Sorts points along a Hilbert curve that is as fine as their clusters need. Equal points end up together, in their
 * old order. `keys` is scratch space as long as `items`, and `scratch` is twice that.
 */
export function sortAlongCurve(
  coordinates: Float64Array,
  items: Int32Array,
  keys: Int32Array,
  scratch: Int32Array,
  dimension = 2,
): void {
  const points = { coordinates, dimension };
  const bits = dimension === 2 ? hilbertKeys(coordinates, items, keys) : spaceKeys(points, items, keys);
  if (bits === 0) return;
  radixSort(keys, items, scratch, bits);
  const compare = (a: number, b: number): number => comparePoints(points, a, b);
  for (let start = 0, end = 1; start < items.length; start = end++) {
    while (end < items.length && keys[end] === keys[start]) end++;
    if (end - start > CROWD)
      sortAlongCurve(coordinates, items.subarray(start, end), keys.subarray(start, end), scratch, dimension);
    else if (end - start > 1) sortRangeBy(items, start, end, compare);
  }
}
