/** Traces the boundary of the covered faces into valid polygons, in one canonical order. */

import { checkpoint } from '../../base/cancellation.js';
import { groupByKey } from '../../base/lists.js';
import {
  sequence,
  sharedBytes,
  sharedFloats,
  sharedInts,
  unzeroedFloats,
  unzeroedInts,
} from '../../base/memory.js';
import { sortByKey, sortRangeBy } from '../../base/sort.js';
import { findRoot, unite } from '../../base/union-find.js';
import { samePoint } from '../equal-points.js';
import { orient2At } from '../exact/predicates.js';
import { precedes } from '../points.js';
import type { Classes, Faces } from './classify.js';
import type { Graph } from './graph.js';
import type { Polygons } from './polygons.js';

const INNER = 0;
const UNWALKED = 1;
const WALKED = 2;

/** `UNWALKED` for each leading dart that has the covered side on its left and not on its right, else `INNER`. */
function findBoundary({ clockwise }: Graph, faceOf: Int32Array, covered: Uint8Array): Uint8Array {
  const states = sharedBytes(faceOf.length);
  for (let dart = 0; dart < states.length; dart += 2) {
    if (clockwise[dart] < 0) continue;
    const left = covered[faceOf[dart]];
    const right = covered[faceOf[dart + 1]];
    states[dart] = left & ~right;
    states[dart + 1] = right & ~left;
  }
  return states;
}

/**
 * Simple rings with the covered side on their left. A walk takes the sharpest left turn at each node, so it never
 * passes between polygons that touch at a corner. Where it comes back to a node, a hole touches the shell or another
 * hole, and the loop is taken off as a ring.
 */
class Loops {
  count = 0;
  /** Each loop's points, unclosed. */
  readonly points: Int32Array;
  readonly offsets: Int32Array;
  /** The place in `points` of each loop's least point, a dart of it, and whether it is the shell. */
  readonly starts: Int32Array;
  readonly darts: Int32Array;
  readonly shells: Int32Array;
  private readonly walk: Int32Array;
  /** 1 for each node that the walk has left. */
  private readonly passed: Uint8Array;

  constructor(
    private readonly graph: Graph,
    private readonly states: Uint8Array,
  ) {
    this.points = unzeroedInts(graph.xy.length / 2);
    this.walk = unzeroedInts(graph.nodeCount + 1);
    this.passed = sharedBytes(graph.nodes.length);
    // Each loop has a chain of its own.
    const most = graph.leaves.length;
    this.offsets = unzeroedInts(most + 1).fill(0, 0, 1);
    this.starts = unzeroedInts(most);
    this.darts = unzeroedInts(most);
    this.shells = unzeroedInts(most);
  }

  traceAll(): void {
    const { states } = this;
    for (let dart = 0; dart < states.length; dart++) {
      if ((dart & 0xffff) === 0) checkpoint();
      if (states[dart] === UNWALKED) this.trace(dart);
    }
  }

  private trace(seed: number): void {
    const { states, walk, passed } = this;
    const { nodes, clockwise } = this.graph;
    for (let dart = seed, length = 0; states[dart] === UNWALKED; ) {
      states[dart] = WALKED;
      walk[length++] = dart;
      passed[nodes[dart]] = 1;
      const head = nodes[dart ^ 1];
      if (passed[head]) {
        let place = length - 1;
        while (nodes[walk[place]] !== head) place--;
        this.takeOff(place, length);
        length = place;
      }
      dart = clockwise[dart ^ 1];
      while (states[dart] === INNER) dart = clockwise[dart];
    }
  }

  private takeOff(from: number, to: number): void {
    const { points, walk, passed } = this;
    const { xy, tails, nodes } = this.graph;
    const loop = this.count++;
    const first = this.offsets[loop];
    let end = first;
    let least = first;
    for (let i = from; i < to; i++) {
      const dart = walk[i];
      passed[nodes[dart]] = 0;
      for (let p = tails[dart]; p !== tails[dart ^ 1]; p += 1 - 2 * (dart & 1), end++) {
        points[end] = p;
        if (precedes(xy, p, points[least])) least = end;
      }
    }
    this.offsets[loop + 1] = end;
    this.starts[loop] = least;
    this.darts[loop] = walk[from];
    const before = points[(least === first ? end : least) - 1];
    this.shells[loop] = +(orient2At(xy, before, points[least], this.pointOf(loop, 1)) > 0);
  }

