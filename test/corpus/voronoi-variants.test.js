import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { geosUnionArea, isValidByGeos } from '../support/geos.js';
import { assertSameAnswer, useServer } from '../support/server.js';
import { checkTiling } from '../support/voronoi.js';

const server = useServer();
const read = (...path) => JSON.parse(readFileSync(join(process.env.CORPUS, ...path)));

test.each([
  {},
  { metric: 'manhattan' },
  { metric: 'chebyshev' },
  { weights: 'scalerank' },
  { farthest: true },
])("the airports' cells cover the countries, and are valid: %j", async (options) => {
  const points = read('natural-earth', 'ne_10m_airports.json');
  const clip = read('natural-earth', 'ne_110m_admin_0_countries.json');
  const { features } = await server.ok('/v1/voronoi?format=geojson', { points, clip, ...options });
  const area = features.reduce((sum, { properties }) => sum + properties.cell_area, 0);
  expect(area / geosUnionArea(clip.features.map(({ geometry }) => geometry))).toBeCloseTo(1, 9);
  expect(features.filter(({ geometry }) => geometry && !isValidByGeos(geometry))).toEqual([]);
});

test.each(readdirSync(join(process.env.CORPUS, 'delaunator')).filter((name) => name.endsWith('.json')))(
  '%s gives one answer by both methods, and every variant tiles',
  async (name) => {
    const points = read('delaunator', name);
    const ask = (options) => server.ok('/v1/voronoi', { points, ...options });
    assertSameAnswer(await ask({ method: 'inversion' }), await ask({}));
    const weights = points.map((_, i) => i % 3);
    for (const options of [{ farthest: true }, { weights }, { metric: 'manhattan' }, { metric: 'chebyshev' }])
      checkTiling(await ask(options));
  },
);
