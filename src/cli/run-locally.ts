/** A request answered in this process, with no server. */
import { availableParallelism } from 'node:os';
import { obey } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import type { Answer, Supervisor } from '../operations/pipeline.js';
import { type Executor, InlineExecutor } from '../parallel/executor.js';

/** A timer cannot run longer, and this is 24 days. */
export const NO_DEADLINE_MS = 2 ** 31 - 1;

const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** Gives null if the supervisor takes only light work, and this is not. */
export type Work = (executor: Executor, supervisor: Supervisor) => Promise<Answer | null>;

export interface Manner {
  /** Whether the work may take less time than starting the workers does. */
  isSmall: boolean;
  workers: number | undefined;
  /** What the progress line calls the work; null for no such line. */
  label: string | null;
}

async function runHere(work: Work): Promise<Answer | null> {
  try {
    return await work(new InlineExecutor(), {
      limit: (_, deadline) => obey({ deadline, flag: null }),
      onlyLight: true,
    });
  } finally {
    obey(null);
  }
}

/** Keeps a line on the terminal up to date, and gives the function that wipes it. */
function showProgress(label: string, { timeline }: Executor): () => void {
  const started = now();
  const timer = setInterval(() => {
    const phases = timeline.phases();
    const tasks = phases.reduce((sum, phase) => sum + phase.tasks, 0);
    const done =
      phases.length > 0
        ? `, ${tasks} tasks done: ${phases
            .slice(-4)
            .map(({ name }) => name)
            .join(', ')}`
        : '';
    const line = `${label}: ${((now() - started) / 1000).toFixed(1)} s${done}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }, REDRAW_MS);
  return () => {
    clearInterval(timer);
    process.stderr.write(CLEAR_LINE);
  };
}

export async function runLocally(
  work: Work,
  { isSmall, workers = Infinity, label }: Manner,
): Promise<Answer> {
  const answer = isSmall ? await runHere(work) : null;
  if (answer) return answer;
  const { Service } = await import('../operations/service.js');
  const service = new Service(Math.min(workers, availableParallelism()));
  let wipe = (): void => {};
  try {
    // The workspace is never released, since the answer lies in it.
    return await service.fanOut((executor, supervisor) => {
      if (label && process.stderr.isTTY && process.env.TERM !== 'dumb') wipe = showProgress(label, executor);
      return work(executor, supervisor);
    }, service.pool.workspace());
  } finally {
    wipe();
    await service.pool.close();
  }
}
