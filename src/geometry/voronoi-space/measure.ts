import { highestBit, timesPowerOfTwo } from '../exact/dyadic.js';
import { END_OF_FACE } from './faces.js';

export interface Measures {
  volumes: Float64Array;
  centroids: Float64Array | null;
}

/** Six times the volume, and 24 times the moments about the first vertex. */
const sums = new Float64Array(4);
const exponents = new Int32Array(3);
const scales = new Float64Array(3);

/** Sums cones from the first vertex over the fan of each face, with each axis scaled. */
function accumulate(xyz: Float64Array, items: Int32Array, start: number, end: number): void {
  const sx = scales[0];
  const sy = scales[1];
  const sz = scales[2];
  const ox = sx * xyz[3 * items[start]];
  const oy = sy * xyz[3 * items[start] + 1];
  const oz = sz * xyz[3 * items[start] + 2];
  let volume = 0;
  let mx = 0;
  let my = 0;
  let mz = 0;
  for (let at = start; at < end; at++) {
    const ax = sx * xyz[3 * items[at]] - ox;
    const ay = sy * xyz[3 * items[at] + 1] - oy;
    const az = sz * xyz[3 * items[at] + 2] - oz;
    let bx = 0;
    let by = 0;
    let bz = 0;
    for (const second = ++at; items[at] !== END_OF_FACE; at++) {
      const cx = sx * xyz[3 * items[at]] - ox;
      const cy = sy * xyz[3 * items[at] + 1] - oy;
      const cz = sz * xyz[3 * items[at] + 2] - oz;
      if (at > second) {
        const cone = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
        volume += cone;
        mx += cone * (ax + bx + cx);
        my += cone * (ay + by + cy);
        mz += cone * (az + bz + cz);
      }
      bx = cx;
      by = cy;
      bz = cz;
    }
  }
  sums[0] = volume;
  sums[1] = mx;
  sums[2] = my;
  sums[3] = mz;
}

function scaleToUnitSize(xyz: Float64Array, items: Int32Array, start: number, end: number): void {
  for (let axis = 0; axis < 3; axis++) {
    let reach = 0;
    for (let at = start; at < end; at++) {
      if (items[at] !== END_OF_FACE)
        reach = Math.max(reach, Math.abs(xyz[3 * items[at] + axis] - xyz[3 * items[start] + axis]));
    }
    exponents[axis] = reach === 0 ? 0 : Math.max(-1000, Math.min(1000, highestBit(reach)));
    scales[axis] = timesPowerOfTwo(1, -exponents[axis]);
  }
}

/** Measures the cell whose faces are `items` from `start` up to `end`, and says whether its volume overflows. */
export function measureCell(
  xyz: Float64Array,
  items: Int32Array,
  start: number,
  end: number,
  { volumes, centroids }: Measures,
  site: number,
): boolean {
  if (start === end) return false;
  scales.fill(1);
  exponents.fill(0);
  accumulate(xyz, items, start, end);
  if (
    !(sums[0] > 2 ** -300 && sums[0] + Math.abs(sums[1]) + Math.abs(sums[2]) + Math.abs(sums[3]) < 2 ** 600)
  ) {
    scaleToUnitSize(xyz, items, start, end);
    accumulate(xyz, items, start, end);
  }
  const solid = sums[0] > 0;
  volumes[site] = solid ? timesPowerOfTwo(sums[0] / 6, exponents[0] + exponents[1] + exponents[2]) : 0;
  for (let axis = 0; centroids && axis < 3; axis++) {
    const offset = solid ? sums[1 + axis] / (4 * sums[0]) : 0;
    centroids[3 * site + axis] = (scales[axis] * xyz[3 * items[start] + axis] + offset) / scales[axis];
  }
  return volumes[site] === Infinity;
}
