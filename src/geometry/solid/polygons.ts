/** Joins the result's triangles into faces with holes, and finds which faces share an edge. */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { groupByKey, type Lists, ListsBuilder, listAt, listCount } from '../../base/lists.js';
import { sharedFloats } from '../../base/memory.js';
import { findRoot, unite } from '../../base/union-find.js';
import { timesPowerOfTwo } from '../exact/dyadic.js';
import { orient3At } from '../exact/predicates.js';
import { bond, nextEdge, triangleOf } from '../half-edges.js';
import type { Boundary } from './assemble.js';
import { groupEdges } from './edges.js';
import { measureTriangle, ringArea } from './measure.js';
import { reversedFacing, type Surface } from './surface.js';

export interface Polygons {
  rings: Lists;
  /** Where each polygon's rings start: its boundary, counter-clockwise from outside, then its holes, clockwise. */
  ringOffsets: Int32Array;
  normals: Float64Array;
  neighbors: Lists;
}

const BORDER = -1;

/** Whether two of a selection's planes are the same, and face the same way. */
function samePlane({ xyz, corners, facings }: Surface, first: number, second: number): boolean {
  if (first === second) return true;
  const t = first < 0 ? ~first : first;
  const u = second < 0 ? ~second : second;
  if (facings[t] !== (first < 0 === second < 0 ? facings[u] : reversedFacing(facings[u]))) return false;
  for (let k = 0; k < 3; k++)
    if (orient3At(xyz, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2], corners[3 * u + k]) !== 0)
      return false;
  return true;
}

/** Gives each triangle's polygon, and each half-edge's twin within that. */
function joinTriangles(
  surface: Surface,
  { corners, planes }: Boundary,
  { offsets, items: edges }: Lists,
): { owners: Int32Array; twins: Int32Array; count: number } {
  const sets = new Int32Array(planes.length);
  const twins = new Int32Array(corners.length).fill(BORDER);
  for (let edge = 0; edge + 1 < offsets.length; edge++) {
    if ((edge & 0x3fff) === 0) checkpoint();
    const start = offsets[edge];
    const end = offsets[edge + 1];
    for (let i = start; i < end; i++) {
      for (let j = i + 1, a = edges[i]; j < end && twins[a] === BORDER; j++) {
        const b = edges[j];
        if (twins[b] !== BORDER || corners[a] === corners[b]) continue;
        if (!samePlane(surface, planes[triangleOf(a)], planes[triangleOf(b)])) continue;
        bond(twins, a, b);
        unite(sets, triangleOf(a), triangleOf(b));
      }
    }
  }
  const owners = new Int32Array(planes.length);
  let count = 0;
  for (let t = 0; t < planes.length; t++) owners[t] = sets[t] === 0 ? count++ : owners[findRoot(sets, t)];
  return { owners, twins, count };
}

function findNeighbors({ offsets, items: edges }: Lists, owners: Int32Array, count: number): Lists {
  const from = new IntList();
  const to = new IntList();
  for (let edge = 0; edge + 1 < offsets.length; edge++) {
    if ((edge & 0x3fff) === 0) checkpoint();
    const start = offsets[edge];
    const end = offsets[edge + 1];
    for (let i = start; i < end; i++) {
      for (let j = start; j < end; j++) {
        if (owners[triangleOf(edges[i])] === owners[triangleOf(edges[j])]) continue;
        from.push(owners[triangleOf(edges[i])]);
        to.push(owners[triangleOf(edges[j])]);
      }
    }
  }
  // Taking the pairs in order of their second polygon leaves each list ascending.
  const bySecond = groupByKey(to.view(), count).items;
  const byFirst = groupByKey(
    bySecond.map((pair) => from.data[pair]),
    count,
  );
  const neighbors = new ListsBuilder();
  for (let polygon = 0; polygon < count; polygon++) {
    for (let at = byFirst.offsets[polygon], last = -1; at < byFirst.offsets[polygon + 1]; at++) {
      const other = to.data[bySecond[byFirst.items[at]]];
      if (other !== last) neighbors.push(other);
      last = other;
    }
    neighbors.close();
  }
  return neighbors.share();
}

