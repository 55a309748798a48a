import { describe, expect, test } from 'vitest';
import { read, refusal } from '../support/read-file.js';

const PAIR = [
  [1.5, -2.25],
  [30, 4.125],
];
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

describe('the same two points', () => {
  test.each(
    Object.entries({
      'no header': '1.5,-2.25\n30,4.125',
      'a byte-order mark': '\ufeffx,y\r\n1.5,-2.25\r\n30,4.125\r\n',
      'UTF-16 with tabs': utf16('x\ty\r\n1.5\t-2.25\r\n30\t4.125\r\n'),
      'UTF-16, big-endian': utf16('x,y\n1.5,-2.25\n30,4.125').swap16(),
      'UTF-16 with no mark': utf16('x,y\n1.5,-2.25\n30,4.125').subarray(2),
      'old Mac line ends': 'x,y\r1.5,-2.25\r30,4.125\r',
      'a DOS end mark': 'x,y\r\n1.5,-2.25\r\n30,4.125\r\n\x1a',
      'semicolons and decimal commas': 'x;y\n1,5;-2,25\n30;4,125',
      'the same with no header': '1,5;-2,25\n30;4,125',
      'blanks and decimal commas': '1,5 -2,25\n30 4,125',
      'tabs and decimal commas': '1,5\t-2,25\n30\t4,125',
      'quoted decimal commas': 'x,y\n"1,5","-2,25"\n30,"4,125"',
      'all in quotes': '"x","y"\n"1.5","-2.25"\n"30","4.125"',
      'aligned columns': '    x      y\n  1.5  -2.25\n 30.0\t  4.125  \n',
      'aligned with tabs': '1.5\t\t-2.25\n30\t\t4.125\n',
      'spaces after commas': 'x, y\n1.5, -2.25\n30 , 4.125',
      'a title': 'Survey of 12 May 2024,\n,\nX,Y\n1.5,-2.25\n30,4.125',
      'a title and no header': 'Points of the site\n1.5 -2.25\n30 4.125',
      'details above the header': 'Scale,1,1\nUnits,m\nid,x,y\n7,1.5,-2.25\n8,30,4.125',
      comments: '# made, "by hand\nx,y\n1.5,-2.25\n#9,9\n// 8,8\n30,4.125\n# end',
      'a comment after a row': '1.5 -2.25 # first\n30 4.125',
      'empty rows': 'x,y\n\n1.5,-2.25\n   \n,\n30,4.125\n,,\n\n',
      'a separator after each row': 'x,y,\n1.5,-2.25,\n30,4.125,\n',
      'latitude first': 'Latitude,LONGITUDE\n-2.25,1.5\n4.125,30',
      'units in the names': 'Northing (m),Easting [m]\n-2.25,1.5\n4.125,30',
      'units apart from the names': 'Y (m) X (m)\n-2.25 1.5\n4.125 30',
      'a header in a comment, with another separator': '# lat lon\n-2.25,1.5\n4.125,30',
      'row numbers under #': '#,x,y\n1,1.5,-2.25\n2,30,4.125',
      'a label that starts with %': 'name,x,y\n% Arabica,1.5,-2.25\n% a comment\nOther,30,4.125',
      "R's table": '"x" "y"\n"1" 1.5 -2.25\n"2" 30 4.125',
      'a row of units': 'x,y\nm,m\n1.5,-2.25\n30,4.125',
      "ArcGIS's names": 'FID,POINT_Y,POINT_X\n0,-2.25,1.5\n1,4.125,30',
      "NumPy's header": '# lat lon\n-2.25e+00 1.5e+00\n4.125e+00 3.0e+01',
      "CloudCompare's header": '//Y,X\n2\n-2.25,1.5\n4.125,30',
      "Excel's sep line": 'sep=;\nx;y\n1.5;-2.25\n30;4.125',
      "psql's table": '  x  |   y\n-----+-------\n 1.5 | -2.25\n  30 | 4.125\n(2 rows)\n',
      Markdown: '| x | y |\n|---|---|\n| 1.5 | -2.25 |\n| 30 | 4.125 |',
      'loose spellings': 'x,y\n+01.50,\u22122.25\n30.,.4125D+01',
      'a label that starts with #': 'name,x,y\n#1 Store,1.5,-2.25\nOther,30,4.125',
      'a stray control character': 'name,x,y\nA long enough na\0me,1.5,-2.25\nOther,30,4.125',
      'quotes within a label': 'name,x,y\n"5" pipe,1.5,-2.25\n6" pipe,30,4.125',
      'numbers within labels': 'name\tx\ty\nGate 2 3\t1.5\t-2.25\nGate 4 5\t30\t4.125',
    }),
  )('%s', (_, file) => {
    expect(read(file)).toMatchObject({ rows: PAIR, warnings: [] });
  });

  test.each(
    Object.entries({
      'a label last': '1.5,-2.25,a\n30,4.125,b',
      'unusual names': 'a,b\n1.5,-2.25\n30,4.125',
      'a label and no header': 'New York,1.5,-2.25\nOslo,30,4.125',
      "pandas's row numbers": ',0,1\n0,1.5,-2.25\n1,30,4.125',
      'a usual name among other words': 'stop_id,stop_lat,stop_lon\n1,-2.25,1.5\n2,4.125,30',
      'two pairs of usual names': 'lon,lat,x,y\n0,0,1.5,-2.25\n1,1,30,4.125',
    }),
  )('%s, with a warning', (_, file) => {
    expect(read(file)).toMatchObject({ rows: PAIR, warnings: ['columns-guessed'] });
  });
});

