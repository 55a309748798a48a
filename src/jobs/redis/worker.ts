/** What `facetry worker` runs: jobs, and the steps of any worker's flows, on one pool of threads. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { FlowProducer, Queue } from 'bullmq';
import { now } from '../../base/clock.js';
import { parcelSize } from '../../geometry/hull/parcel.js';
import { hullParcels } from '../../methods/hull/partition.js';
import type { Service } from '../../operations/service.js';
import { roundMs } from '../../parallel/timeline.js';
import { loadBytes } from '../bytes.js';
import type { Log } from '../jobs.js';
import { logEnd } from '../outcome.js';
import { runRequest, whenAborted, withWorkspace } from '../run.js';
import { Connection, JOBS, PREFIX, STEPS } from './connection.js';
import { type Attempt, Consumer } from './consumer.js';
import { Flow, phaseOf, type Step } from './flow.js';
import { Records } from './records.js';

/** How long Redis has to take back the work of a worker that is stopping. */
const HAND_BACK_MS = 3000;
const DRAIN_POLL_MS = 20;

export interface WorkerSettings {
  redisUrl: string;
  jobConcurrency: number;
  jobLockMs: number;
}

export class JobWorker {
  private readonly name = randomUUID();
  private readonly connection: Connection;
  private readonly records: Records;
  private readonly producer: FlowProducer;
  private readonly steps: Queue;
  private readonly consumers: Consumer[];
  /** The jobs that are waiting for their steps. */
  private readonly waiting = new Set<Attempt>();
  private stopping = false;

  constructor(
    { redisUrl, jobConcurrency, jobLockMs: lockMs }: WorkerSettings,
    private readonly service: Service,
    private readonly log: Log,
  ) {
    // Commands wait for a Redis that is away, so that finished work is not lost.
    const connection = new Connection(redisUrl, { maxRetriesPerRequest: null }, log);
    const options = { connection: connection.redis, prefix: PREFIX, skipVersionCheck: true };
    this.connection = connection;
    this.records = new Records(connection.redis);
    this.producer = new FlowProducer(options).on('error', (error) => connection.complain(error));
    this.steps = new Queue(STEPS, options).on('error', (error) => connection.complain(error));
    this.consumers = [
      { queue: JOBS, concurrency: jobConcurrency, lockMs, parents: true, work: this.runJob.bind(this) },
      { queue: STEPS, concurrency: service.pool.size, lockMs, parents: false, work: this.runStep.bind(this) },
    ].map((terms) => new Consumer(connection, this.records, log, terms));
    // A Redis that comes back may have lost its last writes. A new try sees which steps are missing.
    connection.redis.on('ready', () => this.handBackWaiting());
  }

  get isReady(): boolean {
    return this.connection.isReady && !this.stopping;
  }

  /**
   * Takes no more work, finishes what it can in `drainMs` or until `hurry` resolves, and hands back the rest.
   * Says whether Redis heard of it all.
   */
  async close(drainMs: number, hurry: Promise<unknown>): Promise<boolean> {
    this.stopping = true;
    this.handBackWaiting();
    const closed = Promise.all(this.consumers.map((consumer) => consumer.close())).then(() => true);
    const hurried = hurry.then(() => true);
    const end = now() + drainMs;
    while (now() < end && this.consumers.some((consumer) => consumer.isBusy))
      if (await Promise.race([hurried, sleep(DRAIN_POLL_MS, false)])) break;
    for (const consumer of this.consumers) consumer.handBack();
    const clean = await Promise.race([closed, sleep(HAND_BACK_MS, false)]);
    this.connection.redis.disconnect();
    return clean;
  }

  private handBackWaiting(): void {
    for (const attempt of this.waiting) attempt.handBack();
  }

  private runJob(attempt: Attempt): Promise<void> {
    const { service, records, producer, steps } = this;
    const { id, job, request, signal, clockOffset, created, started } = attempt;
    const began = now();
    return withWorkspace(service, async (workspace) => {
      const body = await loadBytes(await records.input(id, 'body'), workspace);
      const context = {
        records,
        producer,
        steps,
        process: this.name,
        parent: job,
        workspace,
        signal,
        clockOffset,
      };
      const answer = await runRequest(
        service,
        { ...request, body, receivedAt: created - clockOffset },
        workspace,
        {
          signal,
          waitedMs: started - created,
          onProgress: (percent) => {
            attempt.progress = percent;
          },
          farm: (timeline, tally) => ({
            // Fixed, so that another try on another machine can use the steps that are done.
            usualParts: 16,
            reduce: (scattered) =>
              this.whileWaiting(attempt, () => new Flow(context, timeline, tally).reduce(scattered)),
          }),
        },
      );
      await records.succeed(id, randomUUID(), answer);
      logEnd(this.log, id, request, began, null);
    });
  }

  /** A worker that is stopping runs no more steps, so it does not wait for any. */
  private async whileWaiting<T>(attempt: Attempt, wait: () => Promise<T>): Promise<T> {
    if (this.stopping) attempt.handBack();
    this.waiting.add(attempt);
    try {
      return await wait();
    } finally {
      this.waiting.delete(attempt);
    }
  }

  private runStep({ id, job, signal }: Attempt): Promise<void> {
    const { service, records } = this;
    const { inputs, output, dimension, kernel, limit }: Step = job.data;
    return withWorkspace(service, async (workspace) => {
      const parcels: Uint8Array[] = [];
      for (const bytes of await Promise.all(inputs.map((name) => records.input(id, name))))
        parcels.push(await loadBytes(bytes, workspace));
      // The job's own worker keeps the deadline.
      const [hull, { worker: thread, startMs, endMs }] = await service.runJob(
        async (executor) => {
          const parcel = await executor.run(phaseOf(output), hullParcels, {
            parcels,
            dimension,
            kernel,
            limit,
          });
          return [parcel, executor.timeline.trace(0)[0]] as const;
        },
        workspace,
        whenAborted(signal),
      );
      await records.write(id, 'input', output, [hull]);
      const vertices = parcelSize(hull, dimension);
      await records.noteStep(id, {
        output,
        vertices,
        process: this.name,
        thread,
        busyMs: roundMs(endMs - startMs),
      });
    });
  }
}
