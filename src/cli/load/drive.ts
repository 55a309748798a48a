/** One run: warm up, measure, and keep up the load until the last measured request has its answer. */
import { once } from 'node:events';
import { cpus } from 'node:os';
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../base/clock.js';
import { quote } from '../../base/problem.js';
import { progressBar, showStatus } from '../progress.js';
import { figure, whole } from '../table.js';
import { Connection } from './connection.js';
import type { OwnServer } from './own-server.js';
import { type Figures, isRefusal, Tally } from './tally.js';
import type { Workload } from './workload.js';

const TICK_MS = 100;

/** The server cannot be measured. */
export class RunFailure extends Error {}

export interface Plan {
  /** With no slash at its end. */
  url: string;
  server?: OwnServer;
  workload: Workload;
  connections: number;
  warmupMs: number;
  durationMs: number;
  timeoutMs: number;
  apiKey?: string;
  label: string;
}

export interface Measurement extends Figures {
  /** Mean cores in use over the measured time, and the share of it that the generator's event loop was busy. */
  generator: { cores: number; busy: number };
  /** Known only of our own server. */
  server: { cores: number; peakMemoryBytes: number } | null;
  /** In use by the machine's other processes. Known only beside our own server. */
  otherCores: number | null;
}

function headersOf({ workload, apiKey }: Plan): Record<string, string> {
  return { 'content-type': workload.body.contentType, ...(apiKey && { authorization: `Bearer ${apiKey}` }) };
}

/** One request goes first, so that a wrong address or key gets one clear message and no load. */
async function tryOnce(plan: Plan): Promise<void> {
  const { url, workload } = plan;
  const { status, text } = await fetch(url + workload.target, {
    method: 'POST',
    headers: headersOf(plan),
    body: workload.body.bytes,
    redirect: 'manual',
    signal: AbortSignal.timeout(plan.timeoutMs),
  })
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch((error: Error) => {
      const { code, message } = (error.cause ?? error) as NodeJS.ErrnoException;
      throw new RunFailure(`There is no answer from ${url}. ${message || code}`);
    });
  if (status === 200 || isRefusal(status)) return;
  const detail = text.match(/"detail":("(?:[^"\\\p{Cc}]|\\.)*")/u)?.[1] ?? quote(text);
  const advice = status === 401 ? ' Give its key with --api-key or FACETRY_API_KEY.' : '';
  throw new RunFailure(`${url} answered ${status}: ${detail}${advice}`);
}

/** Over all cores and processes, since the machine started. */
function machineCpuMs(): number {
  return cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
}

/** Starts counting the CPU time of both sides. The function that it gives reads the counts. */
function meter(server?: OwnServer): () => Promise<Pick<Measurement, 'generator' | 'server' | 'otherCores'>> {
  const [start, machine] = [now(), machineCpuMs()];
  const [cpu, loop] = [process.cpuUsage(), performance.eventLoopUtilization()];
  const before = server?.usage();
  return async () => {
    const ms = now() - start;
    const allCores = (machineCpuMs() - machine) / ms;
    const { user, system } = process.cpuUsage(cpu);
    const generator = {
      cores: (user + system) / 1000 / ms,
      busy: performance.eventLoopUtilization(loop).utilization,
    };
    const [first, last] = [await before, await server?.usage()];
    if (!first || !last) return { generator, server: null, otherCores: null };
    const cores = (last.cpuMs - first.cpuMs) / ms;
    return {
      generator,
      server: { cores, peakMemoryBytes: last.peakMemoryBytes },
      otherCores: Math.max(0, allCores - cores - generator.cores),
    };
  };
}

function statusOf(tally: Tally, connections: Connection[], { durationMs }: Plan): string {
  if (tally.opens === Infinity) {
    const silent = connections.filter(({ exchanges }) => exchanges === 0).length;
    return silent > 0 ? `warming up, ${whole(silent)} yet to get a response` : 'warming up';
  }
  const troubles = (['refused', 'failed', 'wrong'] as const).filter((name) => tally[name] > 0);
  return [
    progressBar((now() - tally.opens) / durationMs),
    `${figure(tally.rate(now()))}/s`,
    `p99 ${figure(tally.latency()?.p99)} ms`,
    ...troubles.map((name) => `${whole(tally[name])} ${name}`),
  ].join('  ');
}

export async function drive(plan: Plan): Promise<Measurement> {
  const { default: autocannon } = await import('autocannon');
  const { workload, server, warmupMs, timeoutMs } = plan;
  await tryOnce(plan);

  const tally = new Tally(workload.answer);
  const connections: Connection[] = [];
  const cannon = autocannon(
    {
      url: plan.url + workload.target,
      method: 'POST',
      headers: headersOf(plan),
      body: workload.body.bytes,
      connections: plan.connections,
      timeout: timeoutMs / 1000,
      // As long as a timer can run: we stop it ourselves, which it notices at its next sample.
      duration: 2e6,
      sampleInt: TICK_MS,
      skipAggregateResult: true,
      setupClient: (client) =>
        connections.push(new Connection(client, timeoutMs, (exchange) => tally.record(exchange))),
    } as Parameters<typeof autocannon>[0],
    () => {},
  );

  const wait = async (time: number, isDone = (): boolean => true): Promise<void> => {
    while (now() < time || !isDone()) {
      showStatus(`${plan.label}  ${statusOf(tally, connections, plan)}`);
      const left = time - now();
      await sleep(left > 0 ? Math.min(TICK_MS, left) : TICK_MS);
      if (server?.end) throw new RunFailure(`The server ended under load, with ${server.end}.`);
    }
  };
  try {
    if (warmupMs > 0) await wait(now() + warmupMs, () => connections.every(({ exchanges }) => exchanges > 0));
    const readMeter = meter(server);
    tally.opens = now();
    tally.closes = tally.opens + plan.durationMs;
    await wait(tally.closes);
    const usage = await readMeter();
    await wait(0, () => connections.every(({ sentAt }) => sentAt >= tally.closes));
    return { ...tally.figures(), ...usage };
  } finally {
    showStatus('');
    cannon.stop();
    await once(cannon, 'done');
  }
}
