import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import Fastify from 'fastify';
import { expect, onTestFinished, test } from 'vitest';
import * as library from '../../dist/index.js';
import { OPERATIONS } from '../../dist/operations/catalogue.js';
import { useServer } from '../support/server.js';

const { hull, voronoi, triangulation, nearest, segmentIntersections, polygonBoolean, solidBoolean, Problem } =
  library;
const server = useServer({ workers: 1 });

const rows = (values, width) =>
  Array.from({ length: values.length / width }, (_, i) => plain(values.slice(width * i, width * (i + 1))));
/** As JSON would give them: no negative zero, and null for NaN. */
const plain = (values) => JSON.parse(JSON.stringify([...values]));

function unpack({ offsets, items }) {
  const all = ArrayBuffer.isView(items) ? [...items] : unpack(items);
  return [...offsets.slice(1)].map((end, i) => all.slice(offsets[i], end));
}

/** Small whole numbers, so that there are repeats and ties. */
function scatter(count, dimension, range = 12) {
  let state = count;
  return Float64Array.from({ length: count * dimension }, () => {
    state = (state * 48271) % 2147483647;
    return state % range;
  });
}

test('the exports are the operations, the error and the plugin', () => {
  expect(Object.keys(library).sort()).toEqual(
    [...OPERATIONS.map(({ name }) => name), 'Problem', 'fastifyFacetry'].sort(),
  );
});

test.each([
  [2, scatter(40, 2)],
  [3, scatter(60, 3)],
  [3, [0, 0, 1, 4, 4, 1, 4, 0, 1, 0, 4, 1]],
  [4, scatter(30, 4)],
  [3, scatter(4000, 3, 1000)],
])('a hull in %i-D is that of the service', async (dimension, points) => {
  const include = ['neighbors', 'simplices', 'lattice', ...(dimension < 4 ? ['box'] : [])];
  const { vertices, coordinates, facets, simplices, lattice, ...rest } = await hull(points, {
    dimension,
    include,
  });
  const expected = await server.ok('/v1/hull', { points: rows(points, dimension), include });
  const [lists, normals, neighbors] = [
    unpack(facets.vertices),
    rows(facets.normals, dimension),
    unpack(facets.neighbors),
  ];
  const found = {
    ...rest,
    vertices: [...vertices],
    coordinates: rows(coordinates, dimension),
    facets: lists.map((vertices, i) => ({
      vertices,
      normal: normals[i],
      offset: facets.offsets[i],
      measure: facets.measures[i],
      neighbors: neighbors[i],
    })),
    simplices: rows(simplices, rest.affineDimension),
    lattice: {
      faces: lattice.map((level) => {
        const children = unpack(level.children);
        return unpack(level.vertices).map((vertices, i) => ({ vertices, children: children[i] }));
      }),
    },
  };
  expect(expected).toMatchObject(JSON.parse(JSON.stringify(found)));
  expect(rest.area ?? rest.volume).toBe(expected.area ?? expected.volume);
});

const ISLANDS =
  'MULTIPOLYGON (((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 1 1.2, 1.2 1.2, 1 1)), ((9.1 0, 11 0, 11 9, 9.1 9, 9.1 0)))';

test.each([
  [scatter(30, 2), { dimension: 2, clip: ISLANDS, include: ['edges'] }],
  [scatter(20, 2), { dimension: 2, weights: [...scatter(20, 1)], bbox: [-1, -1, 13, 13] }],
  [scatter(20, 2), { dimension: 2, surface: 'sphere' }],
  [[10, 20], { dimension: 2, surface: 'sphere' }],
  [scatter(30, 3, 3), { dimension: 3 }],
])('Voronoi diagram %# is that of the service', async (points, given) => {
  const options = { ...given, include: ['neighbors', 'centroids', ...(given.include ?? [])] };
  const { dimension } = options;
  const { bbox, vertices, cells, edges } = await voronoi(points, options);
  const expected = await server.ok('/v1/voronoi', { points: rows(points, dimension), ...options });
  const column = (key) => expected.cells.map((cell) => cell[key]);
  expect([bbox, rows(vertices, dimension)]).toEqual([expected.bbox, expected.vertices]);
  expect(unpack(cells.polygons ?? cells.faces)).toEqual(column(dimension === 2 ? 'polygons' : 'faces'));
  expect([...(cells.areas ?? cells.volumes)]).toEqual(column(dimension === 2 ? 'area' : 'volume'));
  expect([...cells.duplicateOf]).toEqual(column('duplicateOf').map((site) => site ?? -1));
  expect(unpack(cells.neighbors)).toEqual(column('neighbors'));
  expect(rows(cells.centroids, dimension)).toEqual(
    column('centroid').map((point) => point ?? Array(dimension).fill(null)),
  );
  expect(edges?.kinds).toEqual(expected.edges?.map(({ kind }) => kind));
  for (const key of edges ? ['sites', 'from', 'to', 'direction'] : [])
    expect(rows(edges[key], 2)).toEqual(expected.edges.map((edge) => edge[key] ?? [null, null]));
});

