/** What `/metrics` tells Prometheus. Every label comes from a fixed list, and none from a client. */
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { now } from '../base/clock.js';
import type { ProblemCode } from '../base/problem.js';
import type { Jobs } from '../jobs/jobs.js';
import { OPERATIONS } from '../operations/catalogue.js';
import type { Service } from '../operations/service.js';
import type { Admission } from './admission.js';
import { type Exchange, statusOf } from './exchange.js';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** The problems that turn a request away with no look at its data. */
const REFUSALS: readonly ProblemCode[] = [
  'overloaded',
  'queue-unavailable',
  'rate-limited',
  'unauthorized',
  'body-too-large',
  'request-timeout',
];

/** From a route's pattern, under any prefix. */
function operationOf(route: string): string {
  const name = OPERATIONS.find(({ path }) => route.endsWith(path))?.name;
  return name ?? /\/v1\/(samples|jobs)\//.exec(route)?.[1] ?? 'preflight';
}

export class Metrics {
  /** Its own, so that a host's is left alone. */
  readonly registry = new Registry();
  private readonly latency = new Histogram({
    name: 'facetry_request_duration_seconds',
    help: "From a request's headers to the last byte of its response",
    labelNames: ['operation', 'method', 'status'],
    buckets: SECONDS,
    registers: [this.registry],
  });
  private readonly refusals = new Counter({
    name: 'facetry_refusals_total',
    help: 'Requests turned away, by problem code',
    labelNames: ['code'],
    registers: [this.registry],
  });

  constructor(service: Service, jobs: Jobs, admission: Admission) {
    const { pool } = service;
    for (const code of REFUSALS) this.refusals.inc({ code }, 0);
    this.gauge(
      'facetry_requests_admitted',
      'Requests admitted and not yet answered',
      () => admission.requests,
    );
    this.gauge('facetry_queue_depth', 'Requests that wait for a worker', () => service.waiting);
    this.gauge('facetry_inflight_bytes', 'Bytes held for bodies and unread responses', () => admission.bytes);
    this.gauge('facetry_workers', 'The size of the pool', () => pool.size);
    this.gauge('facetry_workers_busy', 'Threads that have a task', () => pool.busy);
    this.total('facetry_worker_busy_seconds_total', 'Time spent on tasks', () => pool.busyMs / 1000);
    this.total('facetry_workers_lost_total', 'Threads that died or were killed in a task', () => pool.lost);
    for (const state of ['waiting', 'running'] as const) {
      // With Redis down the count is unknown, and the other figures matter all the more.
      this.gauge(`facetry_jobs_${state}`, `Jobs that are ${state}`, () =>
        jobs.counts().then(
          (counts) => counts[state],
          () => NaN,
        ),
      );
    }
    this.gauge('process_resident_memory_bytes', 'Resident memory', () => process.memoryUsage.rss());
    this.total('process_cpu_seconds_total', 'User and system time', () => {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1e6;
    });
  }

  /** Adds a figure that is read at each scrape. */
  private gauge(name: string, help: string, read: () => number | Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [this.registry],
      collect: async () => gauge.set(await read()),
    });
  }

  private total(name: string, help: string, read: () => number): void {
    const counter: Counter = new Counter({
      name,
      help,
      registers: [this.registry],
      collect: () => {
        counter.reset();
        counter.inc(read());
      },
    });
  }

  record({ reply, method, problem, startedAt }: Exchange): void {
    const operation = operationOf(reply.routeOptions.url as string);
    this.latency.observe({ operation, method, status: statusOf(reply.raw) }, (now() - startedAt) / 1000);
    if (problem && REFUSALS.includes(problem)) this.refusals.inc({ code: problem });
  }
}
