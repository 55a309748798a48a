/** Files as pandas, GeoPandas, SQL clients, GDAL and their kin save them by default. */
import { describe, expect, test } from 'vitest';
import { open, read, refusal } from '../support/read-file.js';

const ROWS = [
  [1.5, -2.25],
  [30.5, 4.125],
  [7.75, 8.5],
];
const lines = (head, row, foot = '') =>
  `${head}${ROWS.map(([x, y], i) => `${row(x, y, i)}\n`).join('')}${foot}`;
const point = (x, y) => JSON.stringify({ type: 'Point', coordinates: [x, y] });
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

test.each(
  Object.entries({
    GeoPandas: lines(',name,geometry\n', (x, y, i) => `${i},a,POINT (${x} ${y})`),
    'GeoPandas with no other column': lines(',geometry\n', (x, y, i) => `${i},POINT (${x} ${y})`),
    MySQL: lines(
      '+---+---+\n| x | y |\n+---+---+\n',
      (x, y) => `| ${x} | ${y} |`,
      '+---+---+\n3 rows in set (0.00 sec)\n',
    ),
    sqlcmd: lines('x y\n--- ---\n', (x, y) => `${x} ${y}`, '\n(3 rows affected)\n'),
    'SQL*Plus': lines('X Y\n--- ---\n', (x, y) => `${x} ${y}`, '\n3 rows selected.\n'),
    ParaView: lines('"Normals:0","Normals:1","Points:0","Points:1"\n', (x, y) => `0,1,${x},${y}`),
    ST_AsGeoJSON: lines(' id | g\n----+---\n', (x, y, i) => ` ${i} | ${point(x, y)}`, '(3 rows)\n'),
    'ST_AsGeoJSON alone': lines(' st_asgeojson\n-----\n', (x, y) => ` ${point(x, y)}`, '(3 rows)\n'),
    'Earth Engine': lines('system:index,v,.geo\n', (x, y, i) => `${i},3,${quoted(point(x, y))}`),
    'Earth Engine with no geometry': lines(
      'lat,lon,.geo\n',
      (x, y) => `${y},${x},${quoted('{"type":"MultiPoint","coordinates":[]}')}`,
    ),
    'an array a line': lines('', (x, y) => `[${x}, ${y}]`),
  }),
)('%s is read', (_, file) => {
  expect(read(file)).toMatchObject({ rows: ROWS, warnings: [] });
});

test.each(
  Object.entries({
    'pandas with no index or names': lines('0,1\n', (x, y) => `${x},${y}`),
    'pandas saved twice': lines('Unnamed: 0,a,b\n', (x, y, i) => `${i},${x},${y}`),
    'an id beside unusual names': lines('point_id,u,v\n', (x, y, i) => `${i},${x},${y}`),
    'the US Census gazetteer': lines('GEOID\tALAND\tINTPTLAT\tINTPTLONG\n', (x, y) => `01\t9\t${y}\t${x}`),
    'an empty Z': lines('X,Y,Z,name\n', (x, y) => `${x},${y},,a`),
  }),
)('%s is read, with a warning', (_, file) => {
  expect(read(file)).toMatchObject({ rows: ROWS, warnings: ['columns-guessed'] });
});

test('0,1 is a point among whole numbers', () => {
  expect(read('0,1\n1,0\n2.5,3.5\n4.5,1.5').rows).toHaveLength(4);
});

test('row numbers with no header draw a warning', () => {
  const file = lines('', (x, y, i) => `${i + 101},${x},${y}`);
  expect(read(file).warnings).toEqual(['columns-guessed']);
  expect(read(file, { columns: [1, 2] })).toMatchObject({ rows: ROWS, warnings: [] });
});

test('a null geometry in the first row keeps its index', () => {
  expect(read('\\N\nPOINT(1 2)\n').rows.flat()).toEqual([NaN, NaN, 1, 2]);
});

test('degrees may have minutes, seconds and a hemisphere', () => {
  const file = `lat;lon\n48°30'36"N;2,25° W\nS 0° 7,5′;-0°30'\n`;
  expect(read(file).rows.flat()).toEqual([-2.25, 48.51, -0.5, -0.125]);
  for (const cell of ["1°60'N", '-1° S', "1.5°30'", '1.5E'])
    expect(refusal(`lat;lon\n1;2\n${cell};2`).line).toBe(3);
});

test('a fault in a later row names its line', () => {
  expect(refusal(`g\n${quoted(point(1, 2))}\n${quoted(point(1, null))}`).line).toBe(3);
  expect(refusal('[1,2]\n[3,4]\n[5]').line).toBe(3);
});

test('a format is told below any length of comments', () => {
  expect(read(`${'# licence\n'.repeat(9000)}v 1 2 3\n`).format).toBe('obj');
});

