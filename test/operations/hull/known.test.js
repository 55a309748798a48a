import bunny from 'bunny';
import { describe, expect, test } from 'vitest';
import { checkHull } from '../../support/hull-checker.js';
import { hullMethods } from '../../support/hull-queries.js';
import { hasQhull, qhull } from '../../support/qhull.js';
import { answerText, useServer } from '../../support/server.js';

const server = useServer();

/** The one answer of every method. */
async function hullOf(points, query = 'include=simplices,neighbors,lattice') {
  const responses = [];
  for (const method of hullMethods(points[0].length))
    responses.push(await server.succeed(`/v1/hull?method=${method}&${query}`, points));
  const [first, ...others] = responses.map(answerText);
  for (const other of others) expect(other).toBe(first);
  return responses[0].body;
}

const range = (count) => [...Array(count).keys()];
const choose = (n, k) => (k < 0 || k > n ? 0 : k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
const factorial = (n) => (n <= 1 ? 1 : n * factorial(n - 1));
const cube = (d) => range(2 ** d).map((i) => range(d).map((axis) => (i >> (d - 1 - axis)) & 1));
const simplex = (d) => range(d + 1).map((i) => range(d).map((axis) => Number(axis === i)));

describe('inputs that broke other libraries', () => {
  // biome-ignore format: a case a line
  test.each([
    ['a flat pentagon', [[-8, 1, 0], [-7, 4, 0], [-6, 5, -2], [-7, 0, -4], [-8, 0, -1]], { affineDimension: 2, vertices: [0, 1, 2, 3, 4], volume: 0 }],
    ['a hang', [[104, 216, 53], [104, 217, 52], [105, 216, 52], [88, 187, 43], [89, 187, 44], [89, 188, 43], [90, 187, 43]], { vertices: range(7), volume: expect.closeTo(34.5, 10) }],
    ['the faces of a cube', [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 0], [0, 0, 1], [0, 1, 1], [1, 0, 1], [1, 1, 1]], { lattice: { fVector: [8, 12, 6] }, volume: 1, surfaceArea: 6 }],
    ['the area of a square', [[0, 0], [1, 0], [1, 1], [0, 1]], { area: 1, perimeter: 4 }],
    ['collinear points', [[12, 45], [10, 45], [11, 45]], { affineDimension: 1, coordinates: [[12, 45], [10, 45]], area: 0, perimeter: 4 }],
  ])('%s', async (_, points, expected) => {
    const hull = await hullOf(points);
    expect(hull).toMatchObject(expected);
    checkHull(points, hull);
  });
});

test('the cube of the contract', async () => {
  const hull = await server.ok('/v1/hull', { points: [...cube(3), [0.5, 0.5, 0.5]] });
  expect(hull).toMatchObject({
    dimension: 3,
    affineDimension: 3,
    pointCount: 9,
    vertices: range(8),
    volume: 1,
    surfaceArea: 6,
    flat: null,
  });
  expect(hull.facets[0]).toEqual({ vertices: [0, 1, 3, 2], normal: [-1, 0, 0], offset: 0, measure: 1 });
});

