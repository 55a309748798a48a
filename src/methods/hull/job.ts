import { boundsOfSelection, type Selection, sizeOf, slice } from '../../geometry/hull/selection.js';
import { joinBounds, type Points } from '../../geometry/points.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

/** What every hull method is given. */
export interface HullJob {
  points: Points;
  /** Never empty. */
  selection: Selection;
  /** The most facets, faces or simplices to hold, above three dimensions. */
  limit: number;
}

/** A pass over fewer points than this is not worth a task. */
export const POINTS_A_TASK = 2 ** 15;

/** The job cut into stretches of its points, for one pass on all workers. */
export function stretchesOf(executor: Executor, job: HullJob): HullJob[] {
  return executor
    .split(sizeOf(job.selection), POINTS_A_TASK)
    .map((range) => ({ ...job, selection: slice(job.selection, range) }));
}

const bounds = defineTask('hull/bounds', ({ points, selection }: HullJob) =>
  boundsOfSelection(points, selection),
);

export async function findBounds(executor: Executor, job: HullJob): Promise<number[]> {
  return joinBounds(await executor.map('bounds', bounds, stretchesOf(executor, job)));
}
