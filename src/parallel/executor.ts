import { checkpoint } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import type { Task } from './task.js';
import { type Counts, Timeline } from './timeline.js';

/** The items from `start` up to `end`. */
export interface Range {
  start: number;
  end: number;
}

/** `parts` consecutive ranges of near-equal size that cover `count` items. */
export function splitEvenly(count: number, parts: number): Range[] {
  const ranges: Range[] = [];
  for (let part = 0; part < parts; part++) {
    ranges.push({ start: Math.floor((count * part) / parts), end: Math.floor((count * (part + 1)) / parts) });
  }
  return ranges;
}

/**
 * Runs one request's tasks and times them by phase. A method is an async function over an executor. On the pool
 * that function runs on the event loop, so it only joins tasks: every pass over the data is a task, and no
 * task waits for another to start.
 */
export abstract class Executor {
  readonly timeline = new Timeline();

  /** @param workers The most tasks that run at once. */
  constructor(public workers: number) {}

  abstract run<Input, Output>(phase: string, task: Task<Input, Output>, input: Input): Promise<Output>;

  map<Input, Output>(phase: string, task: Task<Input, Output>, inputs: readonly Input[]): Promise<Output[]> {
    return Promise.all(inputs.map((input) => this.run(phase, task, input)));
  }

  /** Ranges over `count` items: a few for each worker, to even the load, but at least one and none much under `grain`. */
  split(count: number, grain: number): Range[] {
    const most = this.workers === 1 ? 1 : 3 * this.workers;
    const parts = Math.max(1, Math.min(most, Math.floor(count / grain)));
    return splitEvenly(count, parts > this.workers ? parts - (parts % this.workers) : parts);
  }

  /** Runs a task on each range of `split`. */
  mapRanges<Input, Output>(
    phase: string,
    task: Task<Input & Range, Output>,
    input: Input,
    count: number,
    grain: number,
  ): Promise<Output[]> {
    return this.map(
      phase,
      task,
      this.split(count, grain).map(({ start, end }) => ({ start, end, ...input })),
    );
  }

  /** Reports figures beside a phase's timing. */
  count(phase: string, counts: Counts): void {
    this.timeline.count(phase, counts);
  }
}

/** Runs each task at once, on the calling thread. */
export class InlineExecutor extends Executor {
  /** @param worker This thread's number in the trace. */
  constructor(private readonly worker = 0) {
    super(1);
  }

  async run<Input, Output>(phase: string, task: Task<Input, Output>, input: Input): Promise<Output> {
    checkpoint();
    const start = now();
    const output = task.run(input);
    this.timeline.record(phase, this.worker, start, now());
    return output;
  }
}
