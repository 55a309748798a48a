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
