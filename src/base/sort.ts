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

/** Sorts a range of integers in place, stably, by a comparator. */
export function sortRangeBy(items: Int32Array, start: number, end: number, compare: Comparator): void {
  if (end - start > SHORT_RUN) {
    items.subarray(start, end).sort(compare);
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
  if (count <= SHORT_RUN) insertionSort(keys, items, 0, count);
  else
    bucketSort(
      { keys, items, spareKeys: new Float64Array(count), spareItems: new Int32Array(count), ends: [] },
      0,
      count,
      0,
    );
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
  /** Bucket bounds, an array a round. */
  ends: Int32Array[];
}

function insertionSort(keys: Float64Array, items: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const key = keys[i];
    const item = items[i];
    let at = i;
    for (; at > start && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      items[at] = items[at - 1];
    }
    keys[at] = key;
    items[at] = item;
  }
}

function bucketSort(sorting: Sorting, start: number, end: number, round: number): void {
  const { keys, items, spareKeys, spareItems } = sorting;
  let low = keys[start];
  let high = low;
  for (let i = start + 1; i < end; i++) {
    if (keys[i] < low) low = keys[i];
    if (keys[i] > high) high = keys[i];
  }
  if (low === high) return;
  if (end - start > MAX_BUCKETS) checkpoint();
  const buckets = Math.min(end - start, MAX_BUCKETS);
  const scale = (buckets - 0.5) / (high - low);
  if (round === MAX_ROUNDS || !(scale > 0 && scale < Infinity)) {
    comparisonSort(sorting, start, end);
    return;
  }

  sorting.ends[round] ??= new Int32Array(Math.min(keys.length, MAX_BUCKETS) + 1);
  const ends = sorting.ends[round].fill(0, 0, buckets + 1);
  for (let i = start; i < end; i++) {
    spareKeys[i] = keys[i];
    spareItems[i] = items[i];
    ends[(((keys[i] - low) * scale) | 0) + 1]++;
  }
  ends[0] = start;
  for (let bucket = 0; bucket < buckets; bucket++) ends[bucket + 1] += ends[bucket];
  for (let i = start; i < end; i++) {
    const at = ends[((spareKeys[i] - low) * scale) | 0]++;
    keys[at] = spareKeys[i];
    items[at] = spareItems[i];
  }
  for (let bucket = 0, from = start; bucket < buckets; from = ends[bucket++]) {
    const size = ends[bucket] - from;
    if (size > SHORT_RUN) bucketSort(sorting, from, ends[bucket], round + 1);
    else if (size > 1) insertionSort(keys, items, from, ends[bucket]);
  }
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
