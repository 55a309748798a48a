import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readMesh } from '../../dist/formats/mesh/read.js';
import { listSources } from '../../dist/formats/open-file.js';
import { open, problemOf, read, refusal, sourceOf } from '../support/read-file.js';
import * as write from '../support/write-file.js';

const ROWS = [
  [1, 2, 3],
  [4, 5, 6],
  [7, 8, 10],
];
const edited = (file, edit) => {
  const copy = Buffer.from(file);
  edit(copy);
  return copy;
};
const replaced = (file, from, to) =>
  Buffer.from(Buffer.from(file).toString('latin1').replaceAll(from, to), 'latin1');

describe('meshes', () => {
  test.each([
    [
      'OBJ with relative and joined lines',
      'mtllib a.mtl\nv 1 2 3 1\nv 4 5 \\\n6\nvt 0 0\nv 7 8 10 .5 .5 .5\nf -3/1 -2/1 \\\r\n-1/1 # top',
    ],
    ['OBJ with a face first, and decimal commas', 'g a\nf 1 2 3\nv 1,0 2,0 3,0\nv 4 5 6\nv 7 8 10'],
    ["ModelNet's OFF", 'OFF3 1 0\n1 2 3\n4 5 6\n7 8 10\n3 0 1 2\n'],
    ['OFF with colours', '# c\nCOFF\n\n3 1 3\n1 2 3 1 1 1 1\n4 5 6 1 1 1 1\n7 8 10 1 1 1 1\n3 0 1 2 255 0 0'],
    ['STL in capitals', write.stl(ROWS).toUpperCase().replaceAll('\n', '\r\n')],
    ['binary STL with no count', edited(write.stl(ROWS, true), (file) => file.writeUInt32LE(0, 80))],
    ['binary STL with padding', Buffer.concat([write.stl(ROWS, true), Buffer.alloc(2)])],
    ['PLY from Windows', `\ufeff${write.ply(ROWS, [[0, 1, 2]], 'ascii').replaceAll('\n', '\r\n')}`],
    ['a JSON string', JSON.stringify({ points: write.obj(ROWS, [[0, 1, 2]]) })],
  ])('%s', (_, file) => {
    const { coordinates, faces } = readMesh(sourceOf(file));
    expect([[...coordinates], [...faces.offsets], [...faces.items]]).toEqual([
      ROWS.flat(),
      [0, 3],
      [0, 1, 2],
    ]);
  });

  test.each([
    [write.obj(ROWS, [[0, 1, 3]]), /Line 6.*vertex 4/],
    [write.obj(ROWS, [[0, 1, -1]]), /Line 6.*counted from 1/],
    [write.off(ROWS, [[0, 1, 3]]), /Line 6.*vertex 3/],
    [write.ply(ROWS, [[0, 1, 3]], 'binary_big_endian'), /byte \d+.*vertex 3/],
    ['v 1 2 3\nv 4 5\n', /Line 2.*a number/],
    ['v 1 2 3\nw 4 5 6\n', /Line 2.*"w"/],
    [write.stl(ROWS).replace('endsolid my part', ''), /endsolid/],
    [write.stl([...ROWS, ...ROWS], true).subarray(0, 150), /ends at byte 150.*2 triangles/],
  ])('a broken one is refused: %#', (file, detail) => {
    expect(refusal(file).detail).toMatch(detail);
  });

  test('a file with no faces is no mesh', () => {
    expect(problemOf(() => readMesh(sourceOf('1,2,3'))).detail).toMatch(/holds no faces/);
    expect(problemOf(() => readMesh(sourceOf('v 1 2 3'))).detail).toMatch(/vertices and no faces/);
  });
});

describe('points that are not finite', () => {
  const rows = [ROWS[0], [4, NaN, 6], ROWS[2]];
  const skipped = { rows: [ROWS[0], [NaN, NaN, NaN], ROWS[2]], warnings: ['points-skipped'] };

  test.each([
    write.npy(rows),
    write.stl(rows, true),
    write.obj(rows, []),
    write.ply(rows, [], 'ascii'),
    write.qhull(rows),
  ])('are refused, or skipped on request: %#', (file) => {
    expect(refusal(file).detail).toMatch(/(Line|byte) \d+.*invalid=skip/);
    expect(read(file, { invalid: 'skip' })).toMatchObject(skipped);
  });

  test.each(['ascii', 'binary', 'binary_compressed'])('are absent in %s PCD', (encoding) => {
    expect(read(write.pcd(rows, encoding))).toMatchObject(skipped);
    expect(refusal(write.pcd([[1, Infinity, 3]], encoding)).detail).toMatch(/Point 0/);
  });

  test('as are the withheld points of LAS', () => {
    expect(read(edited(write.las(ROWS), (file) => file.writeUInt8(0x82, 227 + 28 + 15)))).toMatchObject(
      skipped,
    );
  });
});

