/**
 * The interior-point filter. The hull of a sample lies within the true hull, so a point strictly inside it is no
 * vertex. A grid covers the sample's hull, and each cell has one plane, below which all of the cell is inside.
 * So a point costs one look-up and one dot product, with no branch to mispredict. Any doubt keeps the point.
 */
import { listAt, listCount } from '../../base/lists.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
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
    // Placing a point in its cell, a dozen halvings of a box, and blending planes together err by a few hundred
    // roundoffs of the largest coordinate at most. This allows 1,024.
    planes[facet * (d + 1) + d] = -outward * plane.offset - 2 * plane.bound - 2 ** -43 * cloud.reach;
  }
  return planes;
}

const OUTSIDE = -1;

/** Fills a sieve's cells by halving boxes, an axis at a time, and passing down only the facets that still cut. */
class CellFiller {
  private readonly d: number;
  /** The facets that cut each box on the way to the current one, as places in `facets`. */
  private readonly cutting: Int32Array;
  /** For each of those, the least and the greatest height of its box above it. */
  private readonly heights: Float64Array;
  /** The current box's first cell on each axis. */
  private readonly corner: Int32Array;
  /** The centre of the cell at hand, and the half widths of any. */
  private readonly centre: Float64Array;
  private readonly half: Float64Array;

  constructor(
    private readonly sieve: Sieve,
    private readonly facets: Float64Array,
  ) {
    this.d = sieve.low.length;
    this.cutting = sharedInts((facets.length / (this.d + 1)) * (sieve.bits * this.d + 1));
    this.heights = sharedFloats(2 * this.cutting.length);
    this.corner = new Int32Array(this.d);
    this.centre = new Float64Array(this.d);
    this.half = sieve.scale.map((scale) => 0.5 / scale);
  }

  fill(): void {
    const { d, cutting, heights, facets } = this;
    const { bits, low, scale } = this.sieve;
    const count = facets.length / (d + 1);
    for (let i = 0, at = 0; i < count; i++, at += d + 1) {
      cutting[i] = at;
      heights[2 * i] = heights[2 * i + 1] = -facets[at + d];
      for (let axis = 0; axis < d; axis++) {
        const base = facets[at + axis] * low[axis];
        const rise = facets[at + axis] * ((1 << bits) / scale[axis]);
        heights[2 * i] += base + Math.min(rise, 0);
        heights[2 * i + 1] += base + Math.max(rise, 0);
      }
    }
    this.visit(0, 0, count);
  }

  /** The facets that cut the current box are `cutting` from `from` up to `to`. */
  private visit(depth: number, from: number, to: number): void {
    const { d, corner } = this;
    const { bits } = this.sieve;
    if (depth === bits * d) {
      this.blend(from, to);
      return;
    }
    const axis = depth % d;
    const cells = 1 << (bits - 1 - ((depth / d) | 0));
    for (let side = -1; side <= 1; side += 2) {
      const end = this.narrow(from, to, axis, side * cells);
      // The cells of a box that is outside stay all zeros, which pass every point.
      if (end !== OUTSIDE) this.visit(depth + 1, to, end);
      corner[axis] -= side * cells;
    }
  }

  /**
   * Lists, from `to` on, the facets that cut one half of the box, and gives where they end. `cells` is that half's width,
   * negative for the lower one.
   */
  private narrow(from: number, to: number, axis: number, cells: number): number {
    const { cutting, heights, facets } = this;
    const halfWidth = cells * this.half[axis];
    let end = to;
    for (let i = from; i < to; i++) {
      const rise = facets[cutting[i] + axis] * halfWidth;
      const least = heights[2 * i] + (rise + Math.abs(rise));
      const greatest = heights[2 * i + 1] + (rise - Math.abs(rise));
      if (!(least <= 0)) return OUTSIDE;
      cutting[end] = cutting[i];
      heights[2 * end] = least;
      heights[2 * end + 1] = greatest;
      end += +!(greatest < 0);
    }
    return end;
  }

  /** Gives a cell the mean normal of the facets that cut it, at a level low enough to be below them all there. */
  private blend(from: number, to: number): void {
    const { d, cutting, facets, corner, centre, half } = this;
    const { bits, low, planes } = this.sieve;
    let cell = 0;
    for (let axis = 0; axis < d; axis++) cell = (cell << bits) | corner[axis];
    const plane = cell * (d + 1);
    for (let axis = 0; axis < d && from < to; axis++) {
      let sum = 0;
      for (let i = from; i < to; i++) sum += facets[cutting[i] + axis];
      planes[plane + axis] = sum / (to - from);
      centre[axis] = low[axis] + (2 * corner[axis] + 1) * half[axis];
    }
    let lowest = Infinity;
    for (let i = from; i < to; i++) {
      let level = facets[cutting[i] + d];
      for (let axis = 0; axis < d; axis++) {
        const tilt = facets[cutting[i] + axis] - planes[plane + axis];
        level -= tilt * centre[axis] + Math.abs(tilt) * half[axis];
      }
      lowest = Math.min(lowest, level);
    }
    planes[plane + d] = lowest;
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
  new CellFiller(sieve, facetPlanes(cloudOf(vertices, bounds), inner)).fill();
  return sieve;
}
