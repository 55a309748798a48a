import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { det, minus } from '../support/exact.js';
import { answerText, timingOf, useLimitedServer, useServer } from '../support/server.js';
import { latticePoints, spaceInputs, uniformPoints } from '../support/space-points.js';
import { checkTriangulation } from '../support/triangulation.js';

const PATH = '/v1/triangulation';
const CASES = JSON.parse(readFileSync(new URL('triangulation-cases.json', import.meta.url)));
const KITE = [
  [0, 0],
  [2, -1],
  [4, 0],
  [2, 1],
];
const server = useServer();

test.each(['delaunay', 'funnel'])(
  '%s drops no point that differs only in its last digits',
  async (method) => {
    const points = CASES['dropped-point'];
    const result = await server.ok(PATH, { points, method });
    checkTriangulation(points, result);
    expect(new Set(result.simplices.flat()).size).toBe(6);
  },
);

test('a grid of four cubes has five or six tetrahedra to each', async () => {
  const points = CASES['grid-tets'];
  const result = await server.ok(PATH, points);
  checkTriangulation(points, result);
  expect(result.simplices.length).toBeGreaterThanOrEqual(20);
  expect(result.simplices.length).toBeLessThanOrEqual(24);
  const rows = points.map((point) => point.map(BigInt));
  const volumes = result.simplices.map(([first, ...rest]) =>
    det(rest.map((i) => minus(rows[i], rows[first]))),
  );
  expect(volumes.reduce((a, b) => a + b)).toBe(6n * 2048n);
});

test('of four cocircular points, the last by (x, y) is kept off the diagonal', async () => {
  const { simplices } = await server.ok(PATH, [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ]);
  expect(simplices).toEqual([
    [0, 1, 3],
    [1, 2, 3],
  ]);
});

test('an edge replaces the Delaunay diagonal, and may name a repeat', async () => {
  expect((await server.ok(PATH, { points: KITE, edges: null })).simplices).toEqual([
    [0, 1, 3],
    [1, 2, 3],
  ]);
  const result = await server.ok(PATH, {
    points: [...KITE, [4, 0]],
    edges: [
      [0, 4],
      [2, 4],
    ],
  });
  expect(result.simplices).toEqual([
    [0, 1, 2],
    [0, 2, 3],
  ]);
});

test.each([
  [2, 'delaunay'],
  [2, 'funnel'],
  [3, 'delaunay'],
  [4, 'delaunay'],
])('skipped points keep their indices in %d-D by %s', async (dimension, method) => {
  const points = uniformPoints(12, dimension);
  const plain = await server.ok(PATH, { points, method });
  const result = await server.ok(PATH, {
    points: [new Array(dimension).fill(null), ...points],
    method,
    invalid: 'skip',
  });
  expect(result.simplices).toEqual(plain.simplices.map((ids) => ids.map((i) => i + 1)));
  expect(result).toMatchObject({ pointCount: 13, duplicates: [], warnings: [{ code: 'points-skipped' }] });
});

test('GeoJSON in gives a Feature for each triangle', async () => {
  const result = await server.ok(`${PATH}?include=neighbors`, {
    type: 'MultiPoint',
    coordinates: [...KITE, [0, 0]],
  });
  expect(result).toMatchObject({ type: 'FeatureCollection', pointCount: 5, duplicates: [[4, 0]] });
  expect(result.features).toHaveLength(2);
  expect(result.features[1]).toEqual({
    type: 'Feature',
    properties: { vertices: [1, 2, 3], neighbors: [-1, 0, -1] },
    geometry: { type: 'Polygon', coordinates: [[KITE[1], KITE[2], KITE[3], KITE[1]]] },
  });
});

