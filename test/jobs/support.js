import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, vi } from 'vitest';
import { buildApp } from '../../dist/http/app.js';
import { settingsSchema } from '../../dist/http/settings.js';
import { Service } from '../../dist/operations/service.js';
import { seeded } from '../support/random.js';
import { client as plainClient } from '../support/server.js';

export const ASYNC = { prefer: 'respond-async' };

export function cloud(count, dimension, seed = 1) {
  const random = seeded(seed);
  return Array.from({ length: count }, () => Array.from({ length: dimension }, random));
}

export const SMALL = { points: cloud(40, 3) };
/** Minutes of work in one task, for tests that stop it. */
export const ENDLESS = {
  points: cloud(4000, 6).map((p) => p.map((x) => (x - 0.5) / Math.hypot(...p.map((y) => y - 0.5)))),
  method: 'gift-wrap',
};

/** Retries until `check` stops throwing. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: 60_000, interval: 25 });
}

/** What a user does with the server at `url`. */
export function clientOf(url) {
  const server = Object.assign(plainClient(), { url });
  const { request } = server;
  const client = {
    ...server,
    async submit(body, path = '/v1/hull', headers = {}) {
      const response = await client.post(path, body, { ...ASYNC, ...headers });
      expect(response.status, String(response.bytes)).toBe(202);
      return response.body.id;
    },
    job: (id) => request(`/v1/jobs/${id}`),
    dismiss: (id) => request(`/v1/jobs/${id}`, { method: 'DELETE' }),
    until: (id, ...statuses) =>
      eventually(async () => {
        const { body } = await client.job(id);
        expect(statuses).toContain(body.status);
        return body;
      }),
    async result(id) {
      await client.until(id, 'successful', 'failed');
      return request(`/v1/jobs/${id}/result`);
    },
    run: async (...what) => client.result(await client.submit(...what)),
  };
  return client;
}

/** All of a response but the measured times. */
export function essence({ status, headers, bytes }) {
  return {
    status,
    type: headers.get('content-type'),
    warnings: headers.get('facetry-warnings'),
    stages: headers.get('server-timing')?.replace(/[\d.]+/g, ''),
    text: bytes.toString('latin1').replace(/,"timing":.*$/s, ''),
  };
}

export async function startServer(settings) {
  const app = await buildApp(settingsSchema.parse({ workers: 1, logLevel: 'error', ...settings }));
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  const close = () => {
    app.server.closeAllConnections();
    return app.close();
  };
  return { ...clientOf(url), close };
}

let service;

/** One thread for all the workers and stores of this process, since a thread takes longer to start than most tests. */
export function sharedService() {
  service ??= new Service(1);
  return service;
}

/** A worker in the test's own process, which is cheaper than `facetry worker`. `lines` is its log. */
export async function startWorker(redisUrl, settings = {}) {
  const { JobWorker } = await import('../../dist/jobs/redis/worker.js');
  const lines = [];
  const write = (fields, msg) => lines.push({ ...fields, msg });
  const log = { info: write, warn: write, error: write };
  const worker = new JobWorker(
    { redisUrl, jobConcurrency: 2, jobLockMs: 15_000, ...settings },
    sharedService(),
    log,
  );
  return { lines, close: (drainMs = 0, hurry = new Promise(() => {})) => worker.close(drainMs, hurry) };
}

/** The `facetry` command in a process of its own. */
export function startCommand(args, onTestFinished) {
  const child = spawn(process.execPath, ['dist/cli/main.js', ...args.map(String)]);
  const exited = once(child, 'close').then(([code]) => code);
  const command = {
    output: '',
    exited,
    says: (text) => eventually(() => expect(command.output).toContain(text)),
    stop(signal) {
      child.kill(signal);
      return exited;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      command.output += text;
    });
  }
  onTestFinished(() => command.stop('SIGKILL'));
  return command;
}

/** BullMQ's own view of a queue. */
export async function queueOf(redis, name) {
  const { Queue } = await import('bullmq');
  return new Queue(name, { connection: redis.client, prefix: 'facetry' }).on('error', () => {});
}

/** Takes a waiting step out of its queue, so that its flow cannot end, and gives the function that puts it back. */
export async function holdOneStep({ client }) {
  const id = await client.lpop('facetry:steps:wait');
  return () => client.lpush('facetry:steps:wait', id);
}
