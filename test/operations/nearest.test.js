import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { useServer } from '../support/server.js';
import { chord, direction, uniformPlaces } from '../support/sphere.js';

const server = useServer();
const ask = (points, queries, options = {}) => server.ok('/v1/nearest', { points, queries, ...options });
const random = seeded(1);

/** A float as a whole number of the least subnormal. */
function whole(value) {
  const bits = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer)[0];
  const [exponent, fraction] = [bits >> 52n, bits % 2n ** 52n];
  return BigInt(Math.sign(value)) * (exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n));
}

const COMBINE = {
  euclidean: (total, gap) => total + gap * gap,
  manhattan: (total, gap) => total + gap,
  chebyshev: (total, gap) => total + (gap > total ? gap - total : 0n),
};

const firstLeast = (values) => values.reduce((best, value, i) => (value < values[best] ? i : best), 0);

function bruteForce(points, queries, metric) {
  const [sites, targets] = [points, queries].map((rows) => rows.map((row) => row.map(whole)));
  const gaps = (site, query) =>
    site.map((value, k) => (value > query[k] ? value - query[k] : query[k] - value));
  return targets.map((query) =>
    firstLeast(sites.map((site) => gaps(site, query).reduce(COMBINE[metric], 0n))),
  );
}

describe.each([
  ['euclidean', 2],
  ['manhattan', 2],
  ['chebyshev', 2],
  ['euclidean', 3],
])('%s in %d dimensions', (metric, dimension) => {
  test('agrees with exact brute force on lattices of any scale', () => {
    const rows = (most) =>
      fc.array(fc.array(fc.integer({ min: -6, max: 6 }), { minLength: dimension, maxLength: dimension }), {
        minLength: 1,
        maxLength: most,
        size: 'max',
      });
    const steps = fc.constantFrom(1, 0.1, 1e-9, 5e-324, 1e-170, 1e160, 2.9e307);
    const property = fc.asyncProperty(
      rows(80),
      rows(12),
      steps,
      steps,
      fc.boolean(),
      fc.constantFrom(0, 0, 4e6),
      async (a, b, step, other, alike, origin) => {
        const points = a.map((row) => row.map((value) => origin + step * value));
        const queries = b.map((row) => row.map((value) => origin + (alike ? step : other) * value));
        expect((await ask(points, queries, { metric })).nearest).toEqual(bruteForce(points, queries, metric));
      },
    );
    return fc.assert(property, { numRuns: 50, seed: 1 });
  });
});

test('of many sites that tie along a diagonal or a side, the lowest wins', async () => {
  const shuffled = Array.from({ length: 200 }, (_, i) => 0.1 * ((77 * i) % 200));
  const queries = Array.from({ length: 30 }, () => [20 * random(), 20 * random()]);
  for (const [metric, slope] of [
    ['manhattan', 1],
    ['manhattan', -1],
    ['chebyshev', 0],
  ]) {
    const points = shuffled.map((x) => [x, slope * x]);
    expect((await ask(points, queries, { metric })).nearest).toEqual(bruteForce(points, queries, metric));
  }
});

test('distances are in the metric asked for, and null if they overflow', async () => {
  for (const [metric, distance] of [
    ['euclidean', 5],
    ['manhattan', 7],
    ['chebyshev', 4],
  ])
    expect((await ask([[1, 1]], [[4, -3]], { metric })).distances).toEqual([distance]);
  expect(
    (
      await ask(
        [[0, 0, 0]],
        [
          [0, 3 * 2 ** 900, 2 ** 902],
          [0, 0, 1e-200],
        ],
      )
    ).distances,
  ).toEqual([5 * 2 ** 900, 1e-200]);
  const { distances, warnings } = await ask([[-1e308, 0]], [[1e308, 0]]);
  expect([distances, warnings[0].code]).toEqual([[null], 'measure-overflow']);
});

test('a large batch is split among tasks, with the same answer', async () => {
  const [points, queries] = [300, 9000].map((count) =>
    Array.from({ length: count }, () => [Math.floor(99 * random()), Math.floor(99 * random())]),
  );
  const { nearest, timing } = await ask(points, queries);
  expect(timing.phases.find(({ name }) => name === 'search').tasks).toBeGreaterThan(1);
  expect(nearest).toEqual(
    queries.map(([x, y]) => firstLeast(points.map(([u, v]) => (x - u) ** 2 + (y - v) ** 2))),
  );
});

