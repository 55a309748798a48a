import { threadId } from 'node:worker_threads';
import { useGauge } from '../base/progress.js';
import { Executor } from './executor.js';
import { defineTask, findTask, type Task } from './task.js';
import type { Counts } from './timeline.js';

/** One a thread. Threads that share one only blur the reading. */
const GAUGES = 256;

const watched = defineTask(
  'watched',
  async ({ task, input, gauges }: { task: string; input: unknown; gauges: Float32Array }) => {
    const gauge = gauges.subarray(threadId % GAUGES);
    useGauge(gauge);
    try {
      return await findTask(task).run(input);
    } finally {
      useGauge(null);
      gauge[0] = 0;
    }
  },
);

/** Work counted in tasks. */
export class Tally {
  /** The finished share of each running task, which its thread writes. */
  readonly gauges = new Float32Array(new SharedArrayBuffer(4 * GAUGES));
  begun = 0;
  ended = 0;

  get done(): number {
    return this.gauges.reduce((sum, share) => sum + share, this.ended);
  }
}

/** Hands its tasks to another executor, which also times them, and keeps a tally of them. */
export class WatchedExecutor extends Executor {
  constructor(
    private readonly inner: Executor,
    private readonly tally: Tally,
  ) {
    super(inner.workers);
  }

  async run<Input, Output>(phase: string, task: Task<Input, Output>, input: Input): Promise<Output> {
    const { inner, tally } = this;
    tally.begun++;
    const output = await inner.run(phase, watched, { task: task.name, input, gauges: tally.gauges });
    tally.ended++;
    return output as Output;
  }

  override count(phase: string, counts: Counts): void {
    this.inner.count(phase, counts);
  }
}
