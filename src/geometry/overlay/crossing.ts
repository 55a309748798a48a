/**
 * The point where two edges cross, with each coordinate the float64 nearest its true value. So it does not depend
 * on the order or direction of the edges, edges through one point all get the same point, it lies in the boxes of
 * both, and crossings keep their order along an edge.
 */

import { toIntegers } from '../exact/dyadic.js';
import { productError, sumError } from '../exact/error-free.js';
import { nearestQuotient } from '../exact/nearest.js';

/** Far above the relative error of the few dozen double-length operations below, each under 2^-104. */
const DOUBLE_LENGTH_ERROR = 2 ** -96;
/** Between this and its inverse, overflow cannot happen and underflow loses nothing that matters. */
const SMALL = 2 ** -400;

/** Two cross products, each as a leading float, a trailing float and the size of its terms. */
const products = new Float64Array(6);

/** `(point b - point a) x (point c + 1 - point c)` in double length. The arguments are offsets into `xy`. */
function crossProduct(xy: Float64Array, a: number, b: number, c: number, slot: number): void {
  const ux = xy[b] - xy[a];
  const uy = xy[b + 1] - xy[a + 1];
  const vx = xy[c + 2] - xy[c];
  const vy = xy[c + 3] - xy[c + 1];
  const left = ux * vy;
  const right = uy * vx;
  const leftRest =
    productError(ux, vy, left) + ux * sumError(xy[c + 3], -xy[c + 1], vy) + vy * sumError(xy[b], -xy[a], ux);
  const rightRest =
    productError(uy, vx, right) +
    uy * sumError(xy[c + 2], -xy[c], vx) +
    vx * sumError(xy[b + 1], -xy[a + 1], uy);
  const rough = left - right;
  const rest = sumError(left, -right, rough) + (leftRest - rightRest);
  products[slot] = rough + rest;
  products[slot + 1] = sumError(rough, rest, rough + rest);
  products[slot + 2] = Math.abs(left) + Math.abs(right);
}

/** Tries double-length floats, and says whether their error bound settles the rounding. */
function crossQuickly(xy: Float64Array, a: number, c: number, out: Float64Array): boolean {
  for (let slot = 0; slot <= 3; slot += 3) crossProduct(xy, a, slot === 0 ? c : a + 2, c, slot);
  const bottom = products[3];
  const condition = (products[2] + products[5]) / Math.abs(bottom);
  if (!(condition < 2 ** 60 && products[5] > SMALL && products[5] < 1 / SMALL)) return false;
  const t = products[0] / bottom;
  const back = t * bottom;
  const tRest = (products[0] - back - productError(t, bottom, back) + products[1] - t * products[4]) / bottom;
  for (let axis = 0; axis < 2; axis++) {
    const from = xy[a + axis];
    const span = xy[a + 2 + axis] - from;
    if (span === 0 || xy[c + axis] === xy[c + 2 + axis]) {
      out[axis] = span === 0 ? from : xy[c + axis];
      continue;
    }
    const step = span * t;
    const rough = from + step;
    const stepRest = productError(span, t, step) + span * tRest + t * sumError(xy[a + 2 + axis], -from, span);
    const rest = sumError(from, step, rough) + stepRest;
    const error = DOUBLE_LENGTH_ERROR * (Math.abs(span) * condition + Math.abs(from)) + SMALL * SMALL;
    out[axis] = rough + (rest + error);
    if (out[axis] !== rough + (rest - error)) return false;
  }
  return true;
}

function crossExactly(xy: Float64Array, a: number, c: number, out: Float64Array): void {
  const { integers, exponent } = toIntegers([a, a + 2, c, c + 2].flatMap((at) => [xy[at], xy[at + 1]]));
  const [ax, ay, bx, by, cx, cy, dx, dy] = integers;
  const top = (cx - ax) * (dy - cy) - (cy - ay) * (dx - cx);
  const bottom = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx);
  out[0] = nearestQuotient(ax * bottom + (bx - ax) * top, bottom, exponent);
  out[1] = nearestQuotient(ay * bottom + (by - ay) * top, bottom, exponent);
}

/** Writes x and y to `out`, for edges p and q whose interiors meet at one point. */
export function crossingPoint(xy: Float64Array, p: number, q: number, out: Float64Array): void {
  const a = 2 * p;
  const c = 2 * q;
  if (!crossQuickly(xy, a, c, out)) crossExactly(xy, a, c, out);
  // No -0.
  out[0] += 0;
  out[1] += 0;
}
