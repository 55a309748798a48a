/** The one step from any method's simplices to the ordered answer. */
import { IntList } from '../../base/growable.js';
import { sharedInts } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import { type FaceIndex, indexFaces, matchFaces } from '../../geometry/simplex-neighbors.js';
import {
  countByBucket,
  dealToBuckets,
  type RawSimplices,
  sortBuckets,
} from '../../geometry/simplex-order.js';
import { consecutiveRanges, layOutBuckets } from '../../parallel/buckets.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

const SIMPLICES_A_TASK = 8192;
const BUCKET_BITS = 8;

/** What a method finds, in whatever order it likes. */
export interface RawTriangulation {
  dimension: number;
  /** Below `dimension` if the points are flat. Null leaves it to be told from whether there are triangles. */
  affineDimension: number | null;
  /** Arrays of corners, as in `RawSimplices`. */
  parts: Int32Array[];
  sites: Int32Array;
  duplicateOf: Int32Array;
  /** Arrays that the method is done with, whose memory the answer may take. */
  spent?: Int32Array[];
}

export interface OrderedTriangulation {
  dimension: number;
  affineDimension: number;
  simplices: Int32Array;
  /** Pairs of an index and the index kept for it. */
  duplicates: Int32Array;
  neighbors: Int32Array | null;
}

interface Rows {
  simplices: Int32Array;
  width: number;
}

const count = defineTask('simplices/count', (input: RawSimplices & { shift: number; buckets: number }) =>
  countByBucket(input, input.shift, input.buckets),
);
const deal = defineTask(
  'simplices/deal',
  (input: RawSimplices & Rows & { shift: number; cursors: Int32Array }) =>
    dealToBuckets(input, input.shift, input.cursors, input.simplices),
);
const sort = defineTask('simplices/sort', (input: Rows & { shift: number; bits: number; sizes: number[] }) =>
  sortBuckets(input.simplices, input.width, input.shift, input.bits, input.sizes),
);
const index = defineTask(
  'simplices/index',
  ({ simplices, width, vertices }: Rows & { vertices: number }) => ({
    faces: indexFaces(simplices, width, vertices),
    neighbors: sharedInts(simplices.length).fill(-1),
  }),
);
const match = defineTask(
  'simplices/match',
  (input: Rows & Range & { faces: FaceIndex; neighbors: Int32Array }) =>
    matchFaces(input.simplices, input.width, input.faces, input.neighbors, input.start, input.end),
);

const listDuplicates = defineTask('simplices/duplicates', (duplicateOf: Int32Array) => {
  const pairs = new IntList();
  for (let point = 0; point < duplicateOf.length; point++) {
    if (duplicateOf[point] < 0) continue;
    pairs.push(point);
    pairs.push(duplicateOf[point]);
  }
  return pairs.share();
});

async function orderSimplices(executor: Executor, raw: RawTriangulation): Promise<Int32Array> {
  const { sites, duplicateOf, spent = [] } = raw;
  const width = raw.dimension + 1;
  const bits = 32 - Math.clz32(duplicateOf.length);
  const shift = Math.max(0, bits - BUCKET_BITS);
  const buckets = (duplicateOf.length >> shift) + 1;
  const shares = raw.parts.flatMap((part) =>
    executor.split(part.length / width, SIMPLICES_A_TASK).map(({ start, end }) => ({
      corners: part.subarray(width * start, width * end),
      width,
      sites,
      shift,
      buckets,
    })),
  );
  if (shares.length === 0) return sharedInts(0);
  const { cursors, sizes, total } = layOutBuckets(await executor.map('order', count, shares));
  const simplices = new Recycler().give(...spent).ints(width * total);
  await executor.map(
    'order',
    deal,
    shares.map((share, k) => ({ ...share, simplices, cursors: cursors[k] })),
  );

  // Low indices are least more often, so the tasks get equal numbers of simplices and not of buckets.
  const places = consecutiveRanges(sizes);
  const groups = executor
    .split(total, SIMPLICES_A_TASK)
    .map(({ start, end }) => places.filter((place) => place.start >= start && place.start < end))
    .filter((group) => group.length > 0)
    .map((group) => ({
      simplices: simplices.subarray(width * group[0].start, width * group[group.length - 1].end),
      width,
      shift,
      bits,
      sizes: group.map(({ start, end }) => end - start),
    }));
  await executor.map('order', sort, groups);
  return simplices;
}

async function findNeighbors(executor: Executor, rows: Rows, vertices: number): Promise<Int32Array> {
  const indexed = await executor.run('neighbors', index, { ...rows, vertices });
  const grain = (vertices * SIMPLICES_A_TASK) / (rows.simplices.length + 1);
  await executor.mapRanges('neighbors', match, { ...rows, ...indexed }, vertices, grain);
  return indexed.neighbors;
}

export async function canonicalTriangulation(
  executor: Executor,
  raw: RawTriangulation,
  withNeighbors: boolean,
): Promise<OrderedTriangulation> {
  const { dimension, sites, duplicateOf } = raw;
  const [simplices, duplicates] = await Promise.all([
    orderSimplices(executor, raw),
    executor.run('order', listDuplicates, duplicateOf),
  ]);
  const affineDimension = raw.affineDimension ?? (simplices.length > 0 ? 2 : Math.min(1, sites.length - 1));
  const neighbors = withNeighbors
    ? await findNeighbors(executor, { simplices, width: dimension + 1 }, duplicateOf.length)
    : null;
  return { dimension, affineDimension, simplices, duplicates, neighbors };
}
