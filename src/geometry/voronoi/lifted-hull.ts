/**
 * The hull of the sites inverted onto a sphere, after Chai, "A Parallel Algorithm of Constructing a Voronoi Diagram on
 * Hypercube Connected Computer Networks". The inverted points are never computed, since rounding would move them off
 * the sphere: four of them have the orientation of the sites' in-circle sign, and seen from the centre of inversion
 * three turn as their sites do. The comments picture the same hull projectively, as the sites lifted onto a paraboloid
 * and seen from straight above; a weight lowers its site.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
import { INFINITE } from '../delaunay/mesh.js';
import { orient2At } from '../exact/predicates.js';
import { bond, nextEdge, setTriangle, triangleOf } from '../half-edges.js';
import type { Orientation } from '../hull/perturbed.js';
import type { Triangles } from '../hull/triangles.js';
import type { DistinctSites } from './distinct.js';
import type { Primal } from './dual.js';
import { inPowerCircle, sags, type Weights } from './power.js';

const sorted = new Int32Array(4);

/**
 * For distinct sites in lexicographic order. Ties are broken as if each site were lowered, infinitely more than the
 * next; and then, by far less, moved to the left of any line of sites that it is on. Lowering in this order hides
 * every site whose cell would be a mere point or segment.
 */
export class LiftedOrientation implements Orientation {
  constructor(
    private readonly xy: Float64Array,
    private readonly weights: Weights,
  ) {}

  orient(a: number, b: number, c: number, d: number): number {
    return -inPowerCircle(this.xy, this.weights, a, b, c, d) || this.breakTie(a, b, c, d);
  }

  turn(a: number, b: number, c: number): number {
    return orient2At(this.xy, a, b, c) || ((+(a > b) + +(a > c) + +(b > c)) & 1 ? -1 : 1);
  }

  private breakTie(a: number, b: number, c: number, d: number): number {
    const { xy } = this;
    sorted[+(a > b) + +(a > c) + +(a > d)] = a;
    sorted[+(b > a) + +(b > c) + +(b > d)] = b;
    sorted[+(c > a) + +(c > b) + +(c > d)] = c;
    sorted[+(d > a) + +(d > b) + +(d > c)] = d;
    const swaps = +(a > b) + +(a > c) + +(a > d) + +(b > c) + +(b > d) + +(c > d);
    const sign =
      orient2At(xy, sorted[1], sorted[2], sorted[3]) ||
      -orient2At(xy, sorted[0], sorted[2], sorted[3]) ||
      (sags(xy, this.weights, sorted[1], sorted[2], sorted[3]) ? 1 : -1);
    return swaps & 1 ? -sign : sign;
  }
}

/** What one side of the hull shows: real triangles, and the rim as half-edges that have no twin yet. */
interface Side {
  corners: Int32Array;
  twins: Int32Array;
  /** How many half-edges are in use. */
  used: number;
}

/** Copies the triangles that face down, or for the farthest sites up, counter-clockwise in the plane. */
function copyFaces(xy: Float64Array, hull: Triangles, farthest: boolean, side: Side): void {
  const { corners, twins } = hull;
  const places = new Int32Array(corners.length / 3);
  for (let first = 0; first < corners.length; first += 3) {
    if ((first & 0xffff) === 0) checkpoint();
    const shown =
      corners[first] >= 0 &&
      orient2At(xy, corners[first], corners[first + 1], corners[first + 2]) === (farthest ? 1 : -1);
    places[first / 3] = shown ? side.used : -1;
    if (shown) side.used += 3;
  }
  const copyOf = (edge: number): number => {
    const place = places[triangleOf(edge)];
    if (place < 0) return -1;
    return place + (farthest ? edge % 3 : 2 - (edge % 3));
  };
  for (let edge = 0; edge < corners.length; edge++) {
    const copy = copyOf(edge);
    if (copy < 0) continue;
    side.corners[copy] = corners[farthest ? edge : nextEdge(edge)];
    side.twins[copy] = copyOf(twins[edge]);
  }
}

