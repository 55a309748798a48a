import { execFile } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { findCommand } from '../../dist/cli/commands.js';
import { parseFlags } from '../../dist/cli/flags.js';
import { helpText } from '../../dist/cli/help.js';
import { commandName } from '../../dist/cli/operation.js';
import { inFlags } from '../../dist/cli/wording.js';
import { OPERATIONS } from '../../dist/operations/catalogue.js';
import { exampleFolder } from '../support/example-files.js';

const folder = exampleFolder(afterAll);
const at = (name) => join(folder, name);
const read = (name) => readFileSync(at(name), 'utf8');

/** Runs a command in this process, which costs a hundredth of starting one. A word with an extension is a file. */
async function facetry(line) {
  const [name, ...words] = line.split(' ');
  return (await findCommand(name)).run(words.map((word) => (/\.[a-z]\w+$/.test(word) ? at(word) : word)));
}

const warned = vi.spyOn(console, 'error').mockImplementation(() => {});

async function result(line) {
  await facetry(`${line} -o result.json`);
  return JSON.parse(read('result.json'));
}

test('no two operations share a command', () => {
  expect(new Set(OPERATIONS.map(commandName)).size).toBe(OPERATIONS.length);
});

test.each(OPERATIONS)(
  '$name answers its example, and its help has a flag for each option',
  async (operation) => {
    writeFileSync(at('request.json'), JSON.stringify(operation.example.request));
    const { timing: _, ...answer } = await result(`${commandName(operation)} request.json`);
    expect(answer).toEqual(operation.example.response);
    const help = helpText(await findCommand(commandName(operation)));
    for (const key of Object.keys(operation.options.shape))
      expect(help).toContain(`--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`);
    expect(help).not.toMatch(/server|Accept|body|undefined/);
  },
);

test.each([
  ['hull part.stl --include box --include neighbors', { volume: 8, box: { size: [2, 2, 2] } }],
  ['hull scan.xyz.gz', { dimension: 3, volume: 8 }],
  ['hull points.f64 --dimension 3 --timeout-ms 100000', { volume: 1 }],
  ['voronoi depots.csv --bbox -10,-10,10,10', { cells: [{ area: 240 }, { area: 160 }] }],
  ['voronoi depots.csv --bbox=[-10,-10,10,10] --farthest', { cells: [{ area: 160 }, { area: 240 }] }],
  ['voronoi depots.csv --bbox 0,0,4,4 --weights capacity', { cells: [{ area: 12 }, { area: 4 }] }],
  ['voronoi depots.csv --bbox 0,0,4,4 --weights -4,0', { cells: [{ area: 4 }, { area: 12 }] }],
  ['voronoi customers.geojson', { dimension: 2, pointCount: 3 }],
  ['nearest stores.csv --queries customers.geojson --surface sphere', { nearest: [0, 1, 2] }],
  ['segments roads.wkt --others rivers.wkt', { intersections: [{ kind: 'cross', point: [1, 46.5] }] }],
  ['polygons --op difference country.geojson lakes.wkt', { area: 87 }],
  ['polygons --op intersection districts.geojson', { area: 0 }],
  ['solids --op xor part.stl tool.stl', { volume: 14 }],
  ['sample grid --count 4 --dimension 2', { points: { length: 4 } }],
])('%s', async (line, expected) => {
  expect(await result(line)).toMatchObject(expected);
});

test('weights may come from a file, and text in a named encoding', async () => {
  writeFileSync(at('weights.txt'), '4\n0\n');
  writeFileSync(at('shops.csv'), Buffer.from('name,x,y\n\x93\x8c,1,2\nb,3,2\n', 'latin1'));
  const { features } = await result(
    'voronoi shops.csv --weights-file weights.txt --bbox 0,0,4,4 --charset shift_jis --format geojson',
  );
  expect(features[0].properties).toMatchObject({ name: '東', cell_area: 12 });
});

test('a column of weights may have a heading', async () => {
  writeFileSync(at('weights.csv'), 'floor area\r\n4\r\n0\r\n');
  expect(await result('voronoi depots.csv --weights-file weights.csv --bbox 0,0,4,4')).toMatchObject({
    cells: [{ area: 12 }, { area: 4 }],
  });
});

