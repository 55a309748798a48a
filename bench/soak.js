/**
 * A mixed load at twice the server's capacity: `node bench/soak.js [SECONDS]`, ten minutes by default.
 * It fails on anything but right answers and 503s with Retry-After, and on memory that keeps growing.
 * The server is its own, on loopback, and takes settings from the FACETRY_ variables.
 */
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../dist/base/random.js';
import { LOADS } from '../dist/cli/load/bodies.js';
import { OwnServer } from '../dist/cli/load/own-server.js';
import { prepareWorkload } from '../dist/cli/load/workload.js';
import { commandName } from '../dist/cli/operation.js';
import { byteSize, figure, percent, tableText, whole } from '../dist/cli/table.js';
import { OPERATIONS } from '../dist/operations/catalogue.js';
import { SEED } from './harness.js';
import { judgeMemory } from './memory-trend.js';

const OVERLOAD = 2;
/** Enough to keep every worker busy while capacity is measured. */
const CLIENTS = 16;
/** Longer than the server's deadline, so that silence is a fault of its own. */
const PATIENCE_MS = 120_000;
/** The longest wait between polls, well within a job's time to live. */
const POLL_MS = 8000;
const REPORTS = 20;

const MANNERS = { plain: 90, job: 5, 'leaves uploading': 2, 'leaves waiting': 2, 'leaves reading': 1 };
const STAYING = (MANNERS.plain + MANNERS.job) / 100;

/**
 * `share` is of every 100 requests, and each size but the last has every operation. The server lets small requests
 * pass larger ones, so under overload a plain count of answers would flatter it. Its rate is therefore read from
 * the medium ones, which are most of the work: each stands for `weight` requests of the mix.
 */
const SIZES = [
  { size: 'small', count: 100, share: 88, weight: 0 },
  { size: 'medium', count: 10_000, share: 11.5, weight: 100 / 11.5 / STAYING },
  { size: '24 MB', count: 1e6, share: 0.5, weight: 0, only: 'hull', spec: { sample: 'ball', input: 'f64' } },
];

const random = new Random(SEED);
const agent = new Agent({ keepAlive: true, maxFreeSockets: Infinity, timeout: 30_000 });

/** Deals each item in its exact share, evenly spread, so that a short measurement sees the same mix as a long one. */
function dealer(shares) {
  const total = shares.reduce((sum, [, share]) => sum + share, 0);
  const owed = shares.map(() => total * random.float());
  return () => {
    for (const [i, [, share]] of shares.entries()) owed[i] += share;
    const most = owed.indexOf(Math.max(...owed));
    owed[most] -= total;
    return shares[most][0];
  };
}

/** Gives the function that deals the next request. */
async function prepareMix() {
  const kinds = [];
  for (const { size, count, share, weight, only, spec } of SIZES) {
    const names = only ? [only] : OPERATIONS.map(commandName);
    for (const name of names) {
      const { path, makeBody } = LOADS[name];
      const workload = await prepareWorkload(path, makeBody({ count, seed: SEED, ...spec }));
      const nextManner = dealer(Object.entries(MANNERS));
      kinds.push([{ size, name, workload, weight, nextManner }, share / names.length]);
    }
  }
  const nextKind = dealer(kinds);
  return () => {
    const kind = nextKind();
    return { ...kind, manner: kind.nextManner() };
  };
}

/** Gives the response, or null if the client left as `manner` says. */
function exchange(url, options, body, manner) {
  return new Promise((resolve, reject) => {
    const sent = request(url, { agent, ...options });
    const timer = setTimeout(() => sent.destroy(new Error('no response')), PATIENCE_MS);
    const leave = () => {
      resolve(null);
      sent.destroy();
    };
    sent.on('error', reject).on('close', () => clearTimeout(timer));
    sent.on('response', (response) => {
      const { statusCode: status, headers } = response;
      if (manner === 'leaves reading' && status === 200) return leave();
      response.toArray().then((chunks) => {
        resolve({ status, headers, text: Buffer.concat(chunks).toString() });
        // As curl does, stop sending what has been refused.
        if (!sent.writableFinished) sent.destroy();
      }, reject);
    });
    if (manner === 'leaves uploading')
      sent.write(body.subarray(0, body.length >> 1), () => setTimeout(leave, 20));
    else if (manner === 'leaves waiting') sent.end(body, () => setTimeout(leave, 50 * random.float()));
    else sent.end(body);
  });
}

function isRefusal({ status, headers }) {
  if (status === 503 && !/^\d+$/.test(headers['retry-after'])) throw new Error('503 without Retry-After');
  return status === 503;
}

function expectStatus({ status, text }, expected, step) {
  if (status !== expected) throw new Error(`${step} got ${status}: ${text.slice(0, 200)}`);
}

