import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { voronoi } from '../../dist/operations/voronoi/operation.js';
import { validityOf } from '../support/geos.js';
import { answerText, assertSameAnswer, timingOf, useLimitedServer, useServer } from '../support/server.js';
import { largeInputs } from '../support/sites.js';
import { checkDiagram, checkLargeDiagram } from '../support/voronoi.js';

const CASES = JSON.parse(readFileSync(new URL('voronoi-cases.json', import.meta.url)));
const PATH = '/v1/voronoi';
const ALL = `${PATH}?include=neighbors,centroids,edges`;
const server = useServer({ workers: 3 });
const limited = useLimitedServer();

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const feature = (coordinates, rest) => ({
  type: 'Feature',
  geometry: coordinates && { type: 'Point', coordinates },
  ...rest,
});
const collection = (...features) => ({ type: 'FeatureCollection', features });

function expectValid({ features }) {
  for (const { geometry } of features.filter((each) => each.geometry)) {
    expect(validityOf(geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates)).toBe(
      'Valid Geometry',
    );
  }
}

describe('inputs that broke other libraries', () => {
  test.each(Object.entries(CASES))('%s', async (_, body) => {
    const result = await server.ok(ALL, body);
    checkDiagram(body.points, result);
    expect(result.cells.every((cell) => cell.polygons.length === 1 || 'duplicateOf' in cell)).toBe(true);
    expectValid(await server.ok(`${PATH}?format=geojson`, body));
  });

  test('the cell beside the gap has five corners, one of which is truly an edge of three ulps', async () => {
    const { cells, vertices } = await server.ok(ALL, CASES.gap);
    const ring = cells[3].polygons[0][0].map((i) => vertices[i]);
    expect(new Set(ring.map((point) => String(point.map(Math.round)))).size).toBe(5);
    expect(ring.slice(2, 4)).toEqual([
      [594.5, 702.0561807286552],
      [594.5, 702.0561807286555],
    ]);
    expect(cells[3].neighbors).toEqual([0, 1, 4, 5, 6]);
  });

  test("a rectangle's four cells share one vertex", async () => {
    const { cells, vertices } = await server.ok(ALL, CASES.rectangle);
    const common = [...vertices.keys()].filter((i) =>
      cells.slice(0, 4).every((cell) => cell.polygons[0][0].includes(i)),
    );
    expect(common.map((i) => vertices[i])).toEqual([
      [expect.closeTo(44.46365, 12), expect.closeTo(184.1547, 12)],
    ]);
    expect(cells.map((cell) => cell.neighbors)).toEqual([[1, 3], [0, 2], [1, 3], [0, 2], []]);
    expect(cells[4].duplicateOf).toBe(0);
  });
});

describe('small diagrams', () => {
  test('the documented example', async () => {
    const { timing: _, ...result } = await server.ok(PATH, voronoi.example.request);
    expect(result).toEqual(voronoi.example.response);
  });

  test('the default box', async () => {
    expect((await server.ok(PATH, [[3, 4]])).bbox).toEqual([2, 3, 4, 5]);
    expect(
      (
        await server.ok(PATH, [
          [0, 0],
          [10, 5],
        ])
      ).bbox,
    ).toEqual([-1, -1, 11, 6]);
    checkDiagram([[1e300, 0]], await server.ok(ALL, [[1e300, 0]]));
  });

  test('a bisector along a side of the box makes no neighbours', async () => {
    const { cells, edges } = await server.ok(`${ALL}&bbox=0,0,2,2`, [
      [-1, 1],
      [1, 1],
    ]);
    expect(cells).toEqual([
      { site: 0, polygons: [], area: 0, neighbors: [], centroid: null },
      { site: 1, polygons: [[[0, 1, 2, 3]]], area: 4, neighbors: [], centroid: [1, 1] },
    ]);
    expect(edges).toEqual([{ sites: [0, 1], kind: 'line', from: [0, 1], direction: [0, 1] }]);
  });

  test('-0 repeats 0, and duplicates=repeat gives the cell again', async () => {
    const { cells } = await server.ok(`${ALL}&duplicates=repeat`, '[[0,0],[2,0],[-0,0]]');
    expect(cells[2]).toEqual({ ...cells[0], site: 2, duplicateOf: 0 });
    expect(cells[1].neighbors).toEqual([0]);
  });

  test('skipped points keep their index', async () => {
    const points = [null, [0, 0], null, [2, 1]];
    const result = await server.ok(`${ALL}&invalid=skip`, points);
    checkDiagram(points, result);
    expect(codes(result)).toEqual(['points-skipped']);
  });

  test('what overflows is null, with a warning', async () => {
    const wide = await server.ok(PATH, [
      [0, 0],
      [1e200, 1e200],
    ]);
    expect([wide.cells[0].area, codes(wide)]).toEqual([null, ['measure-overflow']]);
    const flat = await server.ok(ALL, [
      [-1, 0],
      [1, 0],
      [0, 1e-320],
    ]);
    expect([flat.edges[0].from, codes(flat)]).toEqual([[0, null], ['measure-overflow']]);
  });

  test.each([
    ['?bbox=0,0,1', [[0, 0]], 400, /minX, minY/],
    ['?bbox=0,0,0,1', [[0, 0]], 400, /below its maximum/],
    ['?dimension=4', [[0, 0, 0, 0]], 400, /2 or 3 dimensions/],
    ['', [[0, 0, 0, 0]], 400, /these have 4/],
    ['', [], 400, /no points/],
    ['?method=lattice', [[0, 0]], 400, /incremental/],
    ['?duplicates=repeat', new Array(5000).fill([0, 0]), 422, /repeated cells/],
    [
      '',
      {
        ...feature(null, { properties: { text: 'x'.repeat(9000) } }),
        geometry: { type: 'MultiPoint', coordinates: new Array(50).fill([0, 0]) },
      },
      422,
      /properties/,
    ],
  ])('a bad request is explained: %s %#', async (query, body, status, detail) => {
    const response = await limited.post(PATH + query, body);
    expect([response.status, response.body.detail]).toEqual([status, expect.stringMatching(detail)]);
  });
});

