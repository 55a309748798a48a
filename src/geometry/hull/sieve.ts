/**
 * The interior-point filter. The hull of a sample lies within the true hull, so a point strictly inside it is no
 * vertex. A grid covers the sample's hull, and each cell has one plane, below which all of the cell is inside.
 * So a point costs one look-up and one dot product, with no branch to mispredict. Any doubt keeps the point.
 */
import { IntList } from '../../base/growable.js';
import { listAt, listCount } from '../../base/lists.js';
import { sharedFloats } from '../../base/memory.js';
import { affineSpan } from '../affine-span.js';
import { type Cloud, cloudOf } from '../cloud.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { boundsOf, type Points, pickPoints } from '../points.js';
import type { RawHull } from './raw-hull.js';

export interface Sieve {
  /** The grid has 2^bits cells on each axis. */
  bits: number;
  low: Float64Array;
  /** Cells in a unit of length, on each axis. */
  scale: Float64Array;
  /** For each cell, a normal and then a level: a point of the cell whose dot product is below it is interior. */
  planes: Float64Array;
}

/** Outward unit normals, each followed by a level below which a point is inside that facet, with room for all later rounding. */
function facetPlanes(cloud: Cloud, hull: RawHull): Float64Array {
  const d = cloud.dimension;
  const count = d === 2 ? hull.vertices.length : listCount(hull.facets);
  const planes = new Float64Array(count * (d + 1));
  const plane = new Hyperplane(cloud);
  for (let facet = 0; facet < count; facet++) {
    const corners = d === 2 ? Int32Array.of(facet, (facet + 1) % count) : listAt(hull.facets, facet);
    plane.through(
      d <= 3 || corners.length === d ? corners : Int32Array.from(affineSpan(cloud, corners).simplex),
    );
    let inner = 0;
    while (corners.includes(inner)) inner++;
    let squared = 0;
    for (let axis = 0; axis < d; axis++) squared += plane.normal[axis] ** 2;
    const outward = -plane.side(inner) / Math.sqrt(squared);
    for (let axis = 0; axis < d; axis++) planes[facet * (d + 1) + axis] = outward * plane.normal[axis];
    // Placing a point in its cell, and blending planes, each err by a few roundoffs of the largest coordinate.
    planes[facet * (d + 1) + d] = -outward * plane.offset - 2 * plane.bound - 2 ** -44 * cloud.reach;
  }
  return planes;
}

/** Fills a sieve's cells by halving boxes, an axis at a time, and passing down only the facets that still cut. */
class CellFiller {
  private readonly d: number;
  private readonly cutting = new IntList(4096);
  /** The current box: its first cell on each axis, its centre, and its half widths. */
  private readonly corner: Int32Array;
  private readonly centre: Float64Array;
  private readonly half: Float64Array;

  constructor(
    private readonly sieve: Sieve,
    private readonly facets: Float64Array,
  ) {
    this.d = sieve.low.length;
    this.corner = new Int32Array(this.d);
    this.half = sieve.scale.map((scale) => 2 ** (sieve.bits - 1) / scale);
    this.centre = new Float64Array(this.d);
    for (let at = 0; at < facets.length; at += this.d + 1) this.cutting.push(at);
  }

  /** The facets that may cut the current box are `cutting` from `from` on. */
  visit(depth: number, from: number): void {
    const { d, cutting, facets, corner, centre, half } = this;
    const { bits, low, scale } = this.sieve;
    const to = cutting.length;
    for (let axis = 0; axis < d; axis++) centre[axis] = low[axis] + corner[axis] / scale[axis] + half[axis];
    for (let i = from; i < to; i++) {
      const at = cutting.data[i];
      let height = -facets[at + d];
      let spread = 0;
      for (let axis = 0; axis < d; axis++) {
        height += facets[at + axis] * centre[axis];
        spread += Math.abs(facets[at + axis]) * half[axis];
      }
      if (!(height < -spread)) cutting.push(at);
      if (height <= spread) continue;
      // The box is outside. Its cells stay all zeros, which pass every point.
      cutting.length = to;
      return;
    }
    if (depth === bits * d) this.blend(to);
    else {
      const axis = depth % d;
      const step = 1 << (bits - 1 - Math.floor(depth / d));
      half[axis] /= 2;
      this.visit(depth + 1, to);
      corner[axis] += step;
      this.visit(depth + 1, to);
      corner[axis] -= step;
      half[axis] *= 2;
    }
    cutting.length = to;
  }

  /** Gives a cell the mean normal of the facets that cut it, at a level low enough to be below them all there. */
  private blend(from: number): void {
    const { d, cutting, facets, corner, centre, half } = this;
    const { bits, planes } = this.sieve;
    let cell = 0;
    for (let axis = 0; axis < d; axis++) cell = (cell << bits) | corner[axis];
    const to = cell * (d + 1);
    for (let i = from; i < cutting.length; i++) {
      for (let axis = 0; axis < d; axis++)
        planes[to + axis] += facets[cutting.data[i] + axis] / (cutting.length - from);
    }
    planes[to + d] = Infinity;
    for (let i = from; i < cutting.length; i++) {
      let level = facets[cutting.data[i] + d];
      for (let axis = 0; axis < d; axis++) {
        const tilt = facets[cutting.data[i] + axis] - planes[to + axis];
        level -= tilt * centre[axis] + Math.abs(tilt) * half[axis];
      }
      planes[to + d] = Math.min(planes[to + d], level);
    }
  }
}

/** A sieve from the hull of some of the points, or null if that is flat or its size is beyond floats. */
export function buildSieve(points: Points, inner: RawHull, bits: number): Sieve | null {
  const d = points.dimension;
  if (inner.affineDimension < d) return null;
  const vertices = pickPoints(points, inner.vertices);
  const bounds = boundsOf(vertices);
  const low = Float64Array.from(bounds.slice(0, d));
  const scale = low.map((value, axis) => 2 ** bits / (bounds[d + axis] - value));
  if (!scale.every((value) => value > 1e-280 && value < 1e280)) return null;
  const sieve = { bits, low, scale, planes: sharedFloats((d + 1) << (bits * d)) };
  new CellFiller(sieve, facetPlanes(cloudOf(vertices, bounds), inner)).visit(0, 0);
  return sieve;
}