test.each([2, 3, 4])('LAS 1.%i applies its scale and offset in float64', (minor) => {
  const file = write.las([[1, -2, 3]], { minor, scale: [0.001, 0.25, 2], offset: [665187, 5648349, -1] });
  expect(read(file)).toMatchObject({ rows: [[665187.001, 5648348.5, 5]], warnings: [] });
});

test('LAZ 1.4 is read chunk after chunk, and leaves no handlers on the process', () => {
  const before = process.listenerCount('uncaughtException');
  const file = write.laz(ROWS, { scale: [2, 2, 2] });
  expect(read(file)).toMatchObject({ rows: ROWS.map((row) => row.map((value) => 2 * value)), warnings: [] });
  expect(process.listenerCount('uncaughtException')).toBe(before);
  expect(refusal(file.subarray(0, -60)).detail).toMatch(/ends at byte.*chunk table/);
});

test('a LAZ chunk that claims a gigabyte does not get it', () => {
  const file = write.laz(ROWS);
  file.writeUInt32LE(1e9, file.readUInt32LE(96) + 8 + 34);
  const before = process.memoryUsage().rss;
  expect(refusal(file).detail).toMatch(/damaged/);
  expect(process.memoryUsage().rss - before).toBeLessThan(2 ** 27);
});

test('LAS whose header does not match its points draws a warning', () => {
  expect(read(edited(write.las(ROWS), (file) => file.writeUInt32LE(2, 107))).warnings).toEqual([
    'header-mismatch',
  ]);
  expect(read(edited(write.las(ROWS), (file) => file.writeInt32LE(999, 227))).warnings).toEqual([
    'header-mismatch',
  ]);
});

test('.npy may hold records, half floats or many columns', () => {
  const records = write.npyFile(
    "[('lat', '<f4'), ('tag', '<U1'), ('lon', '<i4')]",
    [1],
    [write.pack('f4', [2.5]), write.pack('i4', [65, 7])],
  );
  expect(read(records)).toMatchObject({ rows: [[7, 2.5]], geographic: true });
  expect(read(write.npyFile("'<f2'", [1, 2], write.pack('u2', [0x3e00, 0x8001]))).rows).toEqual([
    [1.5, -(2 ** -24)],
  ]);
  expect(read(write.npy([[1, 2, 3, 4, 5]])).rows).toEqual([[1, 2, 3, 4, 5]]);
  expect(read(write.npy([[1, 2, 3, 4, 5]]), { columns: [4, 0] }).rows).toEqual([[5, 1]]);
  expect(refusal(write.npyFile("'|O'", [1, 2], 'pickle')).detail).toMatch(/dtype is "\|O"/);
  expect(refusal(write.npyFile("'<f8'", [2], write.pack('f8', [1, 2]))).detail).toMatch(/shape is \(2\)/);
});

test("Qhull's counts may share a line, and its points need not", () => {
  expect(read('3 3\n1 2 3\n4 5 6\n7 8 10').rows).toEqual(ROWS);
  expect(read('3\n3\n1 2 3 4\n5 6 7 8 10').rows).toEqual(ROWS);
});

test.each([
  ['PLY', replaced(write.ply(ROWS, [], 'binary_little_endian'), 'vertex 3', 'vertex 1000000000')],
  ['PLY in text', replaced(write.ply(ROWS, [], 'ascii'), 'vertex 3', 'vertex 1000000000')],
  ['OFF', 'OFF\n1000000000 0 0\n1 2 3\n'],
  ['Qhull', '3\n1000000000\n1 2 3\n'],
  ['PTS', '1000000000\n1 2 3\n'],
  ['STL', edited(write.stl(ROWS, true), (file) => file.writeUInt32LE(1e9, 80))],
  ['LAS', edited(write.las(ROWS), (file) => file.writeUInt32LE(1e9, 107))],
  ['.npy', write.npyFile("'<f8'", [1e9, 3], write.pack('f8', ROWS[0]))],
  ...['ascii', 'binary', 'binary_compressed'].map((encoding) => [
    `${encoding} PCD`,
    replaced(write.pcd(ROWS, encoding), /(WIDTH|POINTS) 3/g, '$1 1000000000'),
  ]),
])('%s that claims a billion points allocates nothing', (_, file) => {
  const before = process.memoryUsage().arrayBuffers;
  expect(refusal(file).detail).toContain('1000000000');
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
});

