import { describe, expect, test } from 'vitest';
import { cellCoordinates, checkClippedCells, checkSamples } from '../support/clipped-voronoi.js';
import { isValidByGeos } from '../support/geos.js';
import { box, mapPoints, multiPolygon, times, wavyRing } from '../support/overlay-inputs.js';
import { seeded } from '../support/random.js';
import { answerOf, assertSameAnswer, useServer } from '../support/server.js';
import { largeInputs } from '../support/sites.js';
import { checkTiling } from '../support/voronoi.js';

const PATH = '/v1/voronoi';
const server = useServer({ workers: 3 });

// biome-ignore format: a point a pair
const [PAIR, DIAGONAL] = [[[1, 2], [3, 2]], [[1, 1], [3, 3]]];
const bbox = [0, 0, 4, 4];
const areas = ({ cells }) => cells.map((cell) => cell.area);
const phases = ({ timing }) => new Map(timing.phases.map((phase) => [phase.name, phase]));
const features = (...properties) => ({
  type: 'FeatureCollection',
  features: PAIR.map((coordinates, i) => ({
    type: 'Feature',
    properties: properties[i],
    geometry: { type: 'Point', coordinates },
  })),
});

describe('on the pool', () => {
  const inputs = largeInputs(2500);

  test.each(['uniform', 'grid', 'collinear', 'cocircular', 'mostly repeats'])(
    'inversion equals auto: %s',
    async (name) => {
      const body = { points: inputs[name](), include: ['neighbors', 'edges'] };
      const result = await server.ok(`${PATH}?method=inversion`, body);
      expect(phases(result).get('sub-hulls').tasks).toBeGreaterThan(1);
      expect(JSON.stringify(answerOf(result))).toBe(JSON.stringify(answerOf(await server.ok(PATH, body))));
    },
  );

  test.each([
    ['manhattan', 'uniform', { metric: 'manhattan' }],
    ['chebyshev', 'two lines', { metric: 'chebyshev' }],
    ['farthest', 'nearly cocircular', { farthest: true }],
    ['power', 'grid', { weights: times(2500, (i) => (i * i) % 5) }],
  ])('%s cells tile, for any number of workers: %s', async (_, name, options) => {
    const body = { points: inputs[name](), ...options };
    const result = await server.ok(PATH, body);
    checkTiling(result);
    assertSameAnswer(await server.ok(`${PATH}?workers=1`, body), result);
  });

  test('only cells near the outline of a clip are cut', async () => {
    const random = seeded(3);
    const sample = () => [2.4 * random() - 1.2, 2.4 * random() - 1.2];
    const [[ring]] = wavyRing(200, 7, 0).coordinates;
    const clip = multiPolygon(
      [ring, mapPoints(ring, ([x, y]) => [x / 2, y / 2])],
      [box(-0.1, -0.1, 0.1, 0.1)],
    );
    const body = { points: times(2000, sample), clip, include: ['neighbors'] };
    const result = await server.ok(PATH, body);
    expect(checkClippedCells(result, clip)).toEqual(result.cells.map((cell) => cell.neighbors));
    checkSamples(body, result, times(30, sample));
    expect(phases(result).get('cut').counts.cells).toBeLessThan(500);
    assertSameAnswer(await server.ok(`${PATH}?workers=1`, body), result);
  });
});

test.each([600, -600])('sites at a scale of 2^%i get the same diagram, scaled', async (bits) => {
  const scale = (rows) => mapPoints(rows, (point) => point.map((value) => value * 2 ** bits));
  const points = largeInputs(100).uniform();
  const [plain, scaled] = await Promise.all([points, scale(points)].map((rows) => server.ok(PATH, rows)));
  expect(phases(scaled).get('centres').tasks).toBe(1);
  expect(phases(scaled).get('rescale').tasks).toBe(2);
  expect(scaled.vertices).toEqual(scale(plain.vertices));
});

describe('metrics', () => {
  test('the corners that tie in Manhattan distance go to the lower index', async () => {
    for (const points of [DIAGONAL, DIAGONAL.toReversed()]) {
      const result = await server.ok(PATH, { points, bbox, metric: 'manhattan' });
      expect([areas(result), result.method]).toEqual([[9, 7], 'empty-squares']);
    }
  });

  test('a box can cut the cell of a site outside it in two', async () => {
    // biome-ignore format: a point a pair
    const body = { points: [[0, -3], [0, 1]], bbox: [-4, 0, 4, 1], metric: 'chebyshev' };
    const { cells } = await server.ok(PATH, body);
    expect(cells.map((cell) => [cell.polygons.length, cell.area])).toEqual([
      [2, 1],
      [1, 7],
    ]);
  });
});

describe('weights', () => {
  test('move the border, from a list, a query string, a property, a column or a form', async () => {
    const query = `${PATH}?bbox=${bbox}&format=json`;
    const form = new FormData();
    form.append('points', new Blob([JSON.stringify(features({ w: 5 }, { w: 1 }))]));
    form.append('weights', 'w');
    for (const [rest, body] of [
      ['', { points: PAIR, weights: [4, 0] }],
      ['', { weights: [4, 0], points: PAIR }],
      ['&weights=4,0', PAIR],
      ['&weights=w', features({ w: 5 }, { v: [], w: '1' })],
      ['&weights=2020', features({ 2020: 5 }, { 2020: 1 })],
      ['', { points: features({ 'a b': 5 }, { 'a b': 1 }), weights: 'a b' }],
      ['', { points: features({ 2020: 5 }, { 2020: 1 }), weights: '2020' }],
      ['&weights=size', 'x,y,size\n1,2,4\n3,2,0\n'],
      ['', form],
    ]) {
      expect(areas(await server.ok(query + rest, body))).toEqual([12, 4]);
    }
  });

  test('give a shared place to the heaviest site, which the others repeat', async () => {
    const body = { points: [PAIR[0], ...PAIR, PAIR[0]], weights: [0, 4, 0, 4], bbox, duplicates: 'repeat' };
    const { cells } = await server.ok(PATH, body);
    expect(cells.map((cell) => [cell.duplicateOf, cell.area])).toEqual([
      [1, 12],
      [undefined, 12],
      [undefined, 4],
      [1, 12],
    ]);
  });

  test('may be null for a skipped site', async () => {
    const body = { points: [null, ...PAIR], weights: [null, 4, 0], bbox, invalid: 'skip' };
    expect(areas(await server.ok(PATH, body))).toEqual([0, 12, 4]);
  });
});

