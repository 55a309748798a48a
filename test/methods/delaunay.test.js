import Delaunator from 'delaunator';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { triangulate } from '../../dist/methods/delaunay.js';
import { checkMesh } from '../support/delaunay.js';
import { SplittingExecutor } from '../support/in-parts.js';
import { runs } from '../support/random.js';
import { gridPoints, largeInputs, PLACEMENTS } from '../support/sites.js';

async function trianglesOf(points, parts) {
  const coordinates = Float64Array.from(points.flat());
  return checkMesh(points, await triangulate(new SplittingExecutor(parts), { coordinates, dimension: 2 }));
}

test.each(Object.entries(PLACEMENTS))('one triangulation from any number of pieces: %s', (_, place) =>
  fc.assert(
    fc.asyncProperty(gridPoints, fc.integer({ min: 2, max: 9 }), async (grid, parts) => {
      const points = grid.map(place);
      expect(await trianglesOf(points, parts)).toEqual(await trianglesOf(points, 1));
    }),
    runs(12),
  ),
);

test.each(Object.entries(largeInputs(600)))('long seams: %s', async (_, make) => {
  expect(await trianglesOf(make(), 13)).toEqual(await trianglesOf(make(), 1));
});

test('points in general position get the triangles that delaunator finds', async () => {
  const points = largeInputs(2000).uniform();
  const { triangles } = Delaunator.from(points);
  const unordered = (corners) =>
    corners
      .map(Number)
      .sort((a, b) => a - b)
      .join(' ');
  const theirs = Array.from({ length: triangles.length / 3 }, (_, t) =>
    unordered([...triangles.subarray(3 * t, 3 * t + 3)]),
  );
  expect((await trianglesOf(points, 5)).map((text) => unordered(text.split(' '))).sort()).toEqual(
    theirs.sort(),
  );
});

test('points that differ only in their last digits are all used', async () => {
  // biome-ignore format: a table
  const points = [
    [0, 0], [0.05626429153399996, 0], [0.024093852080076722, 4.80267923973791e-18],
    [0.01379050745122589, 0.1463775332929564], [0.05177587092034522, 0.015468457826306506],
    [0.024093852080076705, -5.204170427930421e-18],
  ];
  expect(new Set((await trianglesOf(points, 1)).join(' ').split(' ')).size).toBe(6);
});
