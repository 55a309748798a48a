/** Round trips, cuts and corruption for every reader. RUNS=100 SEED=7 runs it for longer. */
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Problem } from '../../dist/base/problem.js';
import { readMesh } from '../../dist/formats/mesh/read.js';
import { writeMesh } from '../../dist/formats/mesh/write.js';
import { INPUT_FORMATS } from '../../dist/formats/source.js';
import { findLayout } from '../../dist/formats/table/layout.js';
import { readStretch } from '../../dist/formats/table/rows.js';
import { runs } from '../support/random.js';
import { read, rowsOf, sourceOf } from '../support/read-file.js';
import * as write from '../support/write-file.js';

const finite = { noNaN: true, noDefaultInfinity: true };
const small = fc.integer({ min: -9, max: 20 });
// Text has no negative zero, as JavaScript prints it.
const doubles = fc
  .oneof(
    fc.double(finite),
    small,
    fc.integer().map((n) => n / 1000),
  )
  .map((value) => value + 0);
const floats = fc.oneof(fc.float(finite), small);

const meshes = (value) =>
  fc.integer({ min: 1, max: 4 }).chain((triangles) =>
    fc.tuple(
      fc.array(fc.tuple(value, value, value), { minLength: 3 * triangles, maxLength: 3 * triangles }),
      fc.array(fc.array(fc.nat(3 * triangles - 1), { minLength: 3, maxLength: 5 }), {
        minLength: 1,
        maxLength: 4,
      }),
    ),
  );

/** `counted`: the file says how much it holds, so a cut one must be refused unless only its last number is short. */
const FORMATS = {
  csv: { file: (rows) => write.csv(rows) },
  tsv: { file: (rows) => write.csv(rows, '\t') },
  'European csv': { file: (rows) => write.csv(rows, ';').replaceAll('.', ',').replaceAll('\n', '\r\n') },
  'UTF-16 csv': { file: (rows) => Buffer.from(`\ufeff${write.csv(rows)}`, 'utf16le') },
  xyz: { file: write.xyz },
  pts: { file: write.pts, counted: true },
  qhull: { file: write.qhull, counted: true },
  objects: { file: write.objects, counted: true },
  'GeoJSON lines': { file: write.geoJsonLines, options: { dimension: 3 } },
  wkt: { file: write.wkt, options: { dimension: 3 }, counted: true },
  ewkb: { file: (rows) => write.wkb(rows, true, true), options: { dimension: 3 }, counted: true },
  'big-endian wkb': {
    file: (rows) => write.wkb(rows, false, false),
    options: { dimension: 3 },
    counted: true,
  },
  obj: { file: write.obj, faces: true },
  off: { file: write.off, faces: true, counted: true },
  'text stl': { file: (rows) => write.stl(rows), counted: true },
  'binary stl': { file: (rows) => write.stl(rows, true), value: floats, counted: true },
  npy: { file: (rows) => write.npy(rows), counted: true },
  'Fortran npy': { file: (rows) => write.npy(rows, 'f4', false, true), value: floats, counted: true },
  'las 1.2': { file: (rows) => write.las(rows), value: fc.integer(), counted: true },
  'las 1.4': { file: (rows) => write.las(rows, { minor: 4 }), value: fc.integer(), counted: true },
  laz: { file: (rows) => write.laz(rows), value: fc.integer(), counted: true, count: 4 },
  gzip: { file: (rows) => gzipSync(write.csv(rows)), counted: true },
  form: {
    file: (rows) => write.form([['points', write.csv(rows), 'a.csv']]),
    options: { contentType: write.FORM_TYPE },
    counted: true,
  },
};
for (const encoding of ['ascii', 'binary_little_endian', 'binary_big_endian']) {
  FORMATS[`${encoding} ply`] = {
    file: (rows, faces) => write.ply(rows, faces, encoding),
    faces: true,
    counted: true,
  };
}
for (const encoding of ['ascii', 'binary', 'binary_compressed']) {
  FORMATS[`${encoding} pcd`] = { file: (rows) => write.pcd(rows, encoding), counted: true };
}

/** Null for a refusal. Any other error is a 500, and fails the test. */
function attempt(file, options) {
  try {
    const result = read(file, options);
    const sound = (row) => row.length >= 2 && (row.every(Number.isFinite) || row.every(Number.isNaN));
    expect(result?.rows.every(sound) ?? true).toBe(true);
    return result;
  } catch (error) {
    if (error instanceof Problem && error.code !== 'internal') return null;
    throw error;
  }
}

const facesOf = ({ faces: { offsets, items } }) =>
  [...offsets.subarray(1)].map((end, i) => [...items.subarray(offsets[i], end)]);

const SPLICES = [
  '',
  '\n',
  '\r',
  ' ',
  '\t',
  '"',
  ',',
  ';',
  '#',
  '-',
  '.',
  '(',
  ')',
  '[',
  '{',
  '\\',
  '0',
  '9999999999',
  '1e999',
  'nan',
  '\0',
  '\xff\xff\xff\xff',
];
const edits = fc.array(
  fc.tuple(
    fc.nat(2 ** 16),
    fc.nat(4),
    fc.oneof(fc.constantFrom(...SPLICES), fc.nat(255).map(String.fromCharCode)),
    fc.boolean(),
  ),
  { minLength: 1, maxLength: 4 },
);
const anyOptions = fc.record(
  {
    invalid: fc.constant('skip'),
    dimension: fc.integer({ min: 2, max: 4 }),
    input: fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, fc.constantFrom(...INPUT_FORMATS)),
    columns: fc.oneof(
      { weight: 3, arbitrary: fc.constant(undefined) },
      fc.constantFrom([1, 0], ['y', 'x'], ['2', 7]),
    ),
  },
  { requiredKeys: [] },
);

