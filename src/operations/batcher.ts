import { deadlineProblem } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { fromProblemData } from '../base/problem.js';
import type { Pool } from '../parallel/pool.js';
import { peekTimeout } from './peek-timeout.js';
import type { Answer, OnCancel, Request } from './pipeline.js';
import { answerBatch, type Outcome } from './small-requests.js';

const MAX_BATCH = 16;
/** One timer looks at all deadlines this often, which is cheaper than a timer each. */
const WATCH_MS = 20;
/** A batch that takes this long has missed its checkpoints, and its thread is killed. */
const STUCK_MS = 3000;

interface Entry {
  request: Request;
  /** Worked out only if the request is kept waiting. */
  deadline: number | undefined;
  abandoned: boolean;
  resolve(answer: Answer | null): void;
  reject(error: unknown): void;
}

interface Batch {
  entries: Entry[];
  sentAt: number;
  kill: AbortController;
}

function deadlineOf({ query, body, receivedAt, timeoutMs }: Request): number {
  const asked = Number(new URLSearchParams(query).get('timeoutMs')) || peekTimeout(body);
  return receivedAt + (asked && asked >= 1 ? Math.min(asked, timeoutMs) : timeoutMs);
}

function abandon(entry: Entry): void {
  entry.abandoned = true;
  entry.reject(deadlineProblem());
}

/**
 * Sends small requests to workers: together, those that arrive in one turn of the event loop or while earlier batches
 * run. One batch may always run, whatever large work is doing, and more while workers are idle.
 */
export class Batcher {
  private queue: Entry[] = [];
  private readonly batches = new Set<Batch>();
  /** Signals are slow to make, so those that never fired are used again. */
  private readonly kills: AbortController[] = [];
  private watch: NodeJS.Timeout | undefined;

  constructor(private readonly pool: Pool) {}

  get waiting(): number {
    return this.queue.length;
  }

  /** Gives null for a request that must run as large work. */
  answer(request: Request, onCancel?: OnCancel): Promise<Answer | null> {
    return new Promise((resolve, reject) => {
      const entry = { request, deadline: undefined, abandoned: false, resolve, reject };
      if (this.queue.push(entry) === 1) setImmediate(() => this.flush());
      this.watch ??= setInterval(() => this.inspect(), WATCH_MS).unref();
      onCancel?.(() => abandon(entry));
    });
  }

  private inspect(): void {
    const time = now();
    const batches = [...this.batches];
    for (const entry of this.queue.concat(...batches.map(({ entries }) => entries))) {
      if (entry.abandoned || time - entry.request.receivedAt < WATCH_MS) continue;
      entry.deadline ??= deadlineOf(entry.request);
      if (time > entry.deadline) abandon(entry);
    }
    for (const { sentAt, kill } of batches) if (time - sentAt > STUCK_MS) kill.abort();
    if (this.queue.length + batches.length > 0) return;
    clearInterval(this.watch);
    this.watch = undefined;
  }

  private flush(): void {
    this.queue = this.queue.filter(({ abandoned }) => !abandoned);
    const { queue, pool } = this;
    let room = Math.max(pool.size - pool.busy, 1 - this.batches.size);
    for (; room > 0 && queue.length > 0; room--)
      void this.send(queue.splice(0, Math.min(MAX_BATCH, Math.ceil(queue.length / room))));
  }

  private async send(entries: Entry[]): Promise<void> {
    const batch = { entries, sentAt: now(), kill: this.kills.pop() ?? new AbortController() };
    this.batches.add(batch);
    const outcomes = await this.run(batch);
    this.batches.delete(batch);
    if (!batch.kill.signal.aborted) this.kills.push(batch.kill);
    for (const [i, outcome] of outcomes.entries()) {
      if (outcome && 'problem' in outcome) entries[i].reject(fromProblemData(outcome.problem));
      else entries[i].resolve(outcome);
    }
    this.queue.unshift(...entries.slice(outcomes.length));
    this.flush();
  }

  private async run({ entries, kill }: Batch): Promise<Outcome[]> {
    try {
      const requests = entries.map(({ request }) => request);
      const receipt = await this.pool.runNow(answerBatch, requests, { kill: kill.signal });
      if (receipt.looseBytes > 0) this.pool.drop(0);
      return 'problem' in receipt ? entries.map(() => receipt) : receipt.output;
    } catch {
      // The thread is gone, and any of these may be why. As large work each has threads to itself, and fails alone.
      return entries.map(() => null);
    }
  }
}
