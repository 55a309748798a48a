// The playground's parts that need no page, against a real server. They are bundled, so these tests import their source.
import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { formatsOf, plan } from '../../src/playground/api/applies.ts';
import { Client } from '../../src/playground/api/client.ts';
import { curlOf } from '../../src/playground/api/curl.ts';
import { remediesIn } from '../../src/playground/api/remedies.ts';
import { readSpec } from '../../src/playground/api/spec.ts';
import { SAMPLES } from '../../src/playground/samples/catalogue.ts';
import { jsonInput, pointsInput, servedInput } from '../../src/playground/samples/inputs.ts';
import { presenterOf } from '../../src/playground/scenes/catalogue.ts';
import { locate } from '../../src/playground/scenes/locate.ts';
import { scaleOf } from '../../src/playground/scenes/palette.ts';
import { answerOf, useServer } from '../support/server.js';

const KEY = 'k$e"y\'';
const server = useServer();
let client;
let spec;
beforeAll(async () => {
  client = new Client(`${server.url}/`);
  spec = readSpec(await (await client.get('openapi.json')).json());
});

const operationOf = (id) => spec.operations.find((operation) => operation.id === id);
const answer = async (call) => (await client.post(call)).json();
const file = (name, text) => ({ name, content: new Blob([text]) });
const contextOf = (call) => ({ client, call, notes: [] });
const rows = (count, dimension) =>
  Array.from({ length: count }, (_, i) =>
    Array.from({ length: dimension }, (_, k) => ((i + 1) ** (k + 2) % 37) - 0.5),
  );

test('every operation has samples', () => {
  expect(Object.keys(SAMPLES)).toEqual(expect.arrayContaining(spec.operations.map(({ id }) => id)));
});

const SMALL_SAMPLES = Object.entries(SAMPLES).flatMap(([id, samples]) =>
  samples.filter((sample) => sample.id !== 'large').map((sample) => [id, sample.id, sample]),
);

test.each(SMALL_SAMPLES)(
  '%s/%s runs as it stands, with no warning, and is drawn whole',
  async (id, _, sample) => {
    const { call } = plan(operationOf(id), await sample.load(client), sample.options);
    const presenter = presenterOf(id);
    const accept = presenter.wantsGeoJson?.(call) ? 'application/geo+json' : undefined;
    const result = await (await client.post(call, undefined, accept)).json();
    const context = contextOf(call);
    const { scene, dimension } = await presenter.picture(result, context);
    expect([call.options, result.warnings, context.notes, scene.kind]).toEqual([
      sample.options,
      [],
      [],
      ['plane', 'space'][dimension - 2] ?? 'summary',
    ]);
  },
);

describe('the options on offer', () => {
  const TYPED = {
    partitions: '3',
    tolerance: '0.01',
    radius: '2',
    farthest: 'true',
    weights: '1,2,3,4,5,6,7,8',
  };

  test.each([
    ['hull', 2, {}],
    ['hull', 3, { method: 'partition', include: 'neighbors' }],
    ['hull', 4, {}],
    ['voronoi', 2, {}],
    ['voronoi', 2, { surface: 'sphere' }],
    ['voronoi', 2, { metric: 'manhattan' }],
    ['voronoi', 2, { farthest: 'true' }],
    ['voronoi', 2, { weights: TYPED.weights }],
    ['voronoi', 3, {}],
    ['triangulation', 2, { method: 'funnel' }],
    ['triangulation', 3, {}],
    ['nearest', 2, { surface: 'sphere' }],
    ['nearest', 3, {}],
  ])('for %s in %i-D with %j are just those that the service takes', async (id, dimension, given) => {
    const operation = operationOf(id);
    const points = [pointsInput('', rows(8, dimension))];
    const { call, offers } = plan(operation, { points, queries: points }, given);
    const takes = (options) =>
      client.post({ ...call, options }).then(
        () => true,
        () => false,
      );
    const wrong = [];
    for (const { name, schema, description } of operation.options) {
      if (['input', 'invalid'].includes(name) || name in given) continue;
      const offer = offers.find(({ option }) => option.name === name);
      for (const value of (schema.items ?? schema).enum ?? (TYPED[name] ? [TYPED[name]] : [])) {
        const offered =
          name === 'format'
            ? formatsOf(operation, dimension).includes(value)
            : Boolean(offer && (offer.values?.includes(value) ?? true));
        // An offered value may itself withdraw an earlier choice.
        const options =
          offered && name !== 'format'
            ? plan(operation, call.inputs, { ...given, [name]: value }).call.options
            : { ...given, [name]: value };
        const changesNothing =
          value === 'trace' ||
          (!offer && new RegExp(`default is ${value}|${value} \\(the default`).test(description));
        if (!changesNothing && offered !== (await takes(options))) wrong.push(`${name}=${value}`);
      }
    }
    expect(wrong).toEqual([]);
  });
});

