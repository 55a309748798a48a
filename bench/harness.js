/** What every benchmark row uses: a server in its own process, a timed client, and medians. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const SEED = 1;
const REPEATS = 5;
/** Ours and the peers alike warm up for this long, or this many calls if that is sooner. */
const WARM_UP_MS = 2000;
const WARM_UPS = 12;

/** The median of five calls after a warm-up. `measure` returns `{ms, ...}`, and the median's whole record comes back. */
export async function median(measure, warmUpMs = WARM_UP_MS) {
  const warm = performance.now() + warmUpMs;
  for (let i = 0; i < WARM_UPS && performance.now() < warm; i++) await measure();
  const records = [];
  for (let i = 0; i < REPEATS; i++) records.push(await measure());
  return records.sort((a, b) => a.ms - b.ms)[REPEATS >> 1];
}

/** The median time of a synchronous call, and its value. */
export function timed(call) {
  return median(() => {
    const start = performance.now();
    const value = call();
    return { ms: performance.now() - start, value };
  });
}

export const withQuery = (path, query) => `${path}${path.includes('?') ? '&' : '?'}${query}`;

export function close(a, b, relative = 1e-9) {
  return Math.abs(a - b) <= relative * Math.max(Math.abs(a), Math.abs(b));
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** A figure from Linux's /proc, in MiB; NaN elsewhere. */
function memoryOf(pid, field) {
  try {
    return Number(readFileSync(`/proc/${pid}/status`, 'utf8').match(`${field}:\\s+(\\d+)`)[1]) / 1024;
  } catch {
    return NaN;
  }
}

/** Unless it is to `keep` the result, it only reads it, since some are too long to parse. */
function post(url, body, keep = true) {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const sent = request(url, { method: 'POST', agent: false }, async (response) => {
      const chunks = [];
      for await (const chunk of response) if (keep || response.statusCode !== 200) chunks.push(chunk);
      const wholeMs = performance.now() - start;
      const bytes = Buffer.concat(chunks);
      if (response.statusCode !== 200) return reject(new Error(`${response.statusCode}: ${bytes}`));
      const computeMs = Number(response.headers['server-timing'].match(/compute;dur=([\d.]+)/)[1]);
      // The method and the timing come last, so a long result need not be parsed to part them from the answer.
      const timing = () => JSON.parse(`{${bytes.subarray(bytes.lastIndexOf('"timing":'))}`).timing;
      const answer = () => bytes.subarray(0, bytes.lastIndexOf('"method":'));
      resolve({ wholeMs, computeMs, timing, answer, json: () => JSON.parse(bytes) });
    });
    sent.on('error', reject).end(body);
  });
}

/** Starts `facetry serve` on two workers, or another script that honours PORT and has /healthz. */
export async function startServer(script = '../dist/cli/main.js', args = ['serve', '--workers', '2']) {
  const port = await freePort();
  const child = spawn(process.execPath, [fileURLToPath(new URL(script, import.meta.url)), ...args], {
    env: { ...process.env, PORT: port, FACETRY_PORT: port, FACETRY_HOST: '127.0.0.1' },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(`${url}/healthz`).catch(() => null))) {
    if (child.exitCode !== null) throw new Error(`${script} did not start`);
    await sleep(50);
  }
  const idle = memoryOf(child.pid, 'VmRSS');
  return {
    url,
    post: (path, body) => post(url + path, body),
    /** The median by `timing.computeMs`: `{ms, wholeMs, json()}`. */
    compute: (path, body, keep = true) =>
      median(async () => {
        const response = await post(url + path, body, keep);
        return { ms: response.computeMs, ...response };
      }),
    /** Two requests in turns, so that neither runs on warmer code or a quieter machine: the pair with the median ratio. */
    async turns(first, second, body) {
      const { pair } = await median(async () => {
        const pair = [await post(url + first, body), await post(url + second, body)];
        return { ms: pair[0].computeMs / pair[1].computeMs, pair };
      }, 2 * WARM_UP_MS);
      return pair;
    },
    peakMiB: () => memoryOf(child.pid, 'VmHWM') - idle,
    stop: () => child.kill('SIGKILL'),
  };
}

/** The line that compares two workers with one. */
export async function twoWorkers(server, path, body) {
  const [one, two] = await server.turns(withQuery(path, 'workers=1'), path, body);
  const agree = one.answer().equals(two.answer());
  return { ours: two.computeMs, wholeMs: two.wholeMs, against: 'one worker', theirs: one.computeMs, agree };
}
