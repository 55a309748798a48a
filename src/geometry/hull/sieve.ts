/**
 * The interior-point filter. The hull of a sample lies within the true hull, so a point strictly inside it is no
 * vertex. A grid over the sample's hull lists, for each cell, the facets that may cut it: most points fall in a cell
 * with none, and the rest meet only a few. Any doubt keeps the point.
 */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { listAt, listCount } from '../../base/lists.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
import { affineSpan } from '../affine-span.js';
import { type Cloud, cloudOf } from '../cloud.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { boundsOf, type Points, pickPoints } from '../points.js';
import type { RawHull } from './raw-hull.js';
import type { Selection } from './selection.js';

export interface Sieve {
  /** The grid has 2^bits cells on each axis. */
  bits: number;
  low: number[];
  /** Cells in a unit of length, on each axis. */
  scale: number[];
  /** For each cell, INSIDE, OUTSIDE, or where its list starts in `lists`. */
  cells: Int32Array;
  /** Runs of offsets into `planes`, each ended by -1. */
  lists: Int32Array;
  /** Outward normals, each followed by a level: a point whose dot product is below that is strictly inside. */
  planes: Float64Array;
}

const INSIDE = 0;
const OUTSIDE = -1;

function facetPlanes(cloud: Cloud, hull: RawHull): Float64Array {
  const d = cloud.dimension;
  const count = d === 2 ? hull.vertices.length : listCount(hull.facets);
  const planes = sharedFloats(count * (d + 1));
  const plane = new Hyperplane(cloud);
  for (let facet = 0; facet < count; facet++) {
    const corners = d === 2 ? [facet, (facet + 1) % count] : listAt(hull.facets, facet);
    plane.through(d <= 3 || corners.length === d ? corners : affineSpan(cloud, corners).simplex);
    let inner = 0;
    while (corners.includes(inner)) inner++;
    const outward = -plane.side(inner);
    for (let axis = 0; axis < d; axis++) planes[facet * (d + 1) + axis] = outward * plane.normal[axis];
    // The extra bounds cover the rounding of a point's cell and of that cell's box.
    planes[facet * (d + 1) + d] = -outward * plane.offset - 4 * plane.bound;
  }
  return planes;
}

/** Fills the cells by halving boxes, an axis at a time, and passing down only the planes that still cut. */
function classifyCells(sieve: Omit<Sieve, 'lists'>): Int32Array {
  const { bits, low, scale, cells, planes } = sieve;
  const d = low.length;
  const lists = new IntList(4096);
  lists.push(-1);
  const stack = new IntList(4096);
  for (let at = 0; at < planes.length; at += d + 1) stack.push(at);
  const half = Float64Array.from(scale, (cellsPerUnit) => 2 ** (bits - 1) / cellsPerUnit);
  const corner = new Int32Array(d);
  const centre = new Float64Array(d);

  const fill = (axis: number, cell: number, depth: number, value: number): void => {
    const side = 1 << (bits - Math.floor((depth + d - 1 - axis) / d));
    const first = (cell << bits) + corner[axis];
    for (let at = first; at < first + side; at++) {
      if (axis === d - 1) cells[at] = value;
      else fill(axis + 1, at, depth, value);
    }
  };
  const visit = (depth: number, from: number): void => {
    const to = stack.length;
    for (let axis = 0; axis < d; axis++) centre[axis] = low[axis] + corner[axis] / scale[axis] + half[axis];
    let outside = false;
    for (let i = from; i < to && !outside; i++) {
      const at = stack.data[i];
      let height = -planes[at + d];
      let spread = 0;
      for (let axis = 0; axis < d; axis++) {
        height += planes[at + axis] * centre[axis];
        spread += Math.abs(planes[at + axis]) * half[axis];
      }
      outside = height > spread;
      if (!(height < -spread)) stack.push(at);
    }
    if (outside) fill(0, 0, depth, OUTSIDE);
    else if (stack.length > to && depth === bits * d) {
      fill(0, 0, depth, lists.length);
      for (let i = to; i < stack.length; i++) lists.push(stack.data[i]);
      lists.push(-1);
    } else if (stack.length > to) {
      const axis = depth % d;
      const step = 1 << (bits - 1 - Math.floor(depth / d));
      half[axis] /= 2;
      visit(depth + 1, to);
      corner[axis] += step;
      visit(depth + 1, to);
      corner[axis] -= step;
      half[axis] *= 2;
    }
    stack.length = to;
  };
  visit(0, 0);
  return lists.share();
}

