/** Chooses a method from what a sample shows. The thresholds come from the hull rows of the benchmark. */
import { hasCrowdedFacet } from '../../geometry/hull/gift-wrap.js';
import type { Pilot } from '../../geometry/hull/pilot.js';
import { idsOf, sizeOf } from '../../geometry/hull/selection.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { samplePoints } from './filter.js';
import type { HullJob } from './job.js';

/** Below this, a triangulated boundary is at most a small multiple of the true one. */
const CUBES_EXPLODE = 6;

/** Exploring does up to three times the work of inserting, and shares it evenly. */
const EXPLORERS_TO_WIN = 4;
const POINTS_TO_PARTITION = 2 ** 17;

const probe = defineTask('hull/probe', ({ points, selection }: HullJob) =>
  hasCrowdedFacet(points, idsOf(selection)),
);

export async function chooseMethod(
  executor: Executor,
  job: HullJob,
): Promise<{ method: 'incremental' | 'lattice' | 'partition'; pilot: Pilot }> {
  const { dimension } = job.points;
  const pilot = await samplePoints(executor, job);
  if (dimension >= CUBES_EXPLODE && (await executor.run('pilot', probe, job)))
    return { method: 'lattice', pilot };

  if (dimension >= 5 && executor.workers >= EXPLORERS_TO_WIN && sizeOf(job.selection) >= 1000)
    return { method: 'lattice', pilot };
  const mostlyInterior =
    pilot.sieve !== null && dimension === 3 && sizeOf(job.selection) >= POINTS_TO_PARTITION;
  return { method: mostlyInterior && executor.workers > 1 ? 'partition' : 'incremental', pilot };
}
