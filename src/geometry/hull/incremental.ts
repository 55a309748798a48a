import { sequence } from '../../base/memory.js';
import { localOrder } from '../cloud.js';
import type { Points } from '../points.js';
import { convexRing } from './planar.js';
import { quickhull } from './quickhull.js';
import { quickhull3 } from './quickhull3.js';
import {
  dropRepeats,
  facetedHull,
  flatten,
  type RawHull,
  rearrange,
  ringHull,
  trivialHull,
} from './raw-hull.js';
import { wholePolygons } from './triangles.js';

/** More 3-D points than this miss the cache unless near ones are stored together. */
const CACHED_POINTS = 2 ** 15;

/** The hull of the points `ids`, which ascend, built a point at a time by the kernel for its dimension. */
export function incrementalHull(points: Points, ids: Int32Array, limit: number): RawHull {
  // The planar kernel sorts, which finds repeats and flat input by itself.
  if (points.dimension === 2) return ringHull(convexRing(points, ids));
  const flat = flatten(points, ids);
  const { dimension } = flat.cloud;
  if (dimension < 2) return trivialHull(flat);
  if (dimension === 2)
    return ringHull(convexRing(flat.cloud, sequence(0, ids.length)).map((point) => ids[point]));
  if (dimension === 3) {
    const solid = ids.length > CACHED_POINTS ? rearrange(flat, localOrder(flat.cloud)) : flat;
    return facetedHull(solid, wholePolygons(solid.cloud, quickhull3(solid.cloud, solid.simplex)));
  }
  const distinct = dropRepeats(flat);
  return facetedHull(distinct, quickhull(distinct.cloud, distinct.simplex, limit));
}
