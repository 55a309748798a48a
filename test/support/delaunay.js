/** Checks a planar Delaunay mesh in exact arithmetic. It shares no code with src/. */
import assert from 'node:assert/strict';
import { det, dot, integerRows, minus } from './exact.js';

/**
 * Checks that the mesh is closed, that its real triangles are counter-clockwise and locally Delaunay, and that its
 * hull is convex. Returns the triangles by input index, in one order.
 */
export function checkMesh(points, { corners, twins, sites }) {
  const { rows } = integerRows(Array.from(sites, (site) => points[site]));
  const next = (edge) => edge - (edge % 3) + ((edge + 1) % 3);
  const turn = (a, b, c) => det([minus(rows[b], rows[a]), minus(rows[c], rows[a])]);
  assert.equal(sites.length, new Set(points.map(String)).size);
  const triangles = [];
  let used = 0;
  for (let edge = 0; edge < corners.length; edge++) {
    const [a, b, c] = [edge, next(edge), next(next(edge))].map((e) => corners[e]);
    if (a < 0 && b < 0 && c < 0) continue;
    used++;
    const twin = twins[edge];
    assert.deepEqual([twins[twin], corners[twin], corners[next(twin)]], [edge, b, a]);
    const d = corners[next(next(twin))];
    if (b < 0) assert(turn(c, a, d) <= 0n, 'the hull is not convex');
    if (Math.min(a, b, c) < 0) continue;
    assert(turn(a, b, c) > 0n, 'a triangle is not counter-clockwise');
    if (sites[a] < Math.min(sites[b], sites[c])) triangles.push(`${sites[a]} ${sites[b]} ${sites[c]}`);
    if (d < 0) continue;
    const lifted = [a, b, c].map((v) => minus(rows[v], rows[d])).map((row) => [...row, dot(row, row)]);
    assert(det(lifted) <= 0n, 'an edge is not Delaunay');
  }
  assert.equal(used, 3 * (2 * sites.length - 2));
  if (sites.length > 1) assert.equal(new Set(corners).size, sites.length + 1, 'a point is not used');
  return triangles.sort();
}
