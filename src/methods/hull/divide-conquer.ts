/** Chai's divide-and-conquer 3-D hull on the pool: runs of the sorted points are hulled apart, then merged up a tree. */
import { joinInts, sequence } from '../../base/memory.js';
import { createSurfaces, HullMerger, LEAST_RUN, type Surfaces } from '../../geometry/hull/divide-conquer.js';
import { incrementalHull } from '../../geometry/hull/incremental.js';
import { sortLexicographically } from '../../geometry/hull/partitioners.js';
import { type Orientation, PerturbedOrientation } from '../../geometry/hull/perturbed.js';
import { facetedHull, type RawHull, reduce } from '../../geometry/hull/raw-hull.js';
import { wholePolygons } from '../../geometry/hull/triangles.js';
import { type Points, pickPoints } from '../../geometry/points.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { fanIn } from '../../parallel/fan-in.js';
import { defineTask, type Task } from '../../parallel/task.js';
import { filterInterior, joinPieces, type SiftedJob } from './filter.js';
import type { HullJob } from './job.js';

/** Hulls a run of the points, or with `middle` merges the two hulls within it. */
interface Step extends Range {
  points: Points;
  surfaces: Surfaces;
  middle?: number;
}

export type StepTask = Task<Step, { added: number; removed: number }>;

/** The method's one task, over any predicate. Functions cannot cross threads, so each predicate defines its own. */
export function defineStepTask(name: string, orientationOf: (points: Points) => Orientation): StepTask {
  return defineTask(name, ({ points, surfaces, start, end, middle }: Step) => {
    const merger = new HullMerger(surfaces, orientationOf(points), start, end);
    if (middle === undefined) merger.build(start, end);
    else merger.merge(middle);
    return { added: merger.added, removed: merger.removed };
  });
}

/** Fills `surfaces` with the triangulated hull of four or more points, sorted as the task's predicate needs. */
export async function divideAndMerge(
  executor: Executor,
  task: StepTask,
  points: Points,
  surfaces: Surfaces,
): Promise<void> {
  const step = async (
    phase: string,
    run: Omit<Step, 'points' | 'surfaces'>,
    totals: Record<string, number>,
  ): Promise<Range> => {
    const { added, removed } = await executor.run(phase, task, { ...run, points, surfaces });
    totals.bandFaces += added;
    totals.internalFaces += removed;
    executor.count(phase, totals);
    return run;
  };
  const [withinRuns, acrossRuns] = [0, 1].map(() => ({ bandFaces: 0, internalFaces: 0 }));
  const runs = executor.split(surfaces.leaving.length, 64 * LEAST_RUN);
  await fanIn(
    'tree',
    runs.map((run) => () => step('sub-hulls', run, withinRuns)),
    (left, right) => step('merge', { start: left.start, middle: right.start, end: right.end }, acrossRuns),
  );
}

interface Sorted {
  cloud: Points;
  ids: Int32Array;
  surfaces: Surfaces;
}

/** Flat input has no solid to divide: it is a hull in fewer dimensions, and is finished here. */
const sort = defineTask('hull/sort', (job: SiftedJob): Sorted | RawHull => {
  const candidates = joinPieces(job);
  const { cloud, ids } = reduce(job.points, candidates);
  if (cloud.dimension < 3) return incrementalHull(job.points, candidates, job.limit);
  const order = sortLexicographically(cloud, sequence(0, ids.length));
  return {
    cloud: pickPoints(cloud, order),
    ids: joinInts([order.map((point) => ids[point])]),
    surfaces: createSurfaces(ids.length),
  };
});
const step = defineStepTask('hull/divide', ({ coordinates }) => new PerturbedOrientation(coordinates));
const collect = defineTask('hull/polygons', (sorted: Sorted) =>
  facetedHull(sorted, wholePolygons(sorted.cloud, sorted.surfaces)),
);

export async function divideConquer(executor: Executor, job: HullJob): Promise<RawHull> {
  const sorted = await executor.run('sort', sort, await filterInterior(executor, job));
  if (!('surfaces' in sorted)) return sorted;
  await divideAndMerge(executor, step, sorted.cloud, sorted.surfaces);
  return executor.run('collect', collect, sorted);
}
