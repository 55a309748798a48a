/**
 * The in-sphere predicate in 3-D and above, right for every finite float64.
 * Between the first two stages of predicates.ts it has two in double length, which settle points rounded off a sphere.
 */
import * as adaptive from 'robust-predicates';
import { allAxes, type Points } from '../points.js';
import { lowestBit, ROUNDOFF, signOf, timesPowerOfTwo, UNDERFLOW } from './dyadic.js';
import { determinant, dot, edgeRows, integerPoints } from './integer-matrix.js';
import { nearSphereSign } from './near-sphere.js';
import { WideRegisters } from './nearest.js';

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
  // Insertion counts with this sign, where a branch would often be guessed wrong.
  if (Math.abs(value) > bound) return 2 * +(value > 0) - 1;
  five[0] = a;
  five[1] = b;
  five[2] = c;
  five[3] = d;
  five[4] = e;
  return inSphereSlowly(xyz, bound);
}

// Registers 4i to 4i + 3 hold point i less the fifth, lifted.
const [ONE, LOW, HIGH, SUM] = [16, 17, 18, 19];
const wide = new WideRegisters(20);
wide.difference(ONE, 1, 0);
/** The even ways to part four rows in two pairs. */
const PAIRINGS = Int32Array.of(0, 4, 8, 12, 0, 8, 12, 4, 0, 12, 4, 8, 4, 8, 0, 12, 12, 4, 0, 8, 8, 12, 0, 4);

function inSphereWidely(p: Float64Array, unit: number): number {
  for (let i = 0; i < 4; i++) {
    const row = 4 * i;
    for (let axis = 0; axis < 3; axis++)
      wide.difference(row + axis, p[3 * five[i] + axis], p[3 * five[4] + axis]);
    wide.products(row + 3, row, row, 1, row + 1, row + 1);
    wide.products(row + 3, row + 3, ONE, 1, row + 2, row + 2);
  }
  wide.difference(SUM, 0, 0);
  for (let at = 0; at < PAIRINGS.length; at += 4) {
    wide.products(LOW, PAIRINGS[at], PAIRINGS[at + 1] + 1, -1, PAIRINGS[at + 1], PAIRINGS[at] + 1);
    wide.products(
      HIGH,
      PAIRINGS[at + 2] + 2,
      PAIRINGS[at + 3] + 3,
      -1,
      PAIRINGS[at + 3] + 2,
      PAIRINGS[at + 2] + 3,
    );
    wide.products(SUM, SUM, ONE, -1, LOW, HIGH);
  }
  return wide.sign(SUM, unit);
}

/** The one axis on which two points differ, or -1 if there are more. */
function onlyAxis(p: Float64Array, a: number, b: number): number {
  const differing = +(p[a] !== p[b]) | (+(p[a + 1] !== p[b + 1]) << 1) | (+(p[a + 2] !== p[b + 2]) << 2);
  return (differing & (differing - 1)) === 0 ? 31 - Math.clz32(differing) : -1;
}

/** Whether four of the five are a rectangle with two sides along an axis, as on any extruded shape. They are then on one circle. */
function holdsRectangle(p: Float64Array): boolean {
  for (let i = 0; i < 2; i++) {
    for (let j = i + 1; j < 5; j++) {
      const axis = onlyAxis(p, 3 * five[i], 3 * five[j]);
      if (axis < 0) continue;
      for (let k = i + 1; k < 5; k++) {
        if (p[3 * five[k] + axis] !== p[3 * five[i] + axis]) continue;
        for (let l = i + 1; l < 5; l++) {
          if (
            p[3 * five[l] + axis] === p[3 * five[j] + axis] &&
            onlyAxis(p, 3 * five[k], 3 * five[l]) === axis
          )
            return true;
        }
      }
    }
  }
  return false;
}

/** The float stage found the determinant within `bound` of zero. */
function inSphereSlowly(p: Float64Array, bound: number): number {
  const points = { coordinates: p, dimension: 3 };
  if (shareBox(points, five) || holdsRectangle(p)) return 0;
  const near = nearSphereSign(p, five);
  if (near !== 0) return near;
  let finest = 120;
  for (let i = 0; i < 5; i++) {
    for (let at = 3 * five[i], end = at + 3; at < end; at++) {
      if (p[at] === 0) continue;
      // In this range, products of five last bits and their error bounds stay normal.
      const size = Math.abs(p[at]);
      if (size > 2 ** 120 || size < 2 ** -120) return inSphereExactly(points, five);
      finest = Math.min(finest, lowestBit(size));
    }
  }
  // The determinant is a whole multiple of this, so on a coarse lattice a small one is zero.
  const unit = timesPowerOfTwo(1, 5 * finest);
  if (2 * bound < unit) return 0;
  const sign = inSphereWidely(p, unit);
  if (!Number.isNaN(sign)) return sign | 0;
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
