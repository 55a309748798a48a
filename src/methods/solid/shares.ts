import { type Executor, type Range, splitEvenly } from '../../parallel/executor.js';

/** Items that are worth a task, where each costs tens of nanoseconds. */
export const GRAIN = 4096;

/** About a range a worker: for tasks that each read all the data and keep their share, or that claim work as they go. */
export function oneEach(executor: Executor, count: number, grain = GRAIN): Range[] {
  const ranges = executor.split(count, grain).length;
  return splitEvenly(count, Math.min(ranges, Math.max(executor.workers, Math.ceil(ranges / 3))));
}

/** Calls `work` on each number below `count` that this task is first to claim. Any one task can finish alone. */
export function claimEach(claimed: Int32Array, count: number, work: (item: number) => void): void {
  for (let item = Atomics.add(claimed, 0, 1); item < count; item = Atomics.add(claimed, 0, 1)) work(item);
}