/** An accepted job must be seen through, so each step is asked for until it is not refused. */
async function followJob(url, ledger) {
  const insist = async (suffix, method = 'GET') => {
    for (;;) {
      const response = await exchange(url + suffix, { method });
      if (!isRefusal(response)) return response;
      await sleep(1000 * response.headers['retry-after']);
    }
  };
  for (let wait = 10; ; wait = Math.min(POLL_MS, 2 * wait)) {
    await sleep(wait);
    const job = await insist('');
    expectStatus(job, 200, 'polling a job');
    if (!['accepted', 'running'].includes(JSON.parse(job.text).status)) break;
    if (performance.now() > ledger.closedAt + PATIENCE_MS) throw new Error('a job never ended');
  }
  const result = await insist('/result');
  // The rest are left to expire.
  if (random.float() < 0.5) expectStatus(await insist('', 'DELETE'), 200, 'deleting a job');
  return result;
}

/** Gives the outcome, and throws on a fault. */
async function attempt(ledger, { workload: { target, body, answer }, manner }) {
  const { url } = ledger;
  const headers = { 'content-type': body.contentType, 'content-length': body.bytes.length };
  if (manner === 'job') headers.prefer = 'respond-async';
  let response = await exchange(url + target, { method: 'POST', headers }, body.bytes, manner);
  if (!response) return 'left';
  if (isRefusal(response)) return 'refused';
  if (manner === 'job') {
    expectStatus(response, 202, 'starting a job');
    response = await followJob(new URL(response.headers.location, url).href, ledger);
  }
  expectStatus(response, 200, 'the request');
  if (!answer.matches(response.text)) throw new Error(`wrong answer: ${answer.difference(response.text)}`);
  return 'right';
}

class Ledger {
  total = { right: 0, refused: 0, left: 0, faults: 0 };
  rows = new Map();
  faults = new Map();
  /** The label of each request that is open, by its promise. */
  pending = new Map();
  closedAt = Infinity;
  /** The work that the server has done, in requests of the mix. */
  taken = 0;

  constructor(url) {
    this.url = url;
  }

  send(order) {
    const start = performance.now();
    const label = `${order.size} ${order.manner === 'job' ? 'job' : 'request'}`;
    const sending = attempt(this, order)
      .catch((error) => {
        const fault = `${order.size} ${order.name}, ${order.manner}: ${error.message.replace(/[\da-f-]{36}/g, 'ID')}`;
        if (!this.faults.has(fault) && this.faults.size < REPORTS) console.log(`Fault: ${fault}`);
        this.faults.set(fault, (this.faults.get(fault) ?? 0) + 1);
        return 'faults';
      })
      .then((outcome) => {
        const row = this.rows.get(label) ?? { label, right: 0, refused: 0, left: 0, faults: 0, times: [] };
        this.rows.set(label, row);
        row[outcome]++;
        this.total[outcome]++;
        if (outcome === 'right') {
          row.times.push(performance.now() - start);
          this.taken += order.weight;
        }
        this.pending.delete(sending);
      });
    this.pending.set(sending, label);
    return sending;
  }

  /** Waits for all that was sent. */
  async close() {
    this.closedAt = performance.now();
    const timer = setInterval(() => {
      console.log(
        `Waiting for ${whole(this.pending.size)}: ${[...new Set(this.pending.values())].join(', ')}`,
      );
    }, 5000);
    await Promise.all(this.pending.keys());
    clearInterval(timer);
  }

  table() {
    const rank = (times, share) => figure(times[Math.ceil(share * times.length) - 1]);
    const rows = [...this.rows.values()].sort((a, b) => b.label.localeCompare(a.label));
    for (const { times } of rows) times.sort((a, b) => a - b);
    const columns = [
      { title: '', cell: (row) => row.label, isText: true },
      ...Object.keys(this.total).map((key) => ({ title: key, cell: (row) => whole(row[key]) })),
      { title: 'p50 ms', cell: (row) => rank(row.times, 0.5) },
      { title: 'p99 ms', cell: (row) => rank(row.times, 0.99) },
    ];
    return tableText(columns, rows);
  }
}

/** Requests a second that the server takes from clients that each wait for their answer. */
async function measureCapacity(ledger, next, seconds) {
  let isRunning = true;
  const clients = Array.from({ length: CLIENTS }, async () => {
    while (isRunning) {
      const order = next();
      const sending = ledger.send(order);
      // A client that sleeps between polls is no load.
      if (order.manner !== 'job') await sending;
    }
  });
  await sleep(1000 * seconds);
  const [before, start] = [ledger.taken, performance.now()];
  await sleep(1000 * seconds);
  const rate = (1000 * (ledger.taken - before)) / (performance.now() - start);
  isRunning = false;
  await Promise.all(clients);
  await ledger.close();
  return rate;
}

