import { describe, expect, test } from 'vitest';
import { polygonBoolean } from '../../dist/operations/overlay/polygons.js';
import { geosUnionArea, isValidByGeos } from '../support/geos.js';
import { checkValid } from '../support/overlay.js';
import {
  box,
  checkerboard,
  mapPoints,
  multiPolygon,
  path,
  rectanglesInRow,
  rotation,
  times,
  wavyRing,
} from '../support/overlay-inputs.js';
import { seeded } from '../support/random.js';
import { answerText, useServer } from '../support/server.js';

const URL = '/v1/polygons/boolean';
const server = useServer({ maxResults: 100_000 });
const combine = (op, ...operands) => server.ok(URL, { op, operands });
const shapeOf = async (...request) => (await combine(...request)).geometry.coordinates;
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const square = (x, y, side) => polygon(box(x, y, x + side, y + side));
const hole = (...corners) => box(...corners).reverse();
const feature = (geometry) => ({ type: 'Feature', properties: null, geometry });
const collection = (...geometries) => ({ type: 'FeatureCollection', features: geometries.map(feature) });
const { example, results } = polygonBoolean;

test('the documented example gives the documented result', async () => {
  const { timing: _, ...result } = results.json.parse(await server.ok(URL, example.request));
  expect(result).toEqual(example.response);
});

test.each([
  ['union', 30],
  ['intersection', 4],
  ['difference', 7],
  ['xor', 20],
])('%s of three squares', async (op, area) => {
  expect((await combine(op, square(0, 0, 4), square(1, 1, 4), square(2, 2, 4))).area).toBe(area);
});

describe('shapes', () => {
  test('a shared border dissolves, and its vertices stay', async () => {
    expect(await shapeOf('union', square(0, 0, 1), square(1, 0, 1))).toEqual([
      [path(0, 0, 1, 0, 2, 0, 2, 1, 1, 1, 0, 1, 0, 0)],
    ]);
    expect(await shapeOf('intersection', square(0, 0, 1), square(1, 0, 1))).toEqual([]);
  });

  test('squares that touch at a corner stay two polygons', async () => {
    expect(await shapeOf('union', square(1, 1, 1), square(0, 0, 1))).toEqual([
      [box(0, 0, 1, 1)],
      [box(1, 1, 2, 2)],
    ]);
  });

  test('each hole goes to its own shell', async () => {
    expect(await shapeOf('xor', ...times(4, (i) => square(i, i, 8 - 2 * i)))).toEqual([
      [box(0, 0, 8, 8), hole(1, 1, 7, 7)],
      [box(2, 2, 6, 6), hole(3, 3, 5, 5)],
    ]);
  });

  test('a hole that touches its shell is a ring of its own', async () => {
    expect(await shapeOf('difference', square(0, 0, 4), polygon(path(2, 0, 3, 1, 1, 1)))).toEqual([
      [path(0, 0, 2, 0, 4, 0, 4, 4, 0, 4, 0, 0), path(1, 1, 3, 1, 2, 0, 1, 1)],
    ]);
  });

  test.each([
    ['a bow tie', polygon(path(0, 0, 2, 2, 2, 0, 0, 2)), 2],
    ['a ring that goes round twice', polygon([...box(0, 0, 2, 2), ...box(0, 0, 2, 2)]), 4],
    ['holes that overlap and stick out', polygon(hole(0, 0, 4, 4), box(1, 1, 3, 3), box(2, 2, 5, 5)), 9],
    ['an island over a hole', multiPolygon([box(0, 0, 4, 4), hole(1, 1, 3, 3)], [hole(0, 0, 2, 2)]), 13],
    ['a hole with no shell', polygon([], box(0, 0, 1, 1)), 0],
    ['rings with no area', multiPolygon([path(0, 0, 1, 1, 2, 2)], [path(0, 0)], [path(1, 1, 1, 1, 1, 1)]), 0],
  ])('%s', async (_, operand, area) => {
    expect((await combine('union', operand)).area).toBe(area);
  });

  test('expressions nest', async () => {
    const bite = {
      operands: [square(0, 0, 2), { op: 'xor', operands: [square(1, 1, 2), square(2, 2, 1)] }],
      op: 'union',
    };
    expect((await combine('difference', square(0, 0, 4), bite)).area).toBe(10);
  });

  test('a small polygon keeps its shape beside a huge one', async () => {
    const [[ring]] = await shapeOf(
      'intersection',
      square(0, 0, 4e-20),
      polygon(path(-1e9, -1e9, 1e9, 1e9, -1e9, 1e9)),
    );
    expect(ring).toEqual(path(0, 0, 4e-20, 4e-20, 0, 4e-20, 0, 0));
  });

  test('an area beyond float64 is null', async () => {
    const { area, geometry, warnings } = await combine('union', square(0, 0, 1e200));
    expect([area, geometry.coordinates, warnings[0].code]).toEqual([
      null,
      [[box(0, 0, 1e200, 1e200)]],
      'measure-overflow',
    ]);
  });
});