describe('GeoJSON', () => {
  test('features keep their order, ids and properties', async () => {
    const properties = { name: 'Zürich "\\</b>', nested: { site_index: 1 } };
    const body = collection(
      feature([1, 2], { id: 'a', properties }),
      feature(null, { id: 7 }),
      feature([3, 2], { properties: {} }),
      feature([1, 2], { properties: null }),
    );
    const result = await server.ok(`${PATH}?bbox=0,0,4,4`, JSON.stringify(body, null, 1));
    const square = (x) => ({
      type: 'Polygon',
      coordinates: [
        [
          [x, 0],
          [x + 2, 0],
          [x + 2, 4],
          [x, 4],
          [x, 0],
        ],
      ],
    });
    expect(result.features).toEqual([
      {
        type: 'Feature',
        id: 'a',
        properties: { ...properties, site_index: 0, cell_area: 8 },
        geometry: square(0),
      },
      { type: 'Feature', id: 7, properties: { site_index: 1, cell_area: 0 }, geometry: null },
      { type: 'Feature', properties: { site_index: 2, cell_area: 8 }, geometry: square(2) },
      { type: 'Feature', properties: { site_index: 3, cell_area: 0, duplicate_of: 0 }, geometry: null },
    ]);
    expect(codes(result)).toEqual(['points-skipped', 'planar-lon-lat']);
    voronoi.results.geojson.parse(result);
  });

  test('a name that the user has gains _1 in every feature, and their digits survive', async () => {
    const text = JSON.stringify(
      collection(
        feature([1, 2], { properties: { site_index: 'x', cell_area: 1 } }),
        feature([3, 2], { properties: { cell_area_1: 2 } }),
      ),
    );
    const { body, bytes } = await server.post(
      `${ALL}&bbox=0,0,4,4`,
      text.replace('"x"', '12345678901234567890').replace('site_index', 'site\\u005findex'),
    );
    expect(body.features[1].properties).toEqual({
      cell_area_1: 2,
      site_index_1: 1,
      cell_area_1_1: 8,
      neighbors: [0],
      centroid: [3, 2],
    });
    expect(bytes.toString()).toContain(':12345678901234567890,');
    expect(body.edges).toHaveLength(1);
  });

  test('planar-lon-lat needs GeoJSON in range, and no surface', async () => {
    expect(codes(await server.ok(`${PATH}?surface=plane`, feature([1, 2])))).toEqual([]);
    expect(codes(await server.ok(PATH, feature([1, 91])))).toEqual([]);
    expect(codes(await server.ok(PATH, [[1, 2]]))).toEqual([]);
    expect(codes(await server.ok(PATH, { points: feature([1, 2]) }))).toEqual(['planar-lon-lat']);
  });

  test.each(['ulps apart', 'turned grid', 'map grid', 'nearly cocircular', 'nearly collinear'])(
    'GEOS finds every cell valid: %s',
    async (name) => {
      expectValid(await server.ok(`${PATH}?format=geojson`, largeInputs(1500)[name]()));
    },
  );

  test('a cell that rounding pinches in two makes every geometry a MultiPolygon', async () => {
    const body = JSON.parse(readFileSync(new URL('voronoi-pinched.json', import.meta.url)));
    const { cells, ...rest } = await server.ok(ALL, body);
    checkDiagram(body.points, { cells, ...rest });
    expect(Math.max(...cells.map((cell) => cell.polygons.length))).toBe(2);
    const result = await server.ok(`${PATH}?format=geojson`, body);
    expect(
      result.features.map(({ geometry }) => geometry && [geometry.type, geometry.coordinates.length]),
    ).toEqual(cells.map(({ polygons: { length } }) => (length > 0 ? ['MultiPolygon', length] : null)));
    expectValid(result);
  });

  test('GEOS can refuse', () => {
    expect(
      validityOf([
        [
          [
            [0, 0],
            [1, 1],
            [1, 0],
            [0, 1],
            [0, 0],
          ],
        ],
      ]),
    ).toMatch(/Self-intersection/);
  });
});

describe('large inputs give the same bytes on 1, 2 and 3 workers', () => {
  const inputs = largeInputs(12500);
  const names = ['mostly repeats', 'decimal grid', 'ulps apart', 'cocircular', 'nearly cocircular'];
  test.each(names)('%s', async (name) => {
    const points = inputs[name]();
    const responses = await Promise.all(
      [1, 2, 3].map((workers) => server.succeed(`${ALL}&workers=${workers}`, points)),
    );
    expect(new Set(responses.map(answerText)).size).toBe(1);
    expect(
      responses.map((response) => timingOf(response).phases.find((phase) => phase.name === 'insert').tasks),
    ).toEqual([1, 2, 3]);
    checkLargeDiagram(points, responses[0].body);
  });

  test('auto is incremental, and the result fits its schema', async () => {
    const points = inputs.uniform().slice(0, 300);
    const result = await server.ok(`${ALL}&method=incremental`, points);
    assertSameAnswer(await server.ok(`${ALL}&method=auto`, points), result);
    expect(voronoi.results.json.parse(result)).toEqual(result);
  });
});
