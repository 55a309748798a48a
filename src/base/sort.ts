import { checkpoint } from './cancellation.js';

export type Comparator = (a: number, b: number) => number;

const SHORT_RUN = 24;
const MAX_BUCKETS = 2048;
/** Keys still crowded after this many rounds are spread too unevenly for buckets. */
const MAX_ROUNDS = 8;

/** Sorts a range of integers in place, ascending. */
export function sortRange(items: Int32Array, start: number, end: number): void {
  if (end - start > SHORT_RUN) {
    items.subarray(start, end).sort();
    return;
  }
  for (let i = start + 1; i < end; i++) {
    const item = items[i];
    let at = i;
    for (; at > start && items[at - 1] > item; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/** Sorts a range of integers and moves the distinct ones to its front. Gives where they end. */
export function sortDistinct(items: Int32Array, start: number, end: number): number {
  sortRange(items, start, end);
  let to = Math.min(start + 1, end);
  for (let at = to; at < end; at++) if (items[at] !== items[to - 1]) items[to++] = items[at];
  return to;
}

/** Sorts a range of integers in place, stably, by a comparator. */
export function sortRangeBy(items: Int32Array, start: number, end: number, compare: Comparator): void {
  if (end - start > SHORT_RUN) {
    // A long run is often a heap of repeats, and so in order already.
    let sorted = start + 1;
    while (sorted < end && compare(items[sorted - 1], items[sorted]) <= 0) sorted++;
    if (sorted < end) items.subarray(start, end).sort(compare);
    return;
  }
  for (let i = start + 1; i < end; i++) {
    const item = items[i];
    let at = i;
    for (; at > start && compare(items[at - 1], item) > 0; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/**
 * Sorts `keys` ascending in place and moves `items` with them. It is stable, unless `breakTie` orders the items
 * of equal keys. No key may be NaN. Buckets of equal width make it linear on all but wildly spread keys.
 */
export function sortByKey(keys: Float64Array, items: Int32Array, breakTie?: Comparator): void {
  const count = keys.length;
  if (count > SHORT_RUN) {
    const spare = count > kept.spareKeys.length ? newSpare(count) : kept;
    if (count <= MOST_KEPT) kept = spare;
    bucketSort({ keys, items, spareKeys: spare.spareKeys, spareItems: spare.spareItems }, 0, count, 0);
  }
  insertionSort(keys, items);
  if (!breakTie) return;
  for (let start = 0, end = 1; start < count; start = end++) {
    while (end < count && keys[end] === keys[start]) end++;
    if (end - start > 1) sortRangeBy(items, start, end, breakTie);
  }
}

interface Sorting {
  keys: Float64Array;
  items: Int32Array;
  spareKeys: Float64Array;
  spareItems: Int32Array;
}

function newSpare(count: number): Omit<Sorting, 'keys' | 'items'> {
  const room = count > MOST_KEPT ? count : 1 << (32 - Math.clz32(count));
  return { spareKeys: new Float64Array(room), spareItems: new Int32Array(room) };
}

/** Spare arrays up to this length stay for the next sort, since touching fresh pages costs as much as sorting. */
const MOST_KEPT = 2 ** 18 - 1;
let kept = newSpare(0);

/** Bucket bounds, an array a round. */
const bounds = Array.from({ length: MAX_ROUNDS }, () => new Int32Array(MAX_BUCKETS + 1));

function insertionSort(keys: Float64Array, items: Int32Array): void {
  for (let i = 1; i < keys.length; i++) {
    const key = keys[i];
    const item = items[i];
    let at = i;
    for (; at > 0 && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      items[at] = items[at - 1];
    }
    keys[at] = key;
    items[at] = item;
  }
}

/** The least and the greatest key that `findSpan` last saw. */
const span = new Float64Array(2);

// A function a loop: V8 keeps deoptimising a recursive function of several long loops that it first entered midway.

function findSpan(keys: Float64Array, start: number, end: number): void {
  span[0] = span[1] = keys[start];
  for (let i = start + 1; i < end; i++) {
    if (keys[i] < span[0]) span[0] = keys[i];
    if (keys[i] > span[1]) span[1] = keys[i];
  }
}

function countBuckets(
  { keys, items, spareKeys, spareItems }: Sorting,
  start: number,
  end: number,
  scale: number,
  ends: Int32Array,
): void {
  const low = span[0];
  for (let i = start; i < end; i++) {
    spareKeys[i] = keys[i];
    spareItems[i] = items[i];
    ends[(((keys[i] - low) * scale) | 0) + 1]++;
  }
}

function fillBuckets(
  { keys, items, spareKeys, spareItems }: Sorting,
  start: number,
  end: number,
  scale: number,
  ends: Int32Array,
): void {
  const low = span[0];
  for (let i = start; i < end; i++) {
    const at = ends[((spareKeys[i] - low) * scale) | 0]++;
    keys[at] = spareKeys[i];
    items[at] = spareItems[i];
  }
}

/** Leaves every key within `SHORT_RUN` of its place. */
function bucketSort(sorting: Sorting, start: number, end: number, round: number): void {
  findSpan(sorting.keys, start, end);
  if (span[0] === span[1]) return;
  if (end - start > MAX_BUCKETS) checkpoint();
  const buckets = Math.min(end - start, MAX_BUCKETS);
  const scale = (buckets - 0.5) / (span[1] - span[0]);
  if (round === MAX_ROUNDS || !(scale > 0 && scale < Infinity)) {
    comparisonSort(sorting, start, end);
    return;
  }
  const ends = bounds[round].fill(0, 0, buckets + 1);
  countBuckets(sorting, start, end, scale, ends);
  ends[0] = start;
  for (let bucket = 0; bucket < buckets; bucket++) ends[bucket + 1] += ends[bucket];
  fillBuckets(sorting, start, end, scale, ends);
  for (let bucket = 0, from = start; bucket < buckets; from = ends[bucket++])
    if (ends[bucket] - from > SHORT_RUN) bucketSort(sorting, from, ends[bucket], round + 1);
}

function comparisonSort({ keys, items, spareKeys, spareItems }: Sorting, start: number, end: number): void {
  const order = new Int32Array(end - start).map((_, i) => start + i);
  order.sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : a - b));
  spareKeys.set(keys.subarray(start, end), start);
  spareItems.set(items.subarray(start, end), start);
  for (let i = start; i < end; i++) {
    keys[i] = spareKeys[order[i - start]];
    items[i] = spareItems[order[i - start]];
  }
}
