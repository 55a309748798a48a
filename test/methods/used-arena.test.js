import { afterEach, expect, test } from 'vitest';
import { createArena, useArena } from '../../dist/base/memory.js';
import { answerInParts } from '../support/in-parts.js';
import { seeded } from '../support/random.js';

/** With repeats and a skipped point, which leave gaps in the methods' arrays. */
function sites(dimension) {
  const random = seeded(5);
  const points = Array.from({ length: 60 }, () =>
    Array.from({ length: dimension }, () => Math.floor(9 * random())),
  );
  return { points: points.with(7, null), invalid: 'skip', include: ['neighbors'] };
}

afterEach(() => useArena(null));

test.each([
  ['Delaunay triangles', 'triangulation', sites(2)],
  ['funnel triangles', 'triangulation', { ...sites(2), method: 'funnel' }],
  ['tetrahedra', 'triangulation', sites(3)],
  ['planar cells', 'voronoi', sites(2)],
  ['Manhattan cells', 'voronoi', { ...sites(2), metric: 'manhattan' }],
  ['spherical cells', 'voronoi', { ...sites(2), surface: 'sphere' }],
  ['cells in 3-D', 'voronoi', sites(3)],
])('%s do not depend on what an earlier request left in memory', async (_, operation, body) => {
  const answer = async () => ({ ...(await answerInParts(operation, body, 3)), timing: null });
  const fresh = await answer();
  const arena = createArena(2 ** 20);
  new Int32Array(arena.buffer, 64).set(new Int32Array(2 ** 18 - 16).map((_, i) => i % 7));
  useArena({ ...arena, dirty: 2 ** 20 });
  expect(await answer()).toEqual(fresh);
  expect(arena.used[0]).toBeGreaterThan(1);
});
