/** Chooses a method from what a sample shows. The thresholds come from the hull rows of the benchmark. */
import { probeFacets } from '../../geometry/hull/gift-wrap.js';
import { hasInterior } from '../../geometry/hull/pilot.js';
import { idsOf, sizeOf } from '../../geometry/hull/selection.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import type { HullJob } from './job.js';

/** Below this, a triangulated boundary is at most a small multiple of the true one. */
const CUBES_EXPLODE = 6;

/** Exploring does five to six times the work of inserting, so it needs this many workers to win. */
const WORKERS_TO_EXPLORE = 12;
const POINTS_TO_EXPLORE = 1000;
const POINTS_TO_PARTITION = 2 ** 17;

const probe = defineTask('hull/probe', ({ points, selection }: HullJob) =>
  probeFacets(points, idsOf(selection)),
);
const glance = defineTask('hull/glance', ({ points, selection }: HullJob) => hasInterior(points, selection));

export async function chooseMethod(
  executor: Executor,
  job: HullJob,
): Promise<'incremental' | 'lattice' | 'gift-wrap' | 'partition'> {
  const { dimension } = job.points;
  const size = sizeOf(job.selection);
  if (dimension >= CUBES_EXPLODE) {
    const { mostOnFacet, distinct } = await executor.run('pilot', probe, job);
    // A few huge facets share most of their faces, which every explorer would have to find for itself.
    if (mostOnFacet >= 2 * dimension) return 4 * mostOnFacet >= distinct ? 'gift-wrap' : 'lattice';
  }
  if (dimension >= 5) {
    return executor.workers >= WORKERS_TO_EXPLORE && size >= POINTS_TO_EXPLORE ? 'lattice' : 'incremental';
  }
  // The merge hulls each part's vertices again, which is cheap only if they are few.
  const splits = executor.workers > 1 && size >= POINTS_TO_PARTITION;
  return splits && (await executor.run('pilot', glance, job)) ? 'partition' : 'incremental';
}
