// Runs of the load generator against mock servers, each of which misbehaves in its own way.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { beforeAll, expect, test } from 'vitest';
import { LOADS } from '../../dist/cli/load/bodies.js';
import { drive } from '../../dist/cli/load/drive.js';
import { hasPassed, notesOf } from '../../dist/cli/load/report.js';
import { Tally } from '../../dist/cli/load/tally.js';
import { prepareWorkload } from '../../dist/cli/load/workload.js';
import { commandName } from '../../dist/cli/operation.js';
import { OPERATIONS } from '../../dist/operations/catalogue.js';
import { useServer } from '../support/server.js';

const real = useServer();
let workload;
let right;

beforeAll(async () => {
  workload = await prepareWorkload('/v1/hull', LOADS.hull.makeBody({ count: 20, seed: 1 }));
  right = String((await real.post(workload.target, workload.body.bytes)).bytes);
});

/** `respond` gets each request's number, from 0. Warm-up is off, so that every request is measured. */
async function against(respond, plan = {}) {
  let count = 0;
  const server = createServer((request, response) => {
    request.resume().on('end', () => setTimeout(respond, 40, response, count++, request));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  try {
    return await drive({
      url,
      workload,
      connections: 4,
      warmupMs: 0,
      durationMs: 500,
      timeoutMs: 60_000,
      label: '',
      ...plan,
    });
  } finally {
    server.close().closeAllConnections();
  }
}

const reportOf = (run) => ({ runs: [run], machine: { cores: 2 }, sharesCores: false });
const refuse = (response, headers) => response.writeHead(503, { 'retry-after': '1', ...headers }).end('{}');

test.each(OPERATIONS.map(commandName))('a real server gives the expected answer for %s', async (name) => {
  const { path, makeBody } = LOADS[name];
  for (const count of [1, 2000]) {
    const { target, body, answer } = await prepareWorkload(path, makeBody({ count, seed: 7 }));
    const response = await real.post(target, body.bytes);
    expect(response.body.warnings.filter(() => count > 1)).toEqual([]);
    expect(answer.matches(String(response.bytes))).toBe(true);
    const data = { ...JSON.parse(body.bytes), op: undefined };
    const positions = JSON.stringify(data, (key, value) => (key === 'faces' ? undefined : value));
    expect(body.points).toBe(positions.match(/\[[-\d]/g).length);
    expect(Math.abs(body.points - count)).toBeLessThan(30);
  }
});

test('a request that straddles an end of the measured time counts in proportion', () => {
  const tally = Object.assign(new Tally(workload.answer), { opens: 1000, closes: 3000 });
  const spans = [
    [0, 900],
    [500, 1500],
    [1500, 2000],
    [2000, 6000],
    [3100, 3200],
  ];
  for (const [start, end] of spans) tally.record({ start, end, status: 200, body: right });
  for (const start of [0, 2000]) tally.record({ start, end: start + 1, status: 429, body: '' });
  tally.record({ start: 0, end: 1, status: 500, body: '' });
  const { latencyMs, timing, ...figures } = tally.figures();
  expect(figures).toMatchObject({
    requestsPerSecond: (0.5 + 1 + 0.25) / 2,
    answered: 3,
    causes: { 429: 1, 500: 1 },
  });
  expect([latencyMs.p50 / 1000, latencyMs.max / 4000]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
  expect(timing.computeMs).toBe(JSON.parse(right).timing.computeMs);
});

// The longest goes first, so that the others run while it waits.
test.concurrent('a request that outlasts the run is waited for', async () => {
  const run = await against((response, i) => i === 2 || response.end(right), { timeoutMs: 3000 });
  expect(run.causes.timeout).toBeGreaterThanOrEqual(1);
});

test.concurrent('right answers pass, whatever their timing and method', async () => {
  const other = right
    .replace(/"method":"[\w-]+"/, '"method":"other"')
    .replace(/"queueMs":[\d.]+/, '"queueMs":7');
  const run = await against((response) => response.end(other));
  expect(run).toMatchObject({ refused: 0, failed: 0, wrong: 0, timing: { queueMs: 7 } });
  expect(run.latencyMs.p50).toBeGreaterThan(30);
  expect(hasPassed(reportOf(run))).toBe(true);
});

test.concurrent.each([
  ['one digit', (text) => text.replace('"pointCount":20', '"pointCount":21'), /:21,.* should be .*:20,/],
  ['the last member', (text) => text.replace('"flat":null', '"flat":null,"more":1'), /more/],
  ['its end', (text) => text.slice(0, -2), /cut short/],
  ['everything', () => '', /at byte 0/],
])('a single answer that is wrong in %s fails the run', async (_, spoil, words) => {
  const run = await against((response, i) => response.end(i === 2 ? spoil(right) : right));
  expect(run).toMatchObject({ wrong: 1, firstWrong: expect.stringMatching(words) });
  expect(hasPassed(reportOf(run))).toBe(false);
  expect(notesOf(reportOf(run))[0]).toContain('FAILED: 1 wrong answer');
});

test.concurrent('a server that is always wrong in the same way has no throughput', async () => {
  const run = await against((response) => response.end(right.replace('"dimension":3', '"dimension":2')));
  expect(run).toMatchObject({ requestsPerSecond: 0, answered: 0, latencyMs: null });
  expect(run.wrong).toBeGreaterThanOrEqual(4);
});

test.concurrent.each([{}, { connection: 'close' }])(
  'refusals with %j are no throughput, and no failure',
  async (headers) => {
    const run = await against((response, i) => (i === 2 ? response.end(right) : refuse(response, headers)));
    expect(run).toMatchObject({ answered: 1, failed: 0, wrong: 0, causes: { 503: run.refused } });
    expect(run.refused).toBeGreaterThanOrEqual(3);
    expect(run.requestsPerSecond).toBeLessThanOrEqual(2);
    expect(hasPassed(reportOf(run))).toBe(true);
  },
);

test.concurrent('nothing but refusals is a failure', async () => {
  expect(hasPassed(reportOf(await against((response) => refuse(response))))).toBe(false);
});

test.concurrent.each([
  ['500', (response) => response.writeHead(500).end()],
  ['connection closed', (response) => response.socket.end()],
  ['connection closed', (response) => response.write(right.slice(0, 50), () => response.socket.end())],
  ['ECONNRESET', (response) => response.socket.resetAndDestroy()],
])('a request that ends in %s is one failure, and spoils no other', async (cause, fail) => {
  const run = await against((response, i) => (i === 2 ? fail(response) : response.end(right)));
  expect(run).toMatchObject({ failed: 1, wrong: 0, causes: { [cause]: 1 } });
  expect(hasPassed(reportOf(run))).toBe(false);
});

test.concurrent('a refused key stops the run before any load', async () => {
  const keys = [];
  const run = against(
    (response, _, request) => {
      keys.push(request.headers.authorization);
      response.writeHead(401).end('{"detail":"Wrong key."}');
    },
    { apiKey: 'secret' },
  );
  await expect(run).rejects.toThrow(/401: "Wrong key\." Give its key with --api-key/);
  expect(keys).toEqual(['Bearer secret']);
});
