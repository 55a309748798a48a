/**
 * The partitioned hull, from Eyoh, "Exploiting Parallelism in n-D Convex Hull Algorithms": split the points,
 * hull each part, then hull the unions of their vertices up a fan-in tree. It pays when most points are interior.
 */
import { joinInts } from '../../base/memory.js';
import { giftWrapHull } from '../../geometry/hull/gift-wrap.js';
import { incrementalHull } from '../../geometry/hull/incremental.js';
import type { Partitioner } from '../../geometry/hull/partitioners.js';
import { type Pilot, runPilot } from '../../geometry/hull/pilot.js';
import type { RawHull } from '../../geometry/hull/raw-hull.js';
import { idsOf, sizeOf, slice } from '../../geometry/hull/selection.js';
import { sift } from '../../geometry/hull/sieve.js';
import type { Executor } from '../../parallel/executor.js';
import { type FanIn, fanIn } from '../../parallel/fan-in.js';
import { defineTask } from '../../parallel/task.js';
import type { HullJob } from './job.js';
import { splitPoints } from './split.js';

export const KERNELS = ['incremental', 'gift-wrap'] as const;
type Kernel = (typeof KERNELS)[number];

export interface PartitionOptions {
  partitions?: number;
  partitioner?: Partitioner;
  merge?: FanIn;
  kernel?: Kernel;
}

const KERNEL_HULLS = { incremental: incrementalHull, 'gift-wrap': giftWrapHull };

const hullPart = defineTask(
  'hull/part',
  ({ points, selection, limit, kernel, pilot }: HullJob & { kernel: Kernel; pilot?: Pilot }) => {
    // Unless the whole input has been sampled already, each part samples itself, which leaves no serial step here.
    const { sieve } = pilot ?? runPilot(points, selection);
    const survivors = sieve ? sift(points, selection, sieve) : idsOf(selection);
    // A part may lie wholly inside. It still hands on a point, so that every merge has two hulls.
    return KERNEL_HULLS[kernel](
      points,
      survivors.length > 0 ? survivors : idsOf(slice(selection, { start: 0, end: 1 })),
      limit,
    );
  },
);
const hullUnion = defineTask(
  'hull/union',
  ({ points, limit, kernel, halves }: HullJob & { kernel: Kernel; halves: Int32Array[] }) =>
    KERNEL_HULLS[kernel](points, joinInts(halves).sort(), limit),
);

export async function partition(
  executor: Executor,
  job: HullJob,
  options: PartitionOptions,
  pilot?: Pilot,
): Promise<RawHull> {
  const { partitioner = 'contiguous', merge = 'tree', kernel = 'incremental' } = options;
  const usual = merge === 'pipeline' ? 8 * executor.workers : Math.max(4, executor.workers);
  const count = options.partitions ?? usual;
  const parts = await splitPoints(executor, job, partitioner, count);

  const vertices = parts.map(() => 0);
  const starts = [...parts.entries()]
    .filter(([, selection]) => sizeOf(selection) > 0)
    .map(([part, selection]) => async () => {
      const hull = await executor.run('sub-hulls', hullPart, { ...job, selection, kernel, pilot });
      vertices[part] = hull.vertices.length;
      return hull;
    });
  const hull = await fanIn(merge, starts, (left, right) =>
    executor.run('merge', hullUnion, { ...job, kernel, halves: [left.vertices, right.vertices] }),
  );
  executor.count('sub-hulls', { sizes: parts.map(sizeOf), vertices });
  return hull;
}
