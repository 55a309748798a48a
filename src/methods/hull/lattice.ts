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

/** The name under which each step is timed. */
type Phases = Record<'index' | 'explore' | 'grow' | 'collect', string>;
const PHASES: Phases = { index: 'index', explore: 'explore', grow: 'grow', collect: 'collect' };

/** Wraps the job's points with `explorers` workers. */
export async function wrapTogether(
  executor: Executor,
  job: SiftedJob,
  explorers: number,
  phases: Phases,
): Promise<RawHull> {
  const wrapping = await executor.run(phases.index, index, job);
  if (!('frontier' in wrapping)) return wrapping;
  const rotations: number[] = new Array(explorers).fill(0);
  const keepExploring = async (explorer: number): Promise<void> => {
    let seed: number | null = explorer;
    do {
      const done: number = await executor.run(phases.explore, exploreTask, { wrapping, seed });
      rotations[explorer] += done;
      seed = null;
    } while (!isFull(wrapping.frontier) && !isFinished(wrapping.frontier));
  };
  for (;;) {
    await Promise.all([...rotations.keys()].map(keepExploring));
    if (!isFull(wrapping.frontier)) break;
    wrapping.frontier = await executor.run(phases.grow, grow, wrapping.frontier);
  }
  executor.count(phases.explore, { facets: facetCount(wrapping.frontier), rotations });
  return executor.run(phases.collect, collect, wrapping);
}

export async function lattice(executor: Executor, job: HullJob): Promise<RawHull> {
  return wrapTogether(executor, await filterInterior(executor, job), executor.workers, PHASES);
}

/** The same walk with one explorer. */
export async function giftWrap(executor: Executor, job: HullJob): Promise<RawHull> {
  return wrapTogether(executor, await filterInterior(executor, job), 1, { ...PHASES, explore: 'wrap' });
}
