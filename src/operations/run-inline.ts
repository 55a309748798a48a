/** Light work on the calling thread, where sharing it among workers would take longer than doing it. */
import { obey } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { type Arena, createArena } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import { type Executor, InlineExecutor } from '../parallel/executor.js';
import type { Supervisor } from './pipeline.js';

const ARENA_BYTES = 2 ** 25;

let arena: Arena | undefined;

/** This thread's own, for one piece of light work after another. Each wipes it when it ends. Unshared, its arrays fill and copy natively. */
export function lightArena(): Arena {
  arena ??= createArena(ARENA_BYTES, false);
  return arena;
}

/** Inline work runs wholly in promise callbacks, and Node runs the last of those before the next tick. */
function otherBranches(): Promise<void> {
  return new Promise((resolve) => process.nextTick(resolve));
}

/**
 * Gives null if the work is not light: if it says so itself, or is still going after `patienceMs`. However it ends,
 * no branch of the work is left running, so its memory can be used again. `worker` is this thread's number in the trace.
 */
export async function runInline<Result>(
  work: (executor: Executor, supervisor: Supervisor) => Promise<Result | null>,
  patienceMs: number,
  worker = 0,
): Promise<Result | null> {
  const cutOff = now() + patienceMs;
  let ownDeadline = Infinity;
  const limit = (_: number, deadline: number): void => {
    ownDeadline = deadline;
    obey({ deadline: Math.min(deadline, cutOff), flag: null });
  };
  try {
    const result = await work(new InlineExecutor(worker), { limit, onlyLight: true });
    if (result === null) await otherBranches();
    return result;
  } catch (error) {
    await otherBranches();
    if (error instanceof Problem && error.code === 'deadline-exceeded' && now() < ownDeadline) return null;
    throw error;
  } finally {
    obey(null);
  }
}
