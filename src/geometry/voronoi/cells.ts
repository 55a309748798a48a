/** Reads each vertex's cell, neighbours and edges off the dual. The lists come in the order of the vertices. */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import { sortRange, sortRangeBy } from '../../base/sort.js';
import { unite } from '../../base/union-find.js';
import { INFINITE } from '../delaunay/mesh.js';
import { samePoint } from '../equal-points.js';
import { nextEdge, previousEdge, triangleOf } from '../half-edges.js';
import { boxCorner, type Dual, hasLength, meetsBox, nearerToCorner } from './dual.js';
import {
  emptyMeasures,
  findContact,
  isConvex,
  isCounterClockwise,
  isStarShaped,
  leastPosition,
  type Measures,
  measureRing,
} from './rings.js';

/** Lists the half-edges from v to other vertices, counter-clockwise. */
function listSpokes({ corners, twins, leaving, sites }: Dual, v: number, spokes: IntList): void {
  spokes.length = 0;
  if (sites.length === 1) return;
  let edge = leaving[v];
  do {
    if (corners[nextEdge(edge)] !== INFINITE) spokes.push(edge);
    edge = twins[previousEdge(edge)];
  } while (edge !== leaving[v]);
}

/** Lists the triangles round v, and says whether that is its ring: whether all their centres are inside the box. */
function traceInside({ twins, leaving, outside, sites }: Dual, v: number, ring: IntList): boolean {
  if (sites.length === 1) return false;
  const first = leaving[v];
  let edge = first;
  let beyond = 0;
  ring.length = 0;
  do {
    const triangle = triangleOf(edge);
    beyond |= outside[triangle];
    ring.push(triangle);
    edge = twins[previousEdge(edge)];
  } while (edge !== first);
  return beyond === 0;
}

function holdsBox(dual: Dual, v: number, spokes: IntList): boolean {
  for (let i = 0; i < spokes.length; i++) {
    const w = dual.corners[nextEdge(spokes.data[i])];
    for (let k = 0; k < 4; k++) if (nearerToCorner(dual, v, w, k) < 0) return false;
  }
  return true;
}

/** The ring of a cell that is not wholly inside: its edges' parts in the box, joined along the rim. */
function traceClipped(dual: Dual, v: number, spokes: IntList, ring: IntList): void {
  const { twins, exits } = dual;
  listSpokes(dual, v, spokes);
  const edges = spokes.data;
  let count = 0;
  for (let i = 0; i < spokes.length; i++) if (meetsBox(dual, edges[i])) edges[count++] = edges[i];
  ring.length = 0;
  if (count === 0 && holdsBox(dual, v, spokes)) for (let k = 0; k < 4; k++) ring.push(boxCorner(dual, k));
  for (let i = 0; i < count; i++) {
    const exit = exits[edges[i]];
    if (exit === 0) {
      ring.push(triangleOf(edges[i]));
      continue;
    }
    const entry = exits[twins[edges[(i + 1) % count]]];
    ring.push(exit >> 2);
    for (let side = exit & 3; side !== (entry & 3); side = (side + 1) & 3)
      ring.push(boxCorner(dual, side + 1));
    ring.push(entry >> 2);
  }
}

/** Copies a ring from its least point on. Of points in a row at one place it keeps one, and unites them all. */
function tidy(points: Float64Array, ring: IntList, parents: Int32Array, tidied: IntList): void {
  const { data, length } = ring;
  tidied.length = 0;
  if (length === 0) return;
  let at = leastPosition(points, data, length);
  const first = data[at];
  tidied.push(first);
  for (let i = 1, last = first; i < length; i++) {
    at = (at + 1) & -+(at + 1 < length);
    if (samePoint(points, last, data[at])) unite(parents, last, data[at]);
    else {
      last = data[at];
      tidied.push(last);
    }
  }
  if (tidied.length > 1 && samePoint(points, first, tidied.data[tidied.length - 1]))
    unite(parents, first, tidied.pop());
}

