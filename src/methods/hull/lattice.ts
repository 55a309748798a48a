/**
 * Lattice exploration, from Eyoh, "Exploiting Parallelism in n-D Convex Hull Algorithms": every worker wraps
 * open ridges from one shared frontier. The cost follows the number of true faces, however degenerate the input.
 */
import { now } from '../../base/clock.js';
import { enlarge, facetCount, isFinished, isFull } from '../../geometry/hull/frontier.js';
import { explore, prepareWrapping, type Wrapping, wrappedHull } from '../../geometry/hull/gift-wrap.js';
import type { RawHull } from '../../geometry/hull/raw-hull.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { filterInterior, joinPieces, type SiftedJob } from './filter.js';
import type { HullJob } from './job.js';

/** An explorer hands its worker back this often, so that other requests get their turn. */
const SLICE_MS = 40;

const index = defineTask('hull/index', (job: SiftedJob) =>
  prepareWrapping(job.points, joinPieces(job), job.limit),
);
const exploreTask = defineTask(
  'hull/explore',
  ({ wrapping, seed }: { wrapping: Wrapping; seed: number | null }) =>
    explore(wrapping, seed, now() + SLICE_MS),
);
const grow = defineTask('hull/grow', enlarge);
const collect = defineTask('hull/collect', wrappedHull);

async function wrap(executor: Executor, job: HullJob, phase: string, explorers: number): Promise<RawHull> {
  const wrapping = await executor.run('index', index, await filterInterior(executor, job));
  if (!('frontier' in wrapping)) return wrapping;
  const rotations: number[] = new Array(explorers).fill(0);
  const keepExploring = async (explorer: number): Promise<void> => {
    let seed: number | null = explorer;
    do {
      const done: number = await executor.run(phase, exploreTask, { wrapping, seed });
      rotations[explorer] += done;
      seed = null;
    } while (!isFull(wrapping.frontier) && !isFinished(wrapping.frontier));
  };
  for (;;) {
    await Promise.all([...rotations.keys()].map(keepExploring));
    if (!isFull(wrapping.frontier)) break;
    wrapping.frontier = await executor.run('grow', grow, wrapping.frontier);
  }
  executor.count(phase, { facets: facetCount(wrapping.frontier), rotations });
  return executor.run('collect', collect, wrapping);
}

export function lattice(executor: Executor, job: HullJob): Promise<RawHull> {
  return wrap(executor, job, 'explore', executor.workers);
}

/** The same walk with one explorer. */
export function giftWrap(executor: Executor, job: HullJob): Promise<RawHull> {
  return wrap(executor, job, 'wrap', 1);
}