test('a triangulation keeps its edges, and names repeats', async () => {
  const points = Float32Array.of(0, 0, 4, 0, 4, 3, 0, 2, 4, 0);
  expect(
    await triangulation(points, { dimension: 2, edges: Int32Array.of(0, 2), include: ['neighbors'] }),
  ).toEqual({
    affineDimension: 2,
    simplices: Int32Array.of(0, 1, 2, 0, 2, 3),
    neighbors: Int32Array.of(-1, 1, -1, -1, -1, 0),
    duplicates: Int32Array.of(4, 1),
    method: 'delaunay',
    warnings: [],
  });
});

test('a skipped query has no nearest site', async () => {
  expect(await nearest([0, 0, 6, 0], [3, 4, NaN, 0, 5, 0], { dimension: 2, invalid: 'skip' })).toMatchObject({
    nearest: Int32Array.of(0, -1, 1),
    distances: Float64Array.of(5, NaN, 1),
    warnings: [{ code: 'points-skipped' }],
  });
});

test('intersections are those of the service', async () => {
  const [segments, others] = [scatter(200, 4, 6), scatter(10, 4, 6)];
  const pairs = (values) => rows(values, 4).map((ends) => rows(ends, 2));
  const found = await segmentIntersections(segments, { others });
  const { intersections } = await server.ok('/v1/segments/intersections', {
    segments: pairs(segments),
    others: pairs(others),
  });
  expect(new Set(found.kinds).size).toBe(3);
  expect(found.kinds).toEqual(intersections.map(({ kind }) => kind));
  for (const [ours, theirs] of [
    ['segments', 'segments'],
    ['points', 'point'],
    ['ends', 'end'],
  ])
    expect(rows(found[ours], 2)).toEqual(intersections.map((one) => one[theirs] ?? [null, null]));
});

test('polygons may be flat arrays, GeoJSON, WKT, expressions or results', async () => {
  const square = { coordinates: Float64Array.of(0, 0, 4, 0, 4, 4, 0, 4) };
  const hole = { type: 'Polygon', coordinates: [rows([1, 1, 2, 1, 2, 2, 1, 2, 1, 1], 2)] };
  const ring = await polygonBoolean('difference', [square, hole]);
  expect(ring).toMatchObject({
    area: 15,
    ringOffsets: Int32Array.of(0, 5, 10),
    polygonOffsets: Int32Array.of(0, 2),
  });
  const far = { op: 'intersection', operands: ['POLYGON ((3 0, 7 0, 7 1, 3 1, 3 0))', square] };
  expect((await polygonBoolean('xor', [ring, far])).area).toBe(14);
});

test('solids may be hulls or results, and are those of the service', async () => {
  const cube = async (from, to) => {
    const vertices = Array.from({ length: 24 }, (_, i) => ((Math.floor(i / 3) >> (i % 3)) & 1 ? to : from));
    return { vertices, faces: (await hull(vertices, { dimension: 3 })).facets.vertices };
  };
  const cubes = [await cube(0, 2), await cube(1, 3)];
  const cut = await solidBoolean('difference', cubes, { include: ['polygons'] });
  const operands = cubes.map(({ vertices, faces }) => ({
    vertices: rows(vertices, 3),
    faces: unpack(faces),
  }));
  const expected = await server.ok('/v1/solids/boolean?op=difference&include=polygons', { operands });
  expect(expected).toMatchObject({ vertices: rows(cut.vertices, 3), faces: rows(cut.faces, 3), volume: 7 });
  const { rings, normals, neighbors } = cut.polygons;
  expect([unpack(rings), rows(normals, 3), unpack(neighbors)]).toEqual(
    ['rings', 'normal', 'neighbors'].map((key) => expected.polygons.map((polygon) => polygon[key])),
  );
  expect(await solidBoolean('union', [cut, cubes[1]])).toMatchObject({ volume: 15, surfaceArea: 42 });
});

