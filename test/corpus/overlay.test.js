import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { geosUnionArea, isValidByGeos } from '../support/geos.js';
import { checkIntersections, checkValid, exactArea } from '../support/overlay.js';
import { useServer } from '../support/server.js';

const POLYGONS = '/v1/polygons/boolean';
const server = useServer();
const file = (...names) => join(process.env.CORPUS, ...names);
const read = (...names) => JSON.parse(readFileSync(file(...names)));

const cases = readdirSync(file('polygon-clipping')).flatMap((name) =>
  ['union', 'intersection', 'difference', 'xor'].flatMap((op) => {
    const answer = [op, 'all'].find((stem) => existsSync(file('polygon-clipping', name, `${stem}.geojson`)));
    return answer ? [[name, op, answer]] : [];
  }),
);

test('the polygon-clipping suite is there', () => expect(cases.length).toBeGreaterThan(150));

test.each(cases)('polygon-clipping %s: %s', async (name, op, answer) => {
  const operands = read('polygon-clipping', name, 'args.geojson').features;
  const { geometry, area } = await server.ok(POLYGONS, { op, operands });
  checkValid(geometry.coordinates);
  expect(isValidByGeos(geometry)).toBe(true);
  const expected = read('polygon-clipping', name, `${answer}.geojson`).geometry.coordinates;
  // The suite's coordinates carry its own rounding: allow a strip a few last places wide along every ring.
  const rings = [...expected, ...geometry.coordinates].flat();
  const steps = rings.flatMap((ring) =>
    ring.slice(1).map(([x, y], i) => Math.hypot(x - ring[i][0], y - ring[i][1])),
  );
  const strip =
    2 ** -50 * Math.max(0, ...rings.flat(2).map(Math.abs)) * steps.reduce((sum, step) => sum + step, 0);
  expect(Math.abs(area - exactArea(expected))).toBeLessThanOrEqual(strip);
});

test('the countries dissolve into valid land with the area that GEOS finds, and keep their vertices', async () => {
  const name = ['natural-earth', 'ne_110m_admin_0_countries.json'];
  const { geometry, properties } = await server.ok(`${POLYGONS}?op=union`, readFileSync(file(...name)));
  checkValid(geometry.coordinates);
  expect(isValidByGeos(geometry)).toBe(true);
  const countries = read(...name).features.map((feature) => feature.geometry);
  expect(properties.area / geosUnionArea(countries)).toBeCloseTo(1, 12);
  const given = new Set(
    countries.flatMap(({ type, coordinates }) => coordinates.flat(type === 'Polygon' ? 1 : 2).map(String)),
  );
  const points = geometry.coordinates.flat(2);
  expect(points.filter((point) => given.has(String(point))).length).toBeGreaterThan(0.99 * points.length);
});

test('land and countries satisfy the identity of areas', async () => {
  const operands = ['ne_110m_land.json', 'ne_110m_admin_0_countries.json'].map((name) =>
    read('natural-earth', name),
  );
  const area = async (op, ...given) => {
    const result = await server.ok(POLYGONS, { op, operands: given });
    expect(isValidByGeos(result.geometry)).toBe(true);
    return result.area;
  };
  const [a, b] = [await area('union', operands[0]), await area('union', operands[1])];
  const [or, and] = [await area('union', ...operands), await area('intersection', ...operands)];
  expect(or + and).toBeCloseTo(a + b, 8);
  expect(await area('xor', ...operands)).toBeCloseTo(or - and, 8);
});

test('rivers against borders match exact brute force', async () => {
  const [segments, others] = ['ne_110m_rivers_lake_centerlines.json', 'ne_110m_admin_0_countries.json'].map(
    (name) => read('natural-earth', name),
  );
  const depth = { LineString: -1, MultiLineString: 0, Polygon: 0, MultiPolygon: 1 };
  const edgesOf = ({ features }) =>
    features
      .flatMap(({ geometry }) => [geometry.coordinates].flat(depth[geometry.type] + 1))
      .flatMap((points) => points.slice(1).map((point, i) => [points[i], point]));
  const { intersections } = await server.ok('/v1/segments/intersections', { segments, others });
  expect(intersections.length).toBeGreaterThan(10);
  checkIntersections(
    { segments: edgesOf(segments), others: edgesOf(others) },
    intersections.map(({ features: _, ...rest }) => rest),
  );
});
