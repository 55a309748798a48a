/** Tests and measures of rings. A ring is the first `count` of `ring`, which index a flat array of (x, y). */

import { checkpoint } from '../../base/cancellation.js';
import { sharedFloats } from '../../base/memory.js';
import { sortRangeBy } from '../../base/sort.js';
import { quotient, toIntegers } from '../exact/dyadic.js';
import { orient2, orient2At } from '../exact/predicates.js';
import { precedes } from '../points.js';

/** The position of the least point by (x, y). */
export function leastPosition(points: Float64Array, ring: ArrayLike<number>, count: number): number {
  let least = 0;
  for (let i = 1; i < count; i++) {
    const x = points[2 * ring[i]];
    const leastX = points[2 * ring[least]];
    // Arithmetic in place of a branch that could not be predicted.
    if (x !== leastX) least += (i - least) & -+(x < leastX);
    else if (points[2 * ring[i] + 1] < points[2 * ring[least] + 1]) least = i;
  }
  return least;
}

/** The least by (x, y) of the points from `start` up to `end`. */
export function leastPoint(points: Float64Array, start: number, end: number): number {
  let least = start;
  for (let p = start + 1; p < end; p++) if (precedes(points, p, least)) least = p;
  return least;
}

/** Whether a ring turns left at every point. One rounded from a convex ring cannot go round twice. */
export function isConvex(points: Float64Array, ring: Int32Array, count: number): boolean {
  for (let i = 0, a = ring[count - 2], b = ring[count - 1]; i < count; i++) {
    if (orient2At(points, a, b, ring[i]) <= 0) return false;
    a = b;
    b = ring[i];
  }
  return true;
}

/** Whether a ring goes once round the mean of its points, always counter-clockwise. It is then simple. */
export function isStarShaped(points: Float64Array, ring: Int32Array, count: number): boolean {
  let x = 0;
  let y = 0;
  for (let i = 0; i < count; i++) {
    x += points[2 * ring[i]] / count;
    y += points[2 * ring[i] + 1] / count;
  }
  if (!Number.isFinite(x + y)) return false;
  let laps = 0;
  for (let i = 0, p = 2 * ring[count - 1]; i < count; p = 2 * ring[i++]) {
    const q = 2 * ring[i];
    if (orient2(x, y, points[p], points[p + 1], points[q], points[q + 1]) <= 0) return false;
    laps += +(points[p + 1] <= y) & +(points[q + 1] > y);
  }
  return laps === 1;
}

/** Whether the path a, b, c stops or turns straight back at b. */
function doublesBack(points: Float64Array, a: number, b: number, c: number): boolean {
  const passes = precedes(points, a, b)
    ? precedes(points, b, c)
    : precedes(points, b, a) && precedes(points, c, b);
  return !passes && orient2At(points, a, b, c) === 0;
}

/** Whether the closed segments ab and cd meet, given that their ranges of x do. */
function segmentsMeet(points: Float64Array, a: number, b: number, c: number, d: number): boolean {
  if (Math.max(points[2 * a + 1], points[2 * b + 1]) < Math.min(points[2 * c + 1], points[2 * d + 1]))
    return false;
  if (Math.max(points[2 * c + 1], points[2 * d + 1]) < Math.min(points[2 * a + 1], points[2 * b + 1]))
    return false;
  if (orient2At(points, a, b, c) * orient2At(points, a, b, d) > 0) return false;
  return orient2At(points, c, d, a) * orient2At(points, c, d, b) <= 0;
}

