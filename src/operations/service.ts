import { deadlineProblem } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { joinBytes } from '../base/memory.js';
import { Pool } from '../parallel/pool.js';
import { PoolExecutor } from '../parallel/pool-executor.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline, type Supervisor } from './pipeline.js';
import { answerSample, type SampleRequest } from './samples.js';
import { Batcher } from './small-requests.js';

/** A body up to this size is tried whole on one worker. */
export const SMALL_BODY_BYTES = 2 ** 16;

/** Work that was stopped has no answer to judge its memory by, and may have used a great deal. */
const FAILED_WORK_BYTES = 64 * 2 ** 20;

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
    if (answer) return answer;
    const body = request.body.buffer instanceof SharedArrayBuffer ? request.body : joinBytes([request.body]);
    const operation = findOperation(request.operation);
    return this.fanOut(
      (executor, supervisor) => runPipeline(operation, { ...request, body }, executor, supervisor),
      body.length,
      onCancel,
    );
  }

  sample(request: SampleRequest, onCancel?: OnCancel): Promise<Answer> {
    return this.fanOut((executor, supervisor) => answerSample(request, executor, supervisor), 0, onCancel);
  }

  private async fanOut(
    work: (executor: PoolExecutor, supervisor: Supervisor) => Promise<Answer | null>,
    bodyBytes: number,
    onCancel?: OnCancel,
  ): Promise<Answer> {
    const executor = new PoolExecutor(this.pool);
    const stop = (): void => executor.cancel(deadlineProblem());
    onCancel?.(stop);
    let timer: NodeJS.Timeout | undefined;
    const limit = (workers: number, deadline: number): void => {
      executor.workers = Math.min(workers, this.pool.size);
      clearTimeout(timer);
      timer = setTimeout(stop, Math.max(0, deadline - now()));
    };
    let bytes = bodyBytes;
    try {
      const answer = (await Promise.race([
        work(executor, { limit, onlyLight: false }),
        executor.cancelled,
      ])) as Answer;
      for (const chunk of answer.chunks) bytes += chunk.length;
      return answer;
    } catch (error) {
      bytes += FAILED_WORK_BYTES;
      throw error;
    } finally {
      clearTimeout(timer);
      setImmediate(() => this.pool.release(bytes));
    }
  }
}
