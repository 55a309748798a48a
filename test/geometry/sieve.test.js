import fc from 'fast-check';
import { expect, test } from 'vitest';
import { incrementalHull } from '../../dist/geometry/hull/incremental.js';
import { buildSieve } from '../../dist/geometry/hull/sieve.js';
import { sift } from '../../dist/geometry/hull/sift.js';
import { runs, seeded } from '../support/random.js';

const RADIUS = 2 ** 20;
const COUNT = 600;

/** A cross-polytope's corners, then whole points whose sizes sum to `RADIUS`, which lie exactly on it, then points well inside. */
function diamond(dimension, random) {
  const axes = [...Array(dimension).keys()];
  const corners = axes.flatMap((axis) =>
    [RADIUS, -RADIUS].map((end) => axes.map((other) => (other === axis ? end : 0))),
  );
  const atDistance = (distance) => {
    // Coarse cuts fall on the walls of cells.
    const step = random() < 0.5 ? 1 : distance / 8;
    const cuts = axes.slice(1).map(() => step * Math.round((random() * distance) / step));
    const ends = [0, ...cuts.sort((a, b) => a - b), distance];
    return axes.map((axis) => (ends[axis + 1] - ends[axis]) * (random() < 0.5 ? -1 : 1));
  };
  const layer = (distance) => Array.from({ length: COUNT }, () => atDistance(distance));
  return [...corners, ...layer(RADIUS), ...layer(RADIUS / 8)];
}

test.each([
  [2, 5],
  [3, 4],
  [4, 3],
  [5, 2],
])('the %i-D sieve keeps every point on its hull', (dimension, bits) => {
  const perAxis = (values) => fc.array(values, { minLength: dimension, maxLength: dimension });
  const stretches = perAxis(fc.integer({ min: 500, max: 1000 }));
  const shifts = perAxis(
    fc.oneof(
      fc.constant(0),
      fc.integer().map((shift) => 512 * shift),
    ),
  );
  const property = (seed, stretch, shift, exponent) => {
    // Each step is exact, so the points stay on the facets.
    const rows = diamond(dimension, seeded(seed)).map((row) =>
      row.map((value, axis) => (value * stretch[axis] + shift[axis]) * 2 ** exponent),
    );
    const points = { coordinates: Float64Array.from(rows.flat()), dimension };
    const hull = incrementalHull(points, Int32Array.from(Array(2 * dimension).keys()), Infinity);
    const kept = sift(points, { ids: null, start: 0, end: rows.length }, buildSieve(points, hull, bits));
    const onHull = rows.length - COUNT;
    expect([...kept.subarray(0, onHull)]).toEqual([...Array(onHull).keys()]);
    // With only four cells a side, one plane cannot stand for facets that differ this much.
    if (bits > 2) expect(kept).toHaveLength(onHull);
  };
  fc.assert(fc.property(fc.nat(), stretches, shifts, fc.integer({ min: -60, max: 60 }), property), runs(15));
});