function isValid(points: Float64Array, { data, length }: IntList): boolean {
  if (isConvex(points, data, length) || isStarShaped(points, data, length)) return true;
  return length > 3 && findContact(points, data, length) === null && isCounterClockwise(points, data, length);
}

export interface Rings {
  lists: Lists;
  /** Of the valid ones. */
  measures: Measures;
  /** The sites of those that rounding has spoilt. */
  spoilt: Int32Array;
}

/** Tidies, checks and measures the ring that `trace` gives for each of `sites`. `parents` unites points that coincide. */
export function collectRings(
  points: Float64Array,
  sites: Int32Array,
  parents: Int32Array,
  withCentroids: boolean,
  trace: (i: number, ring: IntList) => void,
): Rings {
  // The rings are a large part of a request's memory, so they go straight to where other tasks can read them.
  const offsets = sharedInts(sites.length + 1);
  let items = sharedInts(7 * sites.length);
  let used = 0;
  const measures = emptyMeasures(sites.length, withCentroids);
  const [traced, ring, spoilt] = [new IntList(), new IntList(), new IntList()];
  for (let v = 0; v < sites.length; v++) {
    if ((v & 0x3ff) === 0) checkpoint();
    trace(v, traced);
    tidy(points, traced, parents, ring);
    if (ring.length < 3) ring.length = 0;
    else if (isValid(points, ring)) measureRing(points, ring.data, ring.length, measures, v);
    else spoilt.push(sites[v]);
    if (used + ring.length > items.length) {
      const full = items;
      items = sharedInts(2 * (used + ring.length));
      items.set(full);
    }
    for (let i = 0; i < ring.length; i++) items[used++] = ring.data[i];
    offsets[v + 1] = used;
  }
  return { lists: { offsets, items: items.subarray(0, used) }, measures, spoilt: spoilt.share() };
}

/** The rings of a range of vertices, as indices of the dual's points. */
export function traceCells(
  dual: Dual,
  parents: Int32Array,
  withCentroids: boolean,
  start: number,
  end: number,
): Rings {
  const spokes = new IntList();
  return collectRings(dual.points, dual.sites.subarray(start, end), parents, withCentroids, (i, ring) => {
    if (!traceInside(dual, start + i, ring)) traceClipped(dual, start + i, spokes, ring);
  });
}

/** For a range of vertices, the ascending sites whose true cells share an edge with theirs inside the box. */
export function listNeighbors(dual: Dual, start: number, end: number): Lists {
  const lists = new ListsBuilder(6 * (end - start) + 64);
  const spokes = new IntList();
  for (let v = start; v < end; v++) {
    if ((v & 0x3ff) === 0) checkpoint();
    const from = lists.items.length;
    listSpokes(dual, v, spokes);
    for (let i = 0; i < spokes.length; i++) {
      const edge = spokes.data[i];
      if (meetsBox(dual, edge) && hasLength(dual, edge)) lists.push(dual.sites[dual.corners[nextEdge(edge)]]);
    }
    sortRange(lists.items.data, from, lists.items.length);
    lists.close();
  }
  return lists.share();
}

/** For a range of vertices, the half-edges to higher sites whose duals have length, in the order of those sites. */
export function listEdges(dual: Dual, start: number, end: number): Lists {
  const { sites, corners } = dual;
  const lists = new ListsBuilder(3 * (end - start) + 64);
  const spokes = new IntList();
  const across = (edge: number): number => sites[corners[nextEdge(edge)]];
  const compare = (a: number, b: number): number => across(a) - across(b);
  for (let v = start; v < end; v++) {
    if ((v & 0x3ff) === 0) checkpoint();
    const from = lists.items.length;
    listSpokes(dual, v, spokes);
    for (let i = 0; i < spokes.length; i++) {
      const edge = spokes.data[i];
      if (across(edge) > sites[v] && hasLength(dual, edge)) lists.push(edge);
    }
    sortRangeBy(lists.items.data, from, lists.items.length, compare);
    lists.close();
  }
  return lists.share();
}