describe.skipIf(!process.env.CI && spawnSync('curl', ['-V']).error)('a copied curl command', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'facetry-'));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const run = async (call, base = client.base) => {
    const command = curlOf(call, base, true);
    expect(command).not.toContain(KEY);
    writeFileSync(join(cwd, 'command.sh'), command);
    const env = { PATH: process.env.PATH, FACETRY_API_KEY: KEY };
    return (await promisify(execFile)('sh', ['command.sh'], { cwd, env })).stdout;
  };
  const expectSame = async (call) =>
    expect(answerOf(JSON.parse(await run(call)))).toEqual(answerOf(await answer(call)));

  test.each(["it's $HOME `pwd`.csv", 'a;b,c "d" \\e.csv', '-', '@Zoë (1).csv'])(
    'reads a file named %s',
    async (name) => {
      const text = "x,y,o'clock & co\n0,0,1\n4,0,2\n0,3,0\n";
      writeFileSync(join(cwd, name), text);
      await expectSame({
        path: 'v1/voronoi',
        inputs: { points: [file(name, text)] },
        options: { weights: "o'clock & co", bbox: '-1,-1,5,5' },
      });
    },
  );

  test('sends the key that the page does, on both sides of a pipe', async ({ onTestFinished }) => {
    const keys = [];
    const mock = createServer((request, response) => {
      keys.push(request.headers.authorization);
      request.resume().on('end', () => response.end('{"points":[]}'));
    }).listen(0, '127.0.0.1');
    onTestFinished(() => mock.close().closeAllConnections());
    await once(mock, 'listening');
    const keyed = Object.assign(new Client(`http://127.0.0.1:${mock.address().port}/`), { key: KEY });
    const points = [await servedInput(keyed, { shape: 'ball' })];
    await run({ path: 'v1/hull', inputs: { points }, options: {} }, keyed.base);
    expect(keys).toEqual(Array(3).fill(`Bearer ${KEY}`));
  });

  test('takes the features of a lone collection as operands', async () => {
    const square = (x) => ({
      type: 'Feature',
      geometry: {
        type: 'Polygon',
        coordinates: [
          [
            [x, 0],
            [x + 3, 0],
            [x + 3, 3],
            [x, 3],
            [x, 0],
          ],
        ],
      },
    });
    const text = JSON.stringify({ type: 'FeatureCollection', features: [square(0), square(2)] });
    writeFileSync(join(cwd, '-'), text);
    const { call } = plan(operationOf('polygonBoolean'), { operands: [file('-', text)] }, { op: 'xor' });
    expect(await answer(call)).toMatchObject({ area: 12, warnings: [] });
    await expectSame(call);
  });

  test('pipes a sample from the service', async () => {
    const points = [await servedInput(client, { shape: 'ball', count: '50' })];
    await expectSame({ path: 'v1/hull', inputs: { points }, options: { include: 'neighbors,box' } });
  });

  test("carries the page's own data, long and short, into a file of the chosen format", async () => {
    const places = Array.from({ length: 200 }, (_, i) => [i, (i * i) % 101]);
    const names = places.map((_, i) => ({ name: `it's "$0" ,[ \\ ,{ \nJSON\n ${i}` }));
    const clip = {
      type: 'Feature',
      properties: { name: "l'île; @x" },
      geometry: {
        type: 'Polygon',
        coordinates: [
          [
            [0, 0],
            [200, 0],
            [0, 100],
            [0, 0],
          ],
        ],
      },
    };
    const inputs = { points: [pointsInput('', places, names)], clip: [jsonInput('', clip)] };
    const call = { path: 'v1/voronoi', inputs, options: { format: 'geojson' } };
    await run(call);
    expect(answerOf(JSON.parse(readFileSync(join(cwd, 'result.geojson'))))).toEqual(
      answerOf(await answer(call)),
    );
  });
});

describe("a file's own geometry is found for the picture", () => {
  test.each([2, 3])('points in %i-D, with repeats and skipped rows', async (dimension) => {
    const points = rows(12, dimension).map((row) => row.map((value) => value * 1e-9));
    points.splice(3, 0, points[1], Array(dimension).fill(NaN));
    const inputs = { points: [file('a.csv', [['x', 'y', 'z'].slice(0, dimension), ...points].join('\n'))] };
    const cloud = await locate(
      contextOf({ path: 'v1/hull', inputs, options: { invalid: 'skip' } }),
      'points',
    );
    expect(cloud).toEqual({ dimension, coordinates: Float64Array.from(points.flat()) });
  });

  test("a diagram does not wait for a file's sites", async () => {
    const call = {
      path: 'v1/voronoi',
      inputs: { points: [file('a.csv', 'x,y\n0,0\n4,0\n0,3')] },
      options: {},
    };
    const picture = await presenterOf('voronoi').picture(await answer(call), contextOf(call));
    const sitesIn = ({ scene }) => scene.layers.flatMap(({ dots }) => [...(dots?.coordinates ?? [])]);
    expect([sitesIn(picture), sitesIn(await picture.later())]).toEqual([[], [0, 0, 4, 0, 0, 3]]);
  });

  test('segments in WKT', async () => {
    const inputs = { segments: [file('a.wkt', 'MULTILINESTRING ((10 20, 14 23), (10 23, 14 20))')] };
    const call = { path: 'v1/segments/intersections', inputs, options: {} };
    const { scene } = await presenterOf('segmentIntersections').picture(await answer(call), contextOf(call));
    expect(scene.layers[0].shapes.xy).toEqual(
      [10, 20, 14, 23, 10, 23, 14, 20].map((value) => expect.closeTo(value, 4)),
    );
  });
});

test('a message yields the settings that it suggests, if they are on offer', () => {
  const planned = plan(operationOf('voronoi'), { points: [file('a.csv', '')] }, { surface: 'plane' });
  const message =
    'The column "invalid=skip" is odd. Set surface=sphere, surface=plane, metric=taxi, radius=2, include=edges or dimension=2.';
  expect(remediesIn(message, planned)).toEqual([
    ['surface', 'sphere'],
    ['dimension', '2'],
  ]);
});

test('sizes that differ only by rounding get one colour', () => {
  const { colour } = scaleOf('', [1, 1 + 1e-12, 1 - 1e-12, 2, 0, null]);
  expect([colour(1), colour(2)]).toEqual([colour(0), colour(0)]);
  expect(colour(3)).not.toBe(colour(0));
});
