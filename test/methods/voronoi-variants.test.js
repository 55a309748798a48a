import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { answerInParts } from '../support/in-parts.js';
import { runs, seeded } from '../support/random.js';
import { answerOf, assertSameAnswer } from '../support/server.js';
import { gridCorners, gridPoints, PLACEMENTS, spanned } from '../support/sites.js';
import { checkOnLattice, checkVerticesNear } from '../support/square-metrics.js';
import { checkDiagram, checkTiling } from '../support/voronoi.js';

const include = ['neighbors', 'centroids', 'edges'];
const parts = fc.integer({ min: 2, max: 6 });
const corners = fc.option(gridCorners, { freq: 2 });

/** The answer in `count` parts, which must be the answer in one. The hull needs four distinct sites a part. */
async function answer(body, count) {
  const distinct = new Set(body.points.map(String)).size;
  const result = await answerInParts(
    'voronoi',
    body,
    body.metric ? count : Math.max(1, Math.min(count, distinct >> 2)),
  );
  assertSameAnswer(await answerInParts('voronoi', body, 1), result);
  return result;
}

/** Runs `check` on grid points in each placement, with a box or without. */
function eachPlacement(count, extra, check) {
  test.each(Object.entries(PLACEMENTS))('%s', (_, place) =>
    fc.assert(
      fc.asyncProperty(gridPoints, corners, parts, extra, (grid, ends, split, value) => {
        const body = { points: grid.map(place), bbox: ends ? spanned(ends.map(place)) : undefined, include };
        return check(body, split, value, place);
      }),
      runs(count),
    ),
  );
}

describe('inversion gives the bytes that insertion does', () => {
  eachPlacement(8, fc.constant(null), async (body, split) => {
    const result = await answer({ ...body, method: 'inversion' }, split);
    expect(result.method).toBe('inversion');
    expect(JSON.stringify(answerOf(result))).toBe(
      JSON.stringify(answerOf(await answerInParts('voronoi', body, 1))),
    );
  });
});

describe('farthest-site cells agree with brute force', () => {
  eachPlacement(4, fc.constant(null), async (body, split) => {
    checkDiagram(body.points, await answer({ ...body, farthest: true }, split), { farthest: true });
  });
});

describe('power cells agree with brute force', () => {
  const small = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 24, maxLength: 24 });

  eachPlacement(4, small, async (body, split, numbers, place) => {
    const step = Math.min(1e300, Math.max(5e-324, (place([1, 0])[0] - place([0, 0])[0]) ** 2));
    const weights = body.points.map((_, i) => numbers[i] * step);
    checkDiagram(body.points, await answer({ ...body, weights }, split), { weights });
  });

  test('where many sites lift onto one plane or line, and tie there', () =>
    fc.assert(
      fc.asyncProperty(
        gridPoints,
        fc.constantFrom(0, 1, 6),
        small,
        corners,
        parts,
        async (grid, rows, numbers, ends, split) => {
          const points = grid.map(([x, y]) => (rows === 0 ? [3, x] : [x, Math.min(y, rows)]));
          const weights = points.map(([x, y], i) => (x - 3) ** 2 + (y - 2) ** 2 + Math.trunc(numbers[i] / 4));
          const bbox = ends ? spanned(ends) : undefined;
          checkDiagram(points, await answer({ points, weights, bbox, include }, split), { weights });
        },
      ),
      runs(40),
    ));
});

describe.each(['manhattan', 'chebyshev'])('%s cells agree with brute force', (metric) => {
  const shown = ['neighbors', 'centroids'];

  test('on every piece of ground, with ties to the lower index', () =>
    fc.assert(
      fc.asyncProperty(
        gridPoints,
        corners,
        fc.integer({ min: 1, max: 24 }),
        parts,
        async (grid, ends, count, split) => {
          const points = grid.slice(0, count);
          const bbox = (ends && spanned(ends)) ?? [-2, -2, 8, 8];
          const result = await answer({ points, bbox, metric, include: shown }, split);
          checkTiling(result);
          checkOnLattice(points, metric, result);
        },
      ),
      runs(40),
    ));

  test('among enough sites for the searches to prune', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom(1, 2, 5), async (seed, step) => {
        const random = seeded(seed);
        const points = Array.from({ length: 120 }, () =>
          [step, 1].map((k) => k * Math.floor((16 * random()) / k)),
        );
        const result = await answer({ points, bbox: [1, -2, 17, 14], metric, include: shown }, 3);
        checkTiling(result);
        checkOnLattice(points, metric, result);
      }),
      runs(2),
    ));

  eachPlacement(3, fc.constant(null), async (body, split) => {
    const result = await answer({ ...body, metric, include: shown }, split);
    checkTiling(result);
    checkVerticesNear(body.points, metric, result);
  });
});
