/** Chooses a method from what a sample shows. The thresholds come from the hull rows of the benchmark. */
import { probeFacets } from '../../geometry/hull/gift-wrap.js';
import type { Pilot } from '../../geometry/hull/pilot.js';
import { idsOf, sizeOf } from '../../geometry/hull/selection.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { samplePoints } from './filter.js';
import type { HullJob } from './job.js';

/** Below this, a triangulated boundary is at most a small multiple of the true one. */
const CUBES_EXPLODE = 6;

/** Exploring and partitioning do two to three times the work of inserting, so they need this many workers to win. */
const ENOUGH_WORKERS = 4;
const POINTS_TO_EXPLORE = 1000;
const POINTS_TO_PARTITION = 2 ** 17;

const probe = defineTask('hull/probe', ({ points, selection }: HullJob) =>
  probeFacets(points, idsOf(selection)),
);

export async function chooseMethod(
  executor: Executor,
  job: HullJob,
): Promise<{ method: 'incremental' | 'lattice' | 'gift-wrap' | 'partition'; pilot: Pilot }> {
  const { dimension } = job.points;
  const pilot = await samplePoints(executor, job);
  if (dimension >= CUBES_EXPLODE) {
    const { mostOnFacet, distinct } = await executor.run('pilot', probe, job);
    // A few huge facets share most of their faces, which every explorer would have to find for itself.
    if (mostOnFacet >= 2 * dimension)
      return { method: 4 * mostOnFacet >= distinct ? 'gift-wrap' : 'lattice', pilot };
  }

  if (executor.workers >= ENOUGH_WORKERS) {
    if (dimension >= 5 && sizeOf(job.selection) >= POINTS_TO_EXPLORE) return { method: 'lattice', pilot };
    const mostlyInterior = pilot.sieve !== null && sizeOf(job.selection) >= POINTS_TO_PARTITION;
    if (dimension >= 3 && mostlyInterior) return { method: 'partition', pilot };
  }
  return { method: 'incremental', pilot };
}
