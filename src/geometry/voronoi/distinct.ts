import { sharedFloats, sharedInts } from '../../base/memory.js';
import { sortLexicographically } from '../hull/partitioners.js';
import { comparePoints, type Points, pickPoints, pointCount, presentIds } from '../points.js';
import type { Weights } from './power.js';

/** One site for each place, in lexicographic order. */
export interface DistinctSites {
  xy: Float64Array;
  weights: Weights;
  /** Each one's index in the input. */
  sites: Int32Array;
  /** For each input point, the site that stands for it, or -1. */
  duplicateOf: Int32Array;
}

/** Of the sites at one place it keeps the heaviest, and of those the first. */
export function distinctSites(points: Points, weights: Weights): DistinctSites {
  const ids = presentIds(points);
  const order = sortLexicographically(points, ids).map((place) => ids[place]);
  const duplicateOf = sharedInts(pointCount(points)).fill(-1);
  let count = 0;
  for (let start = 0, end = 1; start < order.length; start = end++) {
    let owner = order[start];
    for (; end < order.length && comparePoints(points, owner, order[end]) === 0; end++)
      if (weights && weights[order[end]] > weights[owner]) owner = order[end];
    for (let i = start; i < end; i++) if (order[i] !== owner) duplicateOf[order[i]] = owner;
    ids[count++] = owner;
  }
  const sites = ids.subarray(0, count);
  const kept = weights && sharedFloats(count);
  if (weights && kept) for (let v = 0; v < count; v++) kept[v] = weights[sites[v]];
  return { xy: pickPoints(points, sites).coordinates, weights: kept, sites, duplicateOf };
}
