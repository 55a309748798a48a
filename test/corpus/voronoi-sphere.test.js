import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { useServer } from '../support/server.js';
import {
  areaOnSphere,
  checkGlobe,
  checkMap,
  covers,
  polygonsOf,
  sum,
  uniformPlaces,
} from '../support/sphere.js';

const server = useServer();
const read = (...path) => readFileSync(join(process.env.CORPUS, ...path));
const PATH = '/v1/voronoi?surface=sphere';
const PROBES = uniformPlaces(200, seeded(1));

const airportFile = read('natural-earth', 'ne_10m_airports.json');
const airports = JSON.parse(airportFile).features.map(({ geometry }) => geometry.coordinates);

test("the world's airports tile the sphere and the map", async () => {
  const result = await server.ok(`${PATH}&radius=1&format=json&include=neighbors`, airportFile);
  expect(result.cells.filter(({ area }) => area > 0)).toHaveLength(891);
  checkGlobe(airports, result);
  const drawn = await server.ok(`${PATH}&radius=1`, airportFile);
  checkMap(airports, drawn, PROBES);
  const { nearest } = await server.ok('/v1/nearest', {
    points: airports,
    queries: PROBES,
    surface: 'sphere',
  });
  expect(
    PROBES.filter((probe, i) => !covers(polygonsOf(drawn.features[nearest[i]].geometry), probe)),
  ).toEqual([]);
});

test("clipped to the world's land, they sum to its area", async () => {
  const clip = JSON.parse(read('natural-earth', 'ne_110m_land.json'));
  const { geometry } = await server.ok('/v1/polygons/boolean', { op: 'union', operands: [clip] });
  const drawn = await server.ok(`${PATH}&radius=1&format=geojson`, { points: airports, clip });
  checkMap(airports, drawn, PROBES, geometry.coordinates);
});

test('the US airports, as CSV and clipped to the United States, sum to its area and keep their columns', async () => {
  const csv = read('vega-datasets', 'airports.csv');
  const { features: countries } = JSON.parse(read('natural-earth', 'ne_110m_admin_0_countries.json'));
  const outline = countries.find(({ properties }) => properties.ADM0_A3 === 'USA').geometry;
  const form = new FormData();
  form.set('points', new Blob([csv]), 'airports.csv');
  form.set('clip', new Blob([JSON.stringify(outline)]), 'usa.geojson');
  const { features } = await server.ok(`${PATH}&format=geojson`, form);
  const rows = csv
    .toString()
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
  expect(features.map(({ properties }) => properties.iata)).toEqual(rows.map(([iata]) => iata));
  expect(features.find(({ properties }) => properties.iata === 'SFO').properties).toMatchObject({
    city: 'San Francisco',
    state: 'CA',
  });
  const area = sum(features.map(({ properties }) => properties.cell_area));
  expect(area / (6371008.8 ** 2 * areaOnSphere(outline.coordinates))).toBeCloseTo(1, 11);

  const sites = rows.map((row) => [Number(row.at(-1)), Number(row.at(-2))]);
  checkMap(sites, await server.ok(`${PATH}&format=geojson&radius=1`, form), PROBES, outline.coordinates);
});
