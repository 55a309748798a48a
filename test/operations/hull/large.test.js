/** Inputs large enough for the filter, the box tree and the pool. */
import { describe, expect, test } from 'vitest';
import { obey } from '../../../dist/base/cancellation.js';
import { now } from '../../../dist/base/clock.js';
import { hasTooManyFacets } from '../../../dist/geometry/hull/facet-estimate.js';
import { ulpsAbove } from '../../support/exact.js';
import { checkHull } from '../../support/hull-checker.js';
import { hullMethods, hullQueries, PARTITIONERS } from '../../support/hull-queries.js';
import { hasQhull, qhull } from '../../support/qhull.js';
import { seeded } from '../../support/random.js';
import { answerText, useServer } from '../../support/server.js';

const server = useServer({ workers: 4 });
const phase = (result, name) => result.timing.phases.find((found) => found.name === name);

const sample = async (shape, query) => (await server.request(`/v1/samples/${shape}?${query}`)).body.points;

async function agreed(points, queries) {
  const body = new Float64Array(points.length * points[0].length);
  for (const [i, point] of points.entries()) body.set(point, i * point.length);
  const post = (query) => server.succeed(`/v1/hull?input=f64&dimension=${points[0].length}&${query}`, body);
  const first = await post('workers=1');
  const expected = answerText(first);
  for (const query of queries) expect(answerText(await post(query)) === expected, query).toBe(true);
  return first.body;
}

const everyMethod = (dimension) => [
  'workers=4',
  'workers=2',
  ...hullMethods(dimension).map((method) => `method=${method}`),
];

test.runIf(hasQhull).each([
  ['ball', 2, 70_000],
  ['ball', 3, 140_000],
  ['sphere', 3, 16_500],
  ['clusters', 3, 20_000],
  ['gaussian', 4, 20_000],
  ['polytope', 5, 17_000],
  ['cube', 6, 120],
])("every method gives Qhull's hull of a %s in %i-D", async (shape, dimension, count) => {
  const points = await sample(shape, `count=${count}&dimension=${dimension}`);
  const hull = await agreed(points, everyMethod(dimension));
  const theirs = qhull(points);
  expect(hull.vertices.toSorted((a, b) => a - b)).toEqual(theirs.vertices);
  expect(hull.facets.length).toBe(theirs.facets.length);
  expect((hull.volume ?? hull.area) / theirs.volume).toBeCloseTo(1, 9);
});

test.each([
  ['bipyramid', 3, 3002, 6000],
  ['terraces', 3, 2000, 1998],
  ['sphere', 2, 3000, 3000],
])('every point of a %s in %i-D is a vertex', async (shape, dimension, count, facets) => {
  const hull = await agreed(
    await sample(shape, `count=${count}&dimension=${dimension}`),
    everyMethod(dimension),
  );
  expect([hull.vertices.length, hull.facets.length]).toEqual([count, facets]);
});

describe.each([2, 3, 4])('thousands of degenerate points in %i-D', (dimension) => {
  test.each([
    ['integers', (i) => i],
    ['ulps', (i) => ulpsAbove(1000, i)],
    ['map coordinates', (i, axis) => 4e6 * axis + 0.25 * i],
    ['huge', (i) => (i - 3) * 2 ** 900],
    ['tiny', (i) => i * 5e-324],
  ])('%s', async (_, warp) => {
    const random = seeded(dimension);
    const grid = Array.from({ length: 9000 }, () =>
      Array.from({ length: dimension }, () => Math.floor(7 * random())),
    );
    const cut = grid.filter((row) => row[0] + row[1] < 11);
    const points = cut.map((row) => row.map(warp));
    const { vertices } = await agreed(points, everyMethod(dimension));
    // Each warp is exactly affine, so the vertices are those of the grid, which is quick to check.
    const first = [...new Map(cut.map((row, i) => [`${row}`, i]).reverse()).values()].sort((a, b) => a - b);
    const distinct = first.map((i) => cut[i]);
    const plain = await server.ok('/v1/hull?include=simplices', distinct);
    if (dimension < 4) checkHull(distinct, plain);
    expect(vertices).toEqual(plain.vertices.map((v) => first[v]));
  });
});

test('every partitioner, merge and kernel agrees on the pool', async () => {
  const points = await sample('grid', 'count=5000');
  expect((await agreed(points, hullQueries(3, 7))).affineDimension).toBe(3);
  const few = await agreed(points.slice(0, 40), [
    'method=partition&partitions=4096',
    'method=partition&partitions=1',
  ]);
  expect(few.affineDimension).toBe(2);
});

test('a large last merge is wrapped by all workers, to the same hull', async () => {
  const points = await sample('sphere', 'count=1200');
  const query = 'method=partition&kernel=gift-wrap&partitions=3';
  await agreed(points, [query]);
  expect(phase(await server.ok(`/v1/hull?${query}`, points), 'merge').counts.rotations).toHaveLength(4);
});

