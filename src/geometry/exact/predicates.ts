/**
 * Signs of the small determinants, right for every finite float64. Each goes through up to three stages:
 *
 * 1. Floats, with the error bound of Shewchuk's "Adaptive Precision Floating-Point Arithmetic and Fast Robust
 *    Geometric Predicates", rounded up, plus a term for products that underflow. Overflow gives an infinite
 *    or NaN bound, which fails both comparisons.
 * 2. His adaptive expansions, if every coordinate is in the range where no term underflows or overflows.
 * 3. Integers of any size.
 */
import * as adaptive from 'robust-predicates';
import { ROUNDOFF, signOf, toIntegers, UNDERFLOW } from './dyadic.js';
import { determinant, dot, edgeRows } from './integer-matrix.js';

// V8 folds a module's own constants into code, and loads an imported one at every use.
const TURN_ERROR = 4 * ROUNDOFF;
const IN_CIRCLE_ERROR = 12 * ROUNDOFF;
const LOST = UNDERFLOW;

/** A moderate value's last bit is at least 2^-202, so products of four, and their error bounds, stay normal. */
export function isModerate(value: number): boolean {
  const size = Math.abs(value);
  return size < 2 ** 150 && (size > 2 ** -150 || size === 0);
}

function areModerate(a: number, b: number, c: number): boolean {
  return isModerate(a) && isModerate(b) && isModerate(c);
}

/** The sign of the determinant of the edges from the first of d + 1 points, in integers. */
export function orientExactly(coordinates: ArrayLike<number>, dimension: number): number {
  return signOf(determinant(edgeRows(toIntegers(coordinates).integers, dimension)));
}

/** 1 if a, b, c turn counter-clockwise, -1 if clockwise, 0 if they are collinear. */
export function orient2(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  const left = (bx - ax) * (cy - ay);
  const right = (by - ay) * (cx - ax);
  const bound = TURN_ERROR * (Math.abs(left) + Math.abs(right)) + LOST;
  if (left - right > bound) return 1;
  if (right - left > bound) return -1;
  return orient2Slowly(ax, ay, bx, by, cx, cy);
}

function orient2Slowly(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  if (!areModerate(ax, bx, cx) || !areModerate(ay, by, cy)) return orientExactly([ax, ay, bx, by, cx, cy], 2);
  // The library's y axis points down.
  return -Math.sign(adaptive.orient2d(ax, ay, bx, by, cx, cy)) | 0;
}

/** `orient2` of three points of a flat array of (x, y). */
export function orient2At(xy: Float64Array, a: number, b: number, c: number): number {
  return orient2(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1]);
}

/** For three points of a flat array of (x, y, z): the sign of their normal on an axis, which is their turn seen along it. */
export function normalSign(xyz: Float64Array, a: number, b: number, c: number, axis: number): number {
  const u = axis === 2 ? 0 : axis + 1;
  const v = axis === 0 ? 2 : axis - 1;
  return orient2(
    xyz[3 * a + u],
    xyz[3 * a + v],
    xyz[3 * b + u],
    xyz[3 * b + v],
    xyz[3 * c + u],
    xyz[3 * c + v],
  );
}

