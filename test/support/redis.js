import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';

/** CI installs Redis, so there a missing one fails the tests that need it. */
export const hasRedis = Boolean(process.env.CI) || !spawnSync('redis-server', ['--version']).error;

if (!hasRedis)
  process.stderr.write('redis-server is not installed, so the tests of jobs in Redis are left out.\n');

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A real Redis on a free loopback port, with a password and an append-only file. It waits for `start`. */
export async function makeRedis() {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'facetry-redis-'));
  const password = 'open/s3same';
  const settings = {
    port,
    bind: '127.0.0.1',
    dir: folder,
    appendonly: 'yes',
    save: '',
    requirepass: password,
  };
  const client = new Redis({
    port,
    host: '127.0.0.1',
    password,
    lazyConnect: true,
    retryStrategy: () => 20,
    maxRetriesPerRequest: null,
  });
  client.on('error', () => {});
  let child;
  const killOnExit = () => child?.kill('SIGKILL');
  process.on('exit', killOnExit);

  const redis = {
    port,
    url: `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`,
    client,
    async start() {
      child = spawn(
        'redis-server',
        Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]),
      );
      let output = '';
      await new Promise((resolve, reject) => {
        child.on('error', reject).on('exit', () => reject(new Error(`redis-server ended: ${output}`)));
        child.stdout.on('data', (text) => {
          output += text;
          if (output.includes('Ready to accept connections')) resolve();
        });
      });
      await client.ping();
      return redis;
    },
    signal: (name) => child.kill(name),
    /** As a crash would. */
    async kill() {
      if (child?.kill('SIGKILL')) await once(child, 'exit');
    },
    /** The keys that hold any trace of a job. */
    keysOf: (id) => client.keys(`*${id}*`),
    async remove() {
      client.disconnect();
      await redis.kill();
      process.off('exit', killOnExit);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return redis;
}