describe('.npy', () => {
  const npy = (shape, order = 'False') => {
    const header = `{'descr': '|u1', 'fortran_order': ${order}, 'shape': (${shape}), }\n`;
    const values = Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => i);
    return Buffer.concat([
      Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, 'latin1'),
      Buffer.from(values),
    ]);
  };

  test('may have more axes before the coordinates', () => {
    expect(read(npy([2, 1, 2])).rows).toEqual([
      [0, 1],
      [2, 3],
    ]);
    expect(read(npy([2, 2, 3])).rows[3]).toEqual([9, 10, 11]);
    expect(refusal(npy([2, 2, 3], 'True')).detail).toMatch(/shape/);
  });

  test('draws a warning if it looks transposed', () => {
    expect(read(npy([3, 10])).warnings).toEqual(['columns-guessed']);
    expect(read(npy([3, 10]), { dimension: 10 }).warnings).toEqual([]);
  });
});

test.each([
  ['ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n4 5 6\n', /raster/],
  ['# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n0 0 0\n1 0 0\n', /VTK/],
  ['3\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n', /PTX/],
  ['  0\r\nSECTION\r\n  2\r\nHEADER\r\n', /DXF/],
  ['<!DOCTYPE html>\n<html>', /web page/],
  ['version https://git-lfs.github.com/spec/v1\nsize 12\n', /LFS/],
  ['{"type":"Topology","objects":{},"arcs":[]}', /TopoJSON/],
  ['{"x":{"0":1},"y":{"0":2}}', /orient="records"/],
  ['{"columns":["a","b"],"index":[0],"data":[[1,2]]}', /orient="records"/],
  ['points.csv', /--data-binary @FILE/],
])('%j is refused with advice', (file, advice) => {
  expect(refusal(file)).toMatchObject({ code: 'unknown-format', detail: expect.stringMatching(advice) });
});

test('a file in a part of the wrong name is told the right one', () => {
  const form = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n1,2\r\n--b--\r\n';
  expect(refusal(form, { contentType: 'multipart/form-data; boundary=b' }).detail).toMatch(
    /"file".*"points"/,
  );
});

test('crs is found before the data or after it, and not within it', () => {
  const named = (name) => ({ type: 'name', properties: { name } });
  const crs = named('urn:ogc:def:crs:EPSG::27700');
  const crsIn = (object) => open(JSON.stringify(object, null, 1)).crs;
  const geometry = { type: 'Point', coordinates: [1, 2] };
  expect(crsIn({ crs, ...geometry })).toEqual(crs);
  expect(crsIn({ points: { ...geometry, crs } })).toEqual(crs);
  expect(crsIn({ type: 'Feature', geometry, properties: { crs } })).toBeUndefined();
  expect(crsIn({ crs: named('urn:ogc:def:crs:OGC:1.3:CRS84'), ...geometry })).toBeUndefined();
});

test.each(
  Object.entries({
    'two columns of WKT': lines('a,b\n', (x, y) => `POINT(${x} ${y}),POINT(0 0)`),
    'WKT before a label in brackets': lines('g,name\n', (x, y) => `POINT(${x} ${y}),Oslo (NO)`),
    'labels that look like WKT': lines(
      'name,x,y\n',
      (x, y, i) => `${i ? 'Point (3)' : 'Triangle (north)'},${x},${y}`,
    ),
    'names in square brackets': lines('[x],[y]\n', (x, y) => `${x},${y}`),
    'a section above the header': lines('[Data]\nx,y\n', (x, y) => `${x},${y}`),
    "pandas's to_string": lines('    x  y\n', (x, y, i) => `${i}  ${x}  ${y}`),
    'long lines of JSON': lines('', (x, y) => JSON.stringify({ x, y, note: 'a'.repeat(20000) })),
  }),
)('a file with %s is read', (_, file) => {
  expect(read(file)).toMatchObject({ rows: ROWS, warnings: [] });
});

test('a list of numbers in a cell does not decide the separator', () => {
  expect(read(lines('a,b,tags\n', (x, y) => `${x},${y},1|2|3`)).rows).toEqual(ROWS);
  expect(read(lines('tags,a,b\n', (x, y) => `1;2;3,${x},${y}`)).rows).toEqual(ROWS);
});

test('a title may hold numbers, but too few for a point', () => {
  expect(read('Scan 12 of 2024\n1 2 3\n4 5 6\n').rows.flat()).toEqual([1, 2, 3, 4, 5, 6]);
  expect(refusal('Base 7 8 9\n1 2 3\n4 5 6\n').line).toBe(1);
});

test('a member of JSON objects may hold their geometry', () => {
  const rows = [
    { id: 1, geom: null, n: 5 },
    { id: 2, geom: JSON.parse(point(3, 4)), n: 6 },
    { geom: 'POINT(7 8)' },
  ];
  for (const file of [JSON.stringify(rows, null, 1), rows.map((row) => JSON.stringify(row)).join('\n')]) {
    expect(read(file)).toMatchObject({
      rows: [
        [NaN, NaN],
        [3, 4],
        [7, 8],
      ],
      properties: [{ id: 1, n: 5 }, { id: 2, n: 6 }, {}],
    });
  }
  expect(read('[{"g":"POINT(7 8)","x":1,"y":2}]').rows).toEqual([[1, 2]]);
  expect(refusal('[{"g":"POINT(7 8)"},{"g":"POINT(7"}]').pointer).toBe('/1/g');
});

test('a file cut within its last row is refused', () => {
  expect(refusal('1,2\n3,4\n5').line).toBe(3);
});