/** Puts a ghost outside each edge of the rim. */
function closeRim(side: Side, count: number): void {
  const { corners, twins, used: real } = side;
  const ghostFrom = new Int32Array(count);
  for (let edge = 0; edge < real; edge++) {
    if (twins[edge] >= 0) continue;
    setTriangle(corners, side.used, corners[nextEdge(edge)], corners[edge], INFINITE);
    bond(twins, edge, side.used);
    ghostFrom[corners[side.used]] = side.used;
    side.used += 3;
  }
  for (let ghost = real; ghost < side.used; ghost += 3)
    bond(twins, ghost + 1, ghostFrom[corners[ghost + 1]] + 2);
}

/** Of collinear sites, those that have a cell, in order. */
function visibleOnLine({ xy, weights, sites }: DistinctSites, farthest: boolean): Int32Array {
  if (farthest && sites.length > 2) return Int32Array.of(0, sites.length - 1);
  const chain = new IntList();
  for (let v = 0; v < sites.length; v++) {
    if ((v & 0xfff) === 0) checkpoint();
    while (
      chain.length > 1 &&
      !sags(xy, weights, chain.data[chain.length - 2], chain.data[chain.length - 1], v)
    )
      chain.length--;
    chain.push(v);
  }
  return chain.view();
}

/** A ring of ghosts, out along a line of sites and back. */
function closeLine(side: Side, chain: Int32Array): void {
  const ghosts = 2 * (chain.length - 1);
  const vertexAt = (step: number): number => chain[Math.min(step, ghosts - step)];
  for (let step = 0; step < ghosts; step++) {
    setTriangle(side.corners, 3 * step, vertexAt(step), vertexAt(step + 1), INFINITE);
    side.twins[3 * step] = 3 * (ghosts - 1 - step);
    bond(side.twins, 3 * step + 1, 3 * ((step + 1) % ghosts) + 2);
  }
  side.used = 3 * ghosts;
}

/** Three sites hull to one triangle with two faces. */
const TRIANGLE: Triangles = {
  corners: Int32Array.of(0, 1, 2, 0, 2, 1),
  twins: Int32Array.of(5, 4, 3, 2, 1, 0),
};

/**
 * The faces that the centre of inversion cannot see, or with `farthest` those that it can, as a mesh of the sites that
 * they use. `hull` is read only if there are four sites or more.
 */
export function meshOfHull(distinct: DistinctSites, hull: Triangles, farthest: boolean): Primal {
  const count = distinct.sites.length;
  const side = { corners: sharedInts(6 * count), twins: sharedInts(6 * count), used: 0 };
  if (count > 2) copyFaces(distinct.xy, count === 3 ? TRIANGLE : hull, farthest, side);
  if (side.used > 0) closeRim(side, count);
  else closeLine(side, visibleOnLine(distinct, farthest));

  // A mesh of n vertices has 2n - 2 triangles. A lone site has none, and is vertex 0 already.
  const kept = side.used / 6 + 1;
  const corners = side.corners.subarray(0, 6 * kept).fill(INFINITE, side.used);
  const numbers = new Int32Array(count).fill(-1);
  const xy = sharedFloats(2 * kept);
  const sites = sharedInts(kept);
  const weights = distinct.weights && sharedFloats(kept);
  let next = 0;
  const keep = (v: number): void => {
    xy[2 * next] = distinct.xy[2 * v];
    xy[2 * next + 1] = distinct.xy[2 * v + 1];
    if (weights && distinct.weights) weights[next] = distinct.weights[v];
    sites[next] = distinct.sites[v];
    numbers[v] = next++;
  };
  if (count === 1) keep(0);
  for (let edge = 0; edge < side.used; edge++) {
    if (corners[edge] === INFINITE) continue;
    if (numbers[corners[edge]] < 0) keep(corners[edge]);
    corners[edge] = numbers[corners[edge]];
  }
  const twins = side.twins.subarray(0, 6 * kept);
  return { xy, corners, twins, sites, duplicateOf: distinct.duplicateOf, weights, farthest };
}
