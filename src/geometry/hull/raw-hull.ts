import { type Lists, ListsBuilder } from '../../base/lists.js';
import { joinInts, sequence, sharedInts } from '../../base/memory.js';
import { affineSpan } from '../affine-span.js';
import { balance, type Cloud } from '../cloud.js';
import { distinctIds } from '../equal-points.js';
import { comparePoints, type Points, pickPoints } from '../points.js';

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

/** The input as kernels want it: points that fill their space. */
export interface Reduced {
  cloud: Cloud;
  /** The input index of each point of the cloud. */
  ids: Int32Array;
  /** Points of the cloud that span it, each the first of its repeats. */
  simplex: number[];
}

/** Drops the axes that flat input does not need. A single point has a cloud of dimension 0. Repeats stay. */
export function flatten(points: Points, ids: Int32Array): Reduced {
  const whole = balance(pickPoints(points, ids));
  const all = sequence(0, ids.length);
  const { simplex, axes } = affineSpan(whole, all);
  const cloud = axes.length === points.dimension ? whole : { ...whole, ...pickPoints(whole, all, axes) };
  return { cloud, ids, simplex: simplex.map((point) => firstEqual(cloud, point)) };
}

function firstEqual(cloud: Cloud, point: number): number {
  let first = 0;
  while (comparePoints(cloud, first, point) !== 0) first++;
  return first;
}

/** The same points in another order, or some of them that include the simplex. */
export function rearrange({ cloud, ids, simplex }: Reduced, order: Int32Array): Reduced {
  const picked = sharedInts(order.length);
  for (let i = 0; i < order.length; i++) picked[i] = ids[order[i]];
  return {
    cloud: { ...cloud, ...pickPoints(cloud, order) },
    ids: picked,
    simplex: simplex.map((point) => order.indexOf(point)),
  };
}

export function dropRepeats(reduced: Reduced): Reduced {
  if (reduced.cloud.dimension === 0) return reduced;
  const distinct = distinctIds(reduced.cloud);
  return distinct.length === reduced.ids.length ? reduced : rearrange(reduced, distinct);
}

/** The points `ids`, which ascend, made distinct and full-dimensional. */
export function reduce(points: Points, ids: Int32Array): Reduced {
  return dropRepeats(flatten(points, ids));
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
  const positions = sharedInts(ids.length);
  const vertices = sharedInts(Math.min(ids.length, items.length));
  let count = 0;
  for (let at = 0; at < items.length; at++) positions[items[at]] = 1;
  for (let point = 0; point < ids.length; point++) {
    if (positions[point] === 0) continue;
    positions[point] = count;
    vertices[count++] = ids[point];
  }
  for (let at = 0; at < items.length; at++) items[at] = positions[items[at]];
  return { affineDimension: cloud.dimension, vertices: vertices.subarray(0, count), facets };
}
