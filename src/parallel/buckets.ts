import type { Range } from './executor.js';

/** Ranges of the given sizes, end to end from 0. */
export function consecutiveRanges(sizes: number[]): Range[] {
  let end = 0;
  return sizes.map((size) => {
    end += size;
    return { start: end - size, end };
  });
}

/**
 * The middle step of a parallel counting sort. `counts[task][bucket]` says how many items a task has for a bucket,
 * and `cursors[task][bucket]` where it is to put them, so that each bucket keeps the order of the tasks.
 */
export function layOutBuckets(counts: Int32Array[]): {
  cursors: Int32Array[];
  sizes: number[];
  total: number;
} {
  const cursors = counts.map(({ length }) => new Int32Array(length));
  const sizes = new Array<number>(counts[0].length).fill(0);
  let total = 0;
  for (let bucket = 0; bucket < sizes.length; bucket++) {
    for (let task = 0; task < counts.length; task++) {
      cursors[task][bucket] = total;
      total += counts[task][bucket];
      sizes[bucket] += counts[task][bucket];
    }
  }
  return { cursors, sizes, total };
}
