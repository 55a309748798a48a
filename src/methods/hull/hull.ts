import { checkResultSize } from '../../base/problem.js';
import { hasTooManyFacets } from '../../geometry/hull/facet-estimate.js';
import type { RawHull } from '../../geometry/hull/raw-hull.js';
import { idsOf, sizeOf } from '../../geometry/hull/selection.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { chooseMethod } from './auto.js';
import { type Answer, canonicalAnswer } from './canonical.js';
import { divideConquer } from './divide-conquer.js';
import { grid } from './grid.js';
import { incremental } from './incremental.js';
import type { HullJob } from './job.js';
import { giftWrap, lattice } from './lattice.js';
import { type PartitionOptions, partition } from './partition.js';

export const HULL_METHODS = [
  'incremental',
  'gift-wrap',
  'partition',
  'lattice',
  'grid',
  'divide-conquer',
] as const;
export type HullMethod = (typeof HULL_METHODS)[number];

/** The methods that work in one dimension only. */
export const ONLY_DIMENSION: Partial<Record<string, number>> = { grid: 2, 'divide-conquer': 3 };

export interface HullChoices extends PartitionOptions {
  method?: HullMethod | 'auto';
  tolerance?: number;
  include?: readonly string[];
}

const BY_NAME: Record<
  Exclude<HullMethod, 'partition'>,
  (executor: Executor, job: HullJob) => Promise<RawHull>
> = {
  incremental,
  'gift-wrap': giftWrap,
  lattice,
  grid,
  'divide-conquer': divideConquer,
};

/** In fewer dimensions facets come fast enough to be counted. With fewer points there cannot be many. */
function mayExplode({ points: { dimension }, selection }: HullJob): boolean {
  return dimension >= 7 && sizeOf(selection) > 2 * dimension;
}

const refuseExplosion = defineTask('hull/estimate', ({ points, selection, limit }: HullJob) => {
  if (hasTooManyFacets(points, idsOf(selection), limit)) checkResultSize(Infinity, limit, 'facets');
});

export async function convexHull(
  executor: Executor,
  job: HullJob,
  choices: HullChoices,
): Promise<Answer & { method: HullMethod }> {
  const { method: asked = 'auto' } = choices;
  if (mayExplode(job)) await executor.run('estimate', refuseExplosion, job);
  const method = asked === 'auto' ? await chooseMethod(executor, job) : asked;
  const raw = await (method === 'partition'
    ? partition(executor, job, choices)
    : BY_NAME[method](executor, job));
  return { method, ...(await canonicalAnswer(executor, job, raw, choices)) };
}
