import { inCircleAt, orient2At } from '../exact/predicates.js';
import { bond, previousEdge } from '../half-edges.js';
import { precedes } from '../points.js';

/** The corner that every ghost triangle has. */
export const INFINITE = -1;

/**
 * A triangulation of n distinct points as half-edges: triangle t has 3t, 3t + 1 and 3t + 2, counter-clockwise.
 * Outside each hull edge lies a ghost triangle with one corner at `INFINITE`, so every half-edge has a twin, and
 * collinear points are a mesh of ghosts alone. That makes 2n - 2 triangles. There is room for 2n, and the two left
 * over have all their corners at `INFINITE`.
 */
export interface Mesh {
  xy: Float64Array;
  /** The vertex that each half-edge leaves. */
  corners: Int32Array;
  twins: Int32Array;
}

/** The mesh of a request's points. Its triangles are unique; their order, and that of the vertices, is not. */
export interface Triangulation extends Mesh {
  /** Each vertex's index in the input. */
  sites: Int32Array;
  /** For each input point, the lowest index of an equal point before it, or -1. */
  duplicateOf: Int32Array;
}

/** A part of a mesh that is a whole triangulation of some of the vertices. */
export interface Patch {
  /** A half-edge on its hull, in a ghost triangle. */
  hull: number;
  /** The first half-edge of its two unused triangles. */
  spare: number;
}

/** Swaps the diagonal of the two triangles on `edge`. It and its twin keep their heads, and leave the far corners. */
export function flip({ corners, twins }: Mesh, edge: number): void {
  const twin = twins[edge];
  const near = previousEdge(edge);
  const far = previousEdge(twin);
  corners[edge] = corners[far];
  corners[twin] = corners[near];
  bond(twins, edge, twins[far]);
  bond(twins, twin, twins[near]);
  bond(twins, near, far);
}

/**
 * Whether d is inside the counter-clockwise circle a, b, c. Of four cocircular points, the last by (x, y) counts as
 * outside the circle of the others. That is a symbolic lift of each point above the paraboloid (Devillers and
 * Teillaud, "Perturbations for Delaunay and weighted Delaunay 3D triangulations"), so one triangulation obeys it.
 */
export function encircles(xy: Float64Array, a: number, b: number, c: number, d: number): boolean {
  const sign = inCircleAt(xy, a, b, c, d);
  return sign === 0 ? breakTie(xy, a, b, c, d) : sign > 0;
}

function breakTie(xy: Float64Array, a: number, b: number, c: number, d: number): boolean {
  let last = precedes(xy, a, b) ? b : a;
  if (precedes(xy, last, c)) last = c;
  if (precedes(xy, last, d)) return false;
  return orient2At(xy, last === a ? d : a, last === b ? d : b, last === c ? d : c) > 0;
}
