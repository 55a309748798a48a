/**
 * The Voronoi diagram as the dual of a mesh, cut by a box. The half-edge from v to w stands for the edge between
 * their cells, with v's on the left: it runs from the centre of the twin's triangle to the centre of its own.
 * Every decision here is exact, and about the open box.
 */

import { checkpoint } from '../../base/cancellation.js';
import { sharedBytes, sharedInts, unzeroedFloats } from '../../base/memory.js';
import { INFINITE, type Triangulation } from '../delaunay/mesh.js';
import { samePoint } from '../equal-points.js';
import { nextEdge, previousEdge, triangleOf } from '../half-edges.js';
import { bisectorAt, circumcentre, compareCentre, nearerSite, powerCentre } from './constructions.js';
import { inPowerCircle, type Weights } from './power.js';

/** A mesh of the sites that have cells, with an edge wherever two cells do. */
export interface Primal extends Triangulation {
  /** By vertex. With them, "nearer" means of less power, and a centre is a point of equal power. */
  weights: Weights;
  /** Whether ground goes to the site furthest from it. That is the nearest-site picture with each site turned about. */
  farthest: boolean;
}

export interface Dual extends Primal {
  /** `[minX, minY, maxX, maxY]`. Corner 0 is the least, and side k runs counter-clockwise from corner k. */
  box: Float64Array;
  /** The centre of each triangle, then the four corners, then the places where edges leave the box, in no set order. */
  points: Float64Array;
  /** One number: how many of `points` are in use. */
  used: Int32Array;
  /** For each triangle, bit k says that its centre is on or beyond `box[k]`. A ghost's centre is at infinity. */
  outside: Uint8Array;
  /** For a half-edge whose dual leaves the box, four times the point where it does, plus the side; else 0. */
  exits: Int32Array;
  /** A half-edge that leaves each vertex. */
  leaving: Int32Array;
}

export function emptyDual(triangulation: Primal, bbox: readonly number[]): Dual {
  const count = triangulation.sites.length;
  const [minX, minY, maxX, maxY] = bbox;
  // Convex cells cannot alternate round the box, so its rim changes cell fewer than 2n times. Little of the room for
  // those points is ever used, and each is written when it is claimed, so only the centres are zeroed.
  const points = unzeroedFloats(2 * (4 * count + 4)).fill(0, 0, 4 * count);
  points.set([minX, minY, maxX, minY, maxX, maxY, minX, maxY], 4 * count);
  return {
    ...triangulation,
    box: Float64Array.from(bbox),
    points,
    used: sharedInts(1).fill(2 * count + 4),
    outside: sharedBytes(2 * count),
    exits: sharedInts(6 * count),
    leaving: sharedInts(count),
  };
}

/** The point that is corner `k` of the box, counted round and round. */
export function boxCorner({ sites }: Dual, k: number): number {
  return 2 * sites.length + (k & 3);
}

/** The sides beyond which the dual of a ghost's hull edge ends. */
function outsideAtInfinity({ xy, corners, farthest }: Dual, ghost: number): number {
  let edge = 3 * ghost;
  while (corners[previousEdge(edge)] !== INFINITE) edge++;
  const a = corners[farthest ? nextEdge(edge) : edge];
  const b = corners[farthest ? edge : nextEdge(edge)];
  const northward = xy[2 * b + 1] - xy[2 * a + 1];
  const eastward = xy[2 * b] - xy[2 * a];
  return +(northward > 0) | (+(eastward < 0) << 1) | (+(northward < 0) << 2) | (+(eastward > 0) << 3);
}

function outsideExactly({ xy, weights, corners, points, box }: Dual, t: number): number {
  let bits = 0;
  for (let k = 0; k < 4; k++) {
    const axis = k & 1;
    const rounded = points[2 * t + axis];
    const sign =
      rounded === box[k]
        ? compareCentre(xy, weights, [corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]], axis, box[k])
        : rounded - box[k];
    if (k < 2 ? sign <= 0 : sign >= 0) bits |= 1 << k;
  }
  return bits;
}

