/**
 * Planar Delaunay triangulation by Bowyer and Watson's insertion.
 * Vertex v brings triangles 2v and 2v + 1, so ranges of vertices can be triangulated side by side in one mesh.
 */

import { checkpoint } from '../../base/cancellation.js';
import { grown } from '../../base/growable.js';
import { sequence } from '../../base/memory.js';
import { advance } from '../../base/progress.js';
import { sortByKey } from '../../base/sort.js';
import { inCircleQuickly, orient2, orient2At } from '../exact/predicates.js';
import { bond, nextEdge, previousEdge, setTriangle } from '../half-edges.js';
import { precedes } from '../points.js';
import { encircles, INFINITE, type Mesh, type Patch } from './mesh.js';
import { insertionRounds } from './rounds.js';

/** Whether p is beyond the hull edge from a to b, or within that edge. */
function sees(xy: Float64Array, a: number, b: number, p: number): boolean {
  const side = orient2At(xy, a, b, p);
  return side === 0 ? precedes(xy, a, p) === precedes(xy, p, b) : side > 0;
}

/** Where a corner's x is in `xy`; for `INFINITE`, that of vertex 0. */
function placeOf(corner: number): number {
  return (corner & ~(corner >> 31)) << 1;
}

function conflicts(xy: Float64Array, a: number, b: number, c: number, p: number): boolean {
  if ((a | b | c) >= 0) return encircles(xy, a, b, c, p);
  if (a === INFINITE) return sees(xy, b, c, p);
  return b === INFINITE ? sees(xy, c, a, p) : sees(xy, a, b, p);
}

/** Walks from a real triangle to one that holds p, or to a ghost that p is beyond. Both are named by a half-edge. */
function locate({ xy, corners, twins }: Mesh, from: number, p: number): number {
  const x = xy[2 * p];
  const y = xy[2 * p + 1];
  let edge = from;
  let tail = 2 * corners[edge];
  let head = 2 * corners[nextEdge(edge)];
  if (orient2(xy[tail], xy[tail + 1], xy[head], xy[head + 1], x, y) < 0) {
    edge = twins[edge];
    tail = head;
    head = 2 * corners[from];
  }
  for (;;) {
    const previous = previousEdge(edge);
    const apex = 2 * corners[previous];
    if (apex < 0) return edge;
    if (orient2(xy[head], xy[head + 1], xy[apex], xy[apex + 1], x, y) < 0) {
      edge = twins[nextEdge(edge)];
      tail = apex;
    } else if (orient2(xy[apex], xy[apex + 1], xy[tail], xy[tail + 1], x, y) < 0) {
      edge = twins[previous];
      head = apex;
    } else return edge;
  }
}

/** Three numbers each: a half-edge that faces the cavity, its tail, and a free triangle to put against it. */
let stack: Int32Array = new Int32Array(3 * 128);

/**
 * Replaces the triangles whose circles hold p, starting from that of `edge`, with a fan about p, and returns a
 * half-edge of a real one. They form a tree, so a depth-first search meets the cavity's rim in order and marks nothing.
 */