function corrupt(file, changes) {
  let text = Buffer.from(file).toString('latin1');
  for (const [place, length, insert, inPlace] of changes) {
    const at = place % (text.length + 1);
    text = text.slice(0, at) + insert + text.slice(at + (inPlace ? insert.length : length));
  }
  return Buffer.from(text, 'latin1');
}

describe.each(Object.entries(FORMATS))(
  '%s',
  (_, { file, options, value = doubles, faces, counted, count = 25 }) => {
    test('comes back bit for bit', () => {
      const property = fc.property(meshes(value), (mesh) => {
        expect(read(file(...mesh), options).rows).toEqual(mesh[0]);
        if (faces) expect(facesOf(readMesh(sourceOf(file(...mesh))))).toEqual(mesh[1]);
      });
      fc.assert(property, runs(count));
    });

    test('cut short, gives what is there or is refused', () => {
      const property = fc.property(meshes(value), fc.nat(2 ** 16), (mesh, place) => {
        const whole = Buffer.from(file(...mesh));
        const result = attempt(whole.subarray(0, place % whole.length), options);
        // A few bytes may be a sound file of another format.
        if (!result?.rows.length || result.format !== read(whole, options).format) return;
        expect(result.rows.slice(0, -1)).toEqual(mesh[0].slice(0, result.rows.length - 1));
        if (counted) expect(result.rows).toHaveLength(mesh[0].length);
      });
      fc.assert(property, runs(count));
    });

    test('corrupted, gives sound points or is refused', () => {
      const property = fc.property(meshes(value), edits, anyOptions, (mesh, changes, more) => {
        attempt(corrupt(file(...mesh), changes), { ...options, ...more });
      });
      fc.assert(property, runs(2 * count));
    });
  },
);

test('a mesh comes back from our own writers', () => {
  const property = fc.property(
    meshes(floats),
    fc.constantFrom('obj', 'off', 'ply', 'stl'),
    ([rows, faces], format) => {
      const triangles = faces.map((face) => face.slice(0, 3));
      const offsets = Int32Array.from({ length: faces.length + 1 }, (_, i) => 3 * i);
      const mesh = {
        coordinates: Float64Array.from(rows.flat()),
        faces: { offsets, items: Int32Array.from(triangles.flat()) },
      };
      const back = readMesh(sourceOf(Buffer.concat(writeMesh(mesh, format).chunks)));
      const corners = (vertices, lists) => lists.map((face) => face.map((i) => vertices[i]));
      expect(corners(rowsOf(back), facesOf(back))).toEqual(corners(rows, triangles));
    },
  );
  fc.assert(property, runs(50));
});

describe('a table with any text in it', () => {
  const label = fc.string({ unit: fc.constantFrom(...'a1 ,;\t|"\n\r#/%\\é東-.'), maxLength: 8 });
  const tables = fc
    .tuple(
      fc.array(fc.tuple(label, doubles, label, doubles), { minLength: 1, maxLength: 8 }),
      fc.constantFrom(',', ';', '\t', '|'),
      fc.constantFrom('\n', '\r\n', '\r'),
    )
    .map(([rows, separator, newline]) => {
      const cell = (value) => (typeof value === 'string' ? `"n${value.replaceAll('"', '""')}"` : value);
      const lines = [['name', 'x', 'note', 'y'], ...rows.map((row) => row.map(cell))];
      return { rows, file: lines.map((line) => line.join(separator)).join(newline) };
    });

  test('keeps that text, and its points', () => {
    const property = fc.property(tables, ({ rows, file }) => {
      expect(read(file)).toMatchObject({
        rows: rows.map(([, x, , y]) => [x, y]),
        properties: rows.map(([name, , note]) => ({ name: `n${name}`, note: `n${note}` })),
      });
    });
    fc.assert(property, runs(200));
  });

  test('reads alike in two stretches, unless the second sees that it started inside a row', () => {
    const property = fc.property(tables, fc.nat(999), ({ rows, file }, place) => {
      const source = sourceOf(file);
      const layout = findLayout(source, {});
      const cut = layout.start + (place % (source.end - layout.start));
      const head = readStretch({ source, layout, start: layout.start, end: cut }, false);
      let tail;
      try {
        tail = readStretch({ source, layout, start: cut, end: source.end }, false);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
      }
      if (tail?.first === head.next) {
        expect([...head.coordinates, ...tail.coordinates]).toEqual(rows.flatMap(([, x, , y]) => [x, y]));
      } else expect(rows.flat().join()).toMatch(/[\r\n]/);
    });
    fc.assert(property, runs(200));
  });

  test('corrupted, is read with sound properties or refused', () => {
    fc.assert(
      fc.property(tables, edits, anyOptions, ({ file }, changes, options) => {
        const result = attempt(corrupt(file, changes), options);
        if (result?.properties) expect(result.properties).toHaveLength(result.rows.length);
      }),
      runs(200),
    );
  });
});