test('separators between thousands are read where they are certain', () => {
  const rows = [
    [1234.5, 2000],
    [1234567, 12],
  ];
  expect(read('x;y\n1.234,5;2.000\n1.234.567;12').rows).toEqual(rows);
  expect(read('x,y\n"1,234.5","2,000"\n"1,234,567",12').rows).toEqual(rows);
  expect(read('x;y\n1\u00a0234,5;2\u202f000\n1 234 567;12').rows).toEqual(rows);
});

test('the decimal mark may first show far down the file', () => {
  for (const mark of '.,')
    expect(read(`x;y\n${'1;2\n'.repeat(500)}3${mark}5;4`).rows.at(-1)).toEqual([3.5, 4]);
});

test('columns and dimension choose the coordinates', () => {
  const file = 'id,Lat,Lon,elevation\n1,2,3,4\n5,6,7,8';
  expect(read(file)).toMatchObject({
    rows: [
      [3, 2],
      [7, 6],
    ],
    geographic: true,
  });
  expect(read(file, { dimension: 3 })).toMatchObject({
    rows: [
      [3, 2, 4],
      [7, 6, 8],
    ],
    warnings: [],
  });
  expect(read(file, { columns: ['elevation', 0] })).toMatchObject({
    rows: [
      [4, 1],
      [8, 5],
    ],
    geographic: false,
  });
  expect(read(file, { columns: ['lon', 'lat'] }).geographic).toBe(true);
  expect(read('x,y,z\n1,2,3', { dimension: 2 }).rows).toEqual([[1, 2]]);
  expect(refusal(file, { columns: ['lon', 'nope'] })).toMatchObject({
    code: 'invalid-option',
    detail: expect.stringMatching(/"nope".*"Lat"/),
  });
});

test('six columns with no header are ambiguous until something says what they are', () => {
  const file = '1 2 3 255 0 0\n4 5 6 0 255 0\n';
  expect(refusal(file).detail).toMatch(/6 columns.*dimension, columns/);
  for (const options of [{ input: 'xyz' }, { dimension: 3 }, { columns: [0, 1, 2] }]) {
    expect(read(file, options).rows).toEqual([
      [1, 2, 3],
      [4, 5, 6],
    ]);
  }
  expect(read(file, { dimension: 6 }).rows[1]).toEqual([4, 5, 6, 0, 255, 0]);
});

test('PTS may hold several scans, and must hold what it counts', () => {
  expect(read('1\n1 2 3 -5 9 9 9\n2\n4 5 6 -5 9 9 9\n7 8 9 -5 9 9 9\n').rows).toHaveLength(3);
  expect(refusal('3\n1 2 3 4\n4 5 6 7\n').detail).toMatch(/promises 3 points, and has 2/);
});

