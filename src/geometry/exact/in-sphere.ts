/** The in-sphere predicate in 3-D and above, right for every finite float64. It has the stages of predicates.ts. */
import * as adaptive from 'robust-predicates';
import { allAxes, type Points } from '../points.js';
import { ROUNDOFF, signOf } from './dyadic.js';
import { determinant, dot, edgeRows, integerPoints } from './integer-matrix.js';

const UNDERFLOW = 2 ** -1000;

const five = new Int32Array(5);

/** Whether the points are corners of one box with sides along the axes, as in a cell of any grid. They are then cospherical. */
export function shareBox({ coordinates, dimension }: Points, ids: Int32Array): boolean {
  for (let axis = 0; axis < dimension; axis++) {
    const first = coordinates[dimension * ids[0] + axis];
    let second = first;
    for (let i = 1; i < ids.length; i++) {
      const value = coordinates[dimension * ids[i] + axis];
      if (value === first || value === second) continue;
      if (second !== first) return false;
      second = value;
    }
  }
  return true;
}

/** For d + 2 points, in integers: 1 if the last is inside the sphere of the others, which are positively oriented. */
export function inSphereExactly(points: Points, ids: Int32Array): number {
  const { integers } = integerPoints(points, ids, allAxes(points.dimension));
  return -signOf(determinant(edgeRows(integers, points.dimension).map((row) => [...row, dot(row, row)]))) | 0;
}

/** For points of a flat array of (x, y, z): 1 if e is inside the sphere of the positively oriented a, b, c, d; 0 if on it. */
export function inSphereAt(xyz: Float64Array, a: number, b: number, c: number, d: number, e: number): number {
  const ex = xyz[3 * e];
  const ey = xyz[3 * e + 1];
  const ez = xyz[3 * e + 2];
  const ax = xyz[3 * a] - ex;
  const ay = xyz[3 * a + 1] - ey;
  const az = xyz[3 * a + 2] - ez;
  const bx = xyz[3 * b] - ex;
  const by = xyz[3 * b + 1] - ey;
  const bz = xyz[3 * b + 2] - ez;
  const cx = xyz[3 * c] - ex;
  const cy = xyz[3 * c + 1] - ey;
  const cz = xyz[3 * c + 2] - ez;
  const dx = xyz[3 * d] - ex;
  const dy = xyz[3 * d + 1] - ey;
  const dz = xyz[3 * d + 2] - ez;
  const ab = ax * by - bx * ay;
  const bc = bx * cy - cx * by;
  const cd = cx * dy - dx * cy;
  const da = dx * ay - ax * dy;
  const ac = ax * cy - cx * ay;
  const bd = bx * dy - dx * by;
  const aa = ax * ax + ay * ay + az * az;
  const bb = bx * bx + by * by + bz * bz;
  const cc = cx * cx + cy * cy + cz * cz;
  const dd = dx * dx + dy * dy + dz * dz;
  const value =
    cc * (dz * ab + az * bd + bz * da) -
    dd * (az * bc - bz * ac + cz * ab) +
    (aa * (bz * cd - cz * bd + dz * bc) - bb * (cz * da + dz * ac + az * cd));
  // The permanent of three vectors is at most 1.16 times the product of their lengths.
  const sum = aa + bb + cc + dd;
  const permanent = 1.2 * (aa * bb + cc * dd) * Math.sqrt(sum);
  const bound = 17 * ROUNDOFF * permanent + UNDERFLOW * (sum * sum + 1);
  if (value > bound) return 1;
  if (value < -bound) return -1;
  five[0] = a;
  five[1] = b;
  five[2] = c;
  five[3] = d;
  five[4] = e;
  return inSphereSlowly(xyz);
}

function inSphereSlowly(p: Float64Array): number {
  const points = { coordinates: p, dimension: 3 };
  if (shareBox(points, five)) return 0;
  for (let i = 0; i < 15; i++) {
    // In this range, products of five last bits and their error bounds stay normal.
    const size = Math.abs(p[3 * five[i % 5] + (i % 3)]);
    if (size > 2 ** 120 || (size < 2 ** -120 && size !== 0)) return inSphereExactly(points, five);
  }
  const a = 3 * five[0];
  const b = 3 * five[1];
  const c = 3 * five[2];
  const d = 3 * five[3];
  const e = 3 * five[4];
  // biome-ignore format: a point a line
  return Math.sign(adaptive.insphere(
    p[a], p[a + 1], p[a + 2],
    p[b], p[b + 1], p[b + 2],
    p[c], p[c + 1], p[c + 2],
    p[d], p[d + 1], p[d + 2],
    p[e], p[e + 1], p[e + 2],
  )) | 0;
}
