import { describe, expect, test } from 'vitest';
import { segmentIntersections } from '../../dist/operations/overlay/segments.js';
import { checkIntersections } from '../support/overlay.js';
import { box, path, shortSegments, times } from '../support/overlay-inputs.js';
import { seeded } from '../support/random.js';
import { answerText, timingOf, useServer } from '../support/server.js';

const URL = '/v1/segments/intersections';
const server = useServer({ maxResults: 100_000 });
const found = async (body, query = '') => (await server.ok(URL + query, body)).intersections;
const line = (...xy) => ({ type: 'LineString', coordinates: path(...xy) });
const collection = (...geometries) => ({
  type: 'FeatureCollection',
  features: geometries.map((geometry) => ({ type: 'Feature', properties: {}, geometry })),
});
const { example, results } = segmentIntersections;

test('the documented example gives the documented result', async () => {
  const { timing: _, ...result } = results.json.parse(await server.ok(URL, example.request));
  expect(result).toEqual(example.response);
});

test('repeated and zero-length segments', async () => {
  expect(
    await found([path(2, 0, 0, 0), path(0, 0, 2, 0), path(1, 0, 1, 0), path(1, 0, 1, 0), path(1, 1, 1, 1)]),
  ).toEqual([
    { segments: [0, 1], kind: 'overlap', point: [2, 0], end: [0, 0] },
    ...path(0, 2, 0, 3, 1, 2, 1, 3, 2, 3).map((segments) => ({ segments, kind: 'touch', point: [1, 0] })),
  ]);
});

test('an empty set meets nothing', async () => {
  const crossing = example.request.segments;
  for (const body of [[], { segments: [], others: crossing }, { segments: crossing, others: [] }]) {
    expect(await found(body)).toEqual([]);
  }
});

describe('lines and rings', () => {
  test('a line that ends on a ring at both ends (Turf issue 2948)', async () => {
    const ring = line(0, 2, 0, 0, 4, 0, 4, 4, 3, 4, 3, 1, 1, 1, 1, 2, 0, 2);
    expect(await found({ segments: ring, others: line(3, 2, 4, 2) })).toEqual([
      { segments: [2, 0], features: [0, 0], kind: 'touch', point: [4, 2] },
      { segments: [4, 0], features: [0, 0], kind: 'touch', point: [3, 2] },
    ]);
  });

  test.each([
    ['a closed line', line(0, 0, 1, 0, 1, 1, 0, 0)],
    ['repeated vertices', line(0, 0, 0, 0, 1, 0, 1, 0, 2, 0, 2, 1, 0, 0, 0, 0)],
    ['an unclosed ring', { type: 'Polygon', coordinates: [box(0, 0, 1, 1).slice(1)] }],
  ])('joints are not reported in %s', async (_, segments) => {
    expect(await found({ segments })).toEqual([]);
  });

  test('edges are numbered as they come, and name their features', async () => {
    const triangle = { type: 'Polygon', coordinates: [path(3, -1, 5, -1, 3, 1)] };
    const result = await server.ok(URL, {
      segments: collection(line(0, 0, 0, 0, 4, 0, 3.5, 0), null, triangle, line(1, 0, 1, 0)),
    });
    expect(result.intersections).toEqual([
      { segments: [1, 2], features: [0, 0], kind: 'overlap', point: [3.5, 0], end: [4, 0] },
      { segments: [1, 4], features: [0, 2], kind: 'touch', point: [4, 0] },
      { segments: [1, 5], features: [0, 2], kind: 'cross', point: [3, 0] },
      { segments: [1, 6], features: [0, 3], kind: 'touch', point: [1, 0] },
      { segments: [2, 4], features: [0, 2], kind: 'touch', point: [4, 0] },
    ]);
    expect(result.warnings.map(({ code }) => code)).toEqual(['empty-features']);
  });

  test('separate lines that share an end do touch', async () => {
    expect(await found('MULTILINESTRING ((0 0, 1 0), (1 0, 2 2))')).toEqual([
      { segments: [0, 1], features: [0, 0], kind: 'touch', point: [1, 0] },
    ]);
  });
});

