import fc from 'fast-check';
import { describe, test } from 'vitest';
import { answerInParts } from '../support/in-parts.js';
import { runs } from '../support/random.js';
import { assertSameAnswer } from '../support/server.js';
import { gridCorners, gridPoints, PLACEMENTS, spanned } from '../support/sites.js';
import { checkDiagram } from '../support/voronoi.js';

const include = ['neighbors', 'centroids', 'edges'];

async function check(points, bbox, parts) {
  const result = await answerInParts('voronoi', { points, bbox, include }, parts);
  checkDiagram(points, result);
  assertSameAnswer(await answerInParts('voronoi', { points, bbox, include }, 1), result);
}

const parts = fc.integer({ min: 2, max: 6 });

describe('cells agree with brute force, however the work is split', () => {
  test.each(Object.entries(PLACEMENTS))('%s', (_, place) =>
    fc.assert(
      fc.asyncProperty(gridPoints, fc.option(gridCorners, { freq: 2 }), parts, (points, corners, count) =>
        check(points.map(place), corners ? spanned(corners.map(place)) : undefined, count),
      ),
      runs(25),
    ),
  );

  test('slivers: sites a few ulps apart in a wide box', () => {
    const reach = fc.constantFrom(1e-15, 1e-14, 1e-13, 1e-8, 0.7, 1e3);
    return fc.assert(
      fc.asyncProperty(
        gridPoints,
        fc.tuple(reach, reach, reach, reach),
        parts,
        (points, [a, b, c, d], count) =>
          check(points.map(PLACEMENTS['ulps apart']), [1 - a, 3 - b, 1 + c, 3 + d], count),
      ),
      runs(100),
    );
  });

  test('slivers: sites far closer than the ulps of their box', () => {
    const scale = fc.constantFrom(1e-17, 1e-16, 3e-16, 1e-15);
    return fc.assert(
      fc.asyncProperty(gridPoints, gridPoints, scale, parts, (close, far, step, count) => {
        const line = close.map(([x, y]) => [3 * x * step, (x + y / 1e16) * step]);
        return check(
          [...line, ...far.slice(0, 6).map(([x, y]) => [x / 3 - 1, y / 3 - 1])],
          [-1.1, -1.2, 1.3, 1.4],
          count,
        );
      }),
      runs(60),
    );
  });
});
