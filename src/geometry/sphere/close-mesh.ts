/**
 * Turns the planar Delaunay triangulation of the sites' images into the hull of the sites. The ghosts are the faces
 * round the centre of projection, which is no site. They give way to the farthest-site triangulation of the planar
 * hull, built in expected linear time as by Chew, "Building Voronoi Diagrams for Convex Polygons in Linear Expected Time".
 */

import { checkpoint } from '../../base/cancellation.js';
import { Random } from '../../base/random.js';
import { INFINITE, type Mesh } from '../delaunay/mesh.js';
import { inCircleAt } from '../exact/predicates.js';
import { bond, nextEdge, previousEdge, setTriangle } from '../half-edges.js';
import { precedes } from '../points.js';

/** Triangles, as triples of vertices, that cover a cycle from outside. */
function cover(xy: Float64Array, cycle: number[]): number[][] {
  const count = cycle.length;
  const order = cycle.map((_, i) => i);
  const before = order.map((i) => (i + count - 1) % count);
  const after = order.map((i) => (i + 1) % count);
  const random = new Random(0);
  for (let last = count - 1; last >= 2; last--) {
    const drawn = random.below(last + 1);
    const p = order[drawn];
    order[drawn] = order[last];
    order[last] = p;
    after[before[p]] = after[p];
    before[after[p]] = before[p];
  }
  // The third corner of the triangle to the left of each edge.
  const apexes = new Map<number, number>();
  const key = (from: number, to: number): number => from * count + to;
  for (let i = 2; i < count; i++) {
    if ((i & 0x3ff) === 0) checkpoint();
    const p = order[i];
    const pending = [after[p], before[p]];
    while (pending.length > 0) {
      const b = pending.pop() as number;
      const a = pending.pop() as number;
      const c = apexes.get(key(b, a));
      if (c !== undefined && inCircleAt(xy, cycle[b], cycle[a], cycle[c], cycle[p]) > 0) {
        for (const edge of [key(b, a), key(a, c), key(c, b)]) apexes.delete(edge);
        pending.push(a, c, c, b);
      } else apexes.set(key(a, b), p).set(key(b, p), a).set(key(p, a), b);
    }
  }
  const triangles: number[][] = [];
  for (const [edge, c] of apexes) {
    const [a, b] = [Math.floor(edge / count), edge % count];
    if (a < b && a < c) triangles.push([cycle[a], cycle[b], cycle[c]]);
  }
  return triangles;
}

/** Collinear images are one circle. Its two sides are fans from different vertices, so they share no diagonal. */
function coverBothSides(xy: Float64Array): number[][] {
  const line = Array.from({ length: xy.length / 2 }, (_, v) => v).sort((a, b) =>
    precedes(xy, a, b) ? -1 : 1,
  );
  const turned = [...line.slice(1), line[0]];
  return line.slice(2).flatMap((_, i) => [
    [line[0], line[i + 1], line[i + 2]],
    [turned[0], turned[i + 2], turned[i + 1]],
  ]);
}

/** For three or more vertices. Afterwards an unused triangle has every corner at `INFINITE`, and no other has any. */
export function closeMesh({ xy, corners, twins }: Mesh): void {
  const count = xy.length / 2;
  const free: number[] = [];
  /** Half-edges that lack a twin, by their ends. */
  const open = new Map<number, number>();
  const following = new Map<number, number>();
  for (let first = 0; first < corners.length; first += 3) {
    if ((corners[first] | corners[first + 1] | corners[first + 2]) >= 0) continue;
    free.push(first);
    for (let edge = first; edge < first + 3; edge++) {
      const [from, to] = [corners[edge], corners[nextEdge(edge)]];
      if ((from | to) < 0 || corners[previousEdge(twins[edge])] === INFINITE) continue;
      following.set(from, to);
      open.set(to * count + from, twins[edge]);
    }
  }
  for (const first of free) setTriangle(corners, first, INFINITE, INFINITE, INFINITE);
  const cycle = [...following.keys()];
  for (let i = 1; i < cycle.length; i++) cycle[i] = following.get(cycle[i - 1]) as number;

  for (const [a, b, c] of cycle.length > 0 ? cover(xy, cycle) : coverBothSides(xy)) {
    const first = free.pop() as number;
    setTriangle(corners, first, a, b, c);
    for (let edge = first; edge < first + 3; edge++) {
      const [from, to] = [corners[edge], corners[nextEdge(edge)]];
      const twin = open.get(to * count + from);
      if (twin === undefined) open.set(from * count + to, edge);
      else bond(twins, edge, twin);
    }
  }
}
