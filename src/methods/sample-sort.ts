/**
 * Sorts points lexicographically on all workers, and drops repeats. Splitters from a seeded sample cut the order into
 * buckets, which are sorted side by side. The buckets depend on their number, and not on that of the workers.
 */
import { copyBytes, unzeroedFloats, unzeroedInts } from '../base/memory.js';
import { Random } from '../base/random.js';
import { sortByKey } from '../base/sort.js';
import { comparePoints, copyPoints, type Points, pointCount, presentIds } from '../geometry/points.js';
import { consecutiveRanges, layOutBuckets } from '../parallel/buckets.js';
import { type Executor, type Range, splitEvenly } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';

const OVERSAMPLING = 64;
const POINTS_A_TASK = 8192;
const GROUPS_A_WORKER = 8;

/** The distinct points, in order. */
export interface SortedPoints extends Points {
  /** Each one's lowest index in the input. */
  sites: Int32Array;
  /** For each input point, the lowest index of an equal point before it, or -1. */
  duplicateOf: Int32Array;
  /** How many of them each bucket holds. */
  sizes: number[];
}

interface Sorting {
  points: Points;
  /** Until the points are dealt, it holds their buckets. */
  duplicateOf: Int32Array;
  order: Int32Array;
  /** Until the points are gathered, it holds their keys. */
  sorted: Float64Array;
}

const chooseSplitters = defineTask(
  'sample-sort/splitters',
  ({ points, buckets }: { points: Points; buckets: number }) => {
    const count = pointCount(points);
    const random = new Random(0);
    const drawn = OVERSAMPLING * buckets;
    const sample =
      count <= drawn
        ? presentIds(points)
        : new Int32Array(drawn)
            .map(() => random.below(count))
            .filter((id) => !Number.isNaN(points.coordinates[points.dimension * id]));
    sample.sort((a, b) => comparePoints(points, a, b));
    return new Int32Array(sample.length > 0 ? buckets - 1 : 0).map(
      (_, k) => sample[Math.floor(((k + 1) * sample.length) / buckets)],
    );
  },
);

const count = defineTask(
  'sample-sort/count',
  ({
    points,
    duplicateOf,
    splitters,
    start,
    end,
  }: Pick<Sorting, 'points' | 'duplicateOf'> & Range & { splitters: Int32Array }) => {
    const { coordinates, dimension } = points;
    // Padded to a power of two, so that the search takes the same steps for every point, and does not branch.
    const keys = new Float64Array(1 << (32 - Math.clz32(splitters.length))).fill(Infinity);
    keys.set(Array.from(splitters, (id) => coordinates[dimension * id]));
    const counts = new Int32Array(splitters.length + 1);
    for (let i = start; i < end; i++) {
      const x = coordinates[dimension * i];
      duplicateOf[i] = -1;
      if (Number.isNaN(x)) continue;
      let low = 0;
      for (let step = keys.length >> 1; step > 0; step >>= 1) {
        const middle = low + step - 1;
        if (x === keys[middle]) low += comparePoints(points, i, splitters[middle]) < 0 ? 0 : step;
        low += step & -+(x > keys[middle]);
      }
      duplicateOf[i] = low;
      counts[low]++;
    }
    return counts;
  },
);

const deal = defineTask(
  'sample-sort/deal',
  ({ duplicateOf, order, cursors, start, end }: Sorting & Range & { cursors: Int32Array }) => {
    for (let i = start; i < end; i++) {
      if (duplicateOf[i] >= 0) order[cursors[duplicateOf[i]]++] = i;
      duplicateOf[i] = -1;
    }
  },
);

/** Sorts each bucket, moves its distinct points to its front, and gives their range. */
const sort = defineTask(
  'sample-sort/sort',
  ({ points, duplicateOf, order, sorted, buckets }: Sorting & { buckets: Range[] }) => {
    const { coordinates, dimension } = points;
    const compare = (a: number, b: number): number => comparePoints(points, a, b);
    return buckets.map(({ start, end }) => {
      const items = order.subarray(start, end);
      const keys = sorted.subarray(start, end);
      for (let i = 0; i < items.length; i++) keys[i] = coordinates[dimension * items[i]];
      sortByKey(keys, items, compare);
      let kept = Math.min(1, items.length);
      for (let i = 1; i < items.length; i++) {
        if (keys[i] === keys[i - 1] && compare(items[i], items[kept - 1]) === 0)
          duplicateOf[items[i]] = items[kept - 1];
        else items[kept++] = items[i];
      }
      return { start, end: start + kept };
    });
  },
);

const gather = defineTask(
  'sample-sort/gather',
  (input: Sorting & { buckets: Range[]; first: number; sites: Int32Array }) => {
    const { points, order, sites, sorted } = input;
    let to = input.first;
    for (const { start, end } of input.buckets) {
      const ids = order.subarray(start, end);
      copyBytes(ids, sites, to * sites.BYTES_PER_ELEMENT);
      copyPoints(points, ids, sorted.subarray(points.dimension * to));
      to += ids.length;
    }
  },
);

/** Shares buckets out among tasks. A few each get their own, since tasks of one and of two would end far apart. */
export function groupBuckets({ workers }: Executor, buckets: number): Range[] {
  return splitEvenly(buckets, workers === 1 ? 1 : Math.min(buckets, GROUPS_A_WORKER * workers));
}

export async function sampleSort(
  executor: Executor,
  phase: string,
  { coordinates, dimension }: Points,
  buckets: number,
): Promise<SortedPoints> {
  const points = { coordinates, dimension };
  const duplicateOf = unzeroedInts(pointCount(points));
  const splitters = await executor.run(phase, chooseSplitters, { points, buckets });
  const ranges = executor.split(duplicateOf.length, POINTS_A_TASK);
  const dealt = layOutBuckets(
    await executor.map(
      phase,
      count,
      ranges.map((range) => ({ ...range, points, duplicateOf, splitters })),
    ),
  );
  const sorted = unzeroedFloats(dimension * dealt.total);
  const sorting = { points, duplicateOf, order: unzeroedInts(dealt.total), sorted };
  await executor.map(
    phase,
    deal,
    ranges.map((range, k) => ({ ...range, ...sorting, cursors: dealt.cursors[k] })),
  );

  const all = consecutiveRanges(dealt.sizes);
  const groups = groupBuckets(executor, all.length);
  const kept = await executor.map(
    phase,
    sort,
    groups.map(({ start, end }) => ({ ...sorting, buckets: all.slice(start, end) })),
  );
  const sizes = kept.flat().map(({ start, end }) => end - start);
  const places = consecutiveRanges(sizes);
  const sites = unzeroedInts(places[places.length - 1].end);
  await executor.map(
    phase,
    gather,
    groups.map(({ start }, k) => ({ ...sorting, buckets: kept[k], first: places[start].start, sites })),
  );
  return { coordinates: sorted.subarray(0, dimension * sites.length), dimension, sites, duplicateOf, sizes };
}