function dig({ xy, corners, twins }: Mesh, edge: number, p: number): number {
  const first = edge - (edge % 3);
  let pending = stack;
  pending[0] = twins[first + 2];
  pending[1] = corners[first];
  pending[2] = 6 * p;
  pending[3] = twins[first + 1];
  pending[4] = corners[first + 2];
  pending[5] = 6 * p + 3;
  let top = 6;
  let outer = twins[first];
  let free = first;
  let last = first;
  let real = first;
  // The ends of `outer`, and their places less that of p, go on from one test to the next. A ghost's are not used.
  const x = xy[2 * p];
  const y = xy[2 * p + 1];
  let a = corners[first + 1];
  let b = corners[first];
  let ax = xy[placeOf(a)] - x;
  let ay = xy[placeOf(a) | 1] - y;
  let bx = xy[placeOf(b)] - x;
  let by = xy[placeOf(b) | 1] - y;
  for (;;) {
    const previous = previousEdge(outer);
    const c = corners[previous];
    const cx = xy[placeOf(c)] - x;
    const cy = xy[placeOf(c) | 1] - y;
    const sign = (a | b | c) < 0 ? 0 : inCircleQuickly(ax, ay, bx, by, cx, cy);
    if (sign > 0 || (sign === 0 && conflicts(xy, a, b, c, p))) {
      if (top === pending.length) pending = stack = grown(pending, 0);
      pending[top++] = twins[previous];
      pending[top++] = a;
      pending[top++] = outer - ((outer >>> 0) % 3);
      outer = twins[nextEdge(outer)];
      a = c;
      ax = cx;
      ay = cy;
      continue;
    }
    setTriangle(corners, free, b, a, p);
    bond(twins, free, outer);
    bond(twins, free + 2, last + 1);
    last = free;
    if ((a | b) >= 0) real = free;
    if (top === 0) break;
    b = a;
    bx = ax;
    by = ay;
    free = pending[--top];
    a = pending[--top];
    outer = pending[--top];
    ax = xy[placeOf(a)] - x;
    ay = xy[placeOf(a) | 1] - y;
  }
  bond(twins, first + 2, last + 1);
  return real;
}

/** Joins collinear vertices, given in order, with a ghost on each side of each edge. Returns the unused triangles. */
function chain({ corners, twins }: Mesh, vertices: Int32Array): number {
  const last = vertices.length - 1;
  for (let k = 0; k < last; k++) {
    const left = 6 * vertices[k];
    const right = left + 3;
    setTriangle(corners, left, vertices[k], vertices[k + 1], INFINITE);
    setTriangle(corners, right, vertices[k + 1], vertices[k], INFINITE);
    bond(twins, left, right);
    bond(twins, left + 2, k === 0 ? right + 1 : 6 * vertices[k - 1] + 1);
    if (k > 0) bond(twins, right + 1, 6 * vertices[k - 1] + 5);
    if (k === last - 1) bond(twins, left + 1, right + 2);
  }
  const spare = 6 * vertices[last];
  corners.fill(INFINITE, spare, spare + 6);
  return spare;
}

/** A range of distinct collinear vertices, in order. */
export function verticesAlongLine(xy: Float64Array, start: number, end: number): Int32Array {
  const vertices = sequence(start, end);
  const axis = xy[2 * start] === xy[2 * end - 2] ? 1 : 0;
  const keys = new Float64Array(vertices.length).map((_, i) => xy[2 * (start + i) + axis]);
  sortByKey(keys, vertices);
  return vertices;
}

function insertAll(mesh: Mesh, order: Int32Array, from: number): void {
  let near = from;
  for (let i = 3; i < order.length; i++) {
    if ((i & 0x3ff) === 0) {
      checkpoint();
      advance(i, order.length);
    }
    near = dig(mesh, locate(mesh, near, order[i]), order[i]);
  }
}

/** Triangulates one or more distinct vertices, from `start` up to `end`. It is fast if they lie along a Hilbert curve. */
export function triangulateRange({ xy, corners, twins }: Mesh, start: number, end: number): Patch {
  const mesh = { xy, corners, twins };
  const order = insertionRounds(start, end).items;
  const [a, b] = order;
  let third = 2;
  for (; third < order.length && orient2At(xy, a, b, order[third]) === 0; third++)
    if ((third & 0x3ff) === 0) checkpoint();
  if (third >= order.length) {
    const line = verticesAlongLine(xy, start, end);
    return { spare: chain(mesh, line), hull: 6 * line[0] };
  }

  const c = order[third];
  order.copyWithin(3, 2, third);
  const spare = chain(mesh, order.subarray(0, 2));
  insertAll(mesh, order, dig(mesh, orient2At(xy, a, b, c) > 0 ? 6 * a : 6 * a + 3, c));
  let hull = 6 * start;
  while (corners[previousEdge(hull)] !== INFINITE || corners[hull] === INFINITE) hull++;
  return { hull, spare };
}