test('what inflates past the limit is too large', () => {
  const laz = edited(write.las(ROWS), (file) => {
    file[104] |= 0x80;
    file.writeUInt32LE(1e9, 107);
  });
  const zeros = new Array(999).fill([0, 0, 0]);
  for (const file of [laz, gzipSync('1,2\n'.repeat(9999)), write.pcd(zeros, 'binary_compressed')]) {
    expect(refusal(file, { maxBytes: 9999 }).code).toBe('body-too-large');
  }
});

test('raw float64 is assumed only when nothing else is certain', () => {
  const options = { dimension: 2, contentType: 'application/octet-stream' };
  expect(read('1,2\n3,4\n', options).format).toBe('csv');
  expect(read(write.npy(ROWS), options).format).toBe('npy');
  for (const start of ['', '[', '{', '\xff\xfe', '\x1f\x8b', '#']) {
    const file = edited(write.pack('f8', [0.1, 0.2, 0.3, 0.7]), (bytes) => bytes.write(start, 'latin1'));
    expect(read(file, options).format).toBe('f64');
  }
});

test('a well-known file that is not read is named', () => {
  expect(refusal('PK\x03\x04\0\0\0\0', { dimension: 2 })).toMatchObject({
    code: 'unknown-format',
    detail: expect.stringMatching(/zip/),
  });
});

describe('forms', () => {
  const contentType = write.FORM_TYPE;

  test.each([
    ['queries', 'queries'],
    ['queries', 'points'],
    ['others', 'segments'],
  ])('the part %s may be a file that holds only "%s"', (key, name) => {
    const body = write.form([[key, `{"${name}": [[1, 2]]}`]]);
    const { bytes, start, end, pointer } = open(body, { contentType, dataKeys: ['points', key] }).data.get(
      key,
    );
    expect([Buffer.from(bytes.subarray(start, end)).toString().trim(), pointer]).toEqual([
      '[[1, 2]]',
      `/${key}`,
    ]);
  });

  test('a whole request in a part is refused by the member that would be lost', () => {
    const body = write.form([['points', '{"bbox": [0, 0, 4, 4], "points": [[1, 2]]}']]);
    expect(refusal(body, { contentType })).toMatchObject({
      detail: expect.stringContaining('holds "bbox" as well as "points"'),
      pointer: '/points',
    });
  });

  test("a file's name can say that it is XYZ, and gzip is seen through", () => {
    const body = write.form([['points', gzipSync('1 2 3 9 9 9'), 'SCAN.XYZ.gz']]);
    expect(read(body, { contentType }).rows).toEqual([[1, 2, 3]]);
  });

  test('operands repeat, and other parts are options', () => {
    const parts = [
      ['operands', 'POINT(1 2)'],
      ['op', 'union'],
      ['operands', write.stl(ROWS, true), 'a.stl'],
    ];
    const { data, fields } = open(write.form(parts), { contentType, dataKeys: ['operands'] });
    const operands = listSources(data.get('operands')).map(({ format, pointer }) => [format, pointer]);
    expect(operands).toEqual([
      ['wkt', '/operands/0'],
      ['stl', '/operands/1'],
    ]);
    expect(fields).toEqual([['op', 'union']]);
  });

  test('a fault names its part, and its line within that', () => {
    expect(refusal(write.form([['points', 'x,y\n1,2\n3,?']]), { contentType })).toMatchObject({
      pointer: '/points',
      line: 3,
    });
    expect(
      refusal(
        write.form([
          ['points', '1,2'],
          ['points', '3,4'],
        ]),
        { contentType },
      ).detail,
    ).toMatch(/twice/);
    expect(refusal(write.form([['points', '1,2']]).subarray(0, -8), { contentType }).detail).toMatch(
      /closing boundary/,
    );
  });

  test('the limit is on all the parts together', () => {
    const part = ['operands', gzipSync('1,2\n'.repeat(1000))];
    const options = { contentType, dataKeys: ['operands'], maxBytes: 6000 };
    expect(open(write.form([part]), options).data.size).toBe(1);
    expect(problemOf(() => open(write.form([part, part]), options)).code).toBe('body-too-large');
  });
});