/** The positions of two edges that meet where a simple ring's would not, or null. Near linear on near-convex rings. */
export function findContact(
  points: Float64Array,
  ring: ArrayLike<number>,
  count: number,
): [number, number] | null {
  const after = (i: number): number => (i + 1 === count ? 0 : i + 1);
  const lowX = (i: number): number => Math.min(points[2 * ring[i]], points[2 * ring[after(i)]]);
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    if (doublesBack(points, ring[i], ring[after(i)], ring[after(after(i))])) return [i, after(i)];
    order[i] = i;
  }
  sortRangeBy(order, 0, count, (i, j) => Math.sign(lowX(i) - lowX(j)));
  for (let first = 0; first < count; first++) {
    if ((first & 0xff) === 0xff) checkpoint();
    const i = order[first];
    const highX = Math.max(points[2 * ring[i]], points[2 * ring[after(i)]]);
    for (let second = first + 1; second < count && lowX(order[second]) <= highX; second++) {
      const j = order[second];
      if (j === after(i) || i === after(j)) continue;
      if (segmentsMeet(points, ring[i], ring[after(i)], ring[j], ring[after(j)])) return [i, j];
    }
  }
  return null;
}

/** Whether a simple ring runs counter-clockwise. */
export function isCounterClockwise(points: Float64Array, ring: ArrayLike<number>, count: number): boolean {
  const least = leastPosition(points, ring, count);
  return orient2At(points, ring[(least + count - 1) % count], ring[least], ring[(least + 1) % count]) > 0;
}

/** An area, and perhaps a centroid, for each cell. */
export interface Measures {
  areas: Float64Array;
  centroids: Float64Array | null;
}

export function emptyMeasures(count: number, withCentroids: boolean): Measures {
  return { areas: sharedFloats(count), centroids: withCentroids ? sharedFloats(2 * count) : null };
}

/** Measures one or more valid shells together, in integers. */
export function measureExactly(
  points: Float64Array,
  rings: number[][],
  { areas, centroids }: Measures,
  site: number,
): void {
  const { integers: n, exponent } = toIntegers(
    rings.flat().flatMap((point) => [points[2 * point], points[2 * point + 1]]),
  );
  let [area, momentX, momentY] = [0n, 0n, 0n];
  let start = 0;
  for (const { length } of rings) {
    for (let i = 0; i < length; i++) {
      const p = 2 * (start + i);
      const q = 2 * (start + ((i + 1) % length));
      const cross = n[p] * n[q + 1] - n[p + 1] * n[q];
      area += cross;
      momentX += cross * (n[p] + n[q]);
      momentY += cross * (n[p + 1] + n[q + 1]);
    }
    start += length;
  }
  areas[site] = quotient(area, 2n, 2 * exponent);
  centroids?.set([quotient(momentX, 3n * area, exponent), quotient(momentY, 3n * area, exponent)], 2 * site);
}

/** Measures a valid shell: in floats, unless it is so thin, large or small that they would lose it. */
export function measureRing(
  points: Float64Array,
  ring: Int32Array,
  count: number,
  measures: Measures,
  site: number,
): void {
  const x = points[2 * ring[0]];
  const y = points[2 * ring[0] + 1];
  let px = points[2 * ring[1]] - x;
  let py = points[2 * ring[1] + 1] - y;
  let area = 0;
  let permanent = 0;
  let momentX = 0;
  let momentY = 0;
  for (let i = 2; i < count; i++) {
    const qx = points[2 * ring[i]] - x;
    const qy = points[2 * ring[i] + 1] - y;
    const cross = px * qy - py * qx;
    area += cross;
    permanent += Math.abs(px * qy) + Math.abs(py * qx);
    momentX += cross * (px + qx);
    momentY += cross * (py + qy);
    px = qx;
    py = qy;
  }
  const { areas, centroids } = measures;
  const inRange = area > 2 ** -400 && permanent + Math.abs(momentX) + Math.abs(momentY) < 2 ** 1000;
  const hasArea = inRange && area > 2 ** -26 * permanent;
  if (!hasArea || (centroids && area < 2 ** -10 * permanent)) {
    measureExactly(points, [Array.from(ring.subarray(0, count))], measures, site);
  } else if (centroids) {
    centroids[2 * site] = x + momentX / (3 * area);
    centroids[2 * site + 1] = y + momentY / (3 * area);
  }
  // Asking for centroids must not change an area's last digits.
  if (hasArea) areas[site] = area / 2;
}
