/** Other people's point files against the counts and hull measures in reference.json. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Problem } from '../../dist/base/problem.js';
import { readMesh } from '../../dist/formats/mesh/read.js';
import { runs } from '../support/random.js';
import { read, rowsOf, sourceOf } from '../support/read-file.js';
import { assertSameAnswer, useServer } from '../support/server.js';

const server = useServer();
const load = (name) => readFileSync(join(process.env.CORPUS, name));
const reference = Object.entries(JSON.parse(load('reference.json')));
const relativeError = (ours, theirs) => Math.abs(ours / theirs - 1);

/** As `curl -F points=@FILE` sends it. */
function upload(name) {
  const form = new FormData();
  form.append('points', new Blob([load(name)]), name.split('/')[1]);
  return server.ok('/v1/hull', form);
}

test('the reference lists files', () => {
  expect(reference.filter(([, { hullVolume }]) => hullVolume).length).toBeGreaterThan(20);
});

test.each(reference)('%s', async (name, { points, finite, distinct, hullVolume, hullSurfaceArea }) => {
  // Six columns with no header are XYZ only by the file's name.
  const input = name.endsWith('.xyz') ? 'xyz' : undefined;
  const { rows, warnings } = read(load(name), { input });
  const hull = await upload(name);
  expect(warnings).toEqual([]);
  expect(hull.pointCount).toBe(points ?? rows.length);
  assertSameAnswer(await server.ok(`/v1/hull?format=json${input ? '&input=xyz' : ''}`, load(name)), hull);
  if (finite) expect(rows.filter((row) => row.every(Number.isFinite))).toHaveLength(finite);
  // The reference counts the bytes of binary STL, where 0 and -0 may differ.
  const count = (key) => new Set(rows.map(key)).size;
  if (distinct)
    expect([count(String), count((row) => String(row.map((value) => `${value} ${1 / value}`)))]).toContain(
      distinct,
    );
  if (hullVolume) {
    expect(relativeError(hull.volume, hullVolume)).toBeLessThan(1e-9);
    expect(relativeError(hull.surfaceArea, hullSurfaceArea)).toBeLessThan(1e-9);
  }
});

test('the LAZ holds the points of the LAS', async () => {
  expect(read(load('laspy/simple.laz'))).toEqual(read(load('laspy/simple.las')));
  assertSameAnswer(await upload('laspy/simple.laz'), await upload('laspy/simple.las'));
});

test('a LAZ that was written to a pipe, with the place of its chunk table last, is read too', () => {
  const file = load('laspy/simple.laz');
  const start = file.readUInt32LE(96);
  const piped = Buffer.concat([file, file.subarray(start, start + 8)]).fill(0xff, start, start + 8);
  expect(read(piped)).toEqual(read(file));
});

test('the compressed PCD is a carton of milk', async () => {
  const { pointCount, volume, warnings } = await upload('pcl/milk.pcd');
  expect({ pointCount, warnings }).toEqual({ pointCount: 13704, warnings: [] });
  // One side of a carton, in cubic metres. A single misplaced byte would throw a point far off.
  expect(volume).toBeGreaterThan(5e-4);
  expect(volume).toBeLessThan(3e-3);
});

test('the faces of the balls enclose their known volumes', () => {
  const volumes = JSON.parse(load('trimesh/boolean.json'));
  for (const ball of ['a', 'b']) {
    const mesh = readMesh(sourceOf(load(`trimesh/ball${ball.toUpperCase()}.off`)));
    const [rows, { items }] = [rowsOf(mesh), mesh.faces];
    let volume = 0;
    for (let at = 0; at < items.length; at += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => rows[items[at + k]]);
      for (let k = 0; k < 3; k++)
        volume += a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
    }
    expect(relativeError(volume / 6, volumes[ball])).toBeLessThan(1e-6);
  }
});

test.each(['laspy/simple.laz', 'laspy/test1_4.las', 'pcl/milk.pcd', 'trimesh/fuze.ply'])(
  '%s, cut or corrupted, is read or refused',
  (name) => {
    const whole = load(name);
    const place = fc.oneof(
      fc.nat(400),
      fc.nat(whole.length - 1),
      fc.nat(30).map((back) => whole.length - 1 - back),
    );
    const property = fc.property(
      fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 3 }),
      place,
      (changes, cut) => {
        const file = changes.length > 0 ? Buffer.from(whole) : whole.subarray(0, cut);
        for (const [at, byte] of changes) file[at] = byte;
        try {
          const { rows } = read(file);
          // No points is a 400 too.
          if (changes.length === 0 && rows.length > 0) expect(rows).toEqual(read(whole).rows);
        } catch (error) {
          if (!(error instanceof Problem)) throw error;
        }
      },
    );
    fc.assert(property, runs(100));
  },
);
