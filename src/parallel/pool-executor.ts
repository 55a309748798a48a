import { setMaxListeners } from 'node:events';
import type { StopSignal } from '../base/cancellation.js';
import { type Arena, useArena } from '../base/memory.js';
import { fromProblemData } from '../base/problem.js';
import { Executor } from './executor.js';
import type { Pool } from './pool.js';
import type { Share } from './scheduler.js';
import type { Task } from './task.js';
import type { Workspace } from './workspace.js';

/** How long a cancelled task has to reach a checkpoint before its thread is killed. */
const GRACE_MS = 750;

function abort(controller: AbortController): void {
  controller.abort();
}

/** Runs one request's tasks on the pool. It queues at most `workers` there, to take turns with other requests'. */
export class PoolExecutor extends Executor {
  private readonly flag = new Int32Array(new SharedArrayBuffer(4));
  private readonly signal: StopSignal = { deadline: Infinity, flag: this.flag };
  private readonly kill = new AbortController();
  private readonly waiting: (() => void)[] = [];
  private readonly share: Share = { spentMs: 0, running: 0 };
  private arena: Arena | null = null;
  private running = 0;
  private reason: unknown;
  private reject: (reason: unknown) => void = () => {};
  /** Rejects as soon as the work is cancelled, whatever its tasks are doing. */
  readonly cancelled = new Promise<never>((_, reject) => {
    this.reject = reject;
  });

  constructor(
    private readonly pool: Pool,
    workers = pool.size,
    /** Asked for its arena when the first task starts. */
    private readonly workspace: Pick<Workspace, 'arena'> | null = null,
    /** No task starts before this resolves. */
    private readonly seated: Promise<void> | null = null,
  ) {
    super(Math.min(workers, pool.size));
    setMaxListeners(0, this.kill.signal);
    this.cancelled.catch(() => {});
  }

  async run<Input, Output>(phase: string, task: Task<Input, Output>, input: Input): Promise<Output> {
    if (this.running < this.workers) this.running++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let output: Output;
    try {
      if (this.seated) await Promise.race([this.seated, this.cancelled]);
      if (this.flag[0]) throw this.reason;
      this.arena ??= this.workspace?.arena ?? null;
      const receipt = await this.pool.run(task, input, this.share, {
        signal: this.signal,
        kill: this.kill.signal,
        arena: this.arena,
      });
      if ('problem' in receipt) throw fromProblemData(receipt.problem);
      this.timeline.record(phase, receipt.worker, receipt.start, receipt.end);
      output = receipt.output;
    } catch (error) {
      // One failure fails the request, so the other tasks stop too, and all report the first cause.
      this.cancel(error);
      throw this.reason;
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
    await this.resume();
    return output;
  }

  /**
   * Lets the method go on in a turn of the event loop in which nothing else runs, so that what it allocates comes
   * from its own arena. Node runs all promise callbacks between one immediate and the next.
   */
  private resume(): Promise<void> {
    return new Promise((resolve) => {
      setImmediate(() => {
        useArena(this.arena);
        resolve();
      });
      setImmediate(useArena, null);
    });
  }

  /** Whether no task is running or waiting. */
  get idle(): boolean {
    return this.running === 0;
  }

  /** Stops the running tasks at their next checkpoint, and fails those not yet started. */
  cancel(reason: unknown): void {
    if (this.flag[0]) return;
    this.reason = reason;
    Atomics.store(this.flag, 0, 1);
    this.reject(reason);
    this.pool.scheduler.dismiss(this.share, reason);
    // The timer must not hold the executor, and with it the request's memory, past the next collection.
    if (this.share.running > 0) setTimeout(abort, GRACE_MS, this.kill).unref();
  }
}