describe('known polytopes', () => {
  test.each([2, 3, 4, 5, 6, 7])('the %i-cube', async (d) => {
    const { lattice, volume, area } = await hullOf(cube(d), 'include=lattice');
    expect(lattice.fVector).toEqual(range(d).map((k) => choose(d, k) * 2 ** (d - k)));
    expect(volume ?? area).toBeCloseTo(1, 12);
  });

  test.each([8, 10])('the %i-cube, by the method that auto chooses', async (d) => {
    const hull = await server.ok('/v1/hull', cube(d));
    expect(hull).toMatchObject({
      method: 'gift-wrap',
      volume: expect.closeTo(1, 12),
      surfaceArea: expect.closeTo(2 * d, 10),
    });
    expect(hull.facets.map(({ vertices }) => vertices.length)).toEqual(range(2 * d).fill(2 ** (d - 1)));
  });

  test.each([3, 4, 6, 8])('the %i-D cross-polytope', async (d) => {
    const points = range(2 * d).map((i) => range(d).map((axis) => (axis === i >> 1 ? (-1) ** i : 0)));
    const { lattice, volume } = await hullOf(points, 'include=lattice');
    expect(lattice.fVector).toEqual(range(d).map((k) => choose(d, k + 1) * 2 ** (k + 1)));
    expect(volume).toBeCloseTo(2 ** d / factorial(d), 12);
  });

  test.each([
    [2, 2],
    [2, 3],
    [4, 4],
  ])('the product of a %i-simplex and a %i-simplex', async (p, q) => {
    const { lattice, volume } = await hullOf(
      simplex(p).flatMap((a) => simplex(q).map((b) => [...a, ...b])),
      'include=lattice',
    );
    const faces = (k) =>
      range(k + 1).reduce((sum, i) => sum + choose(p + 1, i + 1) * choose(q + 1, k - i + 1), 0);
    expect(lattice.fVector).toEqual(range(p + q).map(faces));
    expect(volume * factorial(p) * factorial(q)).toBeCloseTo(1, 12);
  });

  test.each([
    [4, 20],
    [5, 12],
    [8, 13],
  ])('the cyclic polytope in %i-D on %i points', async (d, n) => {
    const { lattice } = await hullOf(
      range(n).map((t) => range(d).map((axis) => (t - 5) ** (axis + 1))),
      'include=lattice',
    );
    // The upper bound theorem, through the h-vector.
    const h = (i) => choose(n - d - 1 + Math.min(i, d - i), Math.min(i, d - i));
    expect(lattice.fVector).toEqual(
      range(d).map((k) => range(k + 2).reduce((sum, i) => sum + choose(d - i, k + 1 - i) * h(i), 0)),
    );
  });

  test('a 16-D simplex with points in it and on it', async () => {
    const points = [range(16).fill(1 / 32), ...simplex(16), range(16).fill(1 / 16)];
    const hull = await hullOf(points, 'include=simplices');
    expect(hull.vertices).toEqual(range(17).map((i) => i + 1));
    checkHull(points, hull);
  });

  test('a square in 16-D', async () => {
    const points = cube(2).map(([u, v]) => range(16).map((axis) => (axis % 2 ? u : v)));
    expect(await hullOf(points)).toMatchObject({
      vertices: [0, 1, 3, 2],
      surfaceArea: 0,
      flat: { measure: expect.closeTo(8, 12) },
    });
  });
});

test.runIf(hasQhull)("the Stanford bunny has Qhull's hull", async () => {
  const hull = await hullOf(bunny.positions, '');
  const theirs = qhull(bunny.positions);
  expect(hull.vertices).toEqual(theirs.vertices);
  expect(hull.facets.map(({ vertices }) => `${vertices.toSorted((a, b) => a - b)}`).sort()).toEqual(
    theirs.facets.map(String).sort(),
  );
  expect(hull.volume / theirs.volume).toBeCloseTo(1, 10);
  expect(hull.surfaceArea / theirs.area).toBeCloseTo(1, 10);
});

test('a measure beyond float64 is null, with a warning', async () => {
  const hull = await server.ok(
    '/v1/hull',
    cube(3).map((point) => point.map((value) => value * 1e120)),
  );
  expect(hull).toMatchObject({
    volume: null,
    surfaceArea: expect.closeTo(6e240, -227),
    warnings: [{ code: 'measure-overflow' }],
  });
});

test('exclude leaves out facets and coordinates', async () => {
  const hull = await server.ok('/v1/hull?exclude=facets,coordinates', cube(2));
  expect(Object.keys(hull)).toEqual([
    'dimension',
    'affineDimension',
    'pointCount',
    'vertices',
    'area',
    'perimeter',
    'flat',
    'method',
    'warnings',
    'timing',
  ]);
});

test.each([
  [
    'Polygon',
    [
      [0, 0],
      [0, 1],
      [1, 0],
    ],
    [
      [
        [0, 0],
        [1, 0],
        [0, 1],
        [0, 0],
      ],
    ],
  ],
  [
    'LineString',
    [
      [0, 0],
      [1, 1],
      [2, 2],
    ],
    [
      [0, 0],
      [2, 2],
    ],
  ],
  [
    'Point',
    [
      [3, 4],
      [3, 4],
    ],
    [3, 4],
  ],
])('GeoJSON in gives a %s out', async (type, positions, coordinates) => {
  const { headers, body } = await server.post('/v1/hull', { type: 'MultiPoint', coordinates: positions });
  expect(headers.get('content-type')).toContain('application/geo+json');
  expect(body).toMatchObject({
    type: 'Feature',
    geometry: { type, coordinates },
    properties: { pointCount: positions.length },
    method: 'incremental',
  });
});
