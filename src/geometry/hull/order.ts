import { type Lists, lexicographicOrder, listCount, pickLists } from '../../base/lists.js';
import { joinFloats, joinInts, sequence, sharedInts } from '../../base/memory.js';
import { sortByKey, sortRange } from '../../base/sort.js';
import { orient2 } from '../exact/predicates.js';
import { type Points, pickPoints } from '../points.js';
import type { Incidences } from './face-lattice.js';
import type { RawHull } from './raw-hull.js';

/** Whether a polygon's ring turns counter-clockwise, seen on the first two axes. */
export function turnsLeft(
  { coordinates: p, dimension: d }: Points,
  a: number,
  b: number,
  c: number,
): boolean {
  return orient2(p[a * d], p[a * d + 1], p[b * d], p[b * d + 1], p[c * d], p[c * d + 1]) > 0;
}

function orderPolygon(points: Points, ring: Int32Array): { vertices: Int32Array; facets: Lists } {
  const count = ring.length;
  let lowest = 0;
  for (let i = 1; i < count; i++) if (ring[i] < ring[lowest]) lowest = i;
  const vertices = joinInts([ring.subarray(lowest), ring.subarray(0, lowest)]);
  const forward =
    points.dimension === 2 ? turnsLeft(points, ring[0], ring[1], ring[2]) : vertices[1] < vertices[count - 1];
  if (!forward) vertices.subarray(1).reverse();
  const facets = { offsets: sharedInts(count + 1), items: sharedInts(2 * count) };
  for (let i = 0; i < count; i++) {
    facets.offsets[i + 1] = 2 * i + 2;
    facets.items[2 * i] = i;
    facets.items[2 * i + 1] = i + 1 < count ? i + 1 : 0;
  }
  return { vertices, facets };
}

function reverse(items: Int32Array, start: number, end: number): void {
  for (let i = start, j = end - 1; i < j; i++, j--) {
    const item = items[i];
    items[i] = items[j];
    items[j] = item;
  }
}

function startAtLowest(items: Int32Array, start: number, end: number): void {
  let lowest = start;
  for (let at = start + 1; at < end; at++) if (items[at] < items[lowest]) lowest = at;
  reverse(items, start, lowest);
  reverse(items, lowest, end);
  reverse(items, start, end);
}

/** Sorts the vertices and renumbers the facets, in place. Returns the vertices, and the order that sorts the facets. */
export function orderPolytope(raw: RawHull, rings: boolean): { vertices: Int32Array; order: Int32Array } {
  const count = raw.vertices.length;
  const keys = joinFloats([raw.vertices]);
  const sorted = sequence(0, count);
  sortByKey(keys, sorted);
  const ranks = sharedInts(count);
  for (let rank = 0; rank < count; rank++) ranks[sorted[rank]] = rank;
  const { offsets, items } = raw.facets;
  for (let at = 0; at < items.length; at++) items[at] = ranks[items[at]];
  const arrange = rings ? startAtLowest : sortRange;
  for (let facet = 0; facet < listCount(raw.facets); facet++)
    arrange(items, offsets[facet], offsets[facet + 1]);
  return { vertices: joinInts([keys]), order: lexicographicOrder(raw.facets, count) };
}

function orderFaces(points: Points, raw: RawHull): { vertices: Int32Array; facets: Lists } {
  if (raw.affineDimension === 2) return orderPolygon(points, raw.vertices);
  if (raw.affineDimension < 2) {
    const count = 2 * raw.affineDimension;
    return {
      vertices: raw.vertices.sort(),
      facets: { offsets: sequence(0, count + 1), items: sequence(0, count) },
    };
  }
  const { vertices, order } = orderPolytope(raw, points.dimension === 3);
  return { vertices, facets: pickLists(raw.facets, order) };
}

/** Puts any method's result in the one order of the contract. All that follows is computed from this alone. */
export function orderHull(points: Points, raw: RawHull): Incidences {
  const { vertices, facets } = orderFaces(points, raw);
  return { affineDimension: raw.affineDimension, vertices, corners: pickPoints(points, vertices), facets };
}
