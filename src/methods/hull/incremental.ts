import { incrementalHull } from '../../geometry/hull/incremental.js';
import type { RawHull } from '../../geometry/hull/raw-hull.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { filterInterior, joinPieces, type SiftedJob } from './filter.js';
import type { HullJob } from './job.js';

const insert = defineTask('hull/insert', (job: SiftedJob) =>
  incrementalHull(job.points, joinPieces(job), job.limit),
);

/** The sequential kernel, behind the parallel filter. */
export async function incremental(executor: Executor, job: HullJob): Promise<RawHull> {
  return executor.run('insert', insert, await filterInterior(executor, job));
}
