import { type Executor, type Range, splitEvenly } from '../../parallel/executor.js';
import type { Task } from '../../parallel/task.js';

/** Items that are worth a task, where each costs tens of nanoseconds. */
const GRAIN = 4096;

/** About a range a worker: for tasks that each read all the data and keep their share, or that claim work as they go. */
export function oneEach(executor: Executor, count: number, grain = GRAIN): Range[] {
  const ranges = executor.split(count, grain).length;
  return splitEvenly(count, Math.min(ranges, Math.max(executor.workers, Math.ceil(ranges / 3))));
}

/** Runs a task on each range of `oneEach`. A light, even pass gains less from more tasks than it pays to start them. */
export function mapEvenly<Input, Output>(
  executor: Executor,
  phase: string,
  task: Task<Input & Range, Output>,
  input: Input,
  count: number,
  grain = GRAIN,
): Promise<Output[]> {
  return executor.map(
    phase,
    task,
    oneEach(executor, count, grain).map((range) => ({ ...range, ...input })),
  );
}
