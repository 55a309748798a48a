/**
 * Hristescu's planar triangulation for coarse-grained machines. A sample sort cuts the points into p slabs; each is
 * hulled and triangulated in one scan; the tangents between all pairs of slabs pick out 2(p - 1) funnels; and these
 * are filled. It costs a sort and p squared searches, and its triangles are long and thin.
 */
import { ListsBuilder } from '../../base/lists.js';
import { unzeroedInts } from '../../base/memory.js';
import { Random } from '../../base/random.js';
import {
  type Funnels,
  labelSteps,
  mergeWalls,
  type Steps,
  sortSteps,
  stepOrder,
  traceFunnels,
} from '../../geometry/funnel/funnels.js';
import { OUTWARD, scanSlab } from '../../geometry/funnel/slab.js';
import { type Side, significantTangent, type Tangent } from '../../geometry/funnel/tangents.js';
import type { Points } from '../../geometry/points.js';
import { consecutiveRanges } from '../../parallel/buckets.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { groupBuckets, sampleSort } from '../sample-sort.js';
import type { RawTriangulation } from './canonical.js';

export const FUNNEL_MERGES = ['local', 'global-sort'] as const;
export type FunnelMerge = (typeof FUNNEL_MERGES)[number];

const STEPS_A_TASK = 1024;
const OVERSAMPLING = 32;

const scan = defineTask(
  'funnel/scan',
  ({ xy, corners, slabs }: { xy: Float64Array; corners: Int32Array; slabs: Range[] }) =>
    slabs.map(({ start, end }) => scanSlab(xy, corners, start, end)),
);

const joinChains = defineTask('funnel/chains', ({ xy, hulls }: { xy: Float64Array; hulls: Int32Array[][] }) =>
  OUTWARD.map((outward, k): Side => {
    const chains = new ListsBuilder();
    for (const hull of hulls) chains.add(hull[k]);
    return { xy, chains: chains.share(), outward };
  }),
);

const findTangents = defineTask('funnel/tangents', ({ side, start, end }: Range & { side: Side }) =>
  Array.from({ length: end - start }, (_, i) => significantTangent(side, start + i + 1)),
);

const trace = defineTask('funnel/trace', ({ sides, tangents }: { sides: Side[]; tangents: Tangent[][] }) =>
  traceFunnels(sides, tangents),
);

const merge = defineTask('funnel/merge', ({ funnels, start, end }: Range & { funnels: Funnels }) => {
  for (let funnel = start; funnel < end; funnel++) mergeWalls(funnels, funnel);
});

const label = defineTask('funnel/label', ({ funnels, buckets }: { funnels: Funnels; buckets: number }) => {
  const labels = labelSteps(funnels);
  const random = new Random(0);
  const sample = Array.from(
    { length: OVERSAMPLING * buckets },
    () => labels.steps[random.below(labels.steps.length)],
  );
  sample.sort(stepOrder(funnels, labels.wallOf));
  return { labels, splitters: sample.filter((_, i) => i > 0 && i % OVERSAMPLING === 0) };
});

const sort = defineTask(
  'funnel/sort',
  (input: { funnels: Funnels; labels: Steps; low: number; high: number }) =>
    sortSteps(input.funnels, input.labels, input.low, input.high),
);

/** One sample sort of the steps of all funnels, which shares the work evenly however unequal the funnels are. */
async function fillBySorting(executor: Executor, funnels: Funnels): Promise<void> {
  if (funnels.corners.length === 0) return;
  const buckets = executor.split(funnels.corners.length / 3, STEPS_A_TASK).length;
  const { labels, splitters } = await executor.run('global-sort', label, { funnels, buckets });
  const shares = [-1, ...splitters].map((low, k) => ({ funnels, labels, low, high: splitters[k] ?? -1 }));
  executor.count('global-sort', { sizes: await executor.map('global-sort', sort, shares) });
}

export async function funnelTriangulation(
  executor: Executor,
  points: Points,
  partitions: number,
  funnelMerge: FunnelMerge,
): Promise<RawTriangulation> {
  const {
    coordinates: xy,
    sites,
    duplicateOf,
    sizes,
  } = await sampleSort(executor, 'sort', points, partitions);
  executor.count('sort', { sizes });
  const slabs = consecutiveRanges(sizes.filter((size) => size > 0));
  const corners = unzeroedInts(6 * sites.length);
  const groups = groupBuckets(executor, slabs.length).map(({ start, end }) => ({
    xy,
    corners,
    slabs: slabs.slice(start, end),
  }));
  const hulls = (await executor.map('slabs', scan, groups)).flat();

  const sides = await executor.run('tangents', joinChains, { xy, hulls });
  const tangents = await Promise.all(
    sides.map(async (side) =>
      (await executor.mapRanges('tangents', findTangents, { side }, slabs.length - 1, 16)).flat(),
    ),
  );
  executor.count('tangents', { tangents: slabs.length * (slabs.length - 1) });

  const funnels = await executor.run('funnels', trace, { sides, tangents });
  executor.count('funnels', { funnels: funnels.outwards.length, triangles: funnels.corners.length / 3 });
  if (funnelMerge === 'global-sort') await fillBySorting(executor, funnels);
  else await executor.mapRanges('local-merge', merge, { funnels }, funnels.outwards.length, 4);
  return { dimension: 2, affineDimension: null, parts: [corners, funnels.corners], sites, duplicateOf };
}