describe('inputs that broke other libraries', () => {
  test('a vertex on an edge (martinez issue 110)', async () => {
    const a = polygon(path(115, 96, 140, 206, 120, 210, 125, 250, 80, 300, 115, 96));
    const { area, geometry } = await combine(
      'union',
      a,
      polygon(path(111, 228, 129, 192, 309, 282, 111, 228)),
    );
    checkValid(geometry.coordinates);
    expect(area).toBeCloseTo(8411.39517345, 7);
  });

  test('a hole that opens into a notch (polygon-clipping issue 139)', async () => {
    const a = polygon(box(0, 56, 4, 60), hole(0.5, 56.4, 1.5, 56.6));
    const b = polygon(
      path(2.3000000000000003, 55.6, 0.7000000000000001, 55.6, 0.6999999999999998, 56.4, 2.3, 56.4),
    );
    const { area, geometry } = await combine('difference', a, b);
    checkValid(geometry.coordinates);
    expect(geometry.coordinates.map((rings) => rings.length)).toEqual([1]);
    expect(area).toBeCloseTo(15.16, 12);
  });
});

describe('formats', () => {
  const pair = [square(0, 0, 2), square(1, 1, 2)];

  test('a collection in a list is one operand; in place of the list, each feature is one', async () => {
    expect((await combine('intersection', collection(...pair))).area).toBe(7);
    const result = results.geojson.parse(await server.ok(`${URL}?op=intersection`, collection(...pair)));
    expect([result.geometry, result.properties]).toEqual([multiPolygon([box(1, 1, 2, 2)]), { area: 1 }]);
  });

  test('an intersection of one layer warns that it is a union', async () => {
    const codes = async (...request) => (await combine(...request)).warnings.map(({ code }) => code);
    const layer = collection(...pair);
    expect(await codes('intersection', layer)).toEqual(['one-operand']);
    expect(
      await codes(
        'xor',
        'GEOMETRYCOLLECTION (POLYGON ((0 0, 2 0, 0 2, 0 0)), POLYGON ((0 0, 1 0, 0 1, 0 0)))',
      ),
    ).toEqual(['one-operand']);
    expect([
      await codes('union', layer),
      await codes('xor', pair[0]),
      await codes('xor', layer, layer),
    ]).toEqual([[], [], []]);
    expect((await server.ok(`${URL}?op=xor`, layer)).warnings).toEqual([]);
  });

  test.each(['json', 'geojson', 'wkt'])(
    'a result in %s is a good operand, and a good body',
    async (format) => {
      for (const op of ['xor', 'difference']) {
        const request = {
          op,
          operands: op === 'xor' ? [...pair, square(0.1, 0.1, 0.3)] : [pair[0], pair[0]],
        };
        const { geometry } = await server.ok(URL, request);
        const output = await server.ok(URL, { ...request, format });
        expect((await combine('union', output)).geometry).toEqual(geometry);
        expect((await server.ok(`${URL}?op=union`, output)).geometry).toEqual(geometry);
      }
    },
  );

  test('WKT and SVG', async () => {
    expect(await server.ok(`${URL}?format=wkt`, example.request)).toBe(
      'MULTIPOLYGON (((2 2, 4 2, 4 4, 2 4, 2 2)))\n',
    );
    const svg = await server.ok(URL, example.request, { accept: 'image/svg+xml' });
    expect(svg.split('class="result"').map((layer) => layer.match(/<path /g).length)).toEqual([2, 1]);
  });

  test('a form has a part an operand', async () => {
    const form = new FormData();
    form.append('op', 'difference');
    form.append('operands', new Blob([JSON.stringify(collection(...pair))]), 'land.geojson');
    form.append('operands', new Blob(['POLYGON ((0 0, 1 0, 0 1, 0 0))']), 'lake.wkt');
    expect((await server.ok(URL, form)).area).toBe(6.5);
  });

  test('null geometries and skipped points draw warnings', async () => {
    const operands = [
      collection(
        null,
        polygon([
          [0, 0],
          [2, 0],
          [null, 9],
          [0, 2],
        ]),
      ),
    ];
    const { area, warnings } = await server.ok(URL, { op: 'union', operands, invalid: 'skip' });
    expect([area, ...warnings.map(({ code }) => code)]).toEqual([2, 'empty-features', 'points-skipped']);
  });
});

