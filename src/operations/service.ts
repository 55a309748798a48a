import { deadlineProblem } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { useArena } from '../base/memory.js';
import { Pool } from '../parallel/pool.js';
import { PoolExecutor } from '../parallel/pool-executor.js';
import { ALLOWANCE } from '../parallel/reclaim.js';
import type { Workspace } from '../parallel/workspace.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline, type Supervisor } from './pipeline.js';
import { answerSample, type SampleRequest } from './samples.js';
import { Batcher } from './small-requests.js';

/** A body up to this size is tried whole on one worker. */
export const SMALL_BODY_BYTES = 2 ** 16;

/** Work this long may leave much scratch memory on workers that then lie idle, so they are made to collect it. */
const LONG_MS = 5000;

/** Lets the caller stop a request: the service hands it the function that does so. */
export type OnCancel = (cancel: () => void) => void;

/** The operations on a pool of workers, with the one policy for how a request uses it. */
export class Service {
  readonly pool: Pool;
  private readonly batcher: Batcher;

  constructor(workers: number) {
    this.pool = new Pool(workers);
    this.batcher = new Batcher(this.pool);
  }

  /** Rejects with a `Problem` for anything that is the request's fault. The answer is good until `workspace` is released. */
  async answer(request: Request, workspace: Workspace, onCancel?: OnCancel): Promise<Answer> {
    const answer = request.body.length <= SMALL_BODY_BYTES ? await this.batcher.answer(request) : null;
    if (answer) return answer;
    let { body } = request;
    if (!(body.buffer instanceof SharedArrayBuffer)) {
      body = workspace.bytes(body.length);
      body.set(request.body);
    }
    const operation = findOperation(request.operation);
    return this.fanOut(
      (executor, supervisor) => runPipeline(operation, { ...request, body }, executor, supervisor),
      workspace,
      onCancel,
    );
  }

  sample(request: SampleRequest, workspace: Workspace, onCancel?: OnCancel): Promise<Answer> {
    return this.fanOut(
      (executor, supervisor) => answerSample(request, executor, supervisor),
      workspace,
      onCancel,
    );
  }

  /** Runs `work` over the whole pool. It gives null only to a supervisor that takes light work alone, as this one does not. */
  async fanOut<Result>(
    work: (executor: PoolExecutor, supervisor: Supervisor) => Promise<Result | null>,
    workspace: Workspace,
    onCancel?: OnCancel,
  ): Promise<Result> {
    const executor = new PoolExecutor(this.pool, this.pool.size, workspace.arena);
    const started = now();
    const stop = (): void => executor.cancel(deadlineProblem());
    onCancel?.(stop);
    let timer: NodeJS.Timeout | undefined;
    const limit = (workers: number, deadline: number): void => {
      executor.workers = Math.min(workers, this.pool.size);
      clearTimeout(timer);
      timer = setTimeout(stop, Math.max(0, deadline - now()));
    };
    try {
      return (await Promise.race([
        work(executor, { limit, onlyLight: false }),
        executor.cancelled,
      ])) as Result;
    } catch (error) {
      // Other branches of the method may still be on their way to the arena.
      workspace.spoil();
      executor.cancel(error);
      throw error;
    } finally {
      if (!executor.idle) workspace.spoil();
      clearTimeout(timer);
      useArena(null);
      if (now() - started > LONG_MS) setTimeout(() => this.pool.drop(ALLOWANCE), LONG_MS).unref();
    }
  }
}
