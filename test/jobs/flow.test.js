import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runs } from '../support/random.js';
import { hasRedis, makeRedis } from '../support/redis.js';
import {
  ASYNC,
  cloud,
  ENDLESS,
  essence,
  eventually,
  holdOneStep,
  queueOf,
  SMALL,
  startServer,
  startWorker,
} from './support.js';

const PARTITIONERS = ['contiguous', 'lexicographic', 'random', 'bucket', 'shell', 'equal-volume-shell'];
const KERNELS = ['incremental', 'gift-wrap'];
const MERGES = ['tree', 'levels', 'pipeline'];

/** Repeated and coplanar points, so that the rule of the lowest index is at work in every merge. */
const GRID = cloud(150, 3).map((point) => point.map((x) => Math.floor(4 * x)));

let redis;
let server;
let worker;
let jobs;
let steps;

function phase({ body }, name) {
  return body.timing.phases.find((row) => row.name === name);
}

async function expectSameAsPlain(body, path = '/v1/hull') {
  const [plain, result] = await Promise.all([server.post(path, body), server.run(body, path)]);
  expect(essence(result)).toEqual(essence(plain));
  return { plain, result };
}

function expectOnlyKeys(id, ...suffixes) {
  const keys = suffixes.map((suffix) => `facetry:job:${id}${suffix}`);
  return eventually(async () => expect((await redis.keysOf(id)).sort()).toEqual(keys));
}

