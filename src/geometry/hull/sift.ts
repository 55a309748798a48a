/** The pass of the interior-point filter over the points. */
import { checkpoint } from '../../base/cancellation.js';
import { unzeroedInts } from '../../base/memory.js';
import type { Points } from '../points.js';
import type { Selection } from './selection.js';
import type { Sieve } from './sieve.js';

const BLOCK = 2 ** 12;

/** The selected points that are not proved interior, in order. */
export function sift(points: Points, { ids, start, end }: Selection, sieve: Sieve): Int32Array {
  const { coordinates, dimension } = points;
  const siftBlock = dimension === 3 ? sift3 : dimension === 2 ? sift2 : siftAny;
  // Only the pages that survivors reach are ever touched.
  const survivors = unzeroedInts(end - start);
  let kept = 0;
  for (let from = start; from < end; from += BLOCK) {
    checkpoint();
    kept = siftBlock(coordinates, ids, from, Math.min(from + BLOCK, end), sieve, survivors, kept);
  }
  return survivors.subarray(0, kept);
}

/** Adds the survivors among the selection's points `from` up to `to` to the `earlier` ones, and counts them all. */
function siftAny(
  coordinates: Float64Array,
  ids: Int32Array | null,
  from: number,
  to: number,
  { bits, low, scale, planes }: Sieve,
  survivors: Int32Array,
  earlier: number,
): number {
  const d = low.length;
  let kept = earlier | 0;
  for (let i = from; i < to; i++) {
    const point = ids === null ? i : ids[i];
    let cell = 0;
    for (let axis = 0; axis < d && cell >= 0; axis++) {
      const place = (coordinates[point * d + axis] - low[axis]) * scale[axis];
      cell = place > 0 && place < 1 << bits ? (cell << bits) | place : -1;
    }
    survivors[kept++] = point;
    if (cell < 0) continue;
    let height = 0;
    for (let axis = 0; axis < d; axis++)
      height += planes[cell * (d + 1) + axis] * coordinates[point * d + axis];
    kept -= +(height < planes[cell * (d + 1) + d]);
  }
  return kept;
}

// The same loop unrolled, since it is the one pass over all of a large input.

function sift2(
  xy: Float64Array,
  ids: Int32Array | null,
  from: number,
  to: number,
  { bits, low, scale, planes }: Sieve,
  survivors: Int32Array,
  earlier: number,
): number {
  const side = 1 << bits;
  const x0 = low[0];
  const y0 = low[1];
  const xScale = scale[0];
  const yScale = scale[1];
  let kept = earlier | 0;
  for (let i = from; i < to; i++) {
    const point = ids === null ? i : ids[i];
    const x = xy[2 * point];
    const y = xy[2 * point + 1];
    const u = (x - x0) * xScale;
    const v = (y - y0) * yScale;
    survivors[kept++] = point;
    if (!(u > 0 && u < side && v > 0 && v < side)) continue;
    const at = 3 * ((u << bits) | v);
    kept -= +(planes[at] * x + planes[at + 1] * y < planes[at + 2]);
  }
  return kept;
}

function sift3(
  xyz: Float64Array,
  ids: Int32Array | null,
  from: number,
  to: number,
  { bits, low, scale, planes }: Sieve,
  survivors: Int32Array,
  earlier: number,
): number {
  const side = 1 << bits;
  const x0 = low[0];
  const y0 = low[1];
  const z0 = low[2];
  const xScale = scale[0];
  const yScale = scale[1];
  const zScale = scale[2];
  let kept = earlier | 0;
  for (let i = from; i < to; i++) {
    const point = ids === null ? i : ids[i];
    const x = xyz[3 * point];
    const y = xyz[3 * point + 1];
    const z = xyz[3 * point + 2];
    const u = (x - x0) * xScale;
    const v = (y - y0) * yScale;
    const w = (z - z0) * zScale;
    survivors[kept++] = point;
    if (!(u > 0 && u < side && v > 0 && v < side && w > 0 && w < side)) continue;
    const at = 4 * ((((u << bits) | v) << bits) | w);
    kept -= +(planes[at] * x + planes[at + 1] * y + planes[at + 2] * z < planes[at + 3]);
  }
  return kept;
}