describe('clip', () => {
  const clip = multiPolygon([box(0, 0, 4, 4), box(0.5, 1, 1.5, 2)], [box(5, 0, 6, 1)]);

  test('keeps holes and islands in every format', async () => {
    const body = { points: PAIR, clip, include: ['centroids'] };
    const result = await server.ok(PATH, body);
    expect([result.bbox, areas(result)]).toEqual([
      [0, 0, 6, 4],
      [7, 9],
    ]);
    expect(result.cells.map((cell) => cell.polygons.map((rings) => rings.length))).toEqual([[2], [1, 1]]);
    expect(result.cells[0].centroid).toEqual([1, expect.closeTo(14.5 / 7, 14)]);
    const geometries = (await server.ok(`${PATH}?format=geojson`, body)).features.map(
      (each) => each.geometry,
    );
    expect(geometries).toEqual(result.cells.map((cell) => multiPolygon(...cellCoordinates(result, cell))));
    expect(geometries.every(isValidByGeos)).toBe(true);
    expect((await server.ok(`${PATH}?format=wkt`, body)).replaceAll(', ', ',')).toContain(
      '0 4,0 0),(0.5 1,0.5 2,1.5 2,1.5 1,0.5 1)))',
    );
  });

  test('applies together with bbox, and may be WKT or null', async () => {
    expect(areas(await server.ok(PATH, { points: PAIR, clip, bbox: [1, 0, 5.5, 2] }))).toEqual([1.5, 4.5]);
    expect(areas(await server.ok(PATH, { points: PAIR, clip, bbox: [7, 7, 8, 8] }))).toEqual([0, 0]);
    expect(areas(await server.ok(PATH, { points: PAIR, clip: 'POLYGON((0 0,4 0,0 4,0 0))' }))).toEqual([
      6, 2,
    ]);
    expect(areas(await server.ok(PATH, { points: PAIR, clip: null, weights: null, bbox }))).toEqual([8, 8]);
  });

  test('parts neighbours whose edge is outside it', async () => {
    const apart = multiPolygon([box(0, 0, 2, 1)], [box(2, 1, 4, 2)]);
    const { cells } = await server.ok(PATH, { points: PAIR, clip: apart, include: ['neighbors'] });
    expect(cells.map((cell) => cell.neighbors)).toEqual([[], []]);
  });
});

test.each([
  [
    { metric: 'manhattan', weights: [1, 2] },
    'invalid-option',
    '/weights',
    /does not combine with metric=manhattan/,
  ],
  [{ metric: 'chebyshev', farthest: true }, 'invalid-option', '/farthest', /metric=chebyshev/],
  [{ metric: 'manhattan', method: 'inversion' }, 'invalid-option', '/method', /metric=manhattan/],
  [{ metric: 'manhattan', include: ['edges'] }, 'invalid-option', '/include', /Euclidean/],
  [{ farthest: true, weights: [1, 2] }, 'invalid-option', '/weights', /farthest=true/],
  [{ farthest: true, method: 'incremental' }, 'invalid-option', '/method', /Use auto or inversion/],
  [{ weights: [1, 2, 3] }, 'invalid-input', '/weights', /2 sites and 3 weights/],
  [{ weights: [1, null] }, 'invalid-input', '/weights/1', /not a finite number/],
  [{ weights: [1, 'x'] }, 'invalid-input', '/weights/1', /must be a number/],
  [{ weights: 3 }, 'invalid-input', '/weights', /list of numbers or a property's name/],
  [{ weights: 'w' }, 'invalid-input', '/weights', /no properties/],
  [
    { points: features({ w: 1 }, null), weights: 'w' },
    'invalid-input',
    '/weights',
    /Site 1 has no property "w"/,
  ],
  [
    { points: features({ w: 1 }, { w: 'many' }), weights: 'w' },
    'invalid-input',
    '/weights',
    /site 1 is not a finite/,
  ],
  [{ clip: { type: 'LineString', coordinates: PAIR } }, 'invalid-input', '/clip', /holds a LineString/],
  [{ clip: features({}, {}) }, 'invalid-input', '/clip', /Feature 0 of the clip holds a Point/],
  [{ clip: multiPolygon() }, 'invalid-input', '/clip', /no polygon/],
  [{ clip: multiPolygon([box(0, 0, 0, 1)]) }, 'invalid-input', '/clip', /no area/],
  [{ clip: bbox }, 'invalid-input', '/clip', /GeoJSON/],
])('%j is a 400', async (rest, code, pointer, detail) => {
  const { status, body } = await server.post(PATH, { points: PAIR, ...rest });
  expect([status, body.code, body.pointer, body.detail]).toEqual([
    400,
    code,
    pointer,
    expect.stringMatching(detail),
  ]);
});
