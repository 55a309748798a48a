/**
 * The vertices of the spherical diagram: the outward normals of the faces of the sites' hull. The half-edge from
 * v to w stands for the arc between their cells, with v's on the left, from its twin's centre to its own.
 * Nothing here depends on how a face of four or more sites was triangulated, nor on the order of the triangles.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { joinFloats, sharedInts } from '../../base/memory.js';
import { findRoot, unite } from '../../base/union-find.js';
import type { Triangulation } from '../delaunay/mesh.js';
import { inCircleAt } from '../exact/predicates.js';
import { nextEdge, previousEdge, triangleOf } from '../half-edges.js';
import { cross, norm, times } from '../vectors.js';
import { writePlace } from './degrees.js';
import { bisectorNormal, capCentre, chordLength } from './stereographic.js';

/** The hull of three or more sites, with `xy` their images. An unused triangle has a negative first corner. */
export interface Globe extends Triangulation {
  /** A half-edge that leaves each vertex. */
  leaving: Int32Array;
  /** Each triangle's centre, and then the middles of long arcs: as unit vectors, and as [longitude, latitude]. */
  normals: Float64Array;
  places: Float64Array;
  /** Unites triangles that share a vertex of the diagram; null if none do. */
  parents: Int32Array | null;
  /** The point in the middle of each half-edge's arc, or 0; null if no arc needs one. */
  middles: Int32Array | null;
}

/**
 * Sites that are given on one circle, as on a graticule, round to directions that are not quite. The arc that this
 * opens is closed again if it is below both of these: in radians, and as a part of the spacing of its sites.
 */
const SHORT_ARC = 2 ** -40;
const SHORT_SHARE = 2 ** -14;
/** Ends that are within this many radians of opposite say too little of the arc between them. */
const NEARLY_OPPOSITE = 2 ** -9;

function placeCentre(
  { xy, sites, normals, places }: Globe,
  a: number,
  b: number,
  c: number,
  t: number,
): void {
  if (sites[a] < sites[b] && sites[a] < sites[c]) capCentre(xy, a, b, c, normals, t);
  else if (sites[b] < sites[c]) capCentre(xy, b, c, a, normals, t);
  else capCentre(xy, c, a, b, normals, t);
  writePlace(normals[3 * t], normals[3 * t + 1], normals[3 * t + 2], places, t);
}

/** Fills in `normals`, `places` and `leaving` for a range of triangles. */
export function placeCentres(globe: Globe, start: number, end: number): void {
  const { corners, leaving } = globe;
  for (let t = start; t < end; t++) {
    if ((t & 0x3ff) === 0) checkpoint();
    if (corners[3 * t] < 0) continue;
    // Tasks may race to name a vertex's half-edge, and any of them serves.
    for (let edge = 3 * t; edge < 3 * t + 3; edge++) leaving[corners[edge]] = edge;
    placeCentre(globe, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2], t);
  }
}

/** The squared distance from normal s to `sign` times normal t. */
function squaredGap(normals: Float64Array, s: number, t: number, sign: number): number {
  const x = normals[3 * s] - sign * normals[3 * t];
  const y = normals[3 * s + 1] - sign * normals[3 * t + 1];
  const z = normals[3 * s + 2] - sign * normals[3 * t + 2];
  return x * x + y * y + z * z;
}

/** In a range of triangles, one half-edge of each arc that may be short or long. The bounds leave room for `settleVertices`. */
export function findOddArcs({ corners, twins, normals }: Globe, start: number, end: number): Int32Array {
  const odd = new IntList();
  for (let edge = 3 * start; edge < 3 * end; edge++) {
    const t = triangleOf(edge);
    if (twins[edge] < edge || corners[3 * t] < 0) continue;
    const square = squaredGap(normals, t, triangleOf(twins[edge]), 1);
    if (square < 4 * SHORT_ARC ** 2 || square > 4 - 4 * NEARLY_OPPOSITE ** 2) odd.push(edge);
  }
  return odd.share();
}

/** `filter`, which on typed arrays is slow and cannot be stopped. */
function filterEdges(edges: Int32Array, keep: (edge: number) => boolean): Int32Array {
  const kept = new IntList(edges.length);
  for (let i = 0; i < edges.length; i++) {
    if ((i & 0x3ff) === 0) checkpoint();
    if (keep(edges[i])) kept.push(edges[i]);
  }
  return kept.view();
}

/** Keeps, from `lowest[at]` on, the three vertices of lowest site that it has been given. An empty place is -1. */
function keepLowest(sites: Int32Array, lowest: Int32Array, at: number, vertex: number): void {
  for (let k = at, v = vertex; k < at + 3 && v >= 0 && v !== lowest[k]; k++) {
    const held = lowest[k];
    if (held >= 0 && sites[held] < sites[v]) continue;
    lowest[k] = v;
    v = held;
  }
}

