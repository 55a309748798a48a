/** Chooses a method from what a sample shows. The thresholds come from the hull rows of the benchmark. */
import { hasCrowdedFacet } from '../../geometry/hull/gift-wrap.js';
import type { Pilot } from '../../geometry/hull/pilot.js';
import { idsOf } from '../../geometry/hull/selection.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { samplePoints } from './filter.js';
import type { HullJob } from './job.js';

/** Below this, a triangulated boundary is at most a small multiple of the true one. */
const CUBES_EXPLODE = 6;

const probe = defineTask('hull/probe', ({ points, selection }: HullJob) =>
  hasCrowdedFacet(points, idsOf(selection)),
);

export async function chooseMethod(
  executor: Executor,
  job: HullJob,
): Promise<{ method: 'incremental' | 'lattice' | 'grid'; pilot: Pilot }> {
  const { dimension } = job.points;
  const pilot = await samplePoints(executor, job);
  if (dimension >= CUBES_EXPLODE && (await executor.run('pilot', probe, job)))
    return { method: 'lattice', pilot };
  // With nothing to filter, a planar hull is a sort, and only the grid method sorts in parallel.
  if (dimension === 2 && executor.workers > 1 && (pilot.extremeShare ?? 0) > 0.9)
    return { method: 'grid', pilot };
  return { method: 'incremental', pilot };
}
