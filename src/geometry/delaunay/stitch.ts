/**
 * Joins two Delaunay triangulations that a line separates, by the merge of Guibas and Stolfi's "Primitives for the
 * Manipulation of General Subdivisions". It costs the two hulls and the seam. No triangle is made or freed on the
 * way: a flip turns a real triangle into a ghost, and a ghost becomes real by taking a corner across the gap.
 *
 *         c       d        `left` runs from c to l and `right` from r to d, each in a ghost.
 *         |  gap  |        The next triangle is l, r, c or l, r, d.
 *         l ----- r
 *           done
 */

import { checkpoint } from '../../base/cancellation.js';
import { orient2At } from '../exact/predicates.js';
import { bond, nextEdge, previousEdge, setTriangle } from '../half-edges.js';
import { precedes } from '../points.js';
import { encircles, flip, INFINITE, type Mesh, type Patch } from './mesh.js';

/** The hull edge that starts where this one ends. Hull edges run clockwise. */
function hullAfter(twins: Int32Array, edge: number): number {
  return nextEdge(twins[nextEdge(edge)]);
}

function hullBefore(twins: Int32Array, edge: number): number {
  return previousEdge(twins[previousEdge(edge)]);
}

/** The hull edge that leaves the first, or the last, vertex along an axis. */
function extremeEdge({ xy, corners, twins }: Mesh, hull: number, axis: number, first: boolean): number {
  let best = hull;
  for (let edge = hullAfter(twins, hull); edge !== hull; edge = hullAfter(twins, edge))
    if (precedes(xy, corners[edge], corners[best], axis) === first) best = edge;
  return best;
}

/** The hull edges that end and start at the lower common tangent. */
function lowerTangent(mesh: Mesh, low: Patch, high: Patch, axis: number): [number, number] {
  const { xy, corners, twins } = mesh;
  let left = extremeEdge(mesh, low.hull, axis, false);
  let right = extremeEdge(mesh, high.hull, axis, true);
  for (;;) {
    const l = corners[left];
    const r = corners[right];
    if (orient2At(xy, l, r, corners[nextEdge(left)]) < 0) left = hullAfter(twins, left);
    else if (orient2At(xy, l, r, corners[hullBefore(twins, right)]) < 0) right = hullBefore(twins, right);
    else return [hullBefore(twins, left), right];
  }
}

/** Whether the triangle behind a hull edge gives way to the triangle l, r, `candidate`. */
function yields(
  { xy, corners, twins }: Mesh,
  edge: number,
  l: number,
  r: number,
  candidate: number,
): boolean {
  const apex = corners[previousEdge(twins[edge])];
  return apex !== INFINITE && encircles(xy, l, r, candidate, apex);
}

/** Each patch has two or more vertices, and all of `low` precede all of `high` along `axis`. */
export function stitch(mesh: Mesh, low: Patch, high: Patch, axis: number): Patch {
  const { xy, corners, twins } = mesh;
  let [left, right] = lowerTangent(mesh, low, high, axis);
  let l = corners[nextEdge(left)];
  let r = corners[right];
  let base = low.spare;
  setTriangle(corners, base, r, l, INFINITE);
  bond(twins, base + 1, twins[nextEdge(left)]);
  bond(twins, base + 2, twins[previousEdge(right)]);

  for (let step = 1; ; step++) {
    if ((step & 0x3ff) === 0) checkpoint();
    // The two loose ends hold each other, so that a flip disturbs nothing that is done.
    bond(twins, nextEdge(left), previousEdge(right));
    const leftRises = orient2At(xy, l, r, corners[left]) > 0;
    const rightRises = orient2At(xy, l, r, corners[nextEdge(right)]) > 0;
    if (!leftRises && !rightRises) break;
    while (leftRises && yields(mesh, left, l, r, corners[left])) flip(mesh, left);
    while (rightRises && yields(mesh, right, l, r, corners[nextEdge(right)])) {
      const twin = twins[right];
      flip(mesh, right);
      right = nextEdge(twin);
    }
    const c = corners[left];
    const d = corners[nextEdge(right)];
    if (!leftRises || (rightRises && encircles(xy, l, r, c, d))) {
      corners[previousEdge(right)] = l;
      bond(twins, base, previousEdge(right));
      base = nextEdge(right);
      right = hullAfter(twins, right);
      r = d;
    } else {
      corners[previousEdge(left)] = r;
      bond(twins, base, nextEdge(left));
      base = previousEdge(left);
      left = hullBefore(twins, left);
      l = c;
    }
  }

  const top = low.spare + 3;
  setTriangle(corners, top, l, r, INFINITE);
  bond(twins, top, base);
  bond(twins, top + 1, previousEdge(right));
  bond(twins, top + 2, nextEdge(left));
  return { hull: top, spare: high.spare };
}
