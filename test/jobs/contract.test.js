import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { localRequest } from '../../dist/cli/run-locally.js';
import { settingsSchema } from '../../dist/http/settings.js';
import { openJobs } from '../../dist/jobs/open.js';
import { OPERATIONS } from '../../dist/operations/catalogue.js';
import { hasRedis, makeRedis } from '../support/redis.js';
import {
  ASYNC,
  cloud,
  ENDLESS,
  essence,
  eventually,
  SMALL,
  sharedService,
  startServer,
  startWorker,
} from './support.js';

function form(text) {
  const data = new FormData();
  data.set('points', new Blob([text]), 'sites.csv');
  return data;
}

const REQUEST = localRequest('hull', { body: Buffer.from(JSON.stringify(SMALL)), contentType: '' }, '');
const service = sharedService();

/** A store with no server in front, which takes no time to start. */
async function openStore(settings, onTestFinished) {
  const jobs = await openJobs(settingsSchema.parse(settings), service, { ...console, info() {} });
  onTestFinished(() => jobs.close());
  return jobs;
}

for (const store of ['memory', 'Redis']) {
  describe.skipIf(store === 'Redis' && !hasRedis)(`jobs in ${store}`, () => {
    let server;
    let redis;
    let worker;
    beforeAll(async () => {
      redis = store === 'Redis' ? await (await makeRedis()).start() : undefined;
      [server, worker] = await Promise.all([
        startServer({ redisUrl: redis?.url, jobConcurrency: 1, maxResults: 10 ** 7 }),
        redis && startWorker(redis.url, { jobConcurrency: 1 }),
      ]);
    });
    afterAll(async () => {
      await Promise.all([server.close(), worker?.close()]);
      await redis?.remove();
    });

    test('a job is accepted, runs and keeps its result', async () => {
      const accepted = await server.post('/v1/hull', SMALL, { prefer: 'wait=5, Respond-Async' });
      const { id, created } = accepted.body;
      expect(accepted.status).toBe(202);
      expect(accepted.headers.get('location')).toBe(`/v1/jobs/${id}`);
      expect(accepted.headers.get('preference-applied')).toBe('respond-async');
      expect(accepted.body).toEqual({
        id: expect.stringMatching(/^[\da-f-]{36}$/),
        operation: 'hull',
        status: 'accepted',
        progress: 0,
        created: new Date(created).toISOString(),
        started: null,
        finished: null,
        error: null,
      });
      const job = await server.until(id, 'successful');
      expect(job).toMatchObject({ id, created, progress: 100, error: null });
      expect([job.finished, job.started, created].sort()).toEqual([created, job.started, job.finished]);
      expect(Math.abs(Date.parse(job.finished) - Date.now())).toBeLessThan(60_000);
      expect((await server.result(id)).bytes).toEqual((await server.result(id)).bytes);
    });

    test.each(['return=minimal', 'respond-asynchronously', 'note="a, respond-async, b"'])(
      'Prefer: %s asks for no job',
      async (prefer) => {
        expect((await server.post('/v1/hull', SMALL, { prefer })).status).toBe(200);
      },
    );

    test.each([
      ...OPERATIONS.map(({ name, path, example }) => [name, 200, path, example.request]),
      ['a format from Accept', 200, '/v1/hull', SMALL, { accept: 'model/stl' }],
      ['warnings in a header', 200, '/v1/voronoi?format=svg', 'lon,lat\n1,2\n3,5\n4,1\n'],
      ['a gzip body', 200, '/v1/hull', gzipSync(JSON.stringify(SMALL)), { 'content-encoding': 'gzip' }],
      ['a form', 200, '/v1/hull', form('x,y\n0,0\n1,0\n0,1\n')],
      ['an empty body', 400, '/v1/hull', ''],
      ['a bad point', 400, '/v1/hull', '{"points": [[0,0],[1,"x"]]}'],
      ['a bad row', 400, '/v1/hull', 'x,y\n0,0\n1,\n'],
      ['an unknown option', 400, '/v1/hull?metod=grid', SMALL],
      ['an impossible Accept', 406, '/v1/hull', SMALL, { accept: 'image/png' }],
    ])('the result is that of the plain request: %s', async (_, status, path, body, headers) => {
      const plain = await server.post(path, body, headers);
      const id = await server.submit(body, path, headers);
      expect(essence(await server.result(id))).toEqual({ ...essence(plain), status });
      const outcome =
        status === 200 ? { status: 'successful', error: null } : { status: 'failed', error: plain.body };
      expect((await server.job(id)).body).toMatchObject(outcome);
    });

    test('bodies and results of several chunks outlive the memory of their requests', async () => {
      const path = '/v1/nearest';
      const queries = `[${Array(60_000).fill('[1,1]')}]`.padStart(2 ** 20 + 99_999);
      const bodies = [1, 2].map(
        (seed) => `{"points": ${JSON.stringify(cloud(1, 2, seed))}, "queries": ${queries}}`,
      );
      const ids = [await server.submit(bodies[0], path), await server.submit(bodies[1], path)];
      const results = [await server.result(ids[0]), await server.result(ids[1])];
      for (const [i, result] of results.entries()) {
        expect(result.bytes.length).toBeGreaterThan(2 ** 20);
        expect(essence(result).text === essence(await server.post(path, bodies[i])).text).toBe(true);
      }
    });

    test('DELETE stops a running job, and drops one that waits', async () => {
      const [running, waiting] = [await server.submit(ENDLESS), await server.submit(ENDLESS)];
      await eventually(async () =>
        expect((await server.job(running)).body.progress).toBeGreaterThanOrEqual(15),
      );
      expect((await server.job(waiting)).body).toMatchObject({ status: 'accepted', started: null });
      for (const id of [waiting, running]) {
        expect((await server.request(`/v1/jobs/${id}/result`)).body).toMatchObject({
          status: 409,
          code: 'not-ready',
        });
        expect((await server.dismiss(id)).body).toMatchObject({
          id,
          status: 'dismissed',
          finished: expect.any(String),
        });
        const after = [server.job(id), server.dismiss(id), server.request(`/v1/jobs/${id}/result`)];
        for (const { body } of await Promise.all(after))
          expect(body).toMatchObject({ status: 404, code: 'not-found' });
      }
      // There is one thread and one place, so this runs only if both were freed.
      expect((await server.run(SMALL)).status).toBe(200);
      if (redis) expect([await redis.keysOf(running), await redis.keysOf(waiting)]).toEqual([[], []]);
    });

    test('a job fails at its deadline', async () => {
      const slow = await server.submit({ ...ENDLESS, timeoutMs: 100 });
      const { status, body } = await server.result(slow);
      expect([status, body.code]).toEqual([504, 'deadline-exceeded']);
      expect(body.detail).toContain('--job-timeout-ms');
    });

    test('an id that is not one of ours is not found', async () => {
      const { id: known } = await server.until(await server.submit(SMALL), 'successful');
      for (const id of ['nothing', `${known}:result`, '00000000-0000-4000-8000-000000000000'])
        expect((await server.job(id)).status).toBe(404);
    });

    test('progress moves inside one long task', async () => {
      const id = await server.submit({ ...ENDLESS, method: 'incremental' });
      const seen = new Set();
      await eventually(async () => {
        const { progress } = (await server.job(id)).body;
        if (progress > 15 && progress < 90) seen.add(progress);
        expect(seen.size).toBe(2);
      });
      await server.dismiss(id);
      expect([...seen][0]).toBeLessThan([...seen][1]);
    });

    test('a finished job expires', async ({ onTestFinished }) => {
      const jobs = await openStore({ redisUrl: redis?.url, jobTtlMs: 300 }, onTestFinished);
      const before = Date.now();
      const { id } = await jobs.submit(REQUEST);
      await eventually(async () => expect(await jobs.find(id)).toBeNull());
      expect(Date.now() - before).toBeGreaterThan(290);
      if (redis) expect(await redis.keysOf(id)).toEqual([]);
    });
  });
}

