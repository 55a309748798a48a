import { describe, expect, test } from 'vitest';
import { JsonReader } from '../../dist/formats/json/reader.js';
import { readShapes } from '../../dist/formats/read-shapes.js';
import { bareSource } from '../../dist/formats/source.js';
import { writeSvg } from '../../dist/formats/svg.js';
import { writeWkt } from '../../dist/formats/wkt/write.js';
import { problemOf, read, refusal, sourceOf } from '../support/read-file.js';

const shapesOf = (file) => readShapes(sourceOf(file), {});
const text = (chunks) => Buffer.concat(chunks).toString();
const asWkt = (file) => text(writeWkt(shapesOf(file))).trim();

const HOLED = 'POLYGON ((0 0, 4 0, 0 4, 0 0), (1 1, 1 2, 2 1, 1 1))';
const POINT_HEX = '0101000020E6100000000000000000F03F0000000000000040';

test.each([
  ['POINT(1 2)', 'POINT (1 2)'],
  ['srid=4326;point z(1 2 3)', 'POINT (1 2)'],
  ['POINTM(1 2 9)', 'POINT (1 2)'],
  ['LINESTRING ZM (1 2 3 4,\r\n  -5e-1 +6 7 8)', 'LINESTRING (1 2, -0.5 6)'],
  ['MULTIPOINT(1 2,3 4)', 'MULTIPOINT ((1 2), (3 4))'],
  ['MULTIPOINT ((1 2), EMPTY, (3 4))', 'MULTIPOINT ((1 2), (3 4))'],
  [HOLED, HOLED],
  [
    'TIN(((0 0,1 0,0 1,0 0)),((1 1,1 0,0 1)))',
    'MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((1 1, 1 0, 0 1, 1 1)))',
  ],
  [
    'GEOMETRYCOLLECTION(POINT(1 2),GEOMETRYCOLLECTION(LINESTRING(0 0,1 1)))',
    'GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 1 1))',
  ],
  ['POLYGON EMPTY', 'POLYGON EMPTY'],
  [POINT_HEX, 'POINT (1 2)'],
  ['\\x00000000013ff00000000000004000000000000000', 'POINT (1 2)'],
  [
    `010400000002000000${'0101000000000000000000F03F0000000000000040'.repeat(2)}`,
    'MULTIPOINT ((1 2), (1 2))',
  ],
  [JSON.stringify({ points: HOLED }), HOLED],
  ['{"coordinates": [[[0,0],[4,0],[0,4],[0,0]], [[1,1],[1,2],[2,1]]], "type": "Polygon"}', HOLED],
])('%s reads as %s', (file, expected) => {
  expect(asWkt(file)).toBe(expected);
});

describe('several geometries', () => {
  const point = (x, y) => JSON.stringify({ type: 'Point', coordinates: [x, y] });
  test.each([
    'POINT(1 2)\nPOINT(3 4)\n',
    ' st_astext\n------------\n POINT(1 2)\n POINT(3 4)\n(2 rows)\n',
    ` id | geom\n----+-----\n  1 | ${POINT_HEX}\n  2 | POINT(3 4)\n(2 rows)\n`,
    'WKT,name\n"LINESTRING (1 2,3 4)",a\n',
    '"POINT (1 2)"\n"POINT (3 4)"\n',
    `${point(1, 2)}\n${point(3, 4)}\n`,
    `\x1e${point(1, 2)}\n\x1e${point(3, 4)}\n`,
    `[${point(1, 2)}, "POINT(3 4)"]`,
  ])('%j', (file) => {
    expect(read(file).rows).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect([...shapesOf(file).coordinates]).toEqual([1, 2, 3, 4]);
  });

  test('a row with no geometry keeps its index and its properties', () => {
    expect(read(`id,geom\n1,${POINT_HEX}\n2,\n3,POINT EMPTY\n`)).toMatchObject({
      rows: [
        [1, 2],
        [NaN, NaN],
        [NaN, NaN],
      ],
      properties: [{ id: 1 }, { id: 2 }, { id: 3 }],
      warnings: ['points-skipped'],
      geographic: true,
    });
  });

  test('a geometry column outranks columns named as coordinates, with a warning', () => {
    const file = 'WKT,lat,lon\nPOINT (1 2),7,8';
    expect(read(file)).toMatchObject({ rows: [[1, 2]], warnings: ['columns-guessed'] });
    expect(read(file, { columns: ['lon', 'lat'] })).toMatchObject({ rows: [[8, 7]], warnings: [] });
  });

  test('a fault names its line', () => {
    expect(refusal(`${point(1, 2)}\n${point(3, 4)}\n${point(5)}`).line).toBe(3);
  });
});

