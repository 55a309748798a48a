/** Points where lines and planes through float points meet, in integers. The slow path behind the filters of solids. */
import { signOf, toIntegers } from './dyadic.js';
import { dot } from './integer-matrix.js';

/** The point (x / w, y / w, z / w) as [x, y, z, w], with w positive. */
export type RationalPoint = readonly bigint[];

type Vector = readonly bigint[];

function minus(a: Vector, b: Vector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Twice the vector area of a triangle. */
export function integerNormal(a: Vector, b: Vector, c: Vector): Vector {
  return cross(minus(b, a), minus(c, a));
}

/** Some points of a flat array of (x, y, z), in one unit, 2^exponent. */
export function integerVectors(
  xyz: Float64Array,
  ids: readonly number[],
): { vectors: Vector[]; exponent: number } {
  const values: number[] = [];
  for (const id of ids) values.push(xyz[3 * id], xyz[3 * id + 1], xyz[3 * id + 2]);
  const { integers, exponent } = toIntegers(values);
  return { vectors: ids.map((_, i) => integers.slice(3 * i, 3 * i + 3)), exponent };
}

/** `origin + direction * top / bottom`, in units of 2^exponent. */
function along(
  origin: Vector,
  direction: Vector,
  top: bigint,
  bottom: bigint,
  exponent: number,
): RationalPoint {
  const up = BigInt(Math.max(exponent, 0));
  const point = origin.map((value, axis) => (value * bottom + direction[axis] * top) << up);
  point.push(bottom << BigInt(Math.max(-exponent, 0)));
  return bottom < 0n ? point.map((value) => -value) : point;
}

export function rationalOf(x: number, y: number, z: number): RationalPoint {
  return toIntegers([x, y, z, 1]).integers;
}

/** Where the line through the first two points meets the plane through the other three. */
export function lineMeetsPlane(xyz: Float64Array, ids: readonly number[]): RationalPoint {
  const { vectors, exponent } = integerVectors(xyz, ids);
  const [a, b, p, q, r] = vectors;
  const normal = integerNormal(p, q, r);
  const direction = minus(b, a);
  return along(a, direction, dot(normal, minus(p, a)), dot(normal, direction), exponent);
}

/** Where two lines in one plane cross. Each is given by two points. */
export function linesMeet(xyz: Float64Array, ids: readonly number[]): RationalPoint {
  const { vectors, exponent } = integerVectors(xyz, ids);
  const [a, b, c, d] = vectors;
  const direction = minus(b, a);
  const bottom = cross(direction, minus(d, c));
  const axis = bottom.findIndex((value) => value !== 0n);
  return along(a, direction, cross(minus(c, a), minus(d, c))[axis], bottom[axis], exponent);
}

/** The one point on three planes. Each is given by three points. */
export function planesMeet(xyz: Float64Array, ids: readonly number[]): RationalPoint {
  const { vectors: p, exponent } = integerVectors(xyz, ids);
  const [l, m, n] = [0, 3, 6].map((at) => integerNormal(p[at], p[at + 1], p[at + 2]));
  const second = dot(m, minus(p[3], p[0]));
  const third = dot(n, minus(p[6], p[0]));
  const mix = m.map((value, axis) => third * value - second * n[axis]);
  return along(p[0], cross(l, mix), 1n, dot(l, cross(m, n)), exponent);
}

/** The mean of three points under positive weights. */
export function weightedMean([a, b, c]: RationalPoint[], weights: readonly number[]): RationalPoint {
  const p = BigInt(weights[0]) * b[3] * c[3];
  const q = BigInt(weights[1]) * a[3] * c[3];
  const r = BigInt(weights[2]) * a[3] * b[3];
  return a.map((value, i) => p * value + q * b[i] + r * c[i]);
}

/** The sign of a - b on an axis. */
export function compareRational(a: RationalPoint, b: RationalPoint, axis: number): number {
  return signOf(a[axis] * b[3] - b[axis] * a[3]);
}

/** `orient2` of the coordinates u and v. */
export function orientRational(
  a: RationalPoint,
  b: RationalPoint,
  c: RationalPoint,
  u: number,
  v: number,
): number {
  return signOf(
    a[u] * (b[v] * c[3] - c[v] * b[3]) -
      a[v] * (b[u] * c[3] - c[u] * b[3]) +
      a[3] * (b[u] * c[v] - c[u] * b[v]),
  );
}

/** 1 if three float points turn counter-clockwise seen from `point`, 0 if it is in their plane. */
export function sideOfPlane(xyz: Float64Array, ids: readonly number[], point: RationalPoint): number {
  const { vectors, exponent } = integerVectors(xyz, ids);
  const normal = integerNormal(vectors[0], vectors[1], vectors[2]);
  const height = dot(normal, point) << BigInt(Math.max(-exponent, 0));
  return signOf(height - ((dot(normal, vectors[0]) * point[3]) << BigInt(Math.max(exponent, 0))));
}
