import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { eventually, useProcess } from '../support/server.js';
import { faulty, head, hold, open, padded, TRIANGLE } from './connection.js';

const IDLE_MS = 1000;
const server = useProcess(
  `--workers 1 --idle-timeout-ms ${IDLE_MS} --shutdown-delay-ms 2000 --max-body-bytes 100000000 --max-inflight-bytes 200000000`,
);
const linesOf = (id) => server.log.filter(({ reqId }) => reqId === id);

describe('slow clients', () => {
  test('are cut off, in headers, body or response, and all that they held is freed', async () => {
    const silent = open(server, '');
    const halfHeaders = open(server, 'POST /v1/hull HTTP/1.1\r\nhost: te');
    const stalled = open(server, head('POST /v1/hull', { 'content-length': 1e6 }) + padded(1e5));
    const dripping = open(server, head('POST /v1/hull', { 'content-length': 1e6 }));
    // At 10 kB a second, this would hold its bytes for nearly three hours.
    const vast = open(server, head('POST /v1/hull', { 'content-length': 1e8 }));
    const drip = setInterval(() => {
      dripping.socket.write(' ');
      vast.socket.write(' '.repeat(500));
    }, 50);
    onTestFinished(() => clearInterval(drip));
    open(server, head('GET /v1/samples/cube?count=1000000&format=f64', { 'x-request-id': 'unread' }), {
      reads: false,
    });
    for (const client of [silent, halfHeaders, stalled, dripping, vast]) await client.closed;
    for (const client of [halfHeaders, stalled])
      expect(client.received).toMatch(/^HTTP\/1.1 408 .*"request-timeout"/s);
    await eventually(() => linesOf('unread')).toMatchObject([{ status: 200, cutShort: true }]);
    await server.rests();
    expect(await server.metric('facetry_refusals_total{code="request-timeout"}')).toBe(3);
  });

  test('are served while they keep moving, and so is work that outlasts the timeout', async () => {
    const long = server.post(`/v1/hull?timeoutMs=${2 * IDLE_MS}`, padded(7e4), faulty('hold'));
    const steady = open(server, head('POST /v1/hull', { 'content-length': 40 * 2000 }) + padded(2000));
    for (let i = 1; i < 40; i++) await sleep(IDLE_MS / 20).then(() => steady.socket.write(' '.repeat(2000)));
    await steady.gets('"area":2');
    expect((await long).status).toBe(504);
  });
});

test('what is not HTTP gets a problem document too', async () => {
  await open(server, 'hello\r\n\r\n').gets(/^HTTP\/1.1 400 .*problem\+json.*not valid HTTP/s);
  expect((await server.request(`/v1/hull?bbox=${'1,'.repeat(1e4)}`)).body.detail).toContain('too long');
});

test('each request is one line of the log, with no coordinates, however it ends', async () => {
  const named = (id) => ({ 'x-request-id': id });
  await server.ok('/v1/voronoi?bbox=0,0,77.125,9', '[[0,0],[31.375,1]]', named('good'));
  await server.post('/v1/hull?tolerance=-77.125', '[[31.375,"x"]]', named('bad'));
  await server.request('/%zz', { headers: named('malformed') });
  await server.request('/nowhere', { headers: named('not "plain"') });
  const leave = hold(server, 1);
  await server.reaches('workers_busy', 1);
  leave();
  await eventually(() => server.log.filter(({ status }) => status === 499)).toHaveLength(1);
  expect(linesOf('good')).toMatchObject([
    { method: 'POST', path: '/v1/voronoi', status: 200, ms: expect.any(Number) },
  ]);
  expect(linesOf('bad')).toMatchObject([{ status: 400, code: 'invalid-option' }]);
  expect(linesOf('malformed')).toMatchObject([{ status: 400 }]);
  expect(server.log.find(({ path }) => path === '/nowhere').reqId).toMatch(/^[\da-f-]{36}$/);
  expect(JSON.stringify(server.log.map(({ ms: _ms, ...rest }) => rest))).not.toMatch(/77\.125|31\.375/);
});

test('/metrics has latency by operation and method, and the use of the pool', async () => {
  const before = await server.metric('facetry_worker_busy_seconds_total');
  for (const body of [TRIANGLE, padded(7e4)]) await server.ok('/v1/hull?method=lattice', body);
  const labels = '{operation="hull",method="lattice",status="200"}';
  await server.reaches(`request_duration_seconds_count${labels}`, 2);
  expect(await server.metric(`facetry_request_duration_seconds_sum${labels}`)).toBeGreaterThan(0);
  expect(await server.metric('facetry_worker_busy_seconds_total')).toBeGreaterThan(before);
  expect(await server.metric('facetry_workers')).toBe(1);
  expect(await server.metric('facetry_jobs_waiting')).toBe(0);
  expect((await server.request('/metrics')).headers.get('content-type')).toContain('version=0.0.4');
});

test('SIGTERM turns /readyz off, serves out the delay, then finishes what is running and exits', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'facetry-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const gate = join(folder, 'gate');
  await server.rests();
  const running = server.post('/v1/hull', padded(7e4), {
    ...faulty(`hold; until=${gate}`),
    'x-request-id': 'last',
  });
  await server.reaches('workers_busy', 1);
  server.child.kill('SIGTERM');
  await eventually(async () => (await server.request('/readyz')).status).toBe(503);
  expect((await server.post('/v1/hull', TRIANGLE)).status).toBe(200);
  await eventually(async () => (await server.post('/v1/hull', TRIANGLE)).body.detail ?? '').toContain(
    'shutting down',
  );
  expect((await server.request('/healthz')).status).toBe(200);
  open(server, 'GET /healthz HTT');
  writeFileSync(gate, '');
  expect((await running).body.area).toBe(2);
  expect(await server.exited).toEqual([0, null]);
  expect(linesOf('last')).toMatchObject([{ status: 200 }]);
});
