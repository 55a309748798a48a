import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { degeneratePoints } from '../support/degenerate-points.js';
import { answerInParts } from '../support/in-parts.js';
import { runs } from '../support/random.js';
import { answerOf, answerText, timingOf, useLimitedServer, useServer } from '../support/server.js';
import { latticePoints, spaceInputs, uniformPoints } from '../support/space-points.js';
import { cellHolds, checkCells, checkTiling } from '../support/voronoi-space.js';

const PATH = '/v1/voronoi';
const include = ['neighbors', 'centroids'];
const server = useServer();

async function checkedAnswer(check, body) {
  const result = await answerInParts('voronoi', { ...body, include }, 1);
  check(body.points, result);
  expect(JSON.stringify(answerOf(await answerInParts('voronoi', { ...body, include }, 3)))).toBe(
    JSON.stringify(answerOf(result)),
  );
  return result;
}

test('two sites halve a box', async () => {
  const body = {
    points: [
      [1, 1, 1],
      [3, 1, 1],
      [1, 1, 1],
    ],
    bbox: [0, 0, 0, 4, 2, 2],
    include,
  };
  const { vertices, cells } = await server.ok(PATH, body);
  expect(vertices).toEqual(
    [0, 2, 4].flatMap((x) => [
      [x, 0, 0],
      [x, 0, 2],
      [x, 2, 0],
      [x, 2, 2],
    ]),
  );
  expect(cells[0]).toEqual({
    site: 0,
    faces: [
      [4, 6, 7, 5],
      [0, 1, 3, 2],
      [0, 4, 5, 1],
      [0, 2, 6, 4],
      [2, 3, 7, 6],
      [1, 5, 7, 3],
    ],
    volume: 8,
    neighbors: [1],
    centroid: [1, 1, 1],
  });
  expect(cells[2]).toEqual({ site: 2, faces: [], volume: 0, duplicateOf: 0, neighbors: [], centroid: null });
  const repeated = await server.ok(PATH, { ...body, duplicates: 'repeat' });
  expect(repeated.cells[2]).toEqual({ ...cells[0], site: 2, duplicateOf: 0 });
});

test('a lone site has the default box, and a skipped one nothing', async () => {
  const { bbox, cells } = await server.ok(PATH, {
    points: [
      [null, 0, 0],
      [1, 2, 3],
    ],
    invalid: 'skip',
  });
  expect(bbox).toEqual([0, 1, 2, 2, 3, 4]);
  expect(cells.map(({ faces, volume }) => [faces.length, volume])).toEqual([
    [0, 0],
    [6, 8],
  ]);
});

test('a grid has cubes, which are neighbours only across faces', async () => {
  const points = latticePoints(4, 3);
  const { vertices, cells } = await server.ok(PATH, {
    points,
    bbox: [-0.5, -0.5, -0.5, 3.5, 3.5, 3.5],
    include,
  });
  expect(vertices).toHaveLength(125);
  for (const [i, { faces, volume, centroid }] of cells.entries())
    expect([faces.map(({ length }) => length), volume, centroid]).toEqual([[4, 4, 4, 4, 4, 4], 1, points[i]]);
  expect(cells[21].neighbors).toEqual([5, 17, 20, 22, 25, 37]);
});

test('a volume beyond float64 is null, and its centroid is still right', async () => {
  const { cells, warnings } = await server.ok(PATH, {
    points: [[0, 0, 0]],
    bbox: [0, 0, 0, 2 ** 600, 2 ** 600, 2],
    include,
  });
  expect(cells[0]).toMatchObject({ volume: null, centroid: [2 ** 599, 2 ** 599, 1] });
  expect(warnings).toMatchObject([{ code: 'measure-overflow' }]);
});

test('degenerate sites get the cells of brute force', () =>
  fc.assert(
    fc.asyncProperty(degeneratePoints(3, 8), async (points) => {
      await checkedAnswer(checkCells, { points });
    }),
    runs(20),
  ));

test('so do sites of a grid in a box whose walls hold sites, vertices and faces', () => {
  const point = fc.array(fc.nat(4), { minLength: 3, maxLength: 3 });
  const sites = fc.array(point, { minLength: 1, maxLength: 10, size: 'max' });
  return fc.assert(
    fc.asyncProperty(sites, point, point, fc.constantFrom(1, 0.1), async (grid, low, size, step) => {
      const bbox = [...low.map((x) => x / 2), ...low.map((x, axis) => (x + size[axis] + 1) / 2)];
      await checkedAnswer(checkCells, {
        points: grid.map((p) => p.map((x) => x * step)),
        bbox: bbox.map((x) => x * step),
      });
    }),
    runs(25),
  );
});

test('inner cells of a grid with rounded, turned sites keep their exact neighbours', async () => {
  const star = [
    [0, 0, 0],
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
    [1, 1, 0],
    [-1, 1, 0],
    [1, 1, 1],
  ];
  await checkedAnswer(checkCells, {
    points: star.map(([x, y, z]) => [0.6 * x - 0.8 * y + 3.1, 0.8 * x + 0.6 * y + 7.3, z]),
  });
});