test('a job in memory does not wait in the line of requests', async ({ onTestFinished }) => {
  const ends = [];
  const line = Array.from({ length: 20 }, () =>
    service.fanOut(() => new Promise((end) => ends.push(end)), service.pool.workspace()),
  );
  onTestFinished(() => Promise.all([...ends.map((end) => end()), ...line]));
  const jobs = await openStore({}, onTestFinished);
  const { id } = await jobs.submit(REQUEST);
  await eventually(async () => expect((await jobs.find(id)).status).toBe('successful'));
  expect(service.waiting).toBeGreaterThan(0);
});

test('jobs in memory are bounded by count and by bytes, and lose no result to make room', async ({
  onTestFinished,
}) => {
  const server = await startServer({ maxJobs: 2, maxJobBytes: 2 ** 20, jobConcurrency: 1 });
  onTestFinished(server.close);
  const refusal = async (body) => {
    const { status, headers, body: problem } = await server.post('/v1/hull', body, ASYNC);
    return [status, problem.code, headers.has('retry-after'), problem.detail.match(/--[\w-]+/)[0]];
  };
  const padded = (bytes) => JSON.stringify(SMALL).padEnd(bytes);

  const endless = await server.submit(ENDLESS);
  expect(await refusal(padded(2 ** 20))).toEqual([413, 'body-too-large', false, '--max-job-bytes']);
  expect(await refusal(padded(700_000))).toEqual([503, 'overloaded', true, '--max-job-bytes']);
  const second = await server.submit(SMALL);
  expect(await refusal(SMALL)).toEqual([503, 'overloaded', true, '--max-jobs']);
  await server.dismiss(endless);
  expect((await server.result(second)).status).toBe(200);

  // About 22 bytes of result for each 6 of query.
  const nearest = (count) =>
    server.submit({ points: [[0.1, 0.2]], queries: Array(count).fill([1, 1]) }, '/v1/nearest');
  expect((await server.result(await nearest(60_000))).body).toMatchObject({
    status: 422,
    code: 'result-too-large',
  });
  const kept = await nearest(30_000);
  expect((await server.result(await nearest(30_000))).body).toMatchObject({
    status: 503,
    code: 'overloaded',
  });
  expect((await server.result(kept)).body.nearest).toHaveLength(30_000);
  await server.dismiss(kept);
  expect((await server.result(await nearest(30_000))).status).toBe(200);
});
