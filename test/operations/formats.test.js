/** Files in and out over real HTTP, with GDAL and three.js as the readers of what comes back. */
import { execFileSync, spawnSync } from 'node:child_process';
import { request } from 'node:http';
import { brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { beforeAll, describe, expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { answerText, assertSameAnswer, useServer } from '../support/server.js';
import * as write from '../support/write-file.js';

const server = useServer({ maxBodyBytes: 2 ** 24 });
const hasGdal = Boolean(process.env.CI) || !spawnSync('ogrinfo', ['--version']).error;
const ogrinfo = (bytes) => execFileSync('ogrinfo', ['-ro', '-al', '/vsistdin/'], { input: bytes }).toString();

const random = seeded(4);
const cloud = (count, dimension = 3) =>
  Array.from({ length: count }, () => Array.from({ length: dimension }, random));
const SQUARE = [
  [0, 0],
  [2, 0],
  [1, 1],
  [2, 2],
  [0, 2],
];
/** A prism on a hexagon, of volume 12. */
const PRISM = [
  [0, 0],
  [1, -1],
  [2, -1],
  [3, 0],
  [2, 1],
  [1, 1],
].flatMap((base) => [
  [...base, 0],
  [...base, 3],
]);

function formOf(parts) {
  const form = new FormData();
  for (const [name, value, fileName] of parts) {
    if (fileName) form.append(name, new Blob([value]), fileName);
    else form.append(name, value);
  }
  return form;
}

describe('in', () => {
  const rows = cloud(30_000);
  const table = write.csv(rows);
  const bomb = gzipSync(Buffer.alloc(2 ** 25, '1,2\n'));
  let expected;
  beforeAll(async () => {
    expected = await server.ok('/v1/hull', rows);
  });

  test.each([
    ['CSV', table],
    ['CSV from a German Excel', write.csv(rows, ';').replaceAll('.', ',').replaceAll('\n', '\r\n')],
    [
      'CSV whose cells hold lines that look like rows',
      `x,y,z,n\n${rows.map((row) => `${row},"${'\n9,9,9,a'.repeat(9)}"`).join('\n')}`,
    ],
    ['PTS', write.pts(rows)],
    ['gzipped PLY', gzipSync(write.ply(rows, [], 'binary_big_endian'))],
    ['.npy in a form', formOf([['points', write.npy(rows), 'a.npy']])],
    ['objects', write.objects(rows)],
  ])('a large %s gives what JSON gives', async (_, file) => {
    assertSameAnswer(await server.ok('/v1/hull', file), expected);
  });

  test('a large table is read by all workers, and its first fault is the one named', async () => {
    const { timing } = await server.ok('/v1/hull', table);
    expect(timing.phases.find(({ name }) => name === 'decode').tasks).toBeGreaterThan(4);
    const faulty = write.csv(rows.with(20_000, [1, '', 3]).with(29_000, ['a', 2, 3]));
    expect((await server.post('/v1/hull', faulty)).body).toMatchObject({ status: 400, line: 20_002 });
    expect((await server.ok('/v1/hull?invalid=skip', faulty)).pointCount).toBe(rows.length);
  });

  test('options come from the query and from a form', async () => {
    const file = 'a,b,c\n0,9,0\n2,9,0\n0,9,2';
    const parts = [
      ['columns', '["a", 2]'],
      ['points', file, 'a.csv'],
      ['include', 'box'],
      ['include', 'neighbors'],
    ];
    expect(await server.ok('/v1/hull', formOf(parts))).toMatchObject({ area: 2, box: {}, warnings: [] });
    expect((await server.ok('/v1/hull?columns=a,2', file)).area).toBe(2);
    for (const [path, body] of [
      ['/v1/hull?columns=0,1', formOf(parts)],
      ['/v1/hull?columns=0,1', SQUARE],
      ['/v1/hull', formOf([['pionts', file, 'a.csv']])],
    ]) {
      expect((await server.post(path, body)).body.code).toBe('invalid-option');
    }
  });

  test('a small gzip file may inflate to the limit and no further', async () => {
    expect((await server.ok('/v1/hull', gzipSync('1,2\n'.repeat(2 ** 19)))).pointCount).toBe(2 ** 19);
    expect((await server.post('/v1/hull', bomb)).status).toBe(413);
    expect((await server.post('/v1/hull', bomb, { 'content-encoding': 'gzip' })).status).toBe(413);
  });

  test.each([{}, { 'content-encoding': 'gzip' }])(
    'gzip is judged by its content, whatever its trailer claims: %j',
    async (headers) => {
      const whole = gzipSync(table, { level: 1 });
      expect((await server.ok('/v1/hull', whole, headers)).pointCount).toBe(rows.length);
      const cut = Buffer.concat([whole.subarray(0, -99), write.pack('u4', [2 ** 25])]);
      expect((await server.post('/v1/hull', cut, headers)).body.detail).toMatch(/gzip \w+ is broken/);
      const hidden = Buffer.concat([bomb, gzipSync('3,4')]);
      expect((await server.post('/v1/hull', hidden, headers)).status).toBe(413);
    },
  );
});

describe('out', () => {
  test.each([
    [SQUARE, 'POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))'],
    [
      [
        [0, 0],
        [1, 1],
        [0.1, 0.1],
      ],
      'LINESTRING (0 0, 1 1)',
    ],
    [[[0.1, 1e21]], 'POINT (0.1 1e+21)'],
  ])('WKT of %j', async (points, wkt) => {
    expect(await server.ok('/v1/hull?format=wkt', points)).toBe(`${wkt}\n`);
  });

  test.each([
    ['application/json, text/plain, */*', 'application/json'],
    ['text/plain', 'text/plain'],
    ['application/wkt', 'text/plain'],
    ['image/*', 'image/svg+xml'],
  ])('Accept: %s gets %s', async (accept, type) => {
    expect((await server.post('/v1/hull', SQUARE, { accept })).headers.get('content-type')).toBe(type);
  });

  test.runIf(hasGdal)('ogrinfo opens a hull', async () => {
    const { bytes } = await server.post('/v1/hull?format=geojson', SQUARE);
    expect(ogrinfo(bytes)).toContain('POLYGON ((0 0,2 0,2 2,0 2,0 0))');
  });

  const asArrayBuffer = (bytes) => new Uint8Array(bytes).buffer;
  test.each([
    ['obj', (bytes) => new OBJLoader().parse(bytes.toString()).children[0].geometry],
    ['ply', (bytes) => new PLYLoader().parse(asArrayBuffer(bytes)).toNonIndexed()],
    ['stl', (bytes) => new STLLoader().parse(asArrayBuffer(bytes))],
  ])('three.js reads %s as a closed surface, wound outward', async (format, load) => {
    const { bytes, headers } = await server.post(`/v1/hull?format=${format}`, PRISM);
    const { array } = load(bytes).getAttribute('position');
    const edges = [];
    let volume = 0;
    for (let at = 0; at < array.length; at += 9) {
      const [a, b, c] = [0, 3, 6].map((k) => [...array.subarray(at + k, at + k + 3)]);
      edges.push([a, b], [b, c], [c, a]);
      for (let k = 0; k < 3; k++)
        volume += a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
    }
    expect(volume / 6).toBe(12);
    expect(edges.map(String).sort()).toEqual(edges.map(([a, b]) => String([b, a])).sort());
    expect(headers.get('facetry-warnings')).toBeNull();
  });

  test.each(['obj', 'ply', 'off'])('%s keeps map coordinates exactly, where STL warns', async (format) => {
    const far = cloud(20).map(([x, y, z]) => [665187 + x, 5648349 + y, z]);
    const again = await server.ok('/v1/hull', await server.ok(`/v1/hull?format=${format}`, far));
    expect(again.coordinates).toEqual((await server.ok('/v1/hull', far)).coordinates);
    expect((await server.post('/v1/hull?format=stl', far)).headers.get('facetry-warnings')).toBe(
      'precision-lost',
    );
  });

  test('a flat hull is written as its two sides', async () => {
    const { body, headers } = await server.post('/v1/hull?format=off', [
      [0, 0, 1],
      [1, 0, 1],
      [0, 1, 1],
    ]);
    expect(body).toBe('OFF\n3 2 0\n0 0 1\n1 0 1\n0 1 1\n3 0 1 2\n3 0 2 1\n');
    expect(headers.get('facetry-warnings')).toBe('flat-result');
  });

  test('a format must fit the dimension', async () => {
    expect((await server.post('/v1/hull?format=stl', SQUARE)).body.detail).toMatch(
      /json, geojson, wkt or svg/,
    );
    expect((await server.post('/v1/hull', PRISM, { accept: 'image/svg+xml' })).status).toBe(406);
  });
});

describe('Voronoi cells', () => {
  const stores =
    'name;zip;Latitude;Longitude;__proto__\n<b>&;02134;2;1;1,5\nSame;10001;2;1;\n"Zoë; Ltd";90210;2,0;3;2';
  const post = (query, file = stores) => server.post(`/v1/voronoi?bbox=0,0,4,4&${query}`, file);
  const left = 'POLYGON ((0 0, 2 0, 2 4, 0 4, 0 0))';
  const right = 'POLYGON ((2 0, 4 0, 4 4, 2 4, 2 0))';

  test("carry a table's other columns as typed", async () => {
    const { body } = await server.post('/v1/voronoi?bbox=0,0,4,4', stores, {
      accept: 'application/geo+json',
    });
    expect(JSON.stringify(body.features[0].properties)).toBe(
      '{"name":"<b>&","zip":"02134","__proto__":1.5,"site_index":0,"cell_area":8}',
    );
    expect(body.warnings.map(({ code }) => code)).toEqual(['planar-lon-lat']);
  });

  test('get the same properties from any number of workers', async () => {
    const rows = cloud(20_000, 2).map((row, i) => `${row},${i === 19_990 ? '007' : i},${i},"a ""${i}"" b"`);
    const file = `x,y,code,n,note\n${rows.join('\n')}`;
    const [one, two] = await Promise.all(
      [1, 2].map((workers) => post(`format=geojson&workers=${workers}`, file)),
    );
    expect(answerText(two) === answerText(one)).toBe(true);
    expect(two.body.features[12_345].properties).toMatchObject({
      code: '12345',
      n: 12_345,
      note: 'a "12345" b',
    });
  });

  test('are a collection in WKT, in the order of their sites', async () => {
    expect((await post('format=wkt')).body).toBe(
      `GEOMETRYCOLLECTION (\n${left},\nPOLYGON EMPTY,\n${right}\n)\n`,
    );
    expect((await post('format=wkt&duplicates=repeat')).body).toContain(`${left},\n${left},\n${right}`);
  });

  test("are drawn in SVG, with none of the user's text", async () => {
    const { body, headers } = await post('format=svg');
    expect([...body.matchAll(/data-index="(\d)".* d="(.*)"/g)].map(([, site, path]) => [site, path])).toEqual(
      [
        ['0', 'M20 980 500 980 500 20 20 20Z'],
        ['2', 'M500 980 980 980 980 20 500 20Z'],
      ],
    );
    expect(body).not.toMatch(/<b>|Same/);
    expect(headers.get('facetry-warnings')).toBe('planar-lon-lat');
  });

  test.runIf(hasGdal)('open in ogrinfo', async () => {
    const report = ogrinfo((await post('format=geojson')).bytes);
    for (const line of [
      'Feature Count: 3',
      'zip (String) = 02134',
      'name (String) = Zoë; Ltd',
      right.replaceAll(', ', ','),
    ]) {
      expect(report).toContain(line);
    }
  });
});

describe('compression', () => {
  const circle = Array.from({ length: 2000 }, (_, i) => [Math.cos(i), Math.sin(i)]);
  const raw = (points, coding) =>
    new Promise((resolve, reject) => {
      const options = { method: 'POST', headers: { 'accept-encoding': coding } };
      request(`${server.url}/v1/hull?format=wkt`, options, async (response) =>
        resolve({
          coding: response.headers['content-encoding'],
          bytes: Buffer.concat(await response.toArray()),
        }),
      )
        .on('error', reject)
        .end(JSON.stringify(points));
    });

  test.each([
    ['gzip, deflate', 'gzip', gunzipSync],
    ['gzip, br', 'br', brotliDecompressSync],
    ['br;q=0.1, gzip;q=0.5', 'gzip', gunzipSync],
    ['gzip;q=0, zstd', undefined, (bytes) => bytes],
  ])('%s gets %s', async (asked, given, inflate) => {
    const { coding, bytes } = await raw(circle, asked);
    expect(coding).toBe(given);
    expect(inflate(bytes).equals((await raw(circle, 'identity')).bytes)).toBe(true);
  });

  test('a small response is left alone', async () => {
    expect((await raw(SQUARE, 'gzip')).coding).toBeUndefined();
  });
});

test('a result in GeoJSON names the coordinate system that its data did', async () => {
  const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::27700' } };
  const ring = [
    [0, 0],
    [4, 0],
    [0, 4],
    [0, 0],
  ];
  for (const route of ['hull', 'voronoi', 'segments/intersections', 'polygons/boolean?op=union']) {
    const result = await server.ok(`/v1/${route}`, { type: 'Polygon', crs, coordinates: [ring] });
    expect(result.crs).toEqual(crs);
  }
});

test("Python's NaN in a property comes back as null", async () => {
  const members = '"a": NaN, "b": [-Infinity, Infinity], "NaN": "I\\"N"';
  const feature = `{"type":"Feature","properties":{${members}},"geometry":{"type":"Point","coordinates":[1,2]}}`;
  for (const file of [feature, `[{"x": 1, "y": 2, ${members}}]`]) {
    const { features } = await server.ok('/v1/voronoi?format=geojson', file);
    expect(features[0].properties).toMatchObject({ a: null, b: [null, null], NaN: 'I"N' });
  }
});

test("Python's NaN in one property does not keep the others from being read", async () => {
  const site = (x, w) => `{"x": ${x}, "y": 2, "note": NaN, "w": ${w}}`;
  const path = '/v1/voronoi?weights=w&bbox=0,0,4,4';
  const { cells } = await server.ok(path, `[${site(1, 4)}, ${site(3, 0)}]`);
  expect(cells.map(({ area }) => area)).toEqual([12, 4]);
  expect((await server.post(path, `[${site(1, 4)}, ${site(3, NaN)}]`)).body.detail).toContain(
    'site 1 is not a finite',
  );
  const geometry = '{"coordinates": [[[0, 0], [2, 0], [0, 2]]], "type": "Polygon"}';
  const sortedKeys = `{"geometry": ${geometry}, "properties": {"a": NaN}, "type": "Feature"}`;
  expect((await server.ok('/v1/polygons/boolean?op=union', sortedKeys)).properties.area).toBe(2);
});

test('a fault in raw float64 points into the part that holds it', async () => {
  const form = formOf([
    ['points', Float64Array.of(0.1, 0.2), 'a.f64'],
    ['queries', Float64Array.of(0.1, 0.2, 0.3, NaN), 'b.f64'],
  ]);
  expect((await server.post('/v1/nearest?dimension=2', form)).body.pointer).toBe('/queries/1/1');
});