test('more degenerate sites still tile the box', () =>
  fc.assert(
    fc.asyncProperty(degeneratePoints(3, 40), async (points) => {
      await checkedAnswer(checkTiling, { points });
    }),
    runs(25),
  ));

const inputs = {
  ...spaceInputs(220),
  plane: () =>
    uniformPoints(100, 2)
      .map((p) => p.map((x) => Math.round(64 * x)))
      .map(([x, y]) => [x, y, x + 2 * y]),
  cone: () => [[0, 0, 1], ...Array.from({ length: 100 }, (_, i) => [Math.cos(i), Math.sin(i), 0])],
  line: () => Array.from({ length: 50 }, (_, i) => [i, 2 * i, -i]),
};

test.each(Object.entries(inputs))(
  'sampled points lie in the cell of their nearest site: %s',
  async (_, make) => {
    const points = make();
    const result = await checkedAnswer(checkTiling, { points });
    const { bbox, cells } = result;
    for (const sample of uniformPoints(100, 3, 5)) {
      const probe = sample.map((t, axis) => bbox[axis] + t * (bbox[3 + axis] - bbox[axis]));
      const distances = points.map((point) => Math.hypot(...point.map((x, axis) => x - probe[axis])));
      expect(cellHolds(result, cells[distances.indexOf(Math.min(...distances))], probe)).toBe(true);
    }
    expect(
      cells.every(({ site, neighbors }) => neighbors.every((other) => cells[other].neighbors.includes(site))),
    ).toBe(true);
  },
);

test('two workers answer as one does', async () => {
  const body = { points: uniformPoints(5000, 3), include };
  const [one, two] = [await server.succeed(`${PATH}?workers=1`, body), await server.succeed(PATH, body)];
  expect(answerText(two) === answerText(one)).toBe(true);
  expect(timingOf(two).workers).toBe(2);
});

test.each([
  [{ points: [[0, 0, 0]], bbox: [0, 0, 1, 1] }, '/bbox'],
  [{ points: [[0, 0]], bbox: [0, 0, 0, 1, 1, 1] }, '/bbox'],
  [{ points: [[0, 0, 0]], bbox: [0, 0, 1, 1, 1, 1] }, '/bbox'],
  [{ points: [[0, 0, 0]], include: ['edges'] }, '/include'],
  [{ points: [[0, 0, 0]], format: 'geojson' }, '/format'],
  [{ points: [[0, 0, 0]], method: 'inversion' }, '/method'],
  [{ points: [[0, 0, 0]], metric: 'manhattan' }, '/metric'],
  [{ points: [[0, 0, 0]], farthest: true }, '/farthest'],
  [{ points: [[0, 0, 0]], weights: [1] }, '/weights'],
  [{ points: [[0, 0, 0]], radius: 1 }, '/radius'],
  [{ points: [[0, 0, 0]], clip: 'POLYGON ((0 0, 1 0, 0 1, 0 0))' }, '/clip'],
  [{ points: [[0, 0]], surface: 'sphere', bbox: [0, 0, 1, 1, 2, 2] }, '/bbox'],
  [{ points: [[0, 0, 0, 0]] }, '/points'],
])('%j is a 400', async (body, pointer) => {
  expect((await server.post(PATH, body)).body).toMatchObject({ status: 400, pointer });
});

test('a null clip and null weights are not set, as in the plane', async () => {
  const { cells } = await server.ok(PATH, { points: [[0, 0, 0]], clip: null, weights: null });
  expect(cells[0].volume).toBe(8);
});

test('a reversed box is not told to have four numbers', async () => {
  const { body } = await server.post(PATH, { points: [[0, 0, 0]], bbox: [0, 0, 1, 1, 1, 0] });
  expect(body.detail).toMatch(/minimum of each coordinate, then the maximum/);
});

test('a mesh file holds the faces of every cell', async () => {
  const points = uniformPoints(9, 3);
  const { vertices, cells } = await server.ok(PATH, points);
  const lines = [
    ...vertices.map((vertex) => ['v', ...vertex]),
    ...cells.flatMap(({ faces }) => faces.map((face) => ['f', ...face.map((i) => i + 1)])),
  ];
  expect(await server.ok(`${PATH}?format=obj`, points)).toBe(
    lines.map((line) => `${line.join(' ')}\n`).join(''),
  );
});

describe('the limit on results', () => {
  const small = useLimitedServer();

  test('counts faces, and those of repeated cells', async () => {
    const points = new Array(17).fill([0, 0, 0]);
    expect((await small.post(PATH, { points })).status).toBe(200);
    expect((await small.post(PATH, { points, duplicates: 'repeat' })).status).toBe(422);
    expect((await small.post(PATH, uniformPoints(17, 3))).status).toBe(422);
  });
});
