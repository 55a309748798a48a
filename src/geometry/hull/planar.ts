import { checkpoint } from '../../base/cancellation.js';
import { sortByKey } from '../../base/sort.js';
import { scaleExactly } from '../cloud.js';
import { highestBit } from '../exact/dyadic.js';
import { orient2 } from '../exact/predicates.js';
import type { Points } from '../points.js';

/**
 * The hull of the points `ids` seen on two axes: its corners, counter-clockwise from the lexicographically least.
 * Of equal points the lowest index stands. Collinear points give two corners, and equal ones give one.
 *
 * Andrew's monotone chain: points join the hull in sorted order. O(n log n).
 */
export function convexRing(
  { coordinates, dimension }: Points,
  ids: ArrayLike<number>,
  xAxis = 0,
  yAxis = 1,
): Int32Array {
  const order = new Int32Array(ids);
  const xs = new Float64Array(order.length);
  const ys = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) xs[i] = coordinates[order[i] * dimension + xAxis];
  sortByKey(
    xs,
    order,
    (a, b) => coordinates[a * dimension + yAxis] - coordinates[b * dimension + yAxis] || a - b,
  );
  for (let i = 0; i < order.length; i++) ys[i] = coordinates[order[i] * dimension + yAxis];
  // Huge and tiny coordinates would send every turn to integer arithmetic.
  for (const values of [xs, ys]) {
    const size = Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]));
    const exponent = Math.min(highestBit(size), 1022);
    if (size > 0 && Math.abs(exponent) > 100) scaleExactly(values, 0, 1, -exponent);
  }

  let count = 1;
  for (let i = 1; i < order.length; i++) {
    if (xs[i] === xs[count - 1] && ys[i] === ys[count - 1]) continue;
    xs[count] = xs[i];
    ys[count] = ys[i];
    order[count++] = order[i];
  }
  if (count <= 2) return order.subarray(0, count);

  // The lower chain grows from the front of `ring`, and the upper one from its back.
  const last = count - 1;
  const ring = new Int32Array(count + 3);
  const back = ring.length - 1;
  let lower = 0;
  let upper = back;
  for (let i = 1; i <= last; i++) {
    if ((i & 0xffff) === 0) checkpoint();
    const side = i === last ? 0 : turn(xs, ys, 0, last, i);
    if (side < 0 || i === last) {
      while (lower > 0 && turn(xs, ys, ring[lower - 1], ring[lower], i) <= 0) lower--;
      ring[++lower] = i;
    }
    if (side > 0 || i === last) {
      while (upper < back && turn(xs, ys, ring[upper + 1], ring[upper], i) >= 0) upper++;
      ring[--upper] = i;
    }
  }
  ring.copyWithin(lower + 1, upper + 1, back);
  const length = lower + back - upper;
  for (let i = 0; i < length; i++) ring[i] = order[ring[i]];
  return ring.subarray(0, length);
}

function turn(xs: Float64Array, ys: Float64Array, a: number, b: number, c: number): number {
  return orient2(xs[a], ys[a], xs[b], ys[b], xs[c], ys[c]);
}
