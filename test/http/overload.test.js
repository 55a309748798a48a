import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { eventually, useProcess } from '../support/server.js';
import { chunk, faulty, head, hold, open, padded, TRIANGLE } from './connection.js';

const MIB = 2 ** 20;
const QUEUE = 11;
const server = useProcess(
  `--workers 1 --max-queue ${QUEUE} --max-inflight-bytes ${MIB} --max-body-bytes ${24 * MIB}`,
);
const upload = (headers, text = '') => open(server, head('POST /v1/hull', headers) + text);
const OVERLOADED = /^HTTP\/1.1 503 .*retry-after: 1\r\n.*"code":"overloaded"/s;

// A count that leaked would shut the server for good.
const check = (name, run) =>
  test(name, async ({ onTestFinished }) => {
    onTestFinished(() => server.rests());
    await run();
  });

describe('admission', () => {
  check('a full queue refuses before the body is sent, and has room again once clients leave', async () => {
    const leave = hold(server, 1 + QUEUE);
    await server.reaches('requests_admitted', 1 + QUEUE);
    const refused = upload({ 'content-length': 70_000 });
    await refused.gets(OVERLOADED);
    refused.socket.destroy();
    expect((await server.ok('/v1/hull', TRIANGLE)).area).toBe(2);
    expect((await server.request('/v1/samples/cube')).status).toBe(503);
    await server.reaches('refusals_total{code="overloaded"}', 2);
    // One task has the worker and two have relief threads.
    await server.reaches('queue_depth', QUEUE - 2);
    expect((await server.request('/readyz')).status).toBe(200);
    leave();
    await server.rests();
    expect((await server.ok('/v1/hull', TRIANGLE)).area).toBe(2);
  });

  check('small bodies fill a queue of their own', async () => {
    for (let i = 0; i <= QUEUE; i++) upload({ 'content-length': 10 });
    await server.reaches('requests_admitted', 1 + QUEUE);
    await upload({ 'content-length': 10 }).gets(OVERLOADED);
    expect((await server.ok('/v1/hull', padded(70_000))).area).toBe(2);
  });

  check('a small body that is large work changes queue, or is refused if that one is full', async () => {
    const heavy = (await server.request('/v1/samples/sphere?count=60&dimension=8')).bytes;
    expect(heavy.length).toBeLessThan(2 ** 16);
    for (let i = 0; i <= QUEUE; i++) upload({ 'content-length': 70_000 });
    await server.reaches('requests_admitted', 1 + QUEUE);
    expect((await server.post('/v1/hull', heavy)).body.detail).toContain('--max-queue');
    expect((await server.ok('/v1/hull', TRIANGLE)).area).toBe(2);
  });

  check('declared, chunked and inflated bytes all count, and small bodies pass', async () => {
    const first = upload({ 'content-length': 900_000 });
    await server.reaches('inflight_bytes', 900_000);
    await upload({ 'content-length': 200_000 }).gets(OVERLOADED);
    await upload({ 'transfer-encoding': 'chunked' }, chunk(padded(200_000))).gets(OVERLOADED);
    const zipped = (bytes) =>
      server.post('/v1/hull', gzipSync(padded(bytes)), { 'content-encoding': 'gzip' });
    expect((await zipped(200_000)).status).toBe(503);
    expect((await zipped(100_000)).status).toBe(200);
    expect((await server.ok('/v1/hull', padded(60_000))).area).toBe(2);
    first.socket.write(padded(900_000));
    await first.gets('"area":2');
  });

  check('a body over the limit on all is served when it is alone, however it comes', async () => {
    const body = `[${Array.from({ length: 300_000 }, (_, i) => `[${i},${i % 2}]`)}]`;
    const chunked = upload({ 'transfer-encoding': 'chunked' }, `${chunk(body)}0\r\n\r\n`);
    await chunked.gets(/"pointCount":300000.*"area":299998,/);
    await server.rests();
    // The trailer of a file with two members gives the size of the last alone.
    const members = Buffer.concat([gzipSync(body.slice(0, -1e5), { level: 1 }), gzipSync(body.slice(-1e5))]);
    expect((await server.ok('/v1/hull', members, { 'content-encoding': 'gzip' })).area).toBe(299_998);
  });

  check('an unread response counts until its client leaves', async () => {
    open(server, head('GET /v1/samples/cube?count=1000000&format=f64'), { reads: false });
    await server.reaches('inflight_bytes', 24e6);
    await upload({ 'content-length': 200_000 }).gets(OVERLOADED);
    expect((await server.request('/v1/samples/cube?count=10000')).body.detail).toContain('not been read');
    expect((await server.ok('/v1/hull', TRIANGLE)).area).toBe(2);
  });

  check('100 Continue is said only to a request that is admitted', async () => {
    const first = upload({ 'content-length': 900_000, expect: '100-continue' });
    await first.gets(/^HTTP\/1.1 100 Continue\r\n\r\n$/);
    await upload({ 'content-length': 900_000, expect: '100-continue' }).gets(OVERLOADED);
    await upload({ 'content-length': 25 * MIB, expect: '100-continue' }).gets(/^HTTP\/1.1 413/);
    first.socket.write(padded(900_000));
    await first.gets('"area":2');
  });

  check('a client that reads only after it has sent everything still sees its refusal', async () => {
    const headers = { 'content-length': 25 * MIB, connection: 'close' };
    const client = open(server, head('POST /v1/hull', headers), { reads: false });
    await new Promise((resolve) => client.socket.write(Buffer.alloc(25 * MIB), resolve));
    client.read();
    await client.closed;
    expect([client.error, client.received]).toEqual([undefined, expect.stringContaining('body-too-large')]);
  });

  check('pipelined requests are let go with their connection', async () => {
    const request = head('POST /v1/hull', { 'content-length': 70_000, ...faulty('hold') }) + padded(70_000);
    open(server, request.repeat(3));
    await server.reaches('requests_admitted', 3);
  });
});

