/**
 * Turns the planar Delaunay triangulation of the sites' images into the hull of the sites. The ghosts are the faces
 * round the centre of projection, which is no site. They give way to the farthest-site triangulation of the planar
 * hull, built in expected linear time as by Chew, "Building Voronoi Diagrams for Convex Polygons in Linear Expected Time".
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { Random } from '../../base/random.js';
import { verticesAlongLine } from '../delaunay/insert.js';
import { flip, INFINITE, type Mesh } from '../delaunay/mesh.js';
import { inCircleAt } from '../exact/predicates.js';
import { bond, nextEdge, previousEdge, setTriangle } from '../half-edges.js';

/** The planar hull, as a cycle that the ghosts run along. All but `vertices` go by vertex. */
interface Rim {
  vertices: Int32Array;
  before: Int32Array;
  after: Int32Array;
  /** The real half-edge whose twin leaves each vertex. */
  inner: Int32Array;
}

/** The first half-edge of each triangle that is a ghost or unused. */
function listGhosts(corners: Int32Array): IntList {
  const ghosts = new IntList();
  for (let first = 0; first < corners.length; first += 3)
    if ((corners[first] | corners[first + 1] | corners[first + 2]) < 0) ghosts.push(first);
  return ghosts;
}

/** It has no vertices if there is no real triangle. */
function findRim({ xy, corners, twins }: Mesh, ghosts: Int32Array): Rim {
  const vertices = new IntList();
  const [before, after, inner] = [0, 1, 2].map(() => new Int32Array(xy.length / 2));
  for (let i = 0; i < ghosts.length; i++) {
    for (let edge = ghosts[i]; edge < ghosts[i] + 3; edge++) {
      const from = corners[edge];
      const to = corners[nextEdge(edge)];
      if ((from | to) < 0 || corners[previousEdge(twins[edge])] === INFINITE) continue;
      vertices.push(from);
      after[from] = to;
      before[to] = from;
      inner[from] = twins[edge];
    }
  }
  return { vertices: vertices.view(), before, after, inner };
}

/** Shuffles the vertices and takes them out of the cycle, last first. Each keeps the neighbours that it then had. */
function unlinkRandomly({ vertices, before, after }: Rim): void {
  const random = new Random(0);
  for (let last = vertices.length - 1; last >= 2; last--) {
    const drawn = random.below(last + 1);
    const p = vertices[drawn];
    vertices[drawn] = vertices[last];
    vertices[last] = p;
    after[before[p]] = after[p];
    before[after[p]] = before[p];
  }
}

/** Flips the half-edges that face a new vertex until no circle holds it. */
function legalize(mesh: Mesh, inner: Int32Array, suspects: IntList): void {
  const { xy, corners, twins } = mesh;
  while (suspects.length > 0) {
    const edge = suspects.pop();
    const twin = twins[edge];
    if (twin === inner[corners[edge]]) continue;
    const apex = corners[previousEdge(edge)];
    if (inCircleAt(xy, corners[twin], corners[edge], corners[previousEdge(twin)], apex) <= 0) continue;
    flip(mesh, edge);
    suspects.push(edge);
    suspects.push(nextEdge(twin));
  }
}

/** Covers the rim from outside, an ear at a time. The cover's edge from v is always bonded to `inner[v]`. */
function cover(mesh: Mesh, rim: Rim, free: IntList): void {
  const { corners, twins } = mesh;
  const { vertices, before, after, inner } = rim;
  const suspects = new IntList();
  unlinkRandomly(rim);
  for (let i = 2; i < vertices.length; i++) {
    if ((i & 0xff) === 0) checkpoint();
    const p = vertices[i];
    const ear = free.pop();
    setTriangle(corners, ear, before[p], p, after[p]);
    bond(twins, ear + 2, i === 2 ? inner[after[p]] : twins[inner[before[p]]]);
    bond(twins, ear, inner[before[p]]);
    bond(twins, ear + 1, inner[p]);
    suspects.push(ear + 2);
    legalize(mesh, inner, suspects);
  }
}

/** Fills a cycle with a fan from its first vertex, and gives the half-edge that runs on from each. */
function fan({ corners, twins }: Mesh, cycle: Int32Array, free: IntList): Int32Array {
  const sides = new Int32Array(cycle.length);
  for (let i = 1, spoke = 0; i + 1 < cycle.length; i++) {
    const first = free.pop();
    setTriangle(corners, first, cycle[0], cycle[i], cycle[i + 1]);
    if (i === 1) sides[0] = first;
    else bond(twins, first, spoke);
    sides[i] = first + 1;
    sides[i + 1] = spoke = first + 2;
  }
  return sides;
}

/** Collinear images are one circle. Its two sides are fans from different vertices, so they share no diagonal. */
function coverBothSides(mesh: Mesh, free: IntList): void {
  const count = mesh.xy.length / 2;
  const line = verticesAlongLine(mesh.xy, 0, count);
  const backward = line.map((_, i) => line[(count + 1 - i) % count]);
  const front = fan(mesh, line, free);
  const back = fan(mesh, backward, free);
  for (let i = 0; i < count; i++) bond(mesh.twins, front[i], back[(count - i) % count]);
}

/** For three or more vertices. Afterwards an unused triangle has every corner at `INFINITE`, and no other has any. */
export function closeMesh({ xy, corners, twins }: Mesh): void {
  const mesh = { xy, corners, twins };
  const free = listGhosts(corners);
  const rim = findRim(mesh, free.view());
  if (rim.vertices.length > 0) cover(mesh, rim, free);
  else coverBothSides(mesh, free);
  for (const first of free.view()) setTriangle(corners, first, INFINITE, INFINITE, INFINITE);
}
