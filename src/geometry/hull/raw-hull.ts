import { IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { joinInts, sequence } from '../../base/memory.js';
import { affineSpan } from '../affine-span.js';
import { balance, type Cloud, distinctIds } from '../cloud.js';
import { type Points, pickPoints } from '../points.js';

/** What every method finds, in whatever order it likes. One canonical step makes the answer from it. */
export interface RawHull {
  affineDimension: number;
  /** The input indices of the extreme points. A polygon's go round it, either way. */
  vertices: Int32Array;
  /**
   * Whole facets, as positions in `vertices`; none below three dimensions.
   * Those of a solid in 3-D space go counter-clockwise seen from outside.
   */
  facets: Lists;
}

/** The input as kernels want it: distinct points that fill their space. */
export interface Reduced {
  cloud: Cloud;
  /** The input index of each point of the cloud. */
  ids: Int32Array;
  /** Points of the cloud that span it. */
  simplex: number[];
}

/** Drops repeats, and the axes that flat input does not need. A single point has a cloud of dimension 0. */
export function reduce(points: Points, candidates: Int32Array): Reduced {
  const ids = distinctIds(points, candidates);
  const whole = balance(pickPoints(points, ids));
  const all = sequence(0, ids.length);
  const { simplex, axes } = affineSpan(whole, all);
  return {
    cloud: axes.length === points.dimension ? whole : { ...whole, ...pickPoints(whole, all, axes) },
    ids,
    simplex,
  };
}

/** A point, a segment or a polygon. */
export function ringHull(vertices: ArrayLike<number>): RawHull {
  return {
    affineDimension: Math.min(vertices.length - 1, 2),
    vertices: joinInts([vertices]),
    facets: new ListsBuilder().share(),
  };
}

/** The hull of a cloud of dimension 0 or 1. */
export function trivialHull({ cloud: { coordinates, dimension }, ids }: Reduced): RawHull {
  if (dimension === 0) return ringHull([ids[0]]);
  let low = 0;
  let high = 0;
  for (let i = 1; i < ids.length; i++) {
    if (coordinates[i] < coordinates[low]) low = i;
    if (coordinates[i] > coordinates[high]) high = i;
  }
  return ringHull([ids[low], ids[high]]);
}

/** The hull with the given facets, whose items are points of the cloud. It renumbers them in place. */
export function facetedHull({ cloud, ids }: { cloud: Points; ids: Int32Array }, facets: Lists): RawHull {
  const { items } = facets;
  const positions = new Int32Array(ids.length);
  const vertices = new IntList();
  for (let at = 0; at < items.length; at++) positions[items[at]] = 1;
  for (let point = 0; point < ids.length; point++) {
    if (positions[point] === 0) continue;
    positions[point] = vertices.length;
    vertices.push(ids[point]);
  }
  for (let at = 0; at < items.length; at++) items[at] = positions[items[at]];
  return { affineDimension: cloud.dimension, vertices: vertices.share(), facets };
}
