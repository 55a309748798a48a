/** Points where lines and planes through float points meet, in integers. The slow path behind the filters of solids. */
import { signOf, toIntegers } from './dyadic.js';
import { dot } from './integer-matrix.js';

/** The point (x / w, y / w, z / w) as [x, y, z, w], with w positive. */
export type RationalPoint = readonly bigint[];

/** The plane of the points whose product with these four is zero. It is positive in front. */
export type IntegerPlane = readonly bigint[];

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

/** The plane of three float points, which turn counter-clockwise seen from in front. */
export function planeThrough(xyz: Float64Array, ids: readonly number[]): IntegerPlane {
  const { vectors, exponent } = integerVectors(xyz, ids);
  const normal = integerNormal(vectors[0], vectors[1], vectors[2]);
  const up = BigInt(Math.max(-exponent, 0));
  return [
    normal[0] << up,
    normal[1] << up,
    normal[2] << up,
    -dot(normal, vectors[0]) << BigInt(Math.max(exponent, 0)),
  ];
}

function heightAbove(plane: IntegerPlane, point: RationalPoint): bigint {
  return plane[0] * point[0] + plane[1] * point[1] + plane[2] * point[2] + plane[3] * point[3];
}

/** 1 if a point is in front of a plane, 0 if on it. */
export function sideOfPlane(plane: IntegerPlane, point: RationalPoint): number {
  return signOf(heightAbove(plane, point));
}

function pointOf(x: bigint, y: bigint, z: bigint, w: bigint): RationalPoint {
  return w < 0n ? [-x, -y, -z, -w] : [x, y, z, w];
}

/** Where the line through two points meets a plane. */
export function lineMeetsPlane(a: RationalPoint, b: RationalPoint, plane: IntegerPlane): RationalPoint {
  const p = heightAbove(plane, a);
  const q = heightAbove(plane, b);
  return pointOf(q * a[0] - p * b[0], q * a[1] - p * b[1], q * a[2] - p * b[2], q * a[3] - p * b[3]);
}

/** The one point on three planes. */
export function planesMeet(l: IntegerPlane, m: IntegerPlane, n: IntegerPlane): RationalPoint {
  const line = cross(m, n);
  const rest = cross(l, [m[3] * n[0] - n[3] * m[0], m[3] * n[1] - n[3] * m[1], m[3] * n[2] - n[3] * m[2]]);
  return pointOf(rest[0] - l[3] * line[0], rest[1] - l[3] * line[1], rest[2] - l[3] * line[2], dot(line, l));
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