  /** A point of a loop, counted from its least. */
  pointOf(loop: number, step: number): number {
    const { offsets } = this;
    const at = this.starts[loop] + step;
    return this.points[at < offsets[loop + 1] ? at : at - offsets[loop + 1] + offsets[loop]];
  }
}

/** The loops by their first two points. */
function sortLoops(xy: Float64Array, loops: Loops): Int32Array {
  const order = sequence(0, loops.count);
  const keys = sharedFloats(loops.count);
  for (let axis = 1; axis >= 0; axis--) {
    for (let i = 0; i < keys.length; i++) keys[i] = xy[2 * loops.pointOf(order[i], 0) + axis];
    sortByKey(keys, order);
  }
  const bySecond = (a: number, b: number): number =>
    precedes(xy, loops.pointOf(a, 1), loops.pointOf(b, 1)) ? -1 : 1;
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && samePoint(xy, loops.pointOf(order[start], 0), loops.pointOf(order[end], 0)))
      end++;
    sortRangeBy(order, start, end, bySecond);
  }
  return order;
}

/** The shells ahead of all the holes, each kind in its order. Sorted stably by polygon, each ring is then in its place. */
function shellsFirst(order: Int32Array, shells: Int32Array): { ranked: Int32Array; shellCount: number } {
  const { offsets, items } = groupByKey(
    order.map((loop) => 1 - shells[loop]),
    2,
  );
  return { ranked: items.map((place) => order[place]), shellCount: offsets[1] };
}

/** Disjoint sets in which two covered faces are together if they are in one polygon. */
function joinRegions(
  { clockwise }: Graph,
  { faceOf, outlines }: Faces,
  { covered, hosts }: Classes,
): Int32Array {
  const regions = sharedInts(covered.length);
  for (let dart = 0; dart < faceOf.length; dart += 2) {
    if ((dart & 0xffff) === 0) checkpoint();
    if (clockwise[dart] >= 0 && covered[faceOf[dart]] & covered[faceOf[dart + 1]])
      unite(regions, faceOf[dart], faceOf[dart + 1]);
  }
  for (let part = 0; part < hosts.length; part++)
    if (covered[hosts[part]]) unite(regions, outlines[part], hosts[part]);
  return regions;
}

/** The polygon of each ring, given a dart of each, with the shells first. */
function placeRings(
  graph: Graph,
  faces: Faces,
  classes: Classes,
  darts: Int32Array,
  shellCount: number,
): Int32Array {
  if (shellCount === 1) return darts.map(() => 0);
  if (shellCount === darts.length) return sequence(0, shellCount);
  const regions = joinRegions(graph, faces, classes);
  const regionOf = darts.map((dart) => findRoot(regions, faces.faceOf[dart]));
  // A region has just one shell.
  const polygonOf = sharedInts(regions.length);
  for (let polygon = 0; polygon < shellCount; polygon++) polygonOf[regionOf[polygon]] = polygon;
  return regionOf.map((region) => polygonOf[region]);
}

function copyRing(xy: Float64Array, loops: Loops, loop: number, out: Float64Array, start: number): number {
  const { points } = loops;
  const first = loops.offsets[loop];
  const end = loops.offsets[loop + 1];
  const stop = start + end - first + 1;
  for (let to = start, at = loops.starts[loop]; to < stop; to++, at = at + 1 === end ? first : at + 1) {
    out[2 * to] = xy[2 * points[at]];
    out[2 * to + 1] = xy[2 * points[at] + 1];
  }
  return stop;
}

/** Rings are closed and start at their least point. Polygons, and the holes of each, are sorted by their first two points. */
export function tracePolygons(graph: Graph, faces: Faces, classes: Classes): Polygons {
  const loops = new Loops(graph, findBoundary(graph, faces.faceOf, classes.covered));
  loops.traceAll();
  const { count } = loops;
  const { ranked, shellCount } = shellsFirst(sortLoops(graph.xy, loops), loops.shells);
  const darts = ranked.map((loop) => loops.darts[loop]);
  const polygons = groupByKey(placeRings(graph, faces, classes, darts, shellCount), shellCount);

  const xy = unzeroedFloats(2 * (loops.offsets[count] + count));
  const ringOffsets = sharedInts(count + 1);
  for (let ring = 0; ring < count; ring++) {
    ringOffsets[ring + 1] = copyRing(graph.xy, loops, ranked[polygons.items[ring]], xy, ringOffsets[ring]);
  }
  return { xy, ringOffsets, polygonOffsets: polygons.offsets };
}