describe('beside long tasks', () => {
  check('a request of middling size gets a relief thread', async () => {
    hold(server, 2);
    await server.reaches('workers_busy', 2);
    expect((await server.ok('/v1/hull', padded(200_000))).area).toBe(2);
  });

  check('small requests are answered though every thread for large work is held', async () => {
    hold(server, 8);
    await server.reaches('workers_busy', 3);
    for (let i = 0; i < 3; i++) expect((await server.ok('/v1/hull', TRIANGLE)).area).toBe(2);
  });

  check('a deadline in the body holds though no worker is free to read it', async () => {
    hold(server, 3);
    await server.reaches('workers_busy', 3);
    const points = padded(200_000);
    const form = new FormData();
    form.set('points', new Blob([points]));
    form.set('timeoutMs', '30');
    for (const body of [
      `{"timeoutMs":30,"points":${points}}`,
      `{"points":${points}, "timeoutMs": 30 }`,
      form,
    ])
      expect((await server.post('/v1/hull', body)).body.code).toBe('deadline-exceeded');
  });

  check('a small request that turns out long makes way, and stops when its client leaves', async () => {
    const lost = await server.metric('facetry_workers_lost_total');
    hold(server, 1, 100);
    await server.reaches('workers_busy', 1);
    expect((await server.ok('/v1/hull', TRIANGLE)).area).toBe(2);
    expect(await server.metric('facetry_workers_lost_total')).toBe(lost);
  });
});

check('small requests that share a thread, with answers of every size, each get their own', async () => {
  const ring = (count) => Array.from({ length: count }, (_, i) => [i, i * i]);
  for (let round = 0; round < 16; round++) {
    const counts = Array.from({ length: 10 }, (_, i) => (i === 0 && round === 0 ? 2500 : 3 + 10 * round + i));
    const answers = await Promise.all(counts.map((count) => server.ok('/v1/hull', ring(count))));
    expect(answers.map(({ coordinates }) => coordinates)).toEqual(counts.map(ring));
  }
});

describe('a worker that fails', () => {
  /** Requests in one write arrive together, and so share a lane. */
  const batch = (...requests) =>
    open(
      server,
      requests
        .map(
          ([headers, body = TRIANGLE]) =>
            head('POST /v1/hull', { 'content-length': body.length, ...headers }) + body,
        )
        .join(''),
    );
  const statuses = (client) => eventually(() => client.received.match(/(?<=HTTP\/1.1 )\d+/g)?.join());

  check('by a bug tells the client only where the log has it', async () => {
    const { status, body } = await server.post('/v1/hull', TRIANGLE, {
      ...faulty('throw'),
      'x-request-id': 'bug-1',
    });
    expect([status, body.detail]).toEqual([500, expect.stringMatching(/^The server failed.* bug-1\.$/)]);
    await eventually(() => server.log.find(({ reqId }) => reqId === 'bug-1')?.stack).toContain('a secret');
  });

  check('by dying fails its own request, and not those behind it on the same thread', async () => {
    const lost = await server.metric('facetry_workers_lost_total');
    const client = batch([{}], [faulty('die')], [{}], [{}]);
    await statuses(client).toBe('200,500,200,200');
    expect(client.received.match(/"area":2/g)).toHaveLength(3);
    expect(await server.metric('facetry_workers_lost_total')).toBe(lost + 1);
  });

  check('by dying in large work leaves other large work alone', async () => {
    const body = padded(70_000);
    await statuses(batch([{}, body], [faulty('die'), body], [{}, body])).toBe('200,500,200');
  });

  check('by missing its checkpoints is killed, and holds up no deadline', async () => {
    const lost = await server.metric('facetry_workers_lost_total');
    const large = server.post('/v1/hull?timeoutMs=1500', padded(70_000), faulty('hang'));
    const hurried = `{"points":${TRIANGLE},"timeoutMs":500}`;
    const small = batch([faulty('hang'), hurried], [{}, hurried], [{}]);
    expect((await large).status).toBe(504);
    await statuses(small).toBe('504,504,200');
    await server.reaches('workers_lost_total', lost + 2);
  });
});