test("one command's JSON feeds the next, or is refused for what it is", async () => {
  await facetry('polygons --op union country.geojson -o land.json');
  expect((await result('polygons --op union land.json')).area).toBe(88);
  expect((await result('polygons --op difference land.json lakes.wkt')).area).toBe(87);
  expect((await result('voronoi stores.csv --clip land.json -q')).bbox).toEqual([-4, 43, 7, 51]);
  await facetry('solids --op union part.stl tool.stl -o both.json');
  expect((await result('solids --op union both.json')).volume).toBe(15);
  await expect(facetry('hull both.json')).rejects.toThrow('Send it as OBJ');
  await facetry('sample grid --count 4 --dimension 2 -o grid.json');
  expect((await result('nearest grid.json --queries grid.json')).nearest).toEqual([0, 1, 2, 3]);
  await facetry('hull grid.json -o hull.json');
  await expect(facetry('voronoi grid.json --clip hull.json')).rejects.toThrow('Make it again as GeoJSON');
});

test('a warning about an operand names its file', async () => {
  const corners = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1e-17 0 1\n';
  writeFileSync(at('cracked.obj'), `${corners}f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 5\n`);
  warned.mockClear();
  await result('solids --op union part.stl cracked.obj');
  expect(warned.mock.calls).toEqual([[expect.stringContaining('cracked.obj" had hairline cracks')]]);
});

test('the extension sets the format, and --format overrides it', async () => {
  await facetry('hull part.stl -o hull.obj');
  expect(read('hull.obj').match(/^f /gm)).toHaveLength(6);
  await facetry('hull part.stl -o hull.stl');
  expect(statSync(at('hull.stl')).size).toBe(84 + 12 * 50);
  await facetry('hull part.stl -o hull.txt --format off');
  expect(read('hull.txt')).toMatch(/^OFF/);
});

test('warnings are shown in full for a format that cannot hold them, unless --quiet', async () => {
  warned.mockClear();
  await facetry('voronoi stores.csv -o cells.svg');
  await facetry('voronoi stores.csv -qo cells.svg');
  expect(warned.mock.calls).toEqual([
    [expect.stringMatching(/^facetry: warning: .* Set --surface sphere, .*\[planar-lon-lat\]$/)],
  ]);
});

test('a terminal is shown progress, which is wiped at the end', async ({ onTestFinished }) => {
  const { isTTY } = process.stderr;
  const written = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  process.stderr.isTTY = true;
  onTestFinished(() => {
    process.stderr.isTTY = isTTY;
    written.mockRestore();
  });
  await facetry('hull part.stl --method partition --partitions 65 --workers 1 -o hull.obj');
  const lines = written.mock.calls.flat().join('').split('\r\x1b[K');
  expect([lines.some((line) => /█░+ compute/.test(line)), lines.at(-1)]).toEqual([true, '']);
});

test('a file is replaced through its link, and keeps its mode', async () => {
  writeFileSync(at('private.obj'), 'old');
  chmodSync(at('private.obj'), 0o600);
  symlinkSync(at('private.obj'), at('link.obj'));
  await facetry('hull part.stl -o link.obj');
  expect(lstatSync(at('link.obj')).isSymbolicLink()).toBe(true);
  expect([read('private.obj').includes('\nf '), statSync(at('private.obj')).mode & 0o777]).toEqual([
    true,
    0o600,
  ]);
});

