import { expect, test } from 'vitest';
import { SHAPES } from '../../dist/geometry/samples.js';
import { useServer } from '../support/server.js';

const server = useServer({ maxBodyBytes: 2 ** 20 });
const get = (path) => server.request(`/v1/samples/${path}`);

test.each(SHAPES)('%s is seeded, the same in each format, and ready to post back', async (shape) => {
  const { bytes, body } = await get(`${shape}?count=200`);
  expect((await get(`${shape}?count=200&seed=1`)).body).toEqual(body);
  expect(`${(await get(`${shape}?count=200&seed=2`)).bytes}` === `${bytes}`).toBe(
    ['grid', 'bipyramid', 'terraces'].includes(shape),
  );
  expect([
    ...new Float64Array(new Uint8Array((await get(`${shape}?count=200&format=f64`)).bytes).buffer),
  ]).toEqual(body.points.flat());
  const lines = (await get(`${shape}?count=200&format=csv`)).body.trim().split('\n');
  expect(lines.slice(1).map((line) => line.split(',').map(Number))).toEqual(body.points);
  const dimension = shape === 'circles' ? 2 : 3;
  expect(await server.ok('/v1/hull', bytes)).toMatchObject({
    pointCount: 200,
    dimension,
    affineDimension: dimension,
  });
});

test.each([
  ['ball', 0, 1],
  ['annulus', 0.9, 1],
  ['sphere', 1, 1],
])('%s has radii from %d to %d', async (shape, least, most) => {
  const radii = (await get(`${shape}?dimension=2`)).body.points.map((point) => Math.hypot(...point));
  expect([Math.min(...radii), Math.max(...radii)]).toEqual([
    expect.closeTo(least, 1),
    expect.closeTo(most, 2),
  ]);
});

test('a polytope has just the corners asked for', async () => {
  expect(
    (await server.ok('/v1/hull', (await get('polytope?vertices=9&dimension=4')).bytes)).vertices,
  ).toEqual([...Array(9).keys()]);
});

test.each([
  ['blob', 404],
  ['ball?count=0', 400],
  ['ball?vertices=5', 400],
  ['polytope?count=4&vertices=5', 400],
  ['bipyramid?dimension=2', 400],
  ['ball?count=1000000', 422],
])('%s is refused', async (path, status) => expect((await get(path)).status).toBe(status));
