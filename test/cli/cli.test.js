import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findCommand } from '../../dist/cli/commands.js';
import { UsageError } from '../../dist/cli/flags.js';

const MAIN = 'dist/cli/main.js';

/** Runs a command in this process, and gives what it printed. */
async function run(name, ...args) {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await (await findCommand(name)).run(args);
    return printed.mock.calls.join('\n');
  } finally {
    printed.mockRestore();
  }
}

test('serve takes flags and variables, logs a line a request, and ends on SIGTERM', async () => {
  const child = spawn(process.execPath, [MAIN, 'serve', '--workers', '1'], {
    env: { ...process.env, PORT: '0', FACETRY_MAX_BODY_BYTES: '20' },
  });
  onTestFinished(() => child.kill('SIGKILL'));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const [url] = (await lines.next()).value.match(/http:\/\/127\.0\.0\.1:\d+/);
  const response = await fetch(`${url}/v1/hull?dimension=2`, {
    method: 'POST',
    body: '[[0,0],[1,0],[1,1],[0,1]]',
  });
  expect((await response.json()).code).toBe('body-too-large');
  child.kill('SIGTERM');
  const exit = once(child, 'exit');
  expect(JSON.parse((await lines.next()).value)).toMatchObject({
    path: '/v1/hull',
    status: 413,
    reqId: expect.any(String),
  });
  expect(await exit).toEqual([0, null]);
});

test.each([
  ['serve --port x', '--port'],
  ['serve', 'FACETRY_WORKERS', { FACETRY_WORKERS: '0' }],
  ['serve --prot 1', '--prot'],
  ['scale --method quick', '--method'],
  ['scale no-such-file', 'no-such-file'],
  ['scale package.json --seed 0', '--seed describes a sample'],
  ['scale --method lattice --partitions 3', '--partitions needs partition'],
  ['sreve', 'Did you mean serve?'],
  ['delaunay', 'Did you mean triangulation?'],
])('%s is a usage error that says %s', async (line, words, env = {}) => {
  onTestFinished(() => vi.unstubAllEnvs());
  for (const [name, text] of Object.entries(env)) vi.stubEnv(name, text);
  const error = await run(...line.split(' ')).catch((reason) => reason);
  expect([error instanceof UsageError, error.message]).toEqual([true, expect.stringContaining(words)]);
});

test('a usage error exits with 2', () => {
  expect(spawnSync(process.execPath, [MAIN, 'sample'], { encoding: 'utf8' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('facetry: Give one shape'),
  });
});

test('scale gives a row for each setting and worker count', async () => {
  const flags = '--count 3000 --workers 2 --repeats 1 --partitioner random,shell --merge levels --json';
  const { rows } = JSON.parse(await run('scale', ...flags.split(' ')));
  expect(rows.map(({ partitioner, merge, workers }) => `${partitioner} ${merge} ${workers}`)).toEqual([
    'random levels 1',
    'random levels 2',
    'shell levels 1',
    'shell levels 2',
  ]);
  expect(rows[1]).toMatchObject({
    speedup: rows[0].ms / rows[1].ms,
    efficiency: rows[0].ms / rows[1].ms / 2,
  });
});

test('scale reads a file and prints a table', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'facetry-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'points.json'), '[[0,0],[1,0],[0,1],[0.1,0.1]]');
  const stdout = await run('scale', join(folder, 'points.json'), '--workers', '1', '--repeats', '1');
  expect(stdout).toContain('4 points in 2-D, 3 vertices');
  expect(stdout).toMatch(/^grid +1 +[\d.]+ +1\.00 +100%$/m);
});
