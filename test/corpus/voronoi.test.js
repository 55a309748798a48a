import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { triangulate } from '../../dist/methods/delaunay.js';
import { checkMesh } from '../support/delaunay.js';
import { validityOf } from '../support/geos.js';
import { SplittingExecutor } from '../support/in-parts.js';
import { useServer } from '../support/server.js';
import { checkLargeDiagram } from '../support/voronoi.js';

const server = useServer();
const read = (...path) => readFileSync(join(process.env.CORPUS, ...path));
const fixtures = readdirSync(join(process.env.CORPUS, 'delaunator')).filter((name) => name.endsWith('.json'));

test('the 891 airports tile their box, and keep their properties', async () => {
  const file = read('natural-earth', 'ne_10m_airports.json');
  const airports = JSON.parse(file).features;
  const result = await server.ok('/v1/voronoi?format=json', file);
  expect(result.cells.filter((cell) => cell.area > 0)).toHaveLength(891);
  checkLargeDiagram(
    airports.map(({ geometry }) => geometry.coordinates),
    result,
  );

  const { features } = await server.ok('/v1/voronoi', file);
  expect(features.map(({ properties }) => properties)).toEqual(
    airports.map(({ properties }, i) => ({ ...properties, site_index: i, cell_area: result.cells[i].area })),
  );
  expect(new Set(features.map(({ geometry }) => validityOf([geometry.coordinates])))).toEqual(
    new Set(['Valid Geometry']),
  );
});

test("delaunator's fixtures are there", () => expect(fixtures.length).toBeGreaterThanOrEqual(5));

test.each(fixtures.flatMap((name) => [1, 1e-9, 1e9].map((scale) => [name, scale])))(
  '%s times %d',
  async (name, scale) => {
    const points = JSON.parse(read('delaunator', name)).map(([x, y]) => [x * scale, y * scale]);
    checkMesh(
      points,
      await triangulate(new SplittingExecutor(4), {
        coordinates: Float64Array.from(points.flat()),
        dimension: 2,
      }),
    );
    checkLargeDiagram(points, await server.ok('/v1/voronoi', points));
  },
);
