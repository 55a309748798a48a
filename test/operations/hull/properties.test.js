import fc from 'fast-check';
import { expect, test } from 'vitest';
import { degeneratePoints, pointsJson } from '../../support/degenerate-points.js';
import { checkHull } from '../../support/hull-checker.js';
import { hullQueries } from '../../support/hull-queries.js';
import { runs } from '../../support/random.js';
import { answerText, useServer } from '../../support/server.js';

const server = useServer();

test.each([
  [2, 30, 60],
  [3, 30, 80],
  [4, 18, 30],
  [5, 14, 20],
  [7, 11, 6],
])('%i-D: every method gives the one exact hull of degenerate input', async (dimension, size, count) => {
  const property = fc.asyncProperty(
    degeneratePoints(dimension, size),
    fc.integer({ min: 1, max: 9 }),
    fc.nat(),
    async (points, parts, turn) => {
      const body = pointsJson(points);
      const post = (query) => server.succeed(`/v1/hull?include=simplices,neighbors,lattice&${query}`, body);
      const first = await post('method=incremental');
      const expected = answerText(first);
      checkHull(points, first.body);
      // Each run takes a seventh of the partition settings, in turn.
      const queries = hullQueries(dimension, parts).filter(
        (query, i) => !query.includes('partition') || (i + turn) % 7 === 0,
      );
      const answers = await Promise.all(queries.map(post));
      for (const [i, answer] of answers.entries()) expect(answerText(answer), queries[i]).toBe(expected);
    },
  );
  await fc.assert(property, runs(count));
});
