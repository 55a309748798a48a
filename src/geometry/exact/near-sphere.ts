/**
 * The in-sphere determinant for five points that were rounded off one sphere. Its rows are the edges d from the fifth
 * point, lifted to d . d. Lifting them to d . (d - m) changes nothing, whatever m is. With m about the sphere's
 * diameter those lifts are tiny, and only they need double length.
 */
import { ROUNDOFF } from './dyadic.js';
import { productError, sumError } from './error-free.js';

/** Far above what a lift in double length loses, relative to its terms. */
const WIDE_ROUNDOFF = 2 ** -98;

/** The four edges as rounded, then the first three again, so that any edge is followed by the other three. */
const edges = new Float64Array(21);
/** The cofactor of each edge's lift. */
const cofactors = new Float64Array(4);
const diameter = new Float64Array(3);

function square(at: number): number {
  return edges[at] * edges[at] + edges[at + 1] * edges[at + 1] + edges[at + 2] * edges[at + 2];
}

/** The determinant of the three edges from `at` on. */
function volume(at: number): number {
  return (
    edges[at] * (edges[at + 4] * edges[at + 8] - edges[at + 5] * edges[at + 7]) +
    edges[at + 1] * (edges[at + 5] * edges[at + 6] - edges[at + 3] * edges[at + 8]) +
    edges[at + 2] * (edges[at + 3] * edges[at + 7] - edges[at + 4] * edges[at + 6])
  );
}

/** From the three edges from `a` on. */
function estimateDiameter(a: number): void {
  const b = a + 3;
  const c = a + 6;
  const inverse = 1 / volume(a);
  const aa = square(a) * inverse;
  const bb = square(b) * inverse;
  const cc = square(c) * inverse;
  for (let axis = 0, u = 1, v = 2; axis < 3; u = v, v = axis++) {
    diameter[axis] =
      aa * (edges[b + u] * edges[c + v] - edges[b + v] * edges[c + u]) +
      bb * (edges[c + u] * edges[a + v] - edges[c + v] * edges[a + u]) +
      cc * (edges[a + u] * edges[b + v] - edges[a + v] * edges[b + u]);
  }
}

function lift(xyz: Float64Array, point: number, origin: number): number {
  let high = 0;
  let low = 0;
  for (let axis = 0; axis < 3; axis++) {
    const step = xyz[3 * point + axis] - xyz[3 * origin + axis];
    const stepError = sumError(xyz[3 * point + axis], -xyz[3 * origin + axis], step);
    const rest = step - diameter[axis];
    const restError = sumError(step, -diameter[axis], rest) + stepError;
    const product = step * rest;
    const sum = high + product;
    low +=
      sumError(high, product, sum) +
      productError(step, rest, product) +
      (step * restError + stepError * rest);
    high = sum;
  }
  return high + low;
}

/** The sign that `inSphereAt` gives for the five points `ids`, or 0 if that is too close to call. */
export function nearSphereSign(xyz: Float64Array, ids: Int32Array): number {
  for (let i = 0; i < 7; i++)
    for (let axis = 0; axis < 3; axis++)
      edges[3 * i + axis] = xyz[3 * ids[i & 3] + axis] - xyz[3 * ids[4] + axis];
  let roomiest = 0;
  let size = 0;
  for (let i = 0; i < 4; i++) {
    size += square(3 * i);
    cofactors[i] = (1 - 2 * (i & 1)) * volume(3 * i + 3);
    if (Math.abs(cofactors[i]) > Math.abs(cofactors[roomiest])) roomiest = i;
  }
  const length = Math.sqrt(size);
  // Points rounded off a plane have no sphere that floats could find.
  if (Math.abs(cofactors[roomiest]) < 2 ** -44 * size * length) return 0;
  estimateDiameter(3 * roomiest + 3);
  const reach = Math.abs(diameter[0]) + Math.abs(diameter[1]) + Math.abs(diameter[2]);
  // In this range nothing overflows, and what underflows is far below the bound.
  if (!(size > 2 ** -200 && size < 2 ** 200 && reach < 2 ** 200)) return 0;

  let value = 0;
  let lifts = 0;
  for (let i = 0; i < 4; i++) {
    const height = lift(xyz, ids[i], ids[4]);
    value += height * cofactors[i];
    lifts += Math.abs(height);
  }
  // A cofactor's permanent is under a quarter of `length` cubed, and a term is rounded 13 times at most.
  const bound = size * length * (4 * ROUNDOFF * lifts + WIDE_ROUNDOFF * (size + 2 * length * reach));
  return Math.abs(value) > bound ? Math.sign(value) : 0;
}
