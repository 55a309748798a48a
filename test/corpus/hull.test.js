import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkHull } from '../support/hull-checker.js';
import { hullMethods } from '../support/hull-queries.js';
import { answerOf, useServer } from '../support/server.js';

const server = useServer();
const read = (name) => readFileSync(join(process.env.CORPUS, name));
const files = Object.entries(JSON.parse(read('reference.json'))).filter(([name]) =>
  /^(quickhull3d|delaunator)\//.test(name),
);

test('there are files to run', () => expect(files.length).toBeGreaterThan(0));

test.each(files)('every method gives the exact hull of %s', async (name, { hullVolume }) => {
  const points = JSON.parse(read(name));
  const hull = answerOf(await server.ok('/v1/hull?include=simplices', read(name)));
  checkHull(points, hull);
  if (hullVolume) expect(hull.volume / hullVolume).toBeCloseTo(1, 9);
  for (const method of hullMethods(hull.dimension)) {
    expect(answerOf(await server.ok(`/v1/hull?include=simplices&method=${method}`, read(name)))).toEqual(
      hull,
    );
  }
});