test.each([
  [
    {
      points: KITE,
      edges: [
        [0, 2],
        [1, 3],
      ],
    },
    '/edges/1',
    /Edge 1 \(points 1 and 3\) crosses edge 0/,
  ],
  [{ points: KITE, edges: [[0, 4]] }, '/edges/0/1', /from 0 to 3/],
  [{ points: KITE, edges: [[0.5, 1]] }, '/edges/0/0', /whole number/],
  [{ points: KITE, edges: [[0, '1']] }, '/edges/0/1', /whole number/],
  [
    {
      points: KITE,
      edges: [
        [0, 1],
        [0, 1, 2],
      ],
    },
    '/edges/1',
    /pair/,
  ],
  [{ points: KITE, edges: [0, 1] }, '/edges/0', /pair/],
  [{ points: KITE, edges: {} }, '/edges', /array/],
  [{ points: [...KITE, [null, 1]], edges: [[0, 4]], invalid: 'skip' }, '/edges/0/1', /skipped/],
  [{ points: KITE, edges: [[0, 1]], method: 'funnel' }, '/edges', /method=delaunay/],
  [
    {
      points: [
        [0, 0, 0],
        [1, 1, 1],
      ],
      edges: [[0, 1]],
    },
    '/edges',
    /in the plane/,
  ],
  [{ points: [[0, 0, 0]], method: 'funnel' }, '/method', /in the plane/],
  [{ points: KITE, partitions: 2 }, '/partitions', /method=funnel/],
  [{ points: KITE, funnelMerge: 'local' }, '/funnelMerge', /method=funnel/],
  [{ points: uniformPoints(1, 9) }, '/points', /2 to 8/],
  [{ points: [] }, '/points', /no points/],
])('bad request %# is a 400 that names its place', async (body, pointer, detail) => {
  expect((await server.post(PATH, body)).body).toMatchObject({
    status: 400,
    pointer,
    detail: expect.stringMatching(detail),
  });
});

test.each([
  [
    '2-D',
    () => ({
      points: uniformPoints(20_000, 2),
      edges: [
        [0, 1],
        [1, 2],
      ],
    }),
  ],
  ['funnel', () => ({ points: latticePoints(140, 2, 0.1), method: 'funnel', funnelMerge: 'global-sort' })],
  ...['uniform', 'grid', 'clusters'].map((name) => [
    `3-D ${name}`,
    () => ({ points: spaceInputs(8000)[name]() }),
  ]),
])('two workers answer as one does: %s', async (_, make) => {
  const body = { ...make(), include: ['neighbors'] };
  const [one, two] = [await server.succeed(`${PATH}?workers=1`, body), await server.succeed(PATH, body)];
  expect(answerText(two) === answerText(one)).toBe(true);
  expect(timingOf(two).workers).toBe(2);
});

test.each([
  ['local', 'local-merge'],
  ['global-sort', 'global-sort'],
])('the funnel method reports its buckets, tangents and funnels: %s', async (funnelMerge, phase) => {
  const { timing } = await server.ok(PATH, { points: uniformPoints(8000, 2), method: 'funnel', funnelMerge });
  const counts = Object.fromEntries(timing.phases.map(({ name, counts }) => [name, counts]));
  expect(counts).toMatchObject({
    slabs: {},
    tangents: { tangents: 56 },
    funnels: { funnels: 14 },
    [phase]: {},
  });
  expect(counts.sort.sizes).toHaveLength(8);
  expect(counts.sort.sizes.reduce((a, b) => a + b)).toBe(8000);
  expect(Math.max(...counts.sort.sizes)).toBeLessThan(1500);
});

test('triangles come as WKT and SVG', async () => {
  expect(await server.ok(`${PATH}?format=wkt`, KITE)).toBe(
    'GEOMETRYCOLLECTION (\nPOLYGON ((0 0, 2 -1, 2 1, 0 0)),\nPOLYGON ((2 -1, 4 0, 2 1, 2 -1))\n)\n',
  );
  expect((await server.ok(`${PATH}?format=svg`, KITE)).match(/data-index/g)).toHaveLength(2);
  const flat = await server.post(`${PATH}?format=wkt`, [
    [0, 0],
    [1, 1],
  ]);
  expect([flat.body, flat.headers.get('facetry-warnings')]).toEqual([
    'GEOMETRYCOLLECTION EMPTY\n',
    'flat-input',
  ]);
});

test('a tetrahedron comes as four outward faces, without the points that it does not use', async () => {
  const points = [
    [0, 0, 0],
    [null, 0, 0],
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  expect(await server.ok(PATH, { points, invalid: 'skip', format: 'obj' })).toBe(
    'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 2 3 4\nf 1 4 3\nf 1 2 4\nf 1 3 2\n',
  );
});

describe('the limit on results', () => {
  const small = useLimitedServer();

  test.each([
    [2, 200],
    [3, 422],
    [5, 422],
  ])('in %d-D gives %d', async (dimension, status) => {
    expect((await small.post(PATH, uniformPoints(200, dimension))).status).toBe(status);
  });
});
