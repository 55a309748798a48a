import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { parseFlags } from '../../dist/cli/flags.js';
import { settingsSchema } from '../../dist/http/settings.js';
import { freePort, hasRedis, makeRedis } from '../support/redis.js';
import {
  ASYNC,
  clientOf,
  cloud,
  essence,
  eventually,
  holdOneStep,
  queueOf,
  SMALL,
  startCommand,
  startServer,
  startWorker,
} from './support.js';

/** While the queue of steps is paused, this job runs for as long as a test likes and costs nothing. */
const FLOW = { points: cloud(200, 3), method: 'partition', partitions: 6 };
const PASSWORD = /s3same/;
const UNKNOWN = '00000000-0000-4000-8000-000000000000';

async function expectQueueDown(server, id) {
  const asked = [
    server.post('/v1/hull', SMALL, ASYNC),
    server.job(id),
    server.request(`/v1/jobs/${id}/result`),
    server.dismiss(id),
  ];
  for (const { status, headers, body } of await Promise.all(asked))
    expect([status, body.code, headers.has('retry-after')]).toEqual([503, 'queue-unavailable', true]);
  expect((await server.post('/v1/hull', SMALL)).status).toBe(200);
  expect((await server.request('/readyz')).status).toBe(200);
}

describe.skipIf(!hasRedis).concurrent('faults', () => {
  test('workers that die or stop lose no job, but a job is given up after three deaths', async ({
    onTestFinished,
  }) => {
    const redis = await makeRedis();
    onTestFinished(redis.remove);
    await redis.start();
    const server = await startServer({ redisUrl: redis.url });
    onTestFinished(server.close);
    const steps = await queueOf(redis, 'steps');
    const plain = essence(await server.post('/v1/hull', FLOW));
    const spawnWorker = (...flags) =>
      startCommand(
        ['worker', '--redis-url', redis.url, '--workers', 1, '--job-lock-ms', 1500, ...flags],
        onTestFinished,
      );
    const tried = (id, count) =>
      eventually(async () =>
        expect(await redis.client.hget(`facetry:job:${id}:input`, 'tries:job')).toBe(String(count)),
      );

    await steps.pause();
    const doomed = await server.submit(FLOW);
    let lucky;
    // Workers are costly to start, so a quick run writes the first two deaths into the record.
    if (!process.env.RUNS) await redis.client.hset(`facetry:job:${doomed}:input`, 'tries:job', 2);
    for (const deaths of process.env.RUNS ? [1, 2, 3] : [3]) {
      const worker = spawnWorker();
      await tried(doomed, deaths);
      if (deaths === 3) {
        lucky = await server.submit(FLOW);
        await tried(lucky, 1);
      }
      await worker.stop('SIGKILL');
    }
    await steps.resume();
    const port = await freePort();
    const survivor = spawnWorker('--health-port', port);
    expect(essence(await server.result(lucky))).toEqual(plain);
    expect((await server.result(doomed)).body).toMatchObject({
      status: 500,
      code: 'internal',
      detail: expect.stringContaining('3 workers died'),
    });
    await eventually(async () => expect(await redis.keysOf(doomed)).toHaveLength(1));
    const probes = clientOf(`http://127.0.0.1:${port}`);
    for (const path of ['/healthz', '/readyz']) expect((await probes.request(path)).status).toBe(200);

    // SIGTERM hands a job back at no cost to it, and another process goes on from its steps.
    await steps.pause();
    const handedBack = await server.submit({ ...FLOW, include: ['trace'] });
    await eventually(async () => expect(await steps.getWaitingCount()).toBe(FLOW.partitions));
    const release = await holdOneStep(redis);
    await steps.resume();
    await eventually(async () =>
      expect(await redis.client.llen(`facetry:job:${handedBack}:steps`)).toBeGreaterThan(0),
    );
    expect(await survivor.stop('SIGTERM')).toBe(0);
    await tried(handedBack, 0);
    await release();
    const successor = await startWorker(redis.url);
    onTestFinished(() => successor.close());
    const result = await server.result(handedBack);
    const { phases, trace, workers } = result.body.timing;
    expect(essence(result)).toEqual(plain);
    expect(phases.find(({ name }) => name === 'sub-hulls')).toMatchObject({
      tasks: FLOW.partitions,
      counts: { processes: 2 },
    });
    const threads = trace
      .filter((row) => row.phase === 'sub-hulls')
      .map((row) => Math.floor(row.worker / 1000));
    expect([new Set(threads), workers]).toEqual([new Set([0, 1]), 2]);
    expect(survivor.output).toContain(`"jobId":"${lucky}","operation":"hull","status":"successful"`);
    expect(survivor.output).not.toMatch(PASSWORD);
  });

  test('jobs outlive their server and a crash of Redis, which plain requests do not notice', async ({
    onTestFinished,
  }) => {
    const redis = await makeRedis();
    onTestFinished(redis.remove);
    const port = await freePort();
    const command = startCommand(
      ['serve', '--port', port, '--workers', 1, '--redis-url', redis.url],
      onTestFinished,
    );
    const first = clientOf(`http://127.0.0.1:${port}`);

    await eventually(() => first.request('/healthz'));
    await expectQueueDown(first, UNKNOWN);
    const worker = await startWorker(redis.url, { jobConcurrency: 1 });
    onTestFinished(() => worker.close());
    await redis.start();
    const steps = await queueOf(redis, 'steps');
    await steps.pause();
    const finished = await eventually(() => first.submit(SMALL));
    const running = await first.submit(FLOW);
    const waiting = await first.submit(SMALL);
    await eventually(async () => expect(await steps.getWaitingCount()).toBe(FLOW.partitions));
    await command.says('connected to Redis');
    await command.stop('SIGKILL');

    const second = await startServer({ redisUrl: redis.url });
    onTestFinished(second.close);
    const statuses = await Promise.all(
      [finished, running, waiting].map(async (id) => (await second.job(id)).body.status),
    );
    expect(statuses).toEqual(['successful', 'running', 'accepted']);
    await redis.kill();
    await expectQueueDown(second, finished);
    await redis.start();
    await steps.resume();
    for (const [id, body] of [
      [finished, SMALL],
      [running, FLOW],
      [waiting, SMALL],
    ])
      expect(essence(await second.result(id))).toEqual(essence(await second.post('/v1/hull', body)));
    expect(command.output).toContain('ECONNREFUSED');
    expect(command.output + JSON.stringify(worker.lines)).not.toMatch(PASSWORD);
  });

  test('a Redis that hangs, with its connections open, counts as down', async ({ onTestFinished }) => {
    const redis = await makeRedis();
    onTestFinished(redis.remove);
    await redis.start();
    const server = await startServer({ redisUrl: redis.url });
    onTestFinished(server.close);
    await eventually(async () => expect((await server.job(UNKNOWN)).status).toBe(404));
    redis.signal('SIGSTOP');
    await expectQueueDown(server, UNKNOWN);
    redis.signal('SIGCONT');
  });

  test('a wrong password is reported once, and not shown', async ({ onTestFinished }) => {
    const redis = await makeRedis();
    onTestFinished(redis.remove);
    await redis.start();
    const { Connection } = await import('../../dist/jobs/redis/connection.js');
    const lines = [];
    const connection = new Connection(
      redis.url.replace('open', 'shut'),
      {},
      { warn: (...line) => lines.push(line) },
    );
    onTestFinished(() => connection.redis.disconnect());
    await eventually(() => expect(lines).toHaveLength(1));
    await sleep(600);
    connection.complain(
      new Error("ERR unknown command 'HELLO', with args beginning with: 'AUTH' 'shut/s3same'"),
    );
    expect(lines.map(([{ cause }]) => cause)).toEqual([
      expect.stringContaining('WRONGPASS'),
      expect.stringContaining("'AUTH' '***'"),
    ]);
    expect(JSON.stringify(lines)).not.toMatch(PASSWORD);
  });
});

test.each(['redis://:open/s3same@127.0.0.1:1', 'http://:s3same@127.0.0.1:1', 'redis://:s3same%@127.0.0.1:1'])(
  'a malformed Redis URL is refused without being shown: %#',
  (url) => {
    const parse = () => parseFlags(settingsSchema, ['--redis-url', url]);
    expect(parse).toThrow(/--redis-url.*percent-encoded/);
    expect(parse).not.toThrow(PASSWORD);
  },
);
