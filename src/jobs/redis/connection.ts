import { Redis, type RedisOptions } from 'ioredis';
import type { Log } from '../jobs.js';

/** Every key of ours and of BullMQ's starts with this. */
export const PREFIX = 'facetry';
/** The queue of whole jobs. */
export const JOBS = 'jobs';
/** The queue of a flow's steps. With places of their own, they never wait for the jobs that wait for them. */
export const STEPS = 'steps';

/**
 * The outcome of a job is in its record, so BullMQ keeps nothing. To BullMQ an attempt fails only if the worker could
 * not use the record, as when Redis is full; it is tried again until the record expires.
 */
export const QUEUE_OPTIONS = {
  removeOnComplete: true,
  removeOnFail: true,
  attempts: 2 ** 30,
  backoff: 5000,
  stackTraceLimit: 0,
};

const RECONNECT_MS = 250;

/** A client that reconnects for ever, and tells the log of each change once. */
export class Connection {
  readonly redis: Redis;
  private readonly secrets: string[];
  private lastComplaint = '';

  constructor(
    url: string,
    options: RedisOptions,
    private readonly log: Log,
  ) {
    const { host, password } = new URL(url);
    this.secrets = password ? [password, decodeURIComponent(password)] : [];
    this.redis = new Redis(url, { retryStrategy: () => RECONNECT_MS, ...options });
    this.redis.on('error', (error) => this.complain(error));
    this.redis.on('ready', () => {
      this.lastComplaint = '';
      log.info({ redis: host }, 'connected to Redis');
    });
  }

  get isReady(): boolean {
    return this.redis.status === 'ready';
  }

  /** Only the message is logged: an error of ioredis also holds its command, which may be AUTH or a body. */
  complain(error: unknown): void {
    const { message, code } = error as NodeJS.ErrnoException;
    const cause = this.secrets.reduce(
      (text, secret) => text.replaceAll(secret, '***'),
      message || String(code),
    );
    if (cause !== this.lastComplaint) this.log.warn({ cause }, 'queue error');
    this.lastComplaint = cause;
  }
}

/** Whether Redis refused a write for being at its `maxmemory`. */
export function isFull(error: unknown): boolean {
  return error instanceof Error && error.message.includes('OOM command not allowed');
}
