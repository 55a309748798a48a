/** The server's side of jobs in Redis. It keeps nothing itself, so any server answers for any job. */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Queue } from 'bullmq';
import { Problem } from '../../base/problem.js';
import type { Request } from '../../operations/pipeline.js';
import {
  dismissed,
  type Job,
  type Jobs,
  type Log,
  newJob,
  type StoredAnswer,
  storedRequest,
  tooManyJobs,
} from '../jobs.js';
import type { JobSettings } from '../settings.js';
import { Connection, isFull, JOBS, PREFIX, QUEUE_OPTIONS } from './connection.js';
import { Records } from './records.js';

/** A Redis that is connected but silent for this long counts as down. */
const PATIENCE_MS = 3000;

/** A client is waiting, so no command is held for a Redis that is away. */
const FAIL_AT_ONCE = {
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  commandTimeout: PATIENCE_MS,
  connectTimeout: PATIENCE_MS,
};

function unavailable(why: string): Problem {
  return new Problem(
    'queue-unavailable',
    `The job queue ${why}. Try again later. Requests without "Prefer: respond-async" still work.`,
  );
}

export class RedisJobs implements Jobs {
  private readonly records: Records;
  private readonly queue: Queue;

  /** Waits for the first try to connect, so that a server with a sound Redis never starts by refusing. */
  static async open(url: string, settings: JobSettings, log: Log): Promise<RedisJobs> {
    const connection = new Connection(url, FAIL_AT_ONCE, log);
    await once(connection.redis, 'ready', { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => {});
    return new RedisJobs(connection, settings);
  }

  private constructor(
    private readonly connection: Connection,
    private readonly settings: JobSettings,
  ) {
    this.records = new Records(connection.redis);
    // BullMQ does not recover from a failure of the commands that it would send at the start.
    this.queue = new Queue(JOBS, {
      connection: connection.redis,
      prefix: PREFIX,
      skipWaitingForReady: true,
      skipVersionCheck: true,
      skipMetasUpdate: true,
    });
    this.queue.on('error', (error) => connection.complain(error));
  }

  async checkRoom(): Promise<void> {
    const { waiting, running } = await this.counts();
    if (waiting + running >= this.settings.maxJobs) throw tooManyJobs(this.settings.maxJobs);
  }

  submit(request: Request): Promise<Job> {
    const { jobTimeoutMs, jobTtlMs } = this.settings;
    const id = randomUUID();
    return this.reach(async () => {
      try {
        const created = await this.records.create(
          id,
          storedRequest(request, jobTimeoutMs),
          request.body,
          jobTtlMs,
        );
        await this.queue.add(request.operation, { id }, { ...QUEUE_OPTIONS, jobId: id });
        return newJob(id, request.operation, created);
      } catch (error) {
        // If this fails too, the keys expire.
        this.records.remove(id).catch(() => {});
        throw error;
      }
    });
  }

  find(id: string): Promise<Job | null> {
    return this.reach(() => this.records.find(id));
  }

  async result(id: string): Promise<StoredAnswer | null> {
    const answer = await this.reach(() => this.records.result(id));
    if (!answer) return null;
    // Fastify logs the whole of a stream's error, so that must not be one of ioredis.
    const chunks = answer.chunks[Symbol.asyncIterator]();
    const next = (): Promise<IteratorResult<Uint8Array>> => this.reach(() => chunks.next());
    return { ...answer, chunks: { [Symbol.asyncIterator]: () => ({ next }) } };
  }

  dismiss(id: string): Promise<Job | null> {
    return this.reach(async () => {
      const job = await this.records.find(id);
      if (!job) return null;
      await this.records.remove(id);
      // BullMQ will not remove a job that a worker holds. That worker sees that the record has gone, and stops.
      await this.queue.remove(id).catch((error) => this.connection.complain(error));
      return dismissed(job);
    });
  }

  counts(): Promise<{ waiting: number; running: number }> {
    return this.reach(async () => {
      const { wait, delayed, active } = await this.queue.getJobCounts('wait', 'delayed', 'active');
      return { waiting: wait + delayed, running: active };
    });
  }

  async close(): Promise<void> {
    await this.queue.close();
    this.connection.redis.disconnect();
  }

  private async reach<T>(work: () => Promise<T>): Promise<T> {
    if (!this.connection.isReady) throw unavailable('cannot be reached');
    try {
      return await work();
    } catch (error) {
      if (error instanceof Problem) throw error;
      this.connection.complain(error);
      throw unavailable(isFull(error) ? 'is out of memory' : 'cannot be reached');
    }
  }
}