test.each([
  ['x,y\n1,2\n3,\n', 3, /"y" is empty/],
  ['x,y\r1,2\r3,abc\r', 3, /"abc"/],
  ['x,y\n1,2\n#N/A,4\n', 3, /#N\/A/],
  ['NaN,NaN\n1,2\n3,4', 1, /NaN/],
  ['oops,2\n1,2\n3,4', 1, /oops/],
  ['x,y\n1,2\n1e999,4', 3, /not a finite/],
  ['x,y\n1,2\nx,y\n3,4', 3, /"x"/],
  ['1,2\n3,4\nx,y\n5,6', 3, /"x"/],
  ['x,y\n1,5,2,5\n', 2, /4 cells.*header has 2/],
  ['1 2\n3 4\n5 6 7\n', 3, /3 cells/],
  ['name x y\nNew York 1 2\nOslo 3 4', 2, /4 cells/],
  ['id x y n\n1 2 3 4\n2 3 4\n', 3, /3 cells/],
  ['1 2 3,\n4 5 6,', 1, /"3," is neither/],
  ['(1, 2, 3, 4)', 1, /neither/],
  ['// note\n[[1, 2, 3, 4]]', 1, /JSON is broken/],
  ['1,,\n1,2,3', 1, /is empty/],
  ['x;y\n1,5;2\n3.5;4', 3, /decimal comma/],
  ['x,y\n"1,234","5,678"', 2, /decimal mark or may part thousands/],
  ['x,y,n\n1,2,a\n3,4,"open\n5,6,b', 3, /never ends/],
])('%j is refused at line %i', (file, line, detail) => {
  const problem = refusal(file);
  expect(problem).toMatchObject({ code: 'invalid-input', line });
  expect(problem.detail).toMatch(detail);
});

test('rival columns are refused, and prose is no table', () => {
  expect(refusal('pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n1,2,3,4').detail).toMatch(
    /pickup_lon.*dropoff_lon/,
  );
  expect(refusal('Dear reader,\nthis is a letter.').code).toBe('unknown-format');
});

test('a row of totals is skipped, and a place named Total is not', () => {
  const file = 'name,x,y\na,1,2\nb,3,4\nTotal,4,';
  expect(read(`${file}6\n,,\n`)).toMatchObject({
    rows: [
      [1, 2],
      [3, 4],
      [NaN, NaN],
    ],
    warnings: ['points-skipped'],
  });
  expect(read(`${file}7\n`).rows[2]).toEqual([4, 7]);
});

test('invalid=skip keeps the index of a bad row', () => {
  expect(read('x,y,n\n1,2,a\n,3,b\n4,5,c', { invalid: 'skip' })).toMatchObject({
    rows: [
      [1, 2],
      [NaN, NaN],
      [4, 5],
    ],
    properties: [{ n: 'a' }, { n: 'b' }, { n: 'c' }],
    warnings: ['points-skipped'],
  });
});

describe('properties', () => {
  test('keep what was typed, with one type for each column', () => {
    const file = 'zip,x,pop,y,note,code\n02134,1,12.50,2,"a, ""b""\n<c>\\",12345678901234567\n90210,3,,4,,1';
    expect(read(file).properties).toEqual([
      { zip: '02134', pop: 12.5, note: 'a, "b"\n<c>\\', code: '12345678901234567' },
      { zip: '90210', pop: null, note: '', code: '1' },
    ]);
    expect(read('x;y;w\n1,5;2;0,25').properties).toEqual([{ w: 0.25 }]);
  });

  test('get distinct names, __proto__ among them', () => {
    const [properties] = read('x,y,__proto__,a,a,,a_1\n1,2,p,q,r,s,t').properties;
    expect(Object.entries(properties)).toEqual([
      ['__proto__', 'p'],
      ['a', 'q'],
      ['a_2', 'r'],
      ['column_5', 's'],
      ['a_1', 't'],
    ]);
  });

  test('come through a code page', () => {
    const windows = Buffer.from('x,y,n\n1,2,Zo\xeb \x80\n3,4,Zo\xc3\xab', 'latin1');
    expect(read(windows)).toMatchObject({
      properties: [{ n: 'Zoë €' }, { n: 'Zoë' }],
      warnings: ['encoding-guessed'],
    });
    const json = Buffer.from('{"points":[{"n":"\x83\x5c","x":1,"y":2}]}', 'latin1');
    expect(read(json, { contentType: 'application/json; charset="shift_jis"' }).properties).toEqual([
      { n: 'ソ' },
    ]);
    const japanese = Buffer.from('x,y,n\n1,2,\x93\x8c\x8b\x9e', 'latin1');
    expect(read(japanese, { contentType: 'text/csv; charset=Shift_JIS' })).toMatchObject({
      properties: [{ n: '東京' }],
      warnings: [],
    });
  });
});

describe('JSON objects', () => {
  test('are read by their keys, and keep their other members', () => {
    expect(
      read('[{"lat": 2, "tags": {"a": [1]}, "lng": 1}, {"lng": "3", "lat": 4, "n": "007"}]'),
    ).toMatchObject({
      rows: [
        [1, 2],
        [3, 4],
      ],
      properties: [{ tags: { a: [1] } }, { n: '007' }],
      geographic: true,
    });
    expect(read('{"x":1,"y":2}\r\n{"y":4,"x":3}\r\n').rows).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(read(utf16('{"points": [{"x":1,"y":2,"z":3}]}')).rows).toEqual([[1, 2, 3]]);
    expect(read('[{"type":"bus","geometry":null,"lat":2,"lon":1}]').rows).toEqual([[1, 2]]);
    expect(read('[{"b":2,"a":1}]')).toMatchObject({ rows: [[1, 2]], warnings: ['columns-guessed'] });
  });

  test('name the one that is faulty', () => {
    const file = '{"points": [{"x":1,"y":2}, {"x":3}, null, {"x":NaN,"y":null}]}';
    expect(refusal(file).pointer).toBe('/points/1');
    expect(refusal('[{"x":1,"y":2}, {"x":"a","y":1}]').pointer).toBe('/1/x');
    expect(refusal('{"x":1,"y":2}\n{"x":1}').line).toBe(2);
    expect(read(file, { invalid: 'skip' }).rows.flat()).toEqual([1, 2, ...new Array(6).fill(NaN)]);
  });
});
