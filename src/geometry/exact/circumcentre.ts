/**
 * The floats nearest to the centre of the sphere through four points, where that is clear. A float estimate c is
 * corrected once: the step s to the true centre solves 2 (p_i - p_0) . s = |p_i - c|^2 - |p_0 - c|^2. Only the right
 * side needs double length, since s is tiny and need not be known well.
 */
import { ROUNDOFF } from './dyadic.js';
import { productError, sumError } from './error-free.js';
import { writeNearest } from './nearest.js';

/** Far above what a squared distance in double length loses, relatively. */
const WIDE_ROUNDOFF = 2 ** -98;

/** For each of the four points, the high and the low part of its squared distance. */
const squares = new Float64Array(8);

function squareDistance(
  xyz: Float64Array,
  point: number,
  centre: Float64Array,
  at: number,
  to: number,
): void {
  let high = 0;
  let low = 0;
  for (let axis = 0; axis < 3; axis++) {
    const step = xyz[3 * point + axis] - centre[at + axis];
    const square = step * step;
    const sum = high + square;
    low +=
      sumError(high, square, sum) +
      productError(step, step, square) +
      2 * step * sumError(xyz[3 * point + axis], -centre[at + axis], step);
    high = sum;
  }
  squares[to] = high;
  squares[to + 1] = low;
}

/** Writes the centre for the points `ids[start...]` at `out[at]`, and says whether it is proved nearest. */
export function writeCircumcentre(
  xyz: Float64Array,
  ids: Int32Array,
  start: number,
  out: Float64Array,
  at: number,
): boolean {
  const x = xyz[3 * ids[start]];
  const y = xyz[3 * ids[start] + 1];
  const z = xyz[3 * ids[start] + 2];
  const ax = xyz[3 * ids[start + 1]] - x;
  const ay = xyz[3 * ids[start + 1] + 1] - y;
  const az = xyz[3 * ids[start + 1] + 2] - z;
  const bx = xyz[3 * ids[start + 2]] - x;
  const by = xyz[3 * ids[start + 2] + 1] - y;
  const bz = xyz[3 * ids[start + 2] + 2] - z;
  const cx = xyz[3 * ids[start + 3]] - x;
  const cy = xyz[3 * ids[start + 3] + 1] - y;
  const cz = xyz[3 * ids[start + 3] + 2] - z;
  const aa = ax * ax + ay * ay + az * az;
  const bb = bx * bx + by * by + bz * bz;
  const cc = cx * cx + cy * cy + cz * cz;
  // The cofactors of the edges a, b and c. Each is at most `size`, and out by at most 5 roundoffs of it.
  const size = aa + bb + cc;
  const ux = by * cz - bz * cy;
  const uy = bz * cx - bx * cz;
  const uz = bx * cy - by * cx;
  const vx = cy * az - cz * ay;
  const vy = cz * ax - cx * az;
  const vz = cx * ay - cy * ax;
  const wx = ay * bz - az * by;
  const wy = az * bx - ax * bz;
  const wz = ax * by - ay * bx;
  const determinant = ax * ux + ay * uy + az * uz;
  const doubt = (16 * ROUNDOFF * size * Math.sqrt(size)) / Math.abs(determinant);
  // In this range nothing overflows, and what underflows is far below the bounds.
  if (!(doubt < 0.25 && size > 2 ** -200 && size < 2 ** 200)) return false;

  const half = 0.5 / determinant;
  out[at] = x + half * (aa * ux + bb * vx + cc * wx);
  out[at + 1] = y + half * (aa * uy + bb * vy + cc * wy);
  out[at + 2] = z + half * (aa * uz + bb * vz + cc * wz);
  for (let k = 0; k < 4; k++) squareDistance(xyz, ids[start + k], out, at, 2 * k);
  const r = squares[2] - squares[0] + (squares[3] - squares[1]);
  const s = squares[4] - squares[0] + (squares[5] - squares[1]);
  const t = squares[6] - squares[0] + (squares[7] - squares[1]);
  const stepX = half * (r * ux + s * vx + t * wx);
  const stepY = half * (r * uy + s * vy + t * wy);
  const stepZ = half * (r * uz + s * vz + t * wz);
  const sideError =
    16 * ROUNDOFF * (Math.abs(r) + Math.abs(s) + Math.abs(t)) +
    WIDE_ROUNDOFF * (3 * squares[0] + squares[2] + squares[4] + squares[6]);
  const error =
    2 * (Math.abs(half) * size * sideError + doubt * (Math.abs(stepX) + Math.abs(stepY) + Math.abs(stepZ)));
  return (
    writeNearest(out, at, out[at], stepX, error) &&
    writeNearest(out, at + 1, out[at + 1], stepY, error) &&
    writeNearest(out, at + 2, out[at + 2], stepZ, error)
  );
}

/** The three edges from the first point, then the first two again, so that any edge is followed by the other two. */
const edges = new Float64Array(15);

/**
 * Whether the centre is surely further than `reach` from the first point on some axis. Floats can tell this of a sliver,
 * such as four points rounded off a plane, though they cannot place its centre.
 */
export function isCentreBeyond(xyz: Float64Array, ids: Int32Array, start: number, reach: number): boolean {
  for (let i = 0; i < 5; i++)
    for (let axis = 0; axis < 3; axis++)
      edges[3 * i + axis] = xyz[3 * ids[start + 1 + (i % 3)] + axis] - xyz[3 * ids[start] + axis];
  // By Cramer's rule, the step to the centre on an axis is `top` over twice the determinant.
  let size = 0;
  let determinant = 0;
  let greatestTop = 0;
  for (let axis = 0, u = 1, v = 2; axis < 3; u = v, v = axis++) {
    let top = 0;
    size = determinant = 0;
    for (let at = 0; at < 9; at += 3) {
      const square = edges[at] * edges[at] + edges[at + 1] * edges[at + 1] + edges[at + 2] * edges[at + 2];
      const cofactor = edges[at + 3 + u] * edges[at + 6 + v] - edges[at + 3 + v] * edges[at + 6 + u];
      size += square;
      top += square * cofactor;
      determinant += edges[at + axis] * cofactor;
    }
    greatestTop = Math.max(greatestTop, Math.abs(top));
  }
  if (!(size > 2 ** -200 && size < 2 ** 200)) return false;
  // A cofactor's permanent is at most half of `size`, and a term is rounded 12 times at most. The 3 is 2, with room for rounding.
  const error = 16 * ROUNDOFF * size;
  return greatestTop - error * size > 3 * reach * (Math.abs(determinant) + error * Math.sqrt(size));
}