test('calls may overlap, inputs may change at once, and results own their memory', async () => {
  const inputs = [50, 5000, 60, 6000].map((count) => scatter(count, 2, 1000));
  const alone = [];
  for (const points of inputs) alone.push(await triangulation(points, { dimension: 2 }));
  const calls = inputs.map((points) => triangulation(points, { dimension: 2 }));
  for (const points of inputs) points.fill(NaN);
  for (const [i, { simplices }] of (await Promise.all(calls)).entries()) {
    expect(simplices.buffer).toBeInstanceOf(ArrayBuffer);
    expect(Buffer.from(simplices.buffer).equals(Buffer.from(alone[i].simplices.buffer))).toBe(true);
  }
});

test('a signal stops the work, with its own reason', async () => {
  const curve = Array.from({ length: 3000 }, (_, i) => [1, 2, 3, 4].map((power) => i ** power)).flat();
  await expect(hull(curve, { dimension: 4, signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  await expect(hull([0, 0], { dimension: 2, signal: AbortSignal.abort('no') })).rejects.toBe('no');
});

test.each([
  [() => hull([0, 0, 1, 1]), '"dimension" is missing'],
  [() => hull([0, 0, 1], { dimension: 2 }), 'has 3 numbers, which is not a multiple of 2'],
  [() => hull([0, 0], { dimension: 1 }), '"dimension" cannot be 1'],
  [() => hull(rows([0, 0, 1, 1], 2), { dimension: 2 }), 'rows.flat()'],
  [() => hull([0, null], { dimension: 2 }), 'flat array of numbers'],
  [() => hull([0, Infinity], { dimension: 2 }), 'Point 0 has the coordinate Infinity. Correct it'],
  [() => hull(Buffer.from('0,0\n1,0\n0,1\n'), { dimension: 2 }), '"points" is a Buffer'],
  [
    async () => solidBoolean('union', [await hull([0, 0, 0], { dimension: 3 })]),
    'faces: hull.facets.vertices',
  ],
  [() => hull([], { dimension: 2 }), 'There are no points'],
  [() => hull([0, 0], { dimension: 2, tolerence: 1 }), 'Did you mean "tolerance"?'],
  [() => hull([0, 0], { dimension: 2, format: 'svg' }), 'There is no option "format"'],
  [() => voronoi([0, 0], { dimension: 2, weights: [NaN] }), 'weight of site 0'],
  [() => triangulation(scatter(30, 3), { dimension: 3, maxResults: 5 }), 'raise maxResults'],
  [() => polygonBoolean('union', [{ coordinates: [0, 0, 1, 0, 0, 1], ringOffsets: [0, 2] }]), 'from 0 to 3'],
  [() => solidBoolean('union', [{ vertices: [0, 0, 0, 1, 0, 0, 0, 1, 0], faces: [0, 1, 2] }]), 'is open'],
  [() => solidBoolean('union', [{ vertices: Float32Array.of(0, 0, 0), faces: [0, 0, 0.5] }]), 'index'],
  [() => polygonBoolean('union', [{ coordinates: [0, 0, 1, 0, 0, NaN] }]), 'coordinate'],
  [
    () => polygonBoolean('union', [{ op: 'xor', colour: 1, operands: ['POLYGON EMPTY'] }]),
    'Remove this "colour"',
  ],
  [() => polygonBoolean('union', [{ operands: ['POLYGON EMPTY'] }]), 'needs "op"'],
  [() => solidBoolean('union', [null]), '"vertices" must be'],
  [() => polygonBoolean('unite', []), '"op" cannot be "unite"'],
])('bad call %# rejects with a Problem', async (call, words) => {
  const error = await call().catch((reason) => reason);
  expect([error instanceof Problem && error.name, error.message]).toEqual([
    'Problem',
    expect.stringContaining(words),
  ]);
});

test('the plugin serves under a prefix', async () => {
  const app = Fastify().register(library.fastifyFacetry, { prefix: '/geo', workers: 1 });
  onTestFinished(() => app.close());
  const response = await app.inject({
    method: 'POST',
    url: '/geo/v1/hull',
    payload: rows([0, 0, 2, 0, 0, 2], 2),
  });
  expect(response.json().area).toBe(2);
});

test('a script that has used the workers ends by itself', async () => {
  const script = `import { hull } from 'facetry';
    const points = Float64Array.from({ length: 20000 }, (_, i) => (i % 2 ? i % 7 : i % 11));
    console.log((await hull(points, { dimension: 2 })).area);`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
    timeout: 60_000,
  });
  expect(stdout).toBe('60\n');
});
