import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planGrid } from '../../../dist/geometry/overlay/grid.js';
import { Tuples } from '../../../dist/geometry/overlay/tuples.js';
import { checkIntersections } from '../../support/overlay.js';
import { jitter, mapPoints, path, rotation, shortSegments, times } from '../../support/overlay-inputs.js';
import { runs, seeded } from '../../support/random.js';
import { intersect } from './drive.js';

async function check(request) {
  const found = await intersect(request);
  checkIntersections(request, found);
  return found.length;
}

const point = fc.tuple(fc.integer({ min: -3, max: 4 }), fc.integer({ min: -3, max: 4 }));
const segments = fc.array(fc.tuple(point, point), { minLength: 1, maxLength: 24, size: 'max' });

describe('segments match exact brute force', () => {
  test.each([
    ['on a small grid', () => (p) => p],
    ['on that grid rotated', (random) => rotation(random() * 7)],
    ['shifted by a few ulps', (random) => jitter(random, 3)],
    ['on map coordinates', () => (p) => [4.5e6 + 0.1 * p[0], 5.4e6 + 0.1 * p[1]]],
  ])('%s', (_, mover) =>
    fc.assert(
      fc.asyncProperty(segments, fc.option(segments), fc.nat(), (first, second, seed) => {
        const move = mover(seeded(seed));
        return check({ segments: mapPoints(first, move), others: second && mapPoints(second, move) }).then(
          () => {},
        );
      }),
      runs(50),
    ),
  );

  test.each([5e-324, 1e-320, 1e-300, 1e-160, 1e160, 4.4e307])('at a scale of %d', (scale) =>
    fc.assert(
      fc.asyncProperty(segments, async (input) => {
        await check({ segments: mapPoints(input, (p) => p.map((value) => value * scale)) });
      }),
      runs(4),
    ),
  );
});

describe('data that a plain uniform grid handles badly', () => {
  const random = seeded(5 + runs(1).seed);
  const shrunk = (input, scale, at) => mapPoints(input, (p) => p.map((value) => at + value * scale));
  const whole = (limit) => Math.floor(random() * limit);
  const spokes = (x, y) =>
    times(50, (i) => [1, -1].map((r) => [x + r * Math.cos(i / 16), y + r * Math.sin(i / 16)]));
  test.each([
    [
      'long segments among short ones',
      [...shortSegments(random, 600, 0.02), ...shortSegments(random, 30, 1)],
    ],
    [
      'clusters within clusters',
      [1, 1e-4, 1e-9, 1e-14].flatMap((s) => shrunk(shortSegments(random, 130, 0.1), s, 0.5)),
    ],
    [
      'a long segment through a tiny cluster',
      [...shrunk(shortSegments(random, 200, 0.1), 1e-40, 0), path(-1, -1, 1, 1)],
    ],
    ['sizes over hundreds of binades', times(150, (i) => path(3 ** -i, 0, 0, 3 ** -i * (1 + 5 * (i % 2))))],
    ['hatching', [...times(400, (i) => path(i / 400, 0, 1 + i / 400, 1)), ...shortSegments(random, 20, 0.1)]],
    ['spokes through the origin', spokes(0, 0)],
    ['spokes through nearly one point', spokes(0.3, 0.7)],
    ['one line', times(200, (i) => path(i, 7, i + (i % 3), 7))],
    ['repeats and points', times(90, (i) => (i % 2 ? path(0, 0, 2, 2) : path(1, 1, 1, 1)))],
    [
      'ends on cell borders',
      times(500, () => [whole(33), whole(33)]).map(([x, y]) =>
        path(x, y, x + whole(5) - 2, y + whole(5) - 2),
      ),
    ],
  ])('%s', async (_, input) => {
    expect(await check({ segments: input })).toBeGreaterThan(10);
    await check({ segments: input.filter((_, i) => i % 3), others: input.filter((_, i) => i % 3 === 0) });
  });
});

test('a crossing midway between two floats goes to the even one', async () => {
  const [{ point }] = await intersect({ segments: [path(1, 0, 1 + 2 ** -52, 2), path(0, 1, 3, 1)] });
  expect(point).toEqual([1, 1]);
  const [odd] = await intersect({ segments: [path(1, 0, 1 + 3 * 2 ** -52, 2), path(0, 1, 3, 1)] });
  expect(odd.point).toEqual([1 + 2 ** -51, 1]);
});

test.each([2, 3, 5, 1000])('an edge enters few cells on average when one in %d is long', (period) => {
  const input = shortSegments(seeded(1), 30_000, 1e-6).map((ends, i) =>
    i % period === 1 ? path(0, 0, 1, 1) : ends,
  );
  const edges = { xy: Float64Array.from(input.flat(2)), ids: Int32Array.from(input, (_, i) => 2 * i) };
  const frame = planGrid(edges);
  const tuples = new Tuples();
  tuples.add(frame, edges, 0, frame.rows - 1);
  expect(tuples.length).toBeLessThan(5 * input.length);
});