/** Follows each polygon's border. Where that comes back to a vertex, a ring ends, so that none touches itself. */
function traceRings(
  { xyz, corners }: Boundary,
  twins: Int32Array,
  members: Lists,
): { rings: Lists; ringOffsets: Int32Array } {
  const rings = new ListsBuilder();
  const ringOffsets = new IntList();
  const seen = new Uint8Array(corners.length);
  const path = new IntList();
  const places = new Int32Array(xyz.length / 3);
  const follow = (first: number): void => {
    path.length = 0;
    for (let edge = first; ; ) {
      const vertex = corners[edge];
      if (places[vertex] < path.length && path.data[places[vertex]] === vertex) {
        rings.add(path.data.subarray(places[vertex], path.length));
        path.length = places[vertex];
      }
      if (seen[edge]) return;
      seen[edge] = 1;
      places[vertex] = path.length;
      path.push(vertex);
      for (edge = nextEdge(edge); twins[edge] !== BORDER; ) edge = nextEdge(twins[edge]);
    }
  };
  for (let polygon = 0; polygon < listCount(members); polygon++) {
    if ((polygon & 0xfff) === 0) checkpoint();
    ringOffsets.push(rings.count);
    for (let at = members.offsets[polygon]; at < members.offsets[polygon + 1]; at++) {
      for (let edge = 3 * members.items[at]; edge < 3 * members.items[at] + 3; edge++)
        if (twins[edge] === BORDER && !seen[edge]) follow(edge);
    }
  }
  ringOffsets.push(rings.count);
  return { rings: rings.share(), ringOffsets: ringOffsets.share() };
}

/** A vertex on only two rings lies along the line of their two planes, and is no corner of either. */
function findCorners(rings: Lists, vertexCount: number): Uint8Array {
  const uses = new Int32Array(vertexCount);
  for (const vertex of rings.items) uses[vertex]++;
  const isCorner = Uint8Array.from(uses, (count) => +(count > 2));
  for (let ring = 0; ring < listCount(rings); ring++) {
    const vertices = listAt(rings, ring);
    // Rounding can pinch a sliver down to fewer.
    if (vertices.reduce((sum, vertex) => sum + isCorner[vertex], 0) < 3)
      for (const vertex of vertices) isCorner[vertex] = 1;
  }
  return isCorner;
}

const area = new Float64Array(3);

/** Of the rings from `first` up to `last`. */
function largestRing(xyz: Float64Array, rings: Lists, first: number, last: number): number {
  let best = first;
  for (let ring = first, largest = 0, unit = 0; ring < last; ring++) {
    const exponent = ringArea(xyz, listAt(rings, ring), area);
    const size = Math.hypot(area[0], area[1], area[2]);
    if (largest === 0 || timesPowerOfTwo(size, exponent - unit) > largest)
      [best, largest, unit] = [ring, size, exponent];
  }
  return best;
}

export function joinPolygons(surface: Surface, boundary: Boundary): Polygons {
  const edges = groupEdges(boundary.corners, 0, boundary.xyz.length / 3);
  const { owners, twins, count } = joinTriangles(surface, boundary, edges);
  const members = groupByKey(owners, count);
  const { rings: traced, ringOffsets } = traceRings(boundary, twins, members);
  const isCorner = findCorners(traced, boundary.xyz.length / 3);
  const normals = sharedFloats(3 * count);
  const rings = new ListsBuilder(traced.items.length);
  const normal = new Float64Array(3);
  const copy = (ring: number): void => {
    for (let at = traced.offsets[ring]; at < traced.offsets[ring + 1]; at++)
      if (isCorner[traced.items[at]]) rings.push(traced.items[at]);
    rings.close();
  };
  for (let polygon = 0; polygon < count; polygon++) {
    if ((polygon & 0xfff) === 0) checkpoint();
    const plane = boundary.planes[members.items[members.offsets[polygon]]];
    measureTriangle(surface, plane < 0 ? ~plane : plane, normal);
    for (let axis = 0; axis < 3; axis++)
      normals[3 * polygon + axis] = plane < 0 ? 0 - normal[axis] : normal[axis];
    const first = ringOffsets[polygon];
    const last = ringOffsets[polygon + 1];
    const outer = last - first > 1 ? largestRing(boundary.xyz, traced, first, last) : first;
    if (first < last) copy(outer);
    for (let ring = first; ring < last; ring++) if (ring !== outer) copy(ring);
  }
  return { rings: rings.share(), ringOffsets, normals, neighbors: findNeighbors(edges, owners, count) };
}
