/** Great-circle distances between places, each a [longitude, latitude] with its longitude wrapped. */
import { type CosineTerm, cosineSumSign } from '../exact/cosine-sum.js';
import { ROUNDOFF, toIntegers } from '../exact/dyadic.js';
import { sumError } from '../exact/error-free.js';
import { cosDegrees, sinDegrees, wrapLongitude } from './degrees.js';

/** The difference of two longitudes, the short way round, with one rounding. */
export function longitudeGap(from: number, to: number): number {
  const gap = to - from;
  return wrapLongitude(gap) + sumError(to, -from, gap);
}

/** The squared sine of half the angle between two places, good to 40 roundings of itself. */
function haversine(longitudeA: number, latitudeA: number, longitudeB: number, latitudeB: number): number {
  const north = sinDegrees((latitudeA - latitudeB) / 2);
  const east = sinDegrees(longitudeGap(longitudeA, longitudeB) / 2);
  return north * north + cosDegrees(latitudeA) * cosDegrees(latitudeB) * east * east;
}

/** The angle between two places in radians, accurate for near and for opposite ones. */
export function angleBetween(a: Float64Array, b: Float64Array): number {
  const near = haversine(a[0], a[1], b[0], b[1]);
  if (near <= 0.5) return 2 * Math.asin(Math.sqrt(near));
  return Math.PI - 2 * Math.asin(Math.sqrt(haversine(wrapLongitude(a[0] + 180), -a[1], b[0], b[1])));
}

/** The sign of |a - q| - |b - q|. Rounding keeps order, and the two errors settle what it leaves. */
function compareGaps(a: number, b: number, q: number): number {
  const first = a - q;
  const second = b - q;
  return Math.sign(
    Math.abs(first) - Math.abs(second) ||
      Math.sign(first) * sumError(a, -q, first) - Math.sign(second) * sumError(b, -q, second),
  );
}

/** Four times the cosine of the angle between p and q, times `sign`. */
function cosineTerms([lonP, latP]: bigint[], [lonQ, latQ]: bigint[], sign: number): CosineTerm[] {
  const [difference, sum, gap] = [latP - latQ, latP + latQ, lonP - lonQ];
  return [
    { weight: 2 * sign, angle: difference },
    { weight: -2 * sign, angle: sum },
    ...[difference + gap, difference - gap, sum + gap, sum - gap].map((angle) => ({ weight: sign, angle })),
  ];
}

/** The sign of the distance from q to a, less that from q to b: exact for the degrees as given. */
export function compareAngles(a: Float64Array, b: Float64Array, q: Float64Array): number {
  const first = haversine(a[0], a[1], q[0], q[1]);
  const second = haversine(b[0], b[1], q[0], q[1]);
  if (Math.abs(first - second) > 64 * ROUNDOFF * (first + second) + 2 ** -1000)
    return Math.sign(first - second);
  // The ties of a graticule need no trigonometry.
  if (Math.abs(q[1]) === 90) return Math.sign(q[1] * (b[1] - a[1])) + 0;
  if (a[0] === q[0] && b[0] === q[0]) return compareGaps(a[1], b[1], q[1]);
  const level = a[1] === b[1] || (q[1] === 0 && a[1] === -b[1]);
  if (level && Math.abs(a[1]) < 90 && Math.abs(a[0] - q[0]) < 180 && Math.abs(b[0] - q[0]) < 180)
    return compareGaps(a[0], b[0], q[0]);
  const { integers } = toIntegers([a[0], a[1], b[0], b[1], q[0], q[1], 360, 1]);
  const query = integers.slice(4);
  return cosineSumSign(
    [...cosineTerms(integers, query, -1), ...cosineTerms(integers.slice(2), query, 1)],
    integers[6],
  );
}