/**
 * Requests arrive at random times, whether or not earlier ones have been answered. A server gets faster as its code
 * is compiled, so capacity is raised whenever it takes more than that for a while. Gives a sample a second.
 */
async function overload(server, ledger, next, capacity, seconds) {
  const window = Math.max(3, Math.ceil(seconds / REPORTS));
  const samples = [];
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  for (let due = 0, sent = 0; samples.length < seconds && !server.end; await sleep(2)) {
    for (const until = elapsed(); due <= until; sent++) {
      ledger.send(next());
      due -= Math.log(1 - random.float()) / (OVERLOAD * capacity);
    }
    if (elapsed() < samples.length + 1) continue;
    const sample = {
      time: elapsed(),
      sent,
      capacity,
      taken: ledger.taken,
      loop: performance.eventLoopUtilization(),
    };
    // Not awaited, so that a slow server does not slow the arrivals.
    server.usage().then((usage) => Object.assign(sample, usage));
    const earlier = samples.at(-window);
    if (earlier) capacity = Math.max(capacity, rateOf('taken', earlier, sample));
    if (samples.push(sample) % window > 0) continue;
    const counts = Object.entries(ledger.total).map(([key, count]) => `${whole(count)} ${key}`);
    const memory = samples.findLast((one) => one.memoryBytes)?.memoryBytes;
    const busy = performance.eventLoopUtilization(sample.loop, (earlier ?? samples[0]).loop).utilization;
    const state = `${whole(ledger.pending.size)} open; server ${byteSize(memory ?? 0)}, generator ${percent(busy)} busy`;
    console.log(`${samples.length} s at ${figure(OVERLOAD * capacity)}/s: ${counts.join(', ')}, ${state}`);
  }
  await ledger.close();
  return samples;
}

function rateOf(key, from, to) {
  return (to[key] - from[key]) / (to.time - from.time);
}

/** Judged on the second half, when the queues have filled. */
function judgeOverload(samples, { refused }) {
  const [offered, taken] = ['sent', 'taken'].map((key) =>
    rateOf(key, samples[samples.length >> 1], samples.at(-1)),
  );
  const { capacity } = samples.at(-1);
  return [
    refused > 0 && offered >= 0.9 * OVERLOAD * taken,
    `${figure(offered)} requests a second were offered; the server took ${figure(taken)}, and ${figure(capacity)} at its best`,
  ];
}

async function soak(server, next, seconds) {
  const trial = new Ledger(server.url);
  const capacity = await measureCapacity(trial, next, Math.min(15, Math.max(2, seconds / 10)));
  if (capacity === 0) return [[false, 'no medium request was answered while capacity was being measured']];
  console.log(
    `At first, capacity on ${server.workers} workers: ${figure(capacity)} requests a second of this mix.`,
  );

  const ledger = new Ledger(server.url);
  const samples = await overload(server, ledger, next, capacity, seconds);
  console.log(`\n${ledger.table()}\n`);
  const faults = [...trial.faults, ...ledger.faults];
  for (const [fault, count] of faults.slice(0, 20)) console.log(`${whole(count)} × ${fault}`);

  if (server.end) return [[false, `the server ended, with ${server.end}`]];

  const after = new Ledger(server.url);
  for (let i = 0; i < 200; i++) await after.send({ ...next(), manner: 'plain' });
  const usage = await server.usage();
  const trend = judgeMemory(samples.flatMap(({ memoryBytes }) => memoryBytes ?? []));
  return [
    [
      faults.length === 0,
      `${whole(ledger.total.right)} right answers, and ${trial.total.faults + ledger.total.faults} faults`,
    ],
    judgeOverload(samples, ledger.total),
    [trend.isLevel, `memory ${trend.words}${usage ? `; peak ${byteSize(usage.peakMemoryBytes)}` : ''}`],
    [after.total.right === 200, `afterwards, ${after.total.right} of 200 requests in turn were answered`],
  ];
}

const seconds = Number(process.argv[2] ?? 600);
if (!Number.isInteger(seconds) || seconds < 10 || process.argv.length > 3) {
  console.error('Usage: node bench/soak.js [SECONDS, at least 10]');
  process.exit(2);
}
const next = await prepareMix();
// Jobs must expire well within the run, or their results would look like a leak.
const server = await OwnServer.start({
  FACETRY_API_KEY: '',
  FACETRY_JOB_TTL_MS: process.env.FACETRY_JOB_TTL_MS ?? '30000',
});
try {
  const verdicts = await soak(server, next, seconds);
  for (const [holds, words] of verdicts)
    console.log(`${{ true: 'pass', false: 'FAIL', null: '  - ' }[holds]}  ${words}`);
  process.exitCode = verdicts.some(([holds]) => holds === false) ? 1 : 0;
} finally {
  agent.destroy();
  await server.stop();
}
