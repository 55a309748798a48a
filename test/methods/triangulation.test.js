import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { canonicalTriangulation } from '../../dist/methods/triangulation/canonical.js';
import { delaunayTriangulation } from '../../dist/methods/triangulation/delaunay.js';
import { degeneratePoints } from '../support/degenerate-points.js';
import { answerInParts, SplittingExecutor } from '../support/in-parts.js';
import { runs, seeded } from '../support/random.js';
import { assertSameAnswer } from '../support/server.js';
import { largeInputs } from '../support/sites.js';
import { latticePoints, spaceInputs, uniformPoints } from '../support/space-points.js';
import { checkTriangulation, edgesCross } from '../support/triangulation.js';

const run = (body, parts = 1) => answerInParts('triangulation', { ...body, include: ['neighbors'] }, parts);

/** Each simplex as the places of its corners, which no order of the input changes. */
const shapesOf = (points, { simplices }) =>
  simplices
    .map((ids) =>
      ids
        .map((i) => String(points[i]))
        .sort()
        .join(' '),
    )
    .sort();

async function simplicesOn(workers, points) {
  const executor = Object.assign(new SplittingExecutor(workers), { workers });
  const input = { coordinates: Float64Array.from(points.flat()), dimension: 3 };
  const raw = await delaunayTriangulation(executor, input, null, Infinity);
  return (await canonicalTriangulation(executor, raw, false)).simplices.join();
}

describe('delaunay', () => {
  test.each([
    [2, 30, 60],
    [3, 24, 80],
    [4, 14, 30],
    [5, 11, 12],
    [6, 11, 6],
    [7, 11, 4],
    [8, 11, 4],
  ])('degenerate points in %d-D get one triangulation, in any order', (dimension, length, count) =>
    fc.assert(
      fc.asyncProperty(degeneratePoints(dimension, length), async (points) => {
        const result = await run({ points });
        checkTriangulation(points, result);
        const reversed = points.toReversed();
        expect(shapesOf(reversed, await run({ points: reversed }, 3))).toEqual(shapesOf(points, result));
      }),
      runs(count),
    ),
  );

  test.each([
    [4, 60],
    [5, 24],
    [6, 16],
    [7, 14],
    [8, 13],
  ])('uniform points in %d-D', async (dimension, count) => {
    const points = uniformPoints(count, dimension);
    checkTriangulation(points, await run({ points }));
  });

  test.each([6, 8])('cospherical corners of a %d-cube', async (dimension) => {
    const points = uniformPoints(dimension + 6, dimension, 3).map((point) =>
      point.map((x) => (x < 0.5 ? 0.1 : 0.7)),
    );
    const result = await run({ points });
    expect(result.affineDimension).toBe(dimension);
    checkTriangulation(points, result);
  });

  test.each([1, 0.1])('a 4-D grid of step %d', async (step) => {
    const points = latticePoints(3, 4, step);
    checkTriangulation(points, await run({ points }));
  });

  test.each(Object.entries(spaceInputs(220)))('3-D, however the curve is shared: %s', async (_, make) => {
    const points = make();
    const result = await run({ points });
    checkTriangulation(points, result);
    for (const workers of [2, 7]) expect(await simplicesOn(workers, points)).toBe(result.simplices.join());
  });

  test('two skew lines, whose tetrahedra outgrow the mesh', async () => {
    const points = Array.from({ length: 80 }, (_, i) => (i < 40 ? [i, 20, 0] : [20, i - 40, 9]));
    const result = await run({ points });
    expect(result.simplices).toHaveLength(39 * 39);
    checkTriangulation(points, result);
    expect(await simplicesOn(4, points)).toBe(result.simplices.join());
  });
});

describe('edges', () => {
  const pairs = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 10, size: 'max' });

  test('appear, in any order, unless two cross', () =>
    fc.assert(
      fc.asyncProperty(degeneratePoints(2, 30), pairs, async (points, drawn) => {
        const edges = [];
        for (const edge of drawn.map((pair) => pair.map((i) => i % points.length))) {
          if (!edges.some((other) => edgesCross(points, edge, other))) edges.push(edge);
          else
            await expect(run({ points, edges: [...edges, edge] })).rejects.toMatchObject({
              place: { pointer: `/edges/${edges.length}` },
            });
        }
        const result = await run({ points, edges });
        checkTriangulation(points, result, edges);
        const backward = edges.map((edge) => edge.toReversed()).reverse();
        assertSameAnswer(await run({ points, edges: backward }, 4), result);
      }),
      runs(80),
    ));

  test.each(Object.entries(largeInputs(300)))('long spokes through %s', async (_, make) => {
    const points = make();
    const random = seeded(2);
    const edges = Array.from({ length: 25 }, () => [7, Math.floor(random() * points.length)]);
    checkTriangulation(points, await run({ points, edges }), edges);
  });

  test('an edge that crosses every triangle at a vertex, and leaves its edge hanging', async () => {
    const points = [
      [-9, 0],
      [9, 0],
      [0, 0.25],
      [0, 1],
      [-1, -0.25],
      [1, -0.25],
      [0, -3],
    ];
    for (const edges of [
      [[0, 1]],
      [
        [2, 3],
        [0, 1],
      ],
    ])
      checkTriangulation(points, await run({ points, edges }), edges);
  });
});

describe('funnel', () => {
  async function checkFunnel(points, partitions) {
    const result = await run({ points, method: 'funnel', partitions });
    checkTriangulation(points, result);
    const sorted = await run({ points, method: 'funnel', partitions, funnelMerge: 'global-sort' }, 5);
    assertSameAnswer(sorted, result);
  }

  test('both merges give one triangulation of degenerate points', () =>
    fc.assert(
      fc.asyncProperty(degeneratePoints(2, 40), fc.integer({ min: 1, max: 12 }), checkFunnel),
      runs(120),
    ));

  test.each(Object.entries(largeInputs(300)))('%s', (_, make) => checkFunnel(make(), 13));

  test.each([() => 1, (k) => 1 + k / 9, (k) => 1 + (k - 3) ** 2 / 40])(
    'circles side by side, of radius %s',
    (radius) => {
      const points = Array.from({ length: 320 }, (_, i) => {
        const [k, angle] = [i % 8, (2 * Math.PI * (i >> 3)) / 40];
        return [5 * k + radius(k) * Math.cos(angle), radius(k) * Math.sin(angle)];
      });
      return checkFunnel(points, 8);
    },
  );
});
