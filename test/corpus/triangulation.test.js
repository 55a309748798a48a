import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assertSameAnswer, useServer } from '../support/server.js';
import { checkTriangulation } from '../support/triangulation.js';

const PATH = '/v1/triangulation?include=neighbors';
const server = useServer();
const folder = join(process.env.CORPUS, 'delaunator');
const fixtures = readdirSync(folder).filter((name) => name.endsWith('.json'));

test("delaunator's fixtures are there", () => expect(fixtures.length).toBeGreaterThanOrEqual(5));

test.each(fixtures.flatMap((name) => [1, 1e-9, 1e9].map((scale) => [name, scale])))(
  '%s times %d, by every method',
  async (name, scale) => {
    const points = JSON.parse(readFileSync(join(folder, name))).map(([x, y]) => [x * scale, y * scale]);
    checkTriangulation(points, await server.ok(PATH, points));

    const funnel = await server.ok(PATH, { points, method: 'funnel' });
    checkTriangulation(points, funnel);
    const sorted = await server.ok(PATH, { points, method: 'funnel', funnelMerge: 'global-sort' });
    assertSameAnswer(sorted, funnel);

    // Edges of the funnel triangulation are long, and never cross.
    const edges = funnel.simplices.filter((_, i) => i % 7 === 0).map(([a, b]) => [a, b]);
    checkTriangulation(points, await server.ok(PATH, { points, edges }), edges);
  },
);
