import { sequence } from '../../base/memory.js';
import { balance } from '../cloud.js';
import { type Points, pickPoints } from '../points.js';
import { convexRing } from './planar.js';
import { quickhull } from './quickhull.js';
import { quickhull3 } from './quickhull3.js';
import { facetedHull, type RawHull, reduce, ringHull, trivialHull } from './raw-hull.js';
import { wholePolygons } from './triangles.js';

function polygonOf(cloud: Points, ids: Int32Array): RawHull {
  const ring = convexRing(cloud, sequence(0, ids.length));
  for (let i = 0; i < ring.length; i++) ring[i] = ids[ring[i]];
  return ringHull(ring);
}

/** The hull of the points `ids`, which ascend, built a point at a time by the kernel for its dimension. */
export function incrementalHull(points: Points, ids: Int32Array, limit: number): RawHull {
  // The planar kernel sorts, which finds repeats and flat input by itself.
  if (points.dimension === 2) return polygonOf(balance(pickPoints(points, ids)), ids);
  const reduced = reduce(points, ids);
  const { cloud, simplex } = reduced;
  if (cloud.dimension < 2) return trivialHull(reduced);
  if (cloud.dimension === 2) return polygonOf(cloud, reduced.ids);
  if (cloud.dimension === 3) return facetedHull(reduced, wholePolygons(cloud, quickhull3(cloud, simplex)));
  return facetedHull(reduced, quickhull(cloud, simplex, limit));
}