/** A sieve from the hull of some of the points, or null if that is flat or its size is beyond floats. */
export function buildSieve(points: Points, inner: RawHull, bits: number): Sieve | null {
  const d = points.dimension;
  if (inner.affineDimension < d) return null;
  const vertices = pickPoints(points, inner.vertices);
  const bounds = boundsOf(vertices);
  const low = bounds.slice(0, d);
  const scale = low.map((value, axis) => 2 ** bits / (bounds[d + axis] - value));
  if (!scale.every((value) => value > 1e-300 && value < 1e300)) return null;
  const grid = {
    bits,
    low,
    scale,
    cells: sharedInts(2 ** (bits * d)),
    planes: facetPlanes(cloudOf(vertices, bounds), inner),
  };
  return { ...grid, lists: classifyCells(grid) };
}

/** The selected points that are not proved interior, in order. */
export function sift(points: Points, { ids, start, end }: Selection, sieve: Sieve): Int32Array {
  const survivors = new IntList(1024);
  const siftBlock = points.dimension === 3 ? sift3 : points.dimension === 2 ? sift2 : siftAny;
  for (let from = start; from < end; from += 0x4000) {
    checkpoint();
    siftBlock(points, { ids, start: from, end: Math.min(end, from + 0x4000) }, sieve, survivors);
  }
  return survivors.share();
}

function siftAny(
  { coordinates, dimension: d }: Points,
  { ids, start, end }: Selection,
  sieve: Sieve,
  out: IntList,
): void {
  const { bits, low, scale, cells, lists, planes } = sieve;
  for (let i = start; i < end; i++) {
    const point = ids ? ids[i] : i;
    let cell = 0;
    for (let axis = 0; axis < d && cell >= 0; axis++) {
      const place = (coordinates[point * d + axis] - low[axis]) * scale[axis];
      cell = place > 0 && place < 1 << bits ? (cell << bits) | place : -1;
    }
    let at = cell < 0 ? OUTSIDE : cells[cell];
    for (; at > INSIDE && lists[at] >= 0; at++) {
      let height = 0;
      for (let axis = 0; axis < d; axis++) height += planes[lists[at] + axis] * coordinates[point * d + axis];
      if (!(height < planes[lists[at] + d])) break;
    }
    if (at === OUTSIDE || lists[at] >= 0) out.push(point);
  }
}

// The same loop unrolled, since most of a large hull's time is spent here.

function sift2({ coordinates }: Points, { ids, start, end }: Selection, sieve: Sieve, out: IntList): void {
  const { bits, low, scale, cells, lists, planes } = sieve;
  const [lowX, lowY, scaleX, scaleY] = Float64Array.of(...low, ...scale);
  const side = 1 << bits;
  for (let i = start; i < end; i++) {
    const point = ids ? ids[i] : i;
    const x = coordinates[2 * point];
    const y = coordinates[2 * point + 1];
    const u = (x - lowX) * scaleX;
    const v = (y - lowY) * scaleY;
    let at = u > 0 && u < side && v > 0 && v < side ? cells[(u << bits) | v] : OUTSIDE;
    if (at === INSIDE) continue;
    for (; at > INSIDE && lists[at] >= 0; at++) {
      const plane = lists[at];
      if (!(planes[plane] * x + planes[plane + 1] * y < planes[plane + 2])) break;
    }
    if (at === OUTSIDE || lists[at] >= 0) out.push(point);
  }
}

function sift3({ coordinates }: Points, { ids, start, end }: Selection, sieve: Sieve, out: IntList): void {
  const { bits, low, scale, cells, lists, planes } = sieve;
  const [lowX, lowY, lowZ, scaleX, scaleY, scaleZ] = Float64Array.of(...low, ...scale);
  const side = 1 << bits;
  for (let i = start; i < end; i++) {
    const point = ids ? ids[i] : i;
    const x = coordinates[3 * point];
    const y = coordinates[3 * point + 1];
    const z = coordinates[3 * point + 2];
    const u = (x - lowX) * scaleX;
    const v = (y - lowY) * scaleY;
    const w = (z - lowZ) * scaleZ;
    const onGrid = u > 0 && u < side && v > 0 && v < side && w > 0 && w < side;
    let at = onGrid ? cells[(((u << bits) | v) << bits) | w] : OUTSIDE;
    if (at === INSIDE) continue;
    for (; at > INSIDE && lists[at] >= 0; at++) {
      const plane = lists[at];
      if (!(planes[plane] * x + planes[plane + 1] * y + planes[plane + 2] * z < planes[plane + 3])) break;
    }
    if (at === OUTSIDE || lists[at] >= 0) out.push(point);
  }
}