describe.skipIf(!hasRedis)('with Redis', () => {
  beforeAll(async () => {
    redis = await (await makeRedis()).start();
    [server, worker, jobs, steps] = await Promise.all([
      startServer({ redisUrl: redis.url, maxResults: 20_000, maxJobs: 20 }),
      startWorker(redis.url),
      queueOf(redis, 'jobs'),
      queueOf(redis, 'steps'),
    ]);
  });
  afterAll(async () => {
    await Promise.all([server.close(), worker.close()]);
    await redis.remove();
  });

  describe('a partitioned hull', () => {
    test.concurrent.for(PARTITIONERS.map((partitioner, i) => [partitioner, MERGES[i % 3], KERNELS[i % 2]]))(
      'is a flow with the plain answer: %s, %s, %s',
      async ([partitioner, merge, kernel]) => {
        const body = { points: GRID, method: 'partition', partitions: 5, partitioner, merge, kernel };
        const { plain, result } = await expectSameAsPlain(body);
        expect(phase(result, 'sub-hulls').counts).toEqual({
          ...phase(plain, 'sub-hulls').counts,
          processes: 1,
        });
        for (const name of ['sub-hulls', 'merge'])
          expect(phase(result, name).tasks).toBe(phase(plain, name).tasks);
      },
    );

    test.concurrent.for([
      ['extras', { points: GRID, include: ['neighbors', 'simplices', 'lattice', 'box'], partitions: 3 }],
      ['a tolerance', { points: cloud(300, 3), tolerance: 0.05, exclude: ['coordinates'], partitions: 3 }],
      [
        'skipped points',
        { points: [[null, 0, 0], ...GRID, [0, null, 0], [9, 9, 9]], invalid: 'skip', partitions: 3 },
      ],
      ['parts large enough to sift', { points: cloud(10_000, 2), format: 'wkt', partitions: 2 }],
      ['the usual number of parts', { points: cloud(60, 5) }],
      ['far more parts than points', { points: cloud(9, 2), partitions: 4096, partitioner: 'random' }],
      ['one part', { ...SMALL, partitions: 1 }],
      ['one point', { points: [[1, 2]] }],
    ])('has the plain answer with %s', async ([, body]) => {
      expect((await expectSameAsPlain({ ...body, method: 'partition' })).result.status).toBe(200);
    });

    test.concurrent('has the plain answer on degenerate input', async () => {
      const points = fc
        .tuple(fc.integer({ min: 2, max: 5 }), fc.constantFrom(1, 0.1, 1e-200, 1e150))
        .chain(([dimension, unit]) =>
          fc.array(
            fc.array(fc.constantFrom(0, unit, 2 * unit), { minLength: dimension, maxLength: dimension }),
            { minLength: 1, maxLength: 30 },
          ),
        );
      const body = fc.record({
        points,
        method: fc.constant('partition'),
        partitions: fc.integer({ min: 2, max: 7 }),
        partitioner: fc.constantFrom(...PARTITIONERS),
        merge: fc.constantFrom(...MERGES),
        kernel: fc.constantFrom(...KERNELS),
      });
      await fc.assert(
        fc.asyncProperty(body, async (one) => void (await expectSameAsPlain(one))),
        runs(6),
      );
    });

    // Over 8,000 BullMQ jobs, which is too slow for every run.
    test.runIf(process.env.RUNS).each(MERGES)('takes 4096 full parts: %s', async (merge) => {
      const { result } = await expectSameAsPlain({
        points: cloud(20_000, 3),
        method: 'partition',
        partitions: 4096,
        merge,
      });
      expect([phase(result, 'sub-hulls').tasks, phase(result, 'merge').tasks]).toEqual([4096, 4095]);
    });

    test.each([
      ['tree', { waiting: 8, 'waiting-children': 6 }],
      ['levels', { waiting: 8, 'waiting-children': 0 }],
    ])('takes its steps with it when dismissed: %s', async (merge, counts) => {
      await steps.pause();
      const id = await server.submit({ points: GRID, method: 'partition', partitions: 8, merge });
      await eventually(async () =>
        expect(await steps.getJobCounts('waiting', 'waiting-children')).toMatchObject(counts),
      );
      for (const key of await redis.client.keys(`facetry:job:${id}*`))
        expect(await redis.client.pttl(key)).toBeGreaterThan(0);
      await server.dismiss(id);
      await expectOnlyKeys(id);
      expect(await steps.count()).toBe(0);
      await steps.resume();
    });

    test('stops a running step when dismissed', async () => {
      const id = await server.submit({ ...ENDLESS, method: 'partition', kernel: 'gift-wrap', partitions: 3 });
      await eventually(async () => expect(await steps.getActiveCount()).toBe(1));
      await server.dismiss(id);
      await expectOnlyKeys(id);
    });

    test('fails with the error of a failing step, and drops the others', async () => {
      const body = { ...ENDLESS, method: 'partition', partitions: 5 };
      const id = await server.submit(body);
      const result = await server.result(id);
      expect(essence(result)).toEqual({ ...essence(await server.post('/v1/hull', body)), status: 422 });
      await expectOnlyKeys(id, '');
    });

    test('meets its deadline while its steps wait', async () => {
      await steps.pause();
      const id = await server.submit({ points: GRID, method: 'partition', timeoutMs: 200 });
      expect((await server.result(id)).status).toBe(504);
      await expectOnlyKeys(id, '');
      await steps.resume();
    });

    test('shows the share of its steps that have ended', async () => {
      await steps.pause();
      const id = await server.submit({ points: GRID, method: 'partition', partitions: 4 });
      await eventually(async () => expect(await steps.getWaitingCount()).toBe(4));
      const progress = async () => (await server.job(id)).body.progress;
      await holdOneStep(redis);
      await sleep(400);
      const before = await progress();
      await steps.resume();
      await eventually(async () => expect(await progress()).toBeGreaterThan(before));
      expect(await progress()).toBeLessThan(75);
      await server.dismiss(id);
      await expectOnlyKeys(id);
    });
  });

  test('a worker that stops finishes its job if it can, and else hands it back', async () => {
    const long = await server.submit(ENDLESS);
    const short = await server.submit({ ...ENDLESS, timeoutMs: 300 });
    await server.until(long, 'running');
    await server.until(short, 'running', 'failed');
    let hurry;
    const closed = worker.close(
      60_000,
      new Promise((resolve) => {
        hurry = resolve;
      }),
    );
    expect((await server.result(short)).status).toBe(504);
    expect(await jobs.getJobState(long)).toBe('active');
    hurry();
    expect(await closed).toBe(true);
    expect(await jobs.getJobState(long)).toBe('waiting');
    await server.dismiss(long);
    worker = await startWorker(redis.url);
  });

  test('the queue is bounded, and time spent in it is reported but is no part of a deadline', async () => {
    await jobs.pause();
    const id = await server.submit({ ...SMALL, timeoutMs: 60_000 });
    const others = await Promise.all(Array.from({ length: 19 }, () => server.submit('')));
    expect((await server.post('/v1/hull', SMALL, ASYNC)).body).toMatchObject({
      status: 503,
      code: 'overloaded',
    });
    await Promise.all(others.map(server.dismiss));
    // As if it had come two minutes ago.
    await redis.client.hincrby(`facetry:job:${id}`, 'created', -120_000);
    await jobs.resume();
    expect((await server.result(id)).body.timing.queueMs).toBeGreaterThan(119_000);
    await expectOnlyKeys(id, '', ':result');
  });

  test('a full Redis refuses a job, and keeps nothing of it', async ({ onTestFinished }) => {
    const before = await redis.client.keys('facetry:job:*');
    const used = Number((await redis.client.info('memory')).match(/used_memory:(\d+)/)[1]);
    await redis.client.config('SET', 'maxmemory', used + 3 * 2 ** 20);
    onTestFinished(() => redis.client.config('SET', 'maxmemory', 0));
    const { body } = await server.post('/v1/hull', JSON.stringify(SMALL).padEnd(2 ** 23), ASYNC);
    expect(body).toMatchObject({
      status: 503,
      code: 'queue-unavailable',
      detail: expect.stringContaining('out of memory'),
    });
    await eventually(async () =>
      expect(await redis.client.keys('facetry:job:*')).toHaveLength(before.length),
    );
    expect((await server.run(SMALL)).status).toBe(200);
  });

  describe('the stored format', () => {
    const fixture = JSON.parse(readFileSync(new URL('format-1.json', import.meta.url), 'utf8'));

    async function restore({ id, keys, queued }) {
      for (const [key, value] of Object.entries(keys)) {
        if (Array.isArray(value)) await redis.client.rpush(key, value);
        else
          for (const [field, held] of Object.entries(value))
            await redis.client.hset(key, field, held.hex ? Buffer.from(held.hex, 'hex') : held);
        await redis.client.pexpire(key, 600_000);
      }
      // The fixture's deadline would have passed.
      if (queued && keys[`facetry:job:${id}`].started)
        await redis.client.hset(`facetry:job:${id}`, 'started', Date.now());
      if (queued) await jobs.add('hull', { id }, { jobId: id, removeOnComplete: true });
      return id;
    }

    test('version 1 of a finished job is read', async () => {
      const result = await server.result(await restore(fixture.successful));
      expect([result.headers.get('content-type'), String(result.bytes)]).toEqual([
        expect.stringMatching(/^text\/plain/),
        'POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0))\n',
      ]);
      expect((await server.job(await restore(fixture.failed))).body).toEqual({
        id: fixture.failed.id,
        operation: 'hull',
        status: 'failed',
        progress: 0,
        created: '2026-01-01T00:00:00.000Z',
        started: '2026-01-01T00:00:01.000Z',
        finished: '2026-01-01T00:00:02.000Z',
        error: expect.objectContaining({ status: 400, code: 'invalid-input', pointer: '/points' }),
      });
    });

    test('a result that has lost a chunk is never passed off as whole', async () => {
      const id = await restore(fixture.successful);
      const name = await redis.client.hget(`facetry:job:${id}`, 'result');
      await redis.client.hdel(`facetry:job:${id}:result`, `${name}:1`);
      await expect(server.request(`/v1/jobs/${id}/result`)).rejects.toThrow(/terminated|fetch failed/);
    });

    test('version 1 of a waiting job is run', async () => {
      expect((await server.result(await restore(fixture.accepted))).body).toMatchObject({
        vertices: [0, 1, 3, 5],
        area: 16,
      });
    });

    test('version 1 of a half-done flow is finished from the hull that it has', async () => {
      const result = await server.result(await restore(fixture.flow));
      expect(result.body).toMatchObject({ vertices: [0, 1, 3, 5], area: 16 });
      expect(phase(result, 'sub-hulls').counts).toEqual({ sizes: [3, 3], vertices: [3, 3], processes: 2 });
    });

    test('a flow that is split differently on its next try takes no hull of other points for its own', async () => {
      const text = JSON.stringify(fixture.flow).replace('partitions=2', 'partitions=6');
      const result = await server.result(await restore(JSON.parse(text.replaceAll('000102', '000105'))));
      expect(result.body).toMatchObject({ vertices: [0, 1, 3, 5], area: 16 });
    });

    test('a later version is refused, and left as it is', async () => {
      const id = '00000000-0000-4000-8000-000000000002';
      const record = { version: '2', status: 'accepted' };
      await restore({ id, keys: { [`facetry:job:${id}`]: record }, queued: true });
      const refusal = expect.stringMatching(/format 2.*reads format 1.*Upgrade/);
      for (const { body } of [
        await server.job(id),
        await server.dismiss(id),
        await server.request(`/v1/jobs/${id}/result`),
      ])
        expect(body).toMatchObject({ status: 503, code: 'queue-unavailable', detail: refusal });
      await eventually(() => expect(worker.lines).toContainEqual({ msg: 'queue error', cause: refusal }));
      expect(await redis.client.hgetall(`facetry:job:${id}`)).toEqual(record);
    });
  });
});