describe('bad input', () => {
  const good = square(0, 0, 1);
  const point = { type: 'Point', coordinates: [0, 0] };
  test.each([
    [[good, point], '/operands/1', 'a point in the operand at /operands/1'],
    [[good, 'LINESTRING (0 0, 1 1)'], '/operands/1', 'a line'],
    [[{ op: 'xor', operands: [collection(good, point)] }], '/operands/0/operands/0', 'feature 1'],
    [[good, good.coordinates], '/operands/1', 'GeoJSON'],
    [[good, null], '/operands/1', 'found null'],
    [[], '/operands', 'no operands'],
    [[{ op: 'or', operands: [good] }], '/operands/0/op', '"union"'],
    [[{ operands: [good] }], '/operands/0', 'needs "op"'],
    [[{ op: 'xor' }], '/operands/0', 'needs "operands"'],
    [[{ op: 'xor', operand: [good] }], '/operands/0/operand', 'Remove'],
    [
      [
        polygon([
          [0, 0],
          [1, 'a'],
        ]),
      ],
      '/operands/0/coordinates/0/1/1',
      'finite',
    ],
  ])('%j', async (operands, pointer, reason) => {
    const { status, body } = await server.post(URL, { op: 'union', operands });
    expect([status, body.code, body.pointer]).toEqual([400, 'invalid-input', pointer]);
    expect(body.detail).toContain(reason);
  });

  test.each([undefined, 'or'])('an op of %s', async (op) => {
    const { status, body } = await server.post(URL, { op, operands: [good] });
    expect([status, body.code, body.pointer]).toEqual([400, 'invalid-option', '/op']);
  });

  test('too many crossings', async () => {
    const random = seeded(1);
    const { status, body } = await server.post(URL, {
      op: 'union',
      operands: [polygon(times(1100, () => [random(), random()]))],
    });
    expect([status, body.code]).toEqual([422, 'result-too-large']);
  });
});

describe('on the pool', () => {
  const random = seeded(2);
  const turned = (shape, angle) => multiPolygon(...mapPoints(shape.coordinates, rotation(angle)));
  const scattered = times(1000, () =>
    turned(multiPolygon(square(random(), random(), 0.012).coordinates), random()),
  );

  /** The answer of two workers, which must be that of one. */
  async function unionByTwo(operands) {
    const body = JSON.stringify({ op: 'union', operands });
    const one = await server.succeed(`${URL}?workers=1`, body);
    const two = await server.succeed(URL, body);
    expect(answerText(two) === answerText(one)).toBe(true);
    return two.body;
  }

  test.each([
    ['a thousand operands', scattered],
    ['wavy rings', [wavyRing(8000, 175, 0), wavyRing(8000, 150, 0.001)]],
    [
      'boards whose corners all but meet',
      [turned(checkerboard(34, 0), 0.3), turned(checkerboard(34, 1), 0.3)],
    ],
  ])('%s: one valid answer for every worker count, with the area that GEOS finds', async (_, operands) => {
    const two = await unionByTwo(operands);
    expect(two.timing.phases.find(({ name }) => name === 'intersect').tasks).toBe(2);
    expect(isValidByGeos(two.geometry)).toBe(true);
    expect(two.area / geosUnionArea(operands)).toBeCloseTo(1, 10);
  });

  test('rectangles along one rotated line are welded, with one answer for every worker count', async () => {
    const rings = rectanglesInRow(random, 200);
    const operands = rings.map((ring) => turned(multiPolygon([ring]), 0.3));
    const two = await unionByTwo(operands);
    expect(two.timing.phases.map(({ name }) => name)).toContain('weld');
    expect(isValidByGeos(two.geometry)).toBe(true);
    expect(two.geometry.coordinates.map((each) => each.length)).toEqual([1]);
    expect(two.area / geosUnionArea(rings.map((ring) => polygon(ring)))).toBeCloseTo(1, 12);
  });

  test('a graph large enough to share out in every phase gives one answer, with the right area', async () => {
    const operands = [0, 1].map((shift) => turned(checkerboard(132, shift), 0.3));
    const two = await unionByTwo(operands);
    expect(two.timing.phases.find(({ name }) => name === 'split').tasks).toBe(2);
    // Along each diagonal of a board, a square overlaps its own copy, and the next one's, by a quarter.
    expect(two.area).toBeCloseTo(4 * 132 ** 2 - 132 ** 2 / 2 - (131 ** 2 + 1) / 2, 6);
  });
});
