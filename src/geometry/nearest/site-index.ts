/** The distinct sites in a tree of boxes, laid out for searching. */

import { sharedFloats } from '../../base/memory.js';
import { type BoxTree, buildBoxTree, lowestUnder } from '../box-tree.js';
import { distinctIds } from '../equal-points.js';
import { type Points, pickPoints } from '../points.js';
import { writeDirection } from '../sphere/degrees.js';
import { findDiagonalBounds } from './diagonals.js';
import type { Metric } from './exact-distance.js';

export interface SiteIndex extends BoxTree {
  /** The coordinates of `ids`, in that order. On the sphere they are unit vectors. */
  points: Points;
  /** The lowest site under each node. */
  lowest: Int32Array;
  /** For the Manhattan metric, from `findDiagonalBounds`. */
  diagonals: Int32Array | null;
}

function directionsOf({ coordinates }: Points, ids: Int32Array): Points {
  const xyz = sharedFloats(1.5 * coordinates.length);
  for (const i of ids) writeDirection(coordinates[2 * i], coordinates[2 * i + 1], xyz, i);
  return { coordinates: xyz, dimension: 3 };
}

/** At least one site is not skipped. O(n log n). */
export function indexSites(sites: Points, metric: Metric, onSphere: boolean): SiteIndex {
  // A heap of repeats then costs a query nothing.
  const distinct = distinctIds(sites);
  const points = onSphere ? directionsOf(sites, distinct) : sites;
  const tree = buildBoxTree(points, distinct);
  return {
    ...tree,
    points: pickPoints(points, tree.ids),
    lowest: lowestUnder(tree, tree.ids),
    diagonals: metric === 'manhattan' ? findDiagonalBounds(tree, sites.coordinates) : null,
  };
}
