/** One BullMQ worker, with the rules that a try at a job and a try at a step share. */
import { type Job as QueueJob, WaitingChildrenError, WaitingError, Worker } from 'bullmq';
import { now } from '../../base/clock.js';
import { Problem, type ProblemData } from '../../base/problem.js';
import type { Log } from '../jobs.js';
import { explain, logEnd } from '../outcome.js';
import { type Connection, isFull, PREFIX } from './connection.js';
import { JobGone, type Records, type Try } from './records.js';

/** Work is given up once this many workers have died while running it. */
const MOST_DEATHS = 3;
/** How often progress is stored, and so how soon a dismissal is seen. */
const HEARTBEAT_MS = 200;

/** The reason for stopping work that another try is to finish. */
const HANDED_BACK = new Error('The job was handed back');

/** A try in progress. */
export interface Attempt extends Try {
  id: string;
  job: QueueJob;
  /** Aborts once the work is no longer wanted of this worker. */
  signal: AbortSignal;
  /** The clock of Redis, less that of this process. */
  clockOffset: number;
  /** The work sets it, and the next heartbeat stores it. */
  progress: number;
  handBack(): void;
}

export interface ConsumerOptions {
  queue: string;
  concurrency: number;
  lockMs: number;
  /** Whether its jobs have steps under them. */
  parents: boolean;
  work(attempt: Attempt): Promise<void>;
}

export class Consumer {
  private readonly worker: Worker;
  private readonly running = new Map<AbortController, string>();
  private suspects: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly connection: Connection,
    private readonly records: Records,
    private readonly log: Log,
    private readonly options: ConsumerOptions,
  ) {
    this.worker = new Worker(options.queue, (job, token) => this.process(job, token as string), {
      connection: connection.redis,
      prefix: PREFIX,
      concurrency: options.concurrency,
      lockDuration: options.lockMs,
      lockRenewTime: Math.ceil(options.lockMs / 3),
      stalledInterval: Math.ceil(options.lockMs / 3),
      // Deaths are counted in the record, so that giving up leaves an answer there.
      maxStalledCount: 2 ** 30,
      runRetryDelay: 1000,
    });
    this.worker.on('error', (error) => connection.complain(error));
    this.worker.on('failed', (_, error) => connection.complain(error));
    this.worker.on('stalled', (jobId) => log.warn({ jobId }, 'a worker was lost; its job is queued again'));
    this.worker.on('lockRenewalFailed', (ids) => this.handBack(ids));
  }

  get isBusy(): boolean {
    return this.running.size > 0;
  }

  /** Stops these BullMQ jobs, or all, and leaves them to another try. */
  handBack(ids?: string[]): void {
    for (const [stop, id] of this.running) if (!ids || ids.includes(id)) stop.abort(HANDED_BACK);
  }

  /** Takes no more work, and resolves once what it has is finished or handed back. */
  close(): Promise<void> {
    return this.worker.close();
  }

  private async process(job: QueueJob, token: string): Promise<void> {
    const stop = new AbortController();
    this.running.set(stop, job.id as string);
    if (this.worker.closing) stop.abort(HANDED_BACK);
    try {
      if (job.stalledCounter === 0) await this.attempt(job, stop);
      else {
        // Work that has lost a worker takes turns, so that a job that kills workers does not take the same neighbour down each time.
        const turn = this.suspects.then(() => this.attempt(job, stop));
        this.suspects = turn.catch(() => {});
        await turn;
      }
    } finally {
      this.running.delete(stop);
    }
    if (stop.signal.reason === HANDED_BACK) {
      // This fails if the lock is lost, and then BullMQ queues the job again itself.
      await job.moveToWait(token).catch(() => {});
      throw new WaitingError();
    }
    if (!this.options.parents) return;
    // BullMQ lets no job end before its children. Those that are running soon see that the record has ended.
    await job.removeUnprocessedChildren();
    if (await job.moveToWaitingChildren(token)) throw new WaitingChildrenError();
  }

  private async attempt(job: QueueJob, stop: AbortController): Promise<void> {
    const { records, log } = this;
    const { id, output: piece = 'job' } = job.data;
    const { signal } = stop;
    const begun = signal.aborted ? null : await records.begin(id, piece);
    if (!begun) return;
    const began = now();
    const handBack = (): void => stop.abort(HANDED_BACK);
    const attempt: Attempt = {
      ...begun,
      id,
      job,
      signal,
      clockOffset: begun.time - began,
      progress: 0,
      handBack,
    };
    const heartbeat = this.startHeartbeat(attempt, stop);
    try {
      if (begun.tries > MOST_DEATHS) await this.fail(attempt, began, killedWorkers());
      else await this.options.work(attempt);
    } catch (error) {
      if (signal.reason === HANDED_BACK) await records.pardon(id, piece);
      else if (signal.aborted || error instanceof JobGone || !(await records.report(id, 0))) return;
      else await this.fail(attempt, began, explain(isFull(error) ? redisIsFull() : error, id, log));
    } finally {
      clearInterval(heartbeat);
      stop.abort();
    }
  }

  private startHeartbeat(attempt: Attempt, stop: AbortController): NodeJS.Timeout {
    let unanswered = false;
    return setInterval(async () => {
      if (unanswered) return;
      unanswered = true;
      try {
        if (!(await this.records.report(attempt.id, attempt.progress))) stop.abort();
      } catch (error) {
        this.connection.complain(error);
      }
      unanswered = false;
    }, HEARTBEAT_MS);
  }

  private async fail({ id, request }: Attempt, began: number, problem: ProblemData): Promise<void> {
    if (await this.records.fail(id, problem)) logEnd(this.log, id, request, began, problem);
  }
}

function killedWorkers(): ProblemData {
  const detail = `${MOST_DEATHS} workers died while running this job, so it is not tried again. It may need more memory than they have.`;
  return { code: 'internal', detail, place: {} };
}

function redisIsFull(): Problem {
  return new Problem(
    'queue-unavailable',
    'The job queue ran out of memory. DELETE the jobs whose results you have, and send this one again.',
  );
}