test('z is a coordinate on request, and m never', () => {
  expect(read('POINT(1 2 3)', { dimension: 3 }).rows).toEqual([[1, 2, 3]]);
  expect(refusal('POINT M (1 2 3)', { dimension: 3 }).detail).toMatch(/2 of 3/);
  expect(refusal('GEOMETRYCOLLECTIONM(POINT(1 2 3))', { dimension: 3 }).detail).toMatch(/2 of 3/);
});

test.each([
  ['POINT(1 2)\nLINESTRING(0 0, 1 1 2 2)', 2, /comma missing/],
  ['POLYGON((0 0,1 0,0 1)', 1, /end of the file/],
  ['POLYGN((0 0, 1 0, 1 1, 0 0))', 1, /POLYGN/],
  ['POINT(1 NaN)', 1, /not finite/],
  ['POINT(1.2.3 4)', 1, /1\.2\.3/],
  ['CIRCULARSTRING(0 0,1 1,2 0)', 1, /ST_CurveToLine/],
  [`${'GEOMETRYCOLLECTION('.repeat(100)}POINT(1 2)`, 1, /nests/],
  [`${POINT_HEX}\n${POINT_HEX.slice(0, -2)}`, 2, /ends too soon/],
  ['0102000000FFFFFF7F', 1, /ends too soon/],
])('%j is refused', (file, line, detail) => {
  const problem = refusal(file);
  expect(problem).toMatchObject({ code: 'invalid-input', line });
  expect(problem.detail).toMatch(detail);
});

test('a fault in a string names its key', () => {
  expect(problemOf(() => shapesOf('{"points": "POLYGON"}')).pointer).toBe('/points');
});

test('the pieces of a collection join into one geometry', () => {
  const shapes = shapesOf('POINT(1 2) POLYGON EMPTY POINT(3 4)');
  const pieces = [
    [0, 1],
    [1, 3],
  ].flatMap(([start, end]) => writeWkt(shapes, { collection: true }, start, end));
  expect(text(pieces)).toBe('GEOMETRYCOLLECTION (\nPOINT (1 2),\nPOLYGON EMPTY,\nPOINT (3 4)\n)\n');
});

test.each([1, 1e-300, 8e307])('SVG draws in pixels, y upward, at the scale %d', (scale) => {
  const figures = shapesOf(`POLYGON((${-2 * scale} 0, ${2 * scale} 0, ${-2 * scale} ${2 * scale}))`);
  const svg = text(writeSvg({ layers: [{ role: 'result', figures }] }));
  expect(svg).toContain('viewBox="0 0 1000 520"');
  expect(svg).toContain('d="M20 500 980 500 20 20Z"');
});

test('keys that are alike but for their middles, or for their encoding, stay apart', () => {
  const keys = ['abc', 'axc', 'aéc', 'aÃ©c', 'abc', ''];
  const json = new JsonReader(bareSource(Buffer.from(JSON.stringify(keys))));
  const found = [];
  for (let more = json.enterArray(); more; more = json.nextElement()) found.push(json.string());
  expect(found).toEqual(keys);
});