/** Gives each face of four or more sites the centre of its three lowest. */
function joinFaces(globe: Globe, parents: Int32Array, short: Int32Array): void {
  const { xy, corners, twins, sites, normals } = globe;
  const ties = filterEdges(short, (edge) => {
    const far = corners[previousEdge(twins[edge])];
    return inCircleAt(xy, corners[edge], corners[nextEdge(edge)], corners[previousEdge(edge)], far) === 0;
  });
  for (const edge of ties) unite(parents, triangleOf(edge), triangleOf(twins[edge]));
  const lowest = new Int32Array(corners.length).fill(-1);
  for (const edge of ties) {
    const at = 3 * findRoot(parents, triangleOf(edge));
    for (const side of [edge, twins[edge]]) {
      keepLowest(sites, lowest, at, corners[side]);
      keepLowest(sites, lowest, at, corners[previousEdge(side)]);
    }
  }
  for (let root = 0, at = 0; at < lowest.length; root++, at += 3) {
    if (lowest[at] < 0) continue;
    const [x, y, z] = [normals[at], normals[at + 1], normals[at + 2]];
    placeCentre(globe, lowest[at], lowest[at + 1], lowest[at + 2], root);
    if (x * normals[at] + y * normals[at + 1] + z * normals[at + 2] < 0)
      placeCentre(globe, lowest[at], lowest[at + 2], lowest[at + 1], root);
  }
}

/** The distance from a vertex to the nearest other. */
function spacingAt({ xy, corners, twins, leaving }: Globe, v: number): number {
  let least = Infinity;
  let edge = leaving[v];
  do {
    least = Math.min(least, chordLength(xy, v, corners[nextEdge(edge)]));
    edge = twins[previousEdge(edge)];
  } while (edge !== leaving[v]);
  return least;
}

/** Unites the ends of short arcs. Each group takes the least of its centres by (x, y, z). */
function closeShortArcs(globe: Globe, parents: Int32Array, short: Int32Array): void {
  const { corners, twins, sites, normals, places } = globe;
  const spacings = new Float64Array(sites.length);
  const closing = filterEdges(short, (edge) => {
    const s = findRoot(parents, triangleOf(edge));
    const t = findRoot(parents, triangleOf(twins[edge]));
    const v = corners[edge];
    const w = corners[twins[edge]];
    spacings[v] ||= spacingAt(globe, v);
    spacings[w] ||= spacingAt(globe, w);
    const limit = Math.min(SHORT_ARC, SHORT_SHARE * Math.min(spacings[v], spacings[w]));
    return squaredGap(normals, s, t, 1) < limit * limit;
  });
  for (const edge of closing) {
    const s = findRoot(parents, triangleOf(edge));
    const t = findRoot(parents, triangleOf(twins[edge]));
    const order =
      normals[3 * s] - normals[3 * t] ||
      normals[3 * s + 1] - normals[3 * t + 1] ||
      normals[3 * s + 2] - normals[3 * t + 2];
    const least = order < 0 ? s : t;
    unite(parents, s, t);
    normals.copyWithin(3 * Math.min(s, t), 3 * least, 3 * least + 3);
    places.copyWithin(2 * Math.min(s, t), 2 * least, 2 * least + 2);
  }
}

/** Adds a point in the middle of each arc of nearly 180 degrees. */
function halveLongArcs(globe: Globe, long: Int32Array): Globe {
  const { xy, corners, twins, sites, normals, parents } = globe;
  const vertexOf = (edge: number): number =>
    parents ? findRoot(parents, triangleOf(edge)) : triangleOf(edge);
  const halved = filterEdges(
    long,
    (edge) => squaredGap(normals, vertexOf(edge), vertexOf(twins[edge]), -1) < NEARLY_OPPOSITE ** 2,
  );
  if (halved.length === 0) return globe;
  const middles = sharedInts(corners.length);
  const added = new Float64Array(3 * halved.length);
  const addedPlaces = new Float64Array(2 * halved.length);
  for (const [i, either] of halved.entries()) {
    if ((i & 0x3ff) === 0) checkpoint();
    const edge = sites[corners[either]] < sites[corners[twins[either]]] ? either : twins[either];
    const [from, to] = [vertexOf(twins[edge]), vertexOf(edge)];
    const back = [0, 1, 2].map((k) => normals[3 * from + k] - normals[3 * to + k]);
    const middle = cross(bisectorNormal(xy, corners[edge], corners[twins[edge]]), back);
    const [x, y, z] = times(middle, 1 / norm(middle));
    added.set([x, y, z], 3 * i);
    writePlace(x, y, z, addedPlaces, i);
    middles[edge] = middles[twins[edge]] = normals.length / 3 + i;
  }
  return {
    ...globe,
    middles,
    normals: joinFloats([normals, added]),
    places: joinFloats([globe.places, addedPlaces]),
  };
}

/** Deals with what `findOddArcs` found, of which sites in general position have none. */
export function settleVertices(globe: Globe, odd: Int32Array): Globe {
  const isShort = (edge: number): boolean =>
    squaredGap(globe.normals, triangleOf(edge), triangleOf(globe.twins[edge]), 1) < 1;
  const short = filterEdges(odd, isShort);
  const long = filterEdges(odd, (edge) => !isShort(edge));
  if (short.length === 0) return halveLongArcs(globe, long);
  const parents = sharedInts(globe.corners.length / 3);
  joinFaces(globe, parents, short);
  closeShortArcs(globe, parents, short);
  return halveLongArcs({ ...globe, parents }, long);
}
