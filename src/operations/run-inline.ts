/** Light work on the calling thread, for the command line and the library, which would take longer to start workers. */
import { obey } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { Problem } from '../base/problem.js';
import { type Executor, InlineExecutor } from '../parallel/executor.js';
import type { Supervisor } from './pipeline.js';

/** Gives null if the work is not light: if it says so itself, or is still going after `patienceMs`. */
export async function runInline<Result>(
  work: (executor: Executor, supervisor: Supervisor) => Promise<Result | null>,
  patienceMs: number,
): Promise<Result | null> {
  const cutOff = now() + patienceMs;
  let ownDeadline = Infinity;
  const limit = (_: number, deadline: number): void => {
    ownDeadline = deadline;
    obey({ deadline: Math.min(deadline, cutOff), flag: null });
  };
  try {
    return await work(new InlineExecutor(), { limit, onlyLight: true });
  } catch (error) {
    if (error instanceof Problem && error.code === 'deadline-exceeded' && now() < ownDeadline) return null;
    throw error;
  } finally {
    obey(null);
  }
}
