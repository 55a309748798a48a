import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { withScaling } from '../../dist/cli/load/report.js';
import { load } from '../../dist/cli/load.js';

const folder = mkdtempSync(join(tmpdir(), 'facetry-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Its server inherits standard error, so this ends only once that has ended too. */
async function run(args, env = {}) {
  const child = spawn(
    process.execPath,
    ['dist/cli/main.js', 'load', '--warmup', '0', '--duration', '0.2', ...args],
    {
      env: { ...process.env, ...env },
    },
  );
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout, stderr };
}

test.concurrent('it sweeps worker counts on servers of its own, and draws them', async () => {
  const [body, chart] = [join(folder, '<a & b>.csv'), join(folder, 'chart.svg')];
  writeFileSync(body, 'x,y\n0,0\n4,0\n0,3\n1,1\n');
  const { status, stdout } = await run(
    [
      '--workers',
      '1-2',
      '--connections',
      '2',
      '--body',
      body,
      '--method',
      'grid',
      '--json',
      '--chart',
      chart,
    ],
    { FACETRY_API_KEY: 'a-key-for-this-test' },
  );
  const { runs, notes, ...report } = JSON.parse(stdout);
  expect([status, report]).toMatchObject([
    0,
    { passed: true, url: null, sharesCores: true, request: { points: 4 } },
  ]);
  const speedup = runs[1].requestsPerSecond / runs[0].requestsPerSecond;
  expect(runs).toMatchObject([
    { method: 'grid', workers: 1, speedup: 1, pointsPerSecond: 4 * runs[0].requestsPerSecond },
    { method: 'grid', workers: 2, speedup, efficiency: speedup / 2 },
  ]);
  expect(runs[0].timing.phases.map(({ name }) => name)).toContain('decode');
  expect(runs[0].server.peakMemoryBytes).toBeGreaterThan(1e7);
  expect(notes.join()).toMatch(/The generator shares \d+ cores? with the server/);
  const svg = readFileSync(chart, 'utf8');
  expect(svg).toContain('&#60;a &#38; b&#62;.csv');
  expect(svg).toContain(`${speedup.toFixed(2)}×`);
  expect(svg).not.toMatch(/NaN|undefined|Infinity/);
  expect(stdout + svg).not.toContain('a-key-for-this-test');
});

test.concurrent('a server that answers wrongly gets a table that says so, and exit code 1', async () => {
  const paths = new Set();
  const mock = createServer((request, response) => {
    paths.add(request.url);
    request.resume().on('end', () => setTimeout(() => response.end('{"nearest":[]}'), 20));
  }).listen(0, '127.0.0.1');
  await once(mock, 'listening');
  const chart = join(folder, 'wrong.svg');
  const url = `127.0.0.1:${mock.address().port}/geo/`;
  const { status, stdout } = await run([
    url,
    '--operation',
    'nearest',
    '--query',
    'metric=manhattan',
    '--chart',
    chart,
  ]);
  mock.close();
  expect([status, ...paths]).toEqual([1, '/geo/v1/nearest?metric=manhattan&format=json']);
  expect(stdout).toMatch(
    /^method +conns +requests\/s +points\/s +answered +refused +wrong\n\S+ +10 +0 +0 +0 +0 +[1-9]/m,
  );
  expect(stdout).toMatch(/^FAILED: \d+ wrong answers\. First: at byte 12/m);
  expect(readFileSync(chart, 'utf8')).not.toMatch(/NaN|undefined|Infinity/);
});

test.concurrent('its server ends even when it is killed outright', async () => {
  const script = `import('./dist/cli/load/own-server.js')
    .then(({ OwnServer }) => OwnServer.start({ FACETRY_WORKERS: '1' }))
    .then(({ url }) => console.log(url))`;
  const child = spawn(process.execPath, ['-e', script]);
  const url = String(await once(child.stdout, 'data')).trim();
  const { status } = await fetch(`${url}/healthz`).finally(() => child.kill('SIGKILL'));
  expect(status).toBe(200);
  // The server holds the other end of this pipe for as long as it lives.
  expect(await text(child.stderr)).toBe('');
});

test('speedup is over the fewest workers with the same method and connections', () => {
  const runs = [
    ['a', 1, 2, 10],
    ['a', 1, 8, 30],
    ['a', 4, 2, 0],
    ['a', 4, 8, 5],
    ['b', 1, 8, 50],
  ].map(([method, connections, workers, requestsPerSecond]) => ({
    method,
    connections,
    workers,
    requestsPerSecond,
    efficiency: null,
  }));
  expect(runs.map((one) => withScaling(one, runs).efficiency)).toEqual([1, 0.75, null, null, null]);
});

test.each([
  ['--workers 4-2', '--workers cannot be'],
  ['--connections 0', '--connections cannot be'],
  ['--method quick', /method/],
  ['--method grid --query method=grid', 'not both'],
  ['--query format=svg', 'checked as JSON'],
  ['--operation polygons --sample ball', '--sample does not apply'],
  ['--operation segments --dimension 3', '--dimension does not apply'],
  ['--operation nearest --input f64', '--input f64 applies to'],
  ['--body no-such-file', 'Cannot read no-such-file'],
  ['--body package.json --count 5', '--count describes a sample'],
  ['--chart no-such-folder/a.svg', 'Cannot write'],
])('%s is refused before any server starts', async (args, words) => {
  await expect(load.run(args.split(' '))).rejects.toThrow(words);
});

test('a bad address is refused before anything is sent', async () => {
  let requests = 0;
  const mock = createServer((_, response) => response.end(String(requests++))).listen(0, '127.0.0.1');
  await once(mock, 'listening');
  const host = `127.0.0.1:${mock.address().port}`;
  for (const url of [`ftp://${host}`, `${host}/v1/hull`, `${host}?a=1`, `http://me:key@${host}`])
    await expect(load.run([url])).rejects.toThrow('address alone');
  await expect(load.run([host, '--workers', '2'])).rejects.toThrow('Leave out the URL');
  mock.close();
  expect(requests).toBe(0);
});