/** Fills in `points`, `outside` and `leaving` for a range of triangles. */
export function placeCentres(dual: Dual, start: number, end: number): void {
  const { xy, weights, corners, points, outside, leaving, box } = dual;
  for (let t = start; t < end; t++) {
    if ((t & 0x3ff) === 0) checkpoint();
    const a = corners[3 * t];
    const b = corners[3 * t + 1];
    const c = corners[3 * t + 2];
    // Tasks may race to name a vertex's half-edge, and any of them serves.
    if (a >= 0) leaving[a] = 3 * t;
    if (b >= 0) leaving[b] = 3 * t + 1;
    if (c >= 0) leaving[c] = 3 * t + 2;
    if ((a | b | c) >= 0) {
      if (weights) powerCentre(xy, weights, a, b, c, points, t);
      else circumcentre(xy, a, b, c, points, t);
      const x = points[2 * t];
      const y = points[2 * t + 1];
      if (!(x > box[0] && y > box[1] && x < box[2] && y < box[3])) outside[t] = outsideExactly(dual, t);
    } else if ((a & b & c) >= 0) outside[t] = outsideAtInfinity(dual, t);
  }
}

/** 1 if corner `k` of the box goes to v rather than w, -1 if to w, 0 on a tie. */
export function nearerToCorner(dual: Dual, v: number, w: number, k: number): number {
  const corner = boxCorner(dual, k);
  const sign = nearerSite(dual.xy, dual.weights, v, w, dual.points[2 * corner], dual.points[2 * corner + 1]);
  return dual.farthest ? -sign : sign;
}

/** The side on which the box's rim passes from nearer w to nearer v; -1 if their bisector misses the open box. */
function exitSide(dual: Dual, v: number, w: number): number {
  let mine = 0;
  let theirs = 0;
  for (let k = 0; k < 4; k++) {
    const sign = nearerToCorner(dual, v, w, k);
    if (sign > 0) mine |= 1 << k;
    if (sign < 0) theirs |= 1 << k;
  }
  if (mine === 0 || theirs === 0) return -1;
  let side = 0;
  while (mine & (1 << side) || !(mine & (1 << ((side + 1) & 3)))) side++;
  return side;
}

/** Fills in `exits` for a range of triangles, once all centres are placed. */
export function placeExits(dual: Dual, start: number, end: number): void {
  const { xy, corners, twins, points, outside, exits, box } = dual;
  for (let t = start; t < end; t++) {
    if ((t & 0x3ff) === 0) checkpoint();
    if (outside[t] === 0) continue;
    for (let edge = 3 * t; edge < 3 * t + 3; edge++) {
      const v = corners[edge];
      const w = corners[nextEdge(edge)];
      if ((v | w) < 0 || outside[t] & outside[triangleOf(twins[edge])]) continue;
      const side = exitSide(dual, v, w);
      if (side < 0) continue;
      const axis = 1 - (side & 1);
      const level = box[(side + 1) & 3];
      const point = Atomics.add(dual.used, 0, 1);
      points[2 * point + axis] = level;
      points[2 * point + 1 - axis] = bisectorAt(xy, dual.weights, v, w, axis, level);
      exits[edge] = 4 * point + side;
    }
  }
}

/** Whether the dual of a half-edge between two vertices is more than a point, before any rounding. */
export function hasLength({ xy, weights, corners, twins, points }: Dual, edge: number): boolean {
  const near = corners[previousEdge(edge)];
  const far = corners[previousEdge(twins[edge])];
  if (near === INFINITE || far === INFINITE) return true;
  if (!samePoint(points, triangleOf(edge), triangleOf(twins[edge]))) return true;
  return inPowerCircle(xy, weights, corners[edge], corners[nextEdge(edge)], near, far) !== 0;
}

/** Whether the dual of a half-edge between two vertices meets the open box. */
export function meetsBox({ twins, outside, exits }: Dual, edge: number): boolean {
  return outside[triangleOf(edge)] === 0 || outside[triangleOf(twins[edge])] === 0 || exits[edge] !== 0;
}
