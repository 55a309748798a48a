/**
 * The partitioned hull, from Eyoh, "Exploiting Parallelism in n-D Convex Hull Algorithms": split the points,
 * hull each part, then hull the unions of their vertices up a fan-in tree. It pays when most points are interior.
 */
import { joinInts } from '../../base/memory.js';
import { giftWrapHull } from '../../geometry/hull/gift-wrap.js';
import { incrementalHull } from '../../geometry/hull/incremental.js';
import type { Partitioner } from '../../geometry/hull/partitioners.js';
import { dropInterior } from '../../geometry/hull/pilot.js';
import type { RawHull } from '../../geometry/hull/raw-hull.js';
import { sizeOf } from '../../geometry/hull/selection.js';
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

/** By default a part is a short task whose points fit in a core's cache. */
const POINTS_A_PART = 2 ** 17;

const KERNEL_HULLS = { incremental: incrementalHull, 'gift-wrap': giftWrapHull };

const hullPart = defineTask(
  'hull/part',
  ({ points, selection, limit, kernel }: HullJob & { kernel: Kernel }) =>
    KERNEL_HULLS[kernel](points, dropInterior(points, selection), limit),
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
): Promise<RawHull> {
  const { partitioner = 'contiguous', merge = 'tree', kernel = 'incremental' } = options;
  const least = merge === 'pipeline' ? 8 * executor.workers : Math.max(2, executor.workers);
  const count = options.partitions ?? Math.max(least, Math.ceil(sizeOf(job.selection) / POINTS_A_PART));
  const parts = await splitPoints(executor, job, partitioner, count);

  const vertices = parts.map(() => 0);
  const starts = [...parts.entries()]
    .filter(([, selection]) => sizeOf(selection) > 0)
    .map(([part, selection]) => async () => {
      const hull = await executor.run('sub-hulls', hullPart, { ...job, selection, kernel });
      vertices[part] = hull.vertices.length;
      return hull;
    });
  const hull = await fanIn(merge, starts, (left, right) =>
    executor.run('merge', hullUnion, { ...job, kernel, halves: [left.vertices, right.vertices] }),
  );
  executor.count('sub-hulls', { sizes: parts.map(sizeOf), vertices });
  return hull;
}
