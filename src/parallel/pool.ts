import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { StopSignal } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { type Arena, takeLooseBytes } from '../base/memory.js';
import { ArenaStore } from './arena-store.js';
import type { Order, Receipt } from './order.js';
import { ALLOWANCE, reclaim } from './reclaim.js';
import { RELIEF_THREADS, Scheduler, type Share, type Turn } from './scheduler.js';
import { defineTask, type Task } from './task.js';
import { Workspace } from './workspace.js';

const ping = defineTask('ping', () => null);

/** How one request's tasks run. */
export interface Terms {
  /** Asks a task to stop. */
  signal?: StopSignal;
  /** Ends its thread. */
  kill?: AbortSignal;
  arena?: Arena | null;
  /** The ports in its input. */
  transfer?: MessagePort[];
}

/**
 * The worker threads, shared by all requests. It has room for one more thread than large work can ever hold, so brief
 * work never waits for a long task. Threads beyond `size` start only when they are first needed.
 */
export class Pool {
  readonly scheduler: Scheduler;
  /** Threads that died or were killed in a task. */
  lost = 0;
  private readonly piscina: Piscina;
  private readonly arenas: ArenaStore;
  private closed = false;
  private sent = 0;
  private endedMs = 0;
  /** The sum of the running tasks' start times. */
  private startsMs = 0;
  private garbageBytes = 0;
  private looseBytes = 0;
  private collections = 0;
  /** Whether some thread was too busy to hear of the last collection. */
  private behind = false;

  constructor(readonly size: number) {
    this.scheduler = new Scheduler(size);
    this.arenas = new ArenaStore(size, (bytes) => this.drop(bytes));
    this.piscina = new Piscina({
      filename: new URL('../worker.js', import.meta.url).href,
      minThreads: size,
      maxThreads: size + RELIEF_THREADS + 1,
      idleTimeout: Infinity,
      recordTiming: false,
    });
    // A thread that dies in a task rejects that task. One that dies idle is replaced, and no request is affected.
    this.piscina.on('error', (error) => process.emitWarning(error));
  }

  /** The threads that have a task. */
  get busy(): number {
    return this.sent;
  }

  /** The time that threads have spent on tasks, those still running included. */
  get busyMs(): number {
    return this.endedMs + this.sent * now() - this.startsMs;
  }

  /** Resolves once every idle thread has answered. */
  async ready(): Promise<void> {
    const idle = this.piscina.threads.length - this.sent;
    const share = { spentMs: 0, running: 0 };
    await Promise.all(
      Array.from({ length: idle }, () => this.runInTurn(this.scheduler.seize(share), ping, null, {})),
    );
  }

  workspace(): Workspace {
    return new Workspace(this.arenas);
  }

  /** Runs a task of large work when its request's turn comes. */
  async run<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    share: Share,
    terms: Terms,
  ): Promise<Receipt<Awaited<Output>>> {
    return this.runInTurn(await this.scheduler.wait(share), task, input, terms);
  }

  private async runInTurn<Input, Output>(
    turn: Turn,
    task: Task<Input, Output>,
    input: Input,
    terms: Terms,
  ): Promise<Receipt<Awaited<Output>>> {
    try {
      return await this.runNow(task, input, terms);
    } finally {
      this.scheduler.end(turn);
    }
  }

  /** Runs a task ahead of all large work. It is for small requests. */
  async runNow<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    { signal, arena, kill, transfer }: Terms,
  ): Promise<Receipt<Awaited<Output>>> {
    // Piscina would start new threads for it.
    if (this.closed) throw new Error('The pool is closed');
    const order: Order = { task: task.name, input, signal, arena, collections: this.collections };
    const start = now();
    this.sent++;
    this.startsMs += start;
    try {
      const receipt: Receipt<Awaited<Output>> = await this.piscina.run(order, {
        signal: kill,
        transferList: transfer,
      });
      this.looseBytes += receipt.looseBytes;
      return receipt;
    } catch (error) {
      this.lost++;
      throw error;
    } finally {
      this.sent--;
      this.startsMs = this.sent === 0 ? 0 : this.startsMs - start;
      this.endedMs += now() - start;
      if (this.behind && this.sent === 0) this.wake();
    }
  }

  /** Notes shared memory that is now garbage, with all that lay outside arenas. */
  drop(bytes: number): void {
    this.garbageBytes += bytes + this.looseBytes + takeLooseBytes();
    this.looseBytes = 0;
    if (this.garbageBytes < ALLOWANCE) return;
    this.garbageBytes = 0;
    this.collections++;
    this.wake();
    reclaim();
  }

  /** Idle threads collect now, and not in the time of the next request. A closing pool refuses. */
  private wake(): void {
    this.behind = this.sent > 0;
    this.ready().catch(() => {});
  }

  close(): Promise<void> {
    this.closed = true;
    return this.piscina.destroy();
  }
}
