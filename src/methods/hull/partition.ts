/**
 * The partitioned hull, from Eyoh, "Exploiting Parallelism in n-D Convex Hull Algorithms": split the points,
 * hull each part, then hull the unions of their vertices up a fan-in tree. It pays when most points are interior.
 */

import { joinInts, sequence } from '../../base/memory.js';
import { giftWrapHull } from '../../geometry/hull/gift-wrap.js';
import { incrementalHull } from '../../geometry/hull/incremental.js';
import { mergeParcels, openParcel, type Parcel, packParcel } from '../../geometry/hull/parcel.js';
import type { Partitioner } from '../../geometry/hull/partitioners.js';
import { runPilot } from '../../geometry/hull/pilot.js';
import type { RawHull } from '../../geometry/hull/raw-hull.js';
import { idsOf, type Selection, selectionOf, sizeOf, slice } from '../../geometry/hull/selection.js';
import { sift } from '../../geometry/hull/sift.js';
import { type Points, pointCount } from '../../geometry/points.js';
import type { Executor } from '../../parallel/executor.js';
import { type FanIn, fanIn } from '../../parallel/fan-in.js';
import { defineTask } from '../../parallel/task.js';
import type { HullJob } from './job.js';
import { wrapTogether } from './lattice.js';
import { splitPoints } from './split.js';

export const KERNELS = ['incremental', 'gift-wrap'] as const;
type Kernel = (typeof KERNELS)[number];

/** The parts of a hull, two or more and none empty, ready to leave the process. */
export interface Scattered {
  parcels: Parcel[];
  dimension: number;
  limit: number;
  kernel: Kernel;
  merge: FanIn;
}

export interface Gathered {
  /** The vertices of the two hulls that are left for the last merge. */
  halves: Parcel[];
  /** How many vertices each part had. */
  vertices: number[];
  /** How many processes took part. */
  processes: number;
}

/** Other processes, which run `hullParcels` for the sub-hulls and for all merges but the last. */
export interface HullFarm {
  usualParts: number;
  reduce(scattered: Scattered): Promise<Gathered>;
}

export interface PartitionOptions {
  farm?: HullFarm;
  partitions?: number;
  partitioner?: Partitioner;
  merge?: FanIn;
  kernel?: Kernel;
}

const KERNEL_HULLS = { incremental: incrementalHull, 'gift-wrap': giftWrapHull };

const hullPart = defineTask(
  'hull/part',
  ({ points, selection, limit, kernel }: HullJob & { kernel: Kernel }) => {
    // Each part samples itself, which leaves no serial step here.
    const sieve = runPilot(points, selection);
    const survivors = sieve ? sift(points, selection, sieve) : idsOf(selection);
    // A part may lie wholly inside. It still hands on a point, so that every merge has two hulls.
    return KERNEL_HULLS[kernel](
      points,
      survivors.length > 0 ? survivors : idsOf(slice(selection, { start: 0, end: 1 })),
      limit,
    );
  },
);
const unionOf = defineTask('hull/vertices', (halves: Int32Array[]) => joinInts(halves).sort());
const hullUnion = defineTask(
  'hull/union',
  ({ points, limit, kernel, halves }: HullJob & { kernel: Kernel; halves: Int32Array[] }) =>
    KERNEL_HULLS[kernel](points, unionOf.run(halves), limit),
);

const VERTICES_TO_SHARE = 1000;

/** The last merge would leave all workers but one idle, and wrapping can be shared. */
async function wrapUnion(
  executor: Executor,
  { points, limit }: HullJob,
  halves: Int32Array[],
): Promise<RawHull> {
  const pieces = [selectionOf(await executor.run('merge', unionOf, halves))];
  const phases = { index: 'merge', explore: 'merge', grow: 'merge', collect: 'merge' };
  return wrapTogether(executor, { points, limit, pieces }, executor.workers, phases);
}

const pack = defineTask('hull/pack', ({ points, parts }: { points: Points; parts: Selection[] }) =>
  parts.map((part) => packParcel(points, idsOf(part))),
);

/** The vertices of the hull of one part, or of the union of two hulls. */
export const hullParcels = defineTask(
  'hull/parcels',
  ({ parcels, dimension, limit, kernel }: Omit<Scattered, 'merge'>): Parcel => {
    const points = parcels.map((parcel) => openParcel(parcel, dimension)).reduce(mergeParcels);
    const end = pointCount(points);
    const { vertices } =
      parcels.length === 1
        ? hullPart.run({ points, selection: { ids: null, start: 0, end }, limit, kernel })
        : KERNEL_HULLS[kernel](points, sequence(0, end), limit);
    return packParcel(points, vertices.slice().sort());
  },
);

async function farmOut(
  executor: Executor,
  { points, limit }: HullJob,
  parts: Selection[],
  { farm, merge, kernel }: { farm: HullFarm; merge: FanIn; kernel: Kernel },
): Promise<Gathered> {
  const batches = executor
    .split(parts.length, 1)
    .map(({ start, end }) => ({ points, parts: parts.slice(start, end) }));
  const parcels = (await executor.map('pack', pack, batches)).flat();
  return farm.reduce({ parcels, dimension: points.dimension, limit, kernel, merge });
}

export async function partition(
  executor: Executor,
  job: HullJob,
  options: PartitionOptions,
): Promise<RawHull> {
  const { partitioner = 'contiguous', merge = 'tree', kernel = 'incremental', farm } = options;
  const usual = merge === 'pipeline' ? 8 * executor.workers : Math.max(2, executor.workers);
  const parts = await splitPoints(
    executor,
    job,
    partitioner,
    options.partitions ?? farm?.usualParts ?? usual,
  );
  const sizes = parts.map(sizeOf);
  const filled = [...parts.keys()].filter((part) => sizes[part] > 0);
  const vertices = parts.map(() => 0);
  const unite = (halves: Int32Array[], isLast: boolean): Promise<RawHull> =>
    isLast && kernel === 'gift-wrap' && halves[0].length + halves[1].length >= VERTICES_TO_SHARE
      ? wrapUnion(executor, job, halves)
      : executor.run('merge', hullUnion, { ...job, kernel, halves });

  if (farm && filled.length > 1) {
    const gathered = await farmOut(
      executor,
      job,
      filled.map((part) => parts[part]),
      { farm, merge, kernel },
    );
    for (const [i, part] of filled.entries()) vertices[part] = gathered.vertices[i];
    executor.count('sub-hulls', { sizes, vertices, processes: gathered.processes });
    return unite(
      gathered.halves.map((half) => openParcel(half, job.points.dimension).ids),
      true,
    );
  }

  const starts = filled.map((part) => async () => {
    const hull = await executor.run('sub-hulls', hullPart, { ...job, selection: parts[part], kernel });
    vertices[part] = hull.vertices.length;
    return hull;
  });
  let merges = starts.length - 1;
  const hull = await fanIn(merge, starts, (left, right) =>
    unite([left.vertices, right.vertices], --merges === 0),
  );
  executor.count('sub-hulls', { sizes, vertices });
  return hull;
}