test.each([
  ['hull part.stl --tolerence 1', 'There is no flag --tolerence. Did you mean --tolerance?'],
  ['hull part.stl --tolerance -1', '--tolerance cannot be -1: too small'],
  ['hull part.stl --method --tolerance 1', '--method needs a value.'],
  ['hull part.stl --partitions 2', '--partitions applies only with --method partition.'],
  ['hull part.stl --format svg', '--format svg does not apply to this result.'],
  ['hull part.stl tool.stl', 'is a second. Is it for -o?'],
  ['hull none.stl', 'none.stl: no such file or directory.'],
  ['hull part.stl -o hull.step', 'does not write .step files'],
  ['hull part.stl -o none/hull.obj', 'hull.obj: no such file or directory.'],
  ['hull points.f64', 'For raw float64, add --dimension 3, say.'],
  ['hull stores.csv --columns format,lat', 'There is no column "format".'],
  ['hull bad.json', /bad\.json: A coordinate .* set --invalid skip\. \(at \/1\/0\)$/],
  ['voronoi stores.csv --bbox -1 -1 1 1', 'with commas'],
  ['voronoi stores.csv --clip roads.wkt', 'roads.wkt: The clip holds a LineString'],
  ['voronoi - --clip -', 'Only one of the files can be standard input.'],
  ['nearest stores.csv', '--queries FILE is needed.'],
  ['polygons country.geojson', '--op is missing.'],
  ['polygons --op union country.geojson roads.wkt', 'roads.wkt: There is a line in the operand.'],
  ['triangulation part.stl --max-results 2', 'or raise --max-results.'],
  ['sample ball --vertices 3', '--vertices applies only to polytope.'],
])('%s fails, and leaves the output as it was', async (line, message) => {
  writeFileSync(at('bad.json'), '[[0,0],[null,1]]');
  writeFileSync(at('kept.json'), 'kept');
  const before = readdirSync(folder);
  await expect(facetry(line.replace(' ', ' -o kept.json '))).rejects.toThrow(message);
  expect([read('kept.json'), readdirSync(folder)]).toEqual(['kept', before]);
});

test("rewording leaves the user's text alone", () => {
  const message = 'There is no column "set dimension=2 in the body". Set dimension, columns, or input=xyz.';
  expect(inFlags(message, ['dimension', 'columns', 'input'])).toBe(
    'There is no column "set dimension=2 in the body". Set --dimension, --columns, or --input xyz.',
  );
});

test('no message repeats a secret', () => {
  const schema = z.object({ redisUrl: z.url().optional().meta({ secret: true }) });
  for (const args of [['--redis-url', 'hunter2'], ['redis://me:hunter2@host'], ['--redis-uri=hunter2']])
    expect(() => parseFlags(schema, args)).toThrow(/^(?!.*hunter2)/);
});

describe.concurrent('as a process', () => {
  function start(line, input = '') {
    let child;
    const ended = new Promise((done) => {
      child = execFile(
        process.execPath,
        [resolve('dist/cli/main.js'), ...line.split(' ')],
        { cwd: folder, maxBuffer: 2 ** 26 },
        (_, stdout, stderr) => done({ status: child.signalCode ?? child.exitCode, stdout, stderr }),
      );
    });
    return { child, ended, fed: new Promise((done) => child.stdin.end(input, done)) };
  }

  test('standard input goes through the workers to standard output', async () => {
    const points = Array.from({ length: 5000 }, (_, i) => [i % 100, Math.floor(i / 100)]);
    const { status, stdout, stderr } = await start('triangulation', JSON.stringify(points)).ended;
    expect([status, stderr, stdout.at(-1)]).toEqual([0, '', '\n']);
    expect(JSON.parse(stdout).simplices).toHaveLength(2 * 99 * 49);
  });

  test('a reader that leaves early is no failure', async () => {
    const { child, ended } = start('sample cube --count 50000');
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test('bad data exits with 1, and says so on standard error alone', async () => {
    const { ended } = start('hull', 'x,y\n1,2\n3,oops\n');
    expect(await ended).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^facetry: standard input: Line 3/),
    });
  });

  test('Ctrl-C ends the work at once, and leaves no file', async () => {
    // The hull of the moment curve is minutes of work. The padding outgrows the pipe, so it is all fed only once it is being read.
    const curve = Array.from({ length: 3000 }, (_, i) => [1, 2, 3, 4].map((power) => i ** power));
    const { child, ended, fed } = start('hull -o never.json', JSON.stringify(curve) + ' '.repeat(2 ** 20));
    await fed;
    child.kill('SIGINT');
    expect([(await ended).status, existsSync(at('never.json'))]).toEqual(['SIGINT', false]);
  });
});
