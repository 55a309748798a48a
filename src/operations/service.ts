import { deadlineProblem } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { useArena } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import { Pool } from '../parallel/pool.js';
import { PoolExecutor } from '../parallel/pool-executor.js';
import { ALLOWANCE } from '../parallel/reclaim.js';
import { type Claim, Seats } from '../parallel/seats.js';
import type { Workspace } from '../parallel/workspace.js';
import { findOperation } from './catalogue.js';
import { Lanes } from './lanes.js';
import { type Answer, type OnCancel, type Request, runPipeline, type Supervisor } from './pipeline.js';
import { answerSample, type SampleRequest } from './samples.js';
import { SMALL_BODY_BYTES } from './trays.js';

/** Work this long may leave much scratch memory on workers that then lie idle. They collect it this long after. */
const LONG_MS = 5000;

/** Bodies over this size have seats of their own, so that a line of them holds up nothing smaller. */
const LARGE_BODY_BYTES = 2 ** 22;

const NO_SEAT: Claim = { seated: null, leave() {} };

/** It gives null only to a supervisor that takes light work alone, as the pool's does not. */
type Work<Result> = (executor: PoolExecutor, supervisor: Supervisor) => Promise<Result | null>;

export { type OnCancel, SMALL_BODY_BYTES };

function waitedTooLong(): Problem {
  return new Problem(
    'overloaded',
    'The server is too busy to start this request in time. Try again shortly.',
  );
}

/** The operations on a pool of workers, with the one policy for how a request uses it. */
export class Service {
  readonly pool: Pool;
  private readonly lanes: Lanes;
  /** Work takes many times the memory of its body, so only a few requests are under way at once. */
  private readonly largeSeats: Seats;
  private readonly otherSeats: Seats;
  /** One timer for all: under overload every request is long, and a collection for each would stall the event loop. */
  private scratchTimer: NodeJS.Timeout | undefined;

  constructor(workers: number) {
    this.pool = new Pool(workers);
    this.lanes = new Lanes(this.pool);
    this.largeSeats = new Seats(workers + 2);
    this.otherSeats = new Seats(2 * workers + 4);
  }

  /** The requests that wait for a worker. */
  get waiting(): number {
    return (
      this.lanes.waiting + this.largeSeats.waiting + this.otherSeats.waiting + this.pool.scheduler.stalled
    );
  }

  /**
   * Rejects with a `Problem` for anything that is the request's fault. The answer is good until `workspace` is released.
   * `onLarge` is called before the request joins the large work, and may throw to refuse it.
   */
  async answer(
    request: Request,
    workspace: Workspace,
    onCancel?: OnCancel,
    onLarge?: () => void,
  ): Promise<Answer> {
    const answer =
      request.body.length <= SMALL_BODY_BYTES ? await this.lanes.answer(request, onCancel) : null;
    if (answer) return answer;
    onLarge?.();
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
      request.timeoutMs / 2,
    );
  }

  sample(request: SampleRequest, workspace: Workspace, onCancel?: OnCancel): Promise<Answer> {
    return this.fanOut(
      (executor, supervisor) => answerSample(request, executor, supervisor),
      workspace,
      onCancel,
      request.timeoutMs / 2,
    );
  }

  /**
   * Runs `work` over the whole pool, once it has a seat. Work that has none after `patienceMs` is refused, which serves
   * a client better than a missed deadline.
   */
  fanOut<Result>(
    work: Work<Result>,
    workspace: Workspace,
    onCancel?: OnCancel,
    patienceMs?: number,
  ): Promise<Result> {
    const seats = workspace.bodyBytes > LARGE_BODY_BYTES ? this.largeSeats : this.otherSeats;
    return this.supervise(work, workspace, seats.claim(), onCancel, patienceMs);
  }

  /** A job takes no seat: its store lets only a few run at once, and each would wait behind a whole queue of requests. */
  runJob<Result>(work: Work<Result>, workspace: Workspace, onCancel?: OnCancel): Promise<Result> {
    return this.supervise(work, workspace, NO_SEAT, onCancel);
  }

  private async supervise<Result>(
    work: Work<Result>,
    workspace: Workspace,
    { seated, leave }: Claim,
    onCancel?: OnCancel,
    patienceMs?: number,
  ): Promise<Result> {
    const executor = new PoolExecutor(this.pool, this.pool.size, workspace, seated);
    let patience: NodeJS.Timeout | undefined;
    if (seated && patienceMs) {
      patience = setTimeout(() => executor.cancel(waitedTooLong()), patienceMs);
      void seated.then(() => clearTimeout(patience));
    }
    const started = now();
    const stop = (): void => executor.cancel(deadlineProblem());
    onCancel?.(stop);
    let timer: NodeJS.Timeout | undefined;
    let ended = false;
    const limit = (workers: number, deadline: number): void => {
      // Cancelled work runs on to its next task, and a timer would hold its memory until the deadline.
      if (ended) return;
      executor.workers = Math.min(workers, this.pool.size);
      clearTimeout(timer);
      if (deadline < Infinity) timer = setTimeout(stop, Math.max(0, deadline - now()));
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
      ended = true;
      if (!executor.idle) workspace.spoil();
      clearTimeout(timer);
      clearTimeout(patience);
      leave();
      useArena(null);
      if (now() - started > LONG_MS) this.dropScratchLater();
    }
  }

  private dropScratchLater(): void {
    clearTimeout(this.scratchTimer);
    this.scratchTimer = setTimeout(() => this.pool.drop(ALLOWANCE), LONG_MS).unref();
  }
}