describe('on the sphere', () => {
  const sphere = { surface: 'sphere', radius: 1 };

  test('agrees with brute force', async () => {
    const [points, queries] = [500, 300].map((count) => uniformPlaces(count, random));
    const { nearest, distances } = await ask(points, queries, sphere);
    const sites = points.map(direction);
    const chords = queries.map(direction).map((query) => sites.map((site) => chord(site, query)));
    expect(nearest).toEqual(chords.map(firstLeast));
    expect(distances).toEqual(chords.map((row, i) => expect.closeTo(2 * Math.asin(row[nearest[i]] / 2), 13)));
  });

  // biome-ignore format: a case a line
  test.each([
    ['across the equator', [0, 20], [0, -20], [33, 0]],
    ['along a parallel', [10, 47], [20, 47], [15, -3]],
    ['across the antimeridian', [170, 5], [-170, 5], [180, 60]],
    ['from a pole', [1, 30], [123.4, 30], [7, 90]],
    ['at a pole', [1, 90], [2, 90], [7, 8]],
    ['a turn apart', [-10, 3], [350, 3], [7, 8]],
    ['with the axes swapped', [12.3, 45.6], [45.6, 12.3], [0, 0]],
    ['since cos 45 cos 45 is cos 60', [45, 45], [60, 0], [0, 0]],
    ['since cos 36 cos 72 is cos 60 cos 60', [36, 72], [60, 60], [0, 0]],
    ['over the pole', [0, 60], [180, 80], [0, 80]],
  ])('a tie %s goes to the lower index', async (_, a, b, query) => {
    expect((await ask([a, b], [query], sphere)).nearest).toEqual([0]);
    expect((await ask([b, a], [query], sphere)).nearest).toEqual([0]);
  });

  test.each([
    [
      [45, 45],
      [60 - 2 ** -47, 0],
      [0, 0],
    ],
    [
      [60 + 2 ** -47, 0],
      [45, 45],
      [0, 0],
    ],
    [
      [0, 20],
      [0, -20],
      [33, -1e-300],
    ],
    [
      [10, 47],
      [20, 47],
      [15 + 2 ** -49, -3],
    ],
    [
      [170, 5],
      [-170, 5],
      [-180 + 2 ** -45, 60],
    ],
  ])('%j is a hair further than %j from %j', async (a, b, query) => {
    expect((await ask([a, b], [query], sphere)).nearest).toEqual([1]);
    expect((await ask([b, a], [query], sphere)).nearest).toEqual([0]);
  });

  test('distances are metres by default, and accurate from a centimetre to the antipode', async () => {
    const { distances } = await ask(
      [[180, 0]],
      [
        [-180 + 2 ** -23, 0],
        [2 ** -23, 0],
        [0, 90],
      ],
      { surface: 'sphere' },
    );
    const degrees = distances.map((metres) => (metres / 6371008.8 / Math.PI) * 180);
    expect([degrees[0] * 2 ** 23, ...degrees.slice(1)]).toEqual(
      [1, 180 - 2 ** -23, 90].map((value) => expect.closeTo(value, 12)),
    );
  });
});

test('skipped points keep their places, and no queries is no error', async () => {
  expect(
    await ask(
      [
        [null, 0],
        [1, 0],
      ],
      [
        [0, 0],
        [0, null],
      ],
      { invalid: 'skip' },
    ),
  ).toMatchObject({ nearest: [1, null], distances: [1, null] });
  expect(await ask([[1, 0, 0]], [])).toMatchObject({ nearest: [], distances: [] });
});

test('GeoJSON draws a warning unless the surface is named', async () => {
  const points = {
    type: 'MultiPoint',
    coordinates: [
      [0, 0],
      [10, 10],
    ],
  };
  expect(await ask(points, points)).toMatchObject({
    nearest: [0, 1],
    warnings: [{ code: 'planar-lon-lat' }],
  });
  expect((await ask(points, points, { surface: 'plane' })).warnings).toEqual([]);
});

test.each([
  [{ queries: undefined }, '/queries', /needs "queries"/],
  [{ points: [] }, '/points', /no points/],
  [{ queries: [[0, 0, 0]] }, '/queries', /2 coordinates and the queries 3/],
  [{ points: [[0, 0, 0, 0]] }, '/points', /2 or 3/],
  [{ points: [[0, 0, 0]], metric: 'manhattan' }, '/metric', /only in the plane/],
  [{ surface: 'sphere', metric: 'chebyshev' }, '/metric', /only in the plane/],
  [{ radius: 2 }, '/radius', /surface=sphere/],
  [{ surface: 'sphere', queries: [[0, 95]] }, '/queries/0/1', /Query 0 has latitude 95.*swapped/],
])('%j is refused', async (given, pointer, detail) => {
  const { status, body } = await server.post('/v1/nearest', {
    points: [[0, 0]],
    queries: [[1, 1]],
    ...given,
  });
  expect([status, body.pointer]).toEqual([400, pointer]);
  expect(body.detail).toMatch(detail);
});