describe('formats', () => {
  test('a GeoJSON body gets features back', async () => {
    const body = collection(...example.request.segments.map((ends) => line(...ends.flat())));
    const { features } = results.geojson.parse(await server.ok(URL, body));
    expect(features.map(({ properties, geometry }) => [properties, geometry])).toEqual([
      [
        { segments: [0, 1], features: [0, 1], kind: 'cross' },
        { type: 'Point', coordinates: [2, 2] },
      ],
      [{ segments: [0, 2], features: [0, 2], kind: 'overlap' }, line(3, 3, 4, 4)],
    ]);
  });

  test('WKT and SVG', async () => {
    expect(await server.ok(`${URL}?format=wkt`, example.request)).toBe(
      'GEOMETRYCOLLECTION (\nPOINT (2 2),\nLINESTRING (3 3, 4 4)\n)\n',
    );
    expect(await server.ok(`${URL}?format=wkt`, [])).toBe('GEOMETRYCOLLECTION EMPTY\n');
    const svg = await server.ok(`${URL}?format=svg`, example.request);
    expect(svg.split('class="result"').map((layer) => layer.match(/<path /g).length)).toEqual([3, 2]);
  });

  test('a table, once its columns are named', async () => {
    const table = 'id,xa,ya,xb,yb\n7,0,0,4,4\n8,0,4,4,0\n9,3,3,5,5\n';
    expect(await found(table, '?columns=xa,ya,xb,yb')).toEqual(example.response.intersections);
    expect((await server.post(URL, table)).body.detail).toContain('columns=');
  });

  test('a table with the usual names needs no columns', async () => {
    const table = 'id,X1,X2,Y1,Y2\n7,0,4,0,4\n8,0,4,4,0\n9,3,5,3,5\n';
    expect(await found(table)).toEqual(example.response.intersections);
  });

  test('raw float64, and two files in a form', async () => {
    const floats = Float64Array.from(example.request.segments.flat(2));
    expect(await found(floats, '?dimension=2')).toEqual(example.response.intersections);
    const form = new FormData();
    form.append('segments', new Blob(['LINESTRING (0 0, 2 2)']), 'a.wkt');
    form.append('others', new Blob([JSON.stringify(line(9, 9, 0, 2, 2, 0))]), 'b.geojson');
    expect(await found(form)).toEqual([{ segments: [0, 1], features: [0, 0], kind: 'cross', point: [1, 1] }]);
  });
});

describe('bad input', () => {
  test.each([
    [{ segments: [path(0, 0, 1, 1), path(0, 0, 1, 1, 2, 2)] }, '/segments/1', 'two points'],
    [
      {
        segments: [],
        others: [
          [
            [0, 0],
            [1, null],
          ],
        ],
      },
      '/others/0/1/1',
      'finite',
    ],
    [
      {
        segments: [
          [
            [0, 0, 5],
            [1, 1, 5],
          ],
        ],
      },
      '/segments/0/0',
      'dimension=2',
    ],
    [{ segments: [[0, 0, 1, 1]] }, '/segments/0/0', 'A segment is two points'],
    [
      { segments: collection(line(0, 0, 1, 1), { type: 'Point', coordinates: [0, 0] }) },
      '/segments',
      'Feature 1',
    ],
    [{ segments: line(0, 0) }, '/segments', 'one position'],
    [{ segments: 7 }, '/segments', 'found 7'],
  ])('%j', async (request, pointer, reason) => {
    const { status, body } = await server.post(URL, request);
    expect([status, body.code, body.pointer]).toEqual([400, 'invalid-input', pointer]);
    expect(body.detail).toContain(reason);
  });

  test('a skipped segment keeps its index', async () => {
    const result = await server.ok(URL, {
      segments: [
        [
          [0, null],
          [1, 1],
        ],
        path(0, 0, 2, 2),
        path(0, 2, 2, 0),
      ],
      invalid: 'skip',
    });
    expect(result.intersections).toEqual([{ segments: [1, 2], kind: 'cross', point: [1, 1] }]);
    expect(result.warnings.map(({ code }) => code)).toEqual(['points-skipped']);
  });

  test('the limit on results is exact, and stops a blow-up', async () => {
    const lattice = (across, down) => [
      ...times(across, (i) => path(i, -1, i, down)),
      ...times(down, (i) => path(-1, i, across, i)),
    ];
    expect((await found(lattice(250, 400))).length).toBe(100_000);
    for (const body of [lattice(11, 9091), shortSegments(seeded(1), 5000, 1)]) {
      const response = await server.post(URL, body);
      expect([response.status, response.body.code]).toEqual([422, 'result-too-large']);
    }
  });
});

describe('on the pool', () => {
  test('the result is exact', async () => {
    const segments = [...shortSegments(seeded(2), 1020, 0.05), ...shortSegments(seeded(3), 20, 1)];
    checkIntersections({ segments }, await found({ segments }));
  });

  test('every worker count gives one answer, also with other requests under way', async () => {
    const inputs = [shortSegments(seeded(4), 66_000, 0.0075), shortSegments(seeded(5), 5000, 0.02)];
    const bodies = inputs.map((segments) => JSON.stringify({ segments }));
    const alone = [];
    for (const body of bodies) alone.push(answerText(await server.succeed(`${URL}?workers=1`, body)));
    const together = await Promise.all(bodies.map((body) => server.succeed(URL, body)));
    expect(together.map((response, i) => answerText(response) === alone[i])).toEqual([true, true]);
    const tasks = Object.fromEntries(timingOf(together[0]).phases.map(({ name, tasks }) => [name, tasks]));
    expect(tasks).toMatchObject({ grid: 3, intersect: 2, sort: 2 });
  });
});
