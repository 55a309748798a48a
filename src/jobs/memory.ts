/** Jobs in the server's own memory, run on its own pool. They end with the process. */
import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { now } from '../base/clock.js';
import { Problem } from '../base/problem.js';
import type { Request } from '../operations/pipeline.js';
import type { Service } from '../operations/service.js';
import { copyChunks, loadBytes, type StoredBytes, totalLength } from './bytes.js';
import {
  dismissed,
  type Job,
  type Jobs,
  type Log,
  newJob,
  type StoredAnswer,
  type StoredRequest,
  storedRequest,
  tooManyJobs,
} from './jobs.js';
import { explain, logEnd } from './outcome.js';
import { runRequest, withWorkspace } from './run.js';
import type { JobSettings } from './settings.js';

/** What a job is charged beside its body or result, so that empty ones cannot pile up. */
const RECORD_BYTES = 4096;

interface Entry {
  job: Job;
  request: StoredRequest | null;
  receivedAt: number;
  stop: AbortController;
  /** The body until the job has started, and the result once it is successful. */
  chunks: Uint8Array[];
  headers: Record<string, string>;
  charged: number;
  expiry?: NodeJS.Timeout;
}

/** Lets other work in between chunks. */
async function* paced(chunks: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for (const chunk of chunks) {
    yield chunk;
    await nextTurn();
  }
}

function bytesOf({ chunks }: Entry): StoredBytes {
  return { length: totalLength(chunks), chunks: paced(chunks) };
}

export class MemoryJobs implements Jobs {
  private readonly entries = new Map<string, Entry>();
  /** In order of arrival. */
  private readonly waiting = new Set<Entry>();
  private readonly running = new Map<Entry, Promise<void>>();
  private arriving = 0;
  private heldBytes = 0;

  constructor(
    private readonly settings: JobSettings,
    private readonly service: Service,
    private readonly log: Log,
  ) {}

  async checkRoom(bodyBytes: number): Promise<void> {
    this.checkCount();
    this.checkBytes(bodyBytes, 0, 'body');
  }

  async submit(request: Request): Promise<Job> {
    this.checkCount();
    const entry: Entry = {
      job: newJob(randomUUID(), request.operation, Date.now()),
      request: storedRequest(request, this.settings.jobTimeoutMs),
      receivedAt: request.receivedAt,
      stop: new AbortController(),
      chunks: [],
      headers: {},
      charged: 0,
    };
    this.arriving++;
    try {
      await this.keep(entry, [request.body], 'body');
    } finally {
      this.arriving--;
    }
    const accepted = { ...entry.job };
    this.entries.set(accepted.id, entry);
    this.waiting.add(entry);
    this.startWaiting();
    return accepted;
  }

  async find(id: string): Promise<Job | null> {
    const entry = this.entries.get(id);
    return entry ? { ...entry.job } : null;
  }

  async result(id: string): Promise<StoredAnswer | null> {
    const entry = this.entries.get(id);
    return entry?.job.status === 'successful' ? { headers: entry.headers, ...bytesOf(entry) } : null;
  }

  async dismiss(id: string): Promise<Job | null> {
    const entry = this.entries.get(id);
    if (!entry) return null;
    this.forget(entry);
    return dismissed(entry.job);
  }

  async counts(): Promise<{ waiting: number; running: number }> {
    return { waiting: this.waiting.size, running: this.running.size };
  }

  async close(): Promise<void> {
    const lost = this.waiting.size + this.running.size;
    if (lost > 0)
      this.log.warn({ jobs: lost }, 'unfinished jobs end with the server; --redis-url would keep them');
    for (const entry of this.entries.values()) this.forget(entry);
    await Promise.all(this.running.values());
  }

  private checkCount(): void {
    const { maxJobs } = this.settings;
    if (this.arriving + this.waiting.size + this.running.size >= maxJobs) throw tooManyJobs(maxJobs);
  }

  /** No result is dropped before its time to make room. */
  private checkBytes(bytes: number, freed: number, what: 'body' | 'result'): void {
    const { maxJobBytes } = this.settings;
    const needed = RECORD_BYTES + bytes;
    if (needed > maxJobBytes) {
      throw new Problem(
        `${what}-too-large`,
        `The ${what} does not fit in the ${maxJobBytes} bytes kept for jobs. Send less, or raise the server's --max-job-bytes.`,
      );
    }
    if (this.heldBytes - freed + needed > maxJobBytes) {
      throw new Problem(
        'overloaded',
        `Other jobs leave no room for the ${what}. DELETE those whose results you have and send this one again, or raise the server's --max-job-bytes.`,
      );
    }
  }

  private charge(entry: Entry, bytes: number): void {
    this.heldBytes += bytes - entry.charged;
    entry.charged = bytes;
  }

  private async keep(entry: Entry, parts: Uint8Array[], what: 'body' | 'result'): Promise<void> {
    const length = totalLength(parts);
    this.checkBytes(length, entry.charged, what);
    this.charge(entry, RECORD_BYTES + length);
    for await (const chunk of paced(copyChunks(parts))) entry.chunks.push(chunk);
  }

  private forget(entry: Entry): void {
    entry.stop.abort();
    clearTimeout(entry.expiry);
    this.charge(entry, 0);
    this.entries.delete(entry.job.id);
    this.waiting.delete(entry);
  }

  private startWaiting(): void {
    for (const entry of this.waiting) {
      if (this.running.size >= this.settings.jobConcurrency) return;
      this.waiting.delete(entry);
      const run = this.run(entry).finally(() => {
        this.running.delete(entry);
        this.startWaiting();
      });
      this.running.set(entry, run);
    }
  }

  private async run(entry: Entry): Promise<void> {
    const { job, receivedAt, stop } = entry;
    const request = entry.request as StoredRequest;
    const began = now();
    entry.request = null;
    job.status = 'running';
    job.started = Date.now();
    try {
      await withWorkspace(this.service, async (workspace) => {
        const body = await loadBytes(bytesOf(entry), workspace);
        entry.chunks = [];
        const answer = await runRequest(this.service, { ...request, body, receivedAt }, workspace, {
          signal: stop.signal,
          waitedMs: began - receivedAt,
          onProgress: (percent) => {
            job.progress = percent;
          },
        });
        stop.signal.throwIfAborted();
        entry.headers = answer.headers;
        await this.keep(entry, answer.chunks, 'result');
      });
    } catch (error) {
      if (stop.signal.aborted) return;
      job.problem = explain(error, job.id, this.log);
      entry.chunks = [];
      this.charge(entry, RECORD_BYTES);
    }
    if (stop.signal.aborted) return;
    job.status = job.problem ? 'failed' : 'successful';
    job.progress = job.problem ? job.progress : 100;
    job.finished = Date.now();
    entry.expiry = setTimeout(() => this.forget(entry), this.settings.jobTtlMs).unref();
    logEnd(this.log, job.id, job, began, job.problem);
  }
}
