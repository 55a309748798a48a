import { deadlineProblem } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { joinBytes } from '../base/memory.js';
import { Pool } from '../parallel/pool.js';
import { PoolExecutor } from '../parallel/pool-executor.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline } from './pipeline.js';
import { Batcher } from './small-requests.js';

/** A body up to this size is tried whole on one worker. */
export const SMALL_BODY_BYTES = 2 ** 16;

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

  /** Rejects with a `Problem` for anything that is the request's fault. */
  async answer(request: Request, onCancel?: OnCancel): Promise<Answer> {
    const answer = request.body.length <= SMALL_BODY_BYTES ? await this.batcher.answer(request) : null;
    return answer ?? this.fanOut(request, onCancel);
  }

  private async fanOut(request: Request, onCancel?: OnCancel): Promise<Answer> {
    const executor = new PoolExecutor(this.pool);
    const stop = (): void => executor.cancel(deadlineProblem());
    onCancel?.(stop);
    let timer: NodeJS.Timeout | undefined;
    const limit = (workers: number, deadline: number): void => {
      executor.workers = Math.min(workers, this.pool.size);
      clearTimeout(timer);
      timer = setTimeout(stop, Math.max(0, deadline - now()));
    };
    const body = request.body.buffer instanceof SharedArrayBuffer ? request.body : joinBytes([request.body]);
    let bytes = body.length;
    try {
      const work = runPipeline(findOperation(request.operation), { ...request, body }, executor, {
        limit,
        onlyLight: false,
      });
      const answer = (await Promise.race([work, executor.cancelled])) as Answer;
      for (const chunk of answer.chunks) bytes += chunk.length;
      return answer;
    } finally {
      clearTimeout(timer);
      setImmediate(() => this.pool.release(bytes));
    }
  }
}