test.each(PARTITIONERS)('%s reports the sizes of its parts', async (partitioner) => {
  const result = await server.ok(
    `/v1/hull?method=partition&partitions=4&partitioner=${partitioner}`,
    await sample('ball', 'count=8000'),
  );
  const expected = partitioner === 'shell' ? [125, 875, 2375, 4625] : [2000, 2000, 2000, 2000];
  const { sizes } = phase(result, 'sub-hulls').counts;
  expect(sizes.reduce((a, b) => a + b)).toBe(8000);
  for (const [i, size] of sizes.entries()) expect(Math.abs(size - expected[i])).toBeLessThan(300);
  expect(phase(result, 'merge').tasks).toBe(3);
});

// The thesis keeps 1,666 points, which fits a disc drawn with a uniform radius. A uniform one has twice as many at its rim.
test.each([
  ['of uniform radius', 1, 2000],
  ['of uniform density', 0, 3000],
])('a 120 by 120 grid thins 100,000 points in a disc %s', async (_, power, most) => {
  const disc = (await sample('ball', 'count=100000&dimension=2')).map((p) =>
    p.map((value) => value * Math.hypot(...p) ** power),
  );
  const result = await server.ok('/v1/hull?method=grid', disc);
  expect(phase(result, 'dominance').counts.cells).toBe(120 * 120);
  expect(phase(result, 'compact').counts.survivors).toBeLessThan(most);
});

test('each method runs its own phases', async () => {
  const { bytes } = await server.request('/v1/samples/ball?count=70000&format=f64');
  const names = async (method) => {
    const { timing } = await server.ok(`/v1/hull?dimension=3&method=${method}`, bytes);
    return timing.phases
      .map(({ name }) => name)
      .filter((name) => !['decode', 'grow', 'canonical', 'encode'].includes(name));
  };
  expect(await names('incremental')).toEqual(['pilot', 'filter', 'insert']);
  expect(await names('partition')).toEqual(['sub-hulls', 'merge']);
  expect(await names('lattice')).toEqual(['pilot', 'filter', 'index', 'explore', 'collect']);
  expect(await names('gift-wrap')).toEqual(['pilot', 'filter', 'index', 'wrap', 'collect']);
  expect(await names('divide-conquer')).toEqual(['pilot', 'filter', 'sort', 'sub-hulls', 'merge', 'collect']);
});

test.each([
  ['sphere', 3000, 12],
  ['cube', 500, 16],
])('a %s of %i points in %i-D is refused before it is built', async (shape, count, dimension) => {
  const { status, body } = await server.post(
    '/v1/hull',
    await sample(shape, `count=${count}&dimension=${dimension}`),
  );
  expect([status, body.code]).toEqual([422, 'result-too-large']);
});

test('the estimate ends on a table with a column of totals, which is flat but for rounding', () => {
  for (let seed = 0; seed < 12; seed++) {
    const random = seeded(seed);
    const rows = Array.from({ length: 17 }, () => Array.from({ length: 6 }, () => Math.floor(10 * random())));
    const coordinates = Float64Array.from(
      rows.flatMap((row) => [...row, row[0] + row[1]]),
      (tenths) => tenths / 10,
    );
    obey({ deadline: now() + 10_000, flag: null });
    expect(hasTooManyFacets({ coordinates, dimension: 7 }, Int32Array.from(rows.keys()), 1e6)).toBe(false);
  }
  obey(null);
});

test('the estimate refuses a hull with many times the limit of facets, and never one within it', async () => {
  for (const [shape, dimension] of [
    ['sphere', 7],
    ['gaussian', 8],
  ]) {
    const rows = await sample(shape, `count=40&dimension=${dimension}`);
    const count = (await server.ok('/v1/hull', rows)).facets.length;
    const refuses = (limit) =>
      hasTooManyFacets(
        { coordinates: Float64Array.from(rows.flat()), dimension },
        Int32Array.from(rows.keys()),
        limit,
      );
    expect([refuses(count / 20), refuses(count)]).toEqual([true, false]);
  }
});

describe('with a limit of 5,000 results', () => {
  const limited = useServer({ maxResults: 5000 });

  test.each(['auto', ...hullMethods(6)])('%s stops an exploding hull', async (method) => {
    const { status, body } = await limited.post(
      `/v1/hull?method=${method}`,
      await sample('sphere', 'count=3000&dimension=6'),
    );
    expect([status, body.code]).toEqual([422, 'result-too-large']);
  });

  test('too many simplices or faces are refused', async () => {
    const corners = await sample('grid', 'count=128&dimension=7');
    expect((await limited.post('/v1/hull', corners)).status).toBe(200);
    expect((await limited.post('/v1/hull?include=simplices', corners)).body.detail).toContain(
      '5000 simplices',
    );
    expect(
      (await limited.post('/v1/hull?include=lattice', await sample('sphere', 'count=14&dimension=13'))).body
        .detail,
    ).toContain('5000 faces');
  });

  test('a 3-D hull is not limited', async () => {
    expect(
      (await limited.ok('/v1/hull?method=lattice', await sample('sphere', 'count=4000'))).facets,
    ).toHaveLength(7996);
  });
});