/** For four points of a flat array of (x, y, z): 1 if a, b, c turn counter-clockwise seen from d, 0 if coplanar. */
export function orient3At(xyz: Float64Array, a: number, b: number, c: number, d: number): number {
  const ux = xyz[3 * b] - xyz[3 * a];
  const uy = xyz[3 * b + 1] - xyz[3 * a + 1];
  const uz = xyz[3 * b + 2] - xyz[3 * a + 2];
  const vx = xyz[3 * c] - xyz[3 * a];
  const vy = xyz[3 * c + 1] - xyz[3 * a + 1];
  const vz = xyz[3 * c + 2] - xyz[3 * a + 2];
  const wx = xyz[3 * d] - xyz[3 * a];
  const wy = xyz[3 * d + 1] - xyz[3 * a + 1];
  const wz = xyz[3 * d + 2] - xyz[3 * a + 2];
  const value = wx * (uy * vz - uz * vy) + wy * (uz * vx - ux * vz) + wz * (ux * vy - uy * vx);
  const permanent =
    Math.abs(wx) * (Math.abs(uy * vz) + Math.abs(uz * vy) + UNDERFLOW) +
    Math.abs(wy) * (Math.abs(uz * vx) + Math.abs(ux * vz) + UNDERFLOW) +
    Math.abs(wz) * (Math.abs(ux * vy) + Math.abs(uy * vx) + UNDERFLOW);
  const bound = 8 * ROUNDOFF * permanent + UNDERFLOW;
  if (value > bound) return 1;
  if (value < -bound) return -1;
  // A difference is zero only if it is exactly so: these are the planes across an axis.
  if (
    (ux === 0 && vx === 0 && wx === 0) ||
    (uy === 0 && vy === 0 && wy === 0) ||
    (uz === 0 && vz === 0 && wz === 0)
  )
    return 0;
  return orient3Slowly(xyz, 3 * a, 3 * b, 3 * c, 3 * d);
}

function orient3Slowly(p: Float64Array, a: number, b: number, c: number, d: number): number {
  for (let k = 0; k < 3; k++) {
    if (areModerate(p[a + k], p[b + k], p[c + k]) && isModerate(p[d + k])) continue;
    return orientExactly(
      [a, b, c, d].flatMap((at) => [p[at], p[at + 1], p[at + 2]]),
      3,
    );
  }
  // biome-ignore format: a point a line
  return -Math.sign(adaptive.orient3d(
    p[a], p[a + 1], p[a + 2],
    p[b], p[b + 1], p[b + 2],
    p[c], p[c + 1], p[c + 2],
    p[d], p[d + 1], p[d + 2],
  )) | 0;
}

/** The float stage of `inCircleAt`, given a, b and c less d. It is 0 if it cannot tell. */
export function inCircleQuickly(
  ax: number,
  ay: number,
  bx: number,
  by: number,
  cx: number,
  cy: number,
): number {
  const aa = ax * ax + ay * ay;
  const bb = bx * bx + by * by;
  const cc = cx * cx + cy * cy;
  const value = aa * (bx * cy - by * cx) + bb * (cx * ay - cy * ax) + cc * (ax * by - ay * bx);
  // |bx cy| + |by cx| is at most (bb + cc) / 2, so this bounds the permanent.
  const bound = IN_CIRCLE_ERROR * (aa * bb + bb * cc + cc * aa) + LOST * (aa + bb + cc + 1);
  return value > bound ? 1 : value < -bound ? -1 : 0;
}

/** For four points of a flat array of (x, y): 1 if d is inside the counter-clockwise circle a, b, c, 0 if on it. */
export function inCircleAt(xy: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = xy[2 * d];
  const y = xy[2 * d + 1];
  return (
    inCircleQuickly(
      xy[2 * a] - x,
      xy[2 * a + 1] - y,
      xy[2 * b] - x,
      xy[2 * b + 1] - y,
      xy[2 * c] - x,
      xy[2 * c + 1] - y,
    ) || inCircleSlowly(xy, 2 * a, 2 * b, 2 * c, 2 * d)
  );
}

function inCircleSlowly(p: Float64Array, a: number, b: number, c: number, d: number): number {
  for (let k = 0; k < 2; k++) {
    if (areModerate(p[a + k], p[b + k], p[c + k]) && isModerate(p[d + k])) continue;
    const { integers } = toIntegers([d, a, b, c].flatMap((at) => [p[at], p[at + 1]]));
    return signOf(determinant(edgeRows(integers, 2).map((row) => [...row, dot(row, row)])));
  }
  return Math.sign(adaptive.incircle(p[a], p[a + 1], p[b], p[b + 1], p[c], p[c + 1], p[d], p[d + 1])) | 0;
}
