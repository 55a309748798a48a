/** Which triangles meet at each edge: the thesis's (edge, face) tuples, bucket-sorted by their lower vertex. */

import { checkpoint } from '../../base/cancellation.js';
import type { Lists } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import { sortRangeBy } from '../../base/sort.js';
import { nextEdge } from '../half-edges.js';

const SHORT_BUCKET = 24;

/**
 * The ascending half-edges along each edge whose lower vertex is from `first` up to `last`. Triangles with a repeated
 * corner do not count.
 */
export function groupEdges(corners: Int32Array, first: number, last: number): Lists {
  const ends = sharedInts(last - first + 1);
  countEdges(corners, first, last, ends);
  const items = sharedInts(accumulate(ends));
  const highs = sharedInts(items.length + 1);
  placeEdges(corners, first, last, ends, items, highs);
  const count = partBuckets(corners, ends, items, highs);
  highs[count] = items.length;
  return { offsets: highs.subarray(0, count + 1), items };
}

function accumulate(counts: Int32Array): number {
  let total = 0;
  for (let i = 0; i < counts.length; i++) counts[i] = total += counts[i];
  return total;
}

/** Sorts each bucket by upper vertex, and gives the number of edges. Their offsets take the place of spent `highs`. */
function partBuckets(corners: Int32Array, ends: Int32Array, edges: Int32Array, highs: Int32Array): number {
  let count = 0;
  for (let i = 0, start = 0; i + 1 < ends.length; start = ends[i++]) {
    if ((i & 0x3fff) === 0) checkpoint();
    const end = ends[i];
    if (end - start > SHORT_BUCKET) sortHub(corners, edges, highs, start, end);
    else sortBucket(edges, highs, start, end);
    for (let from = start, to = from + 1; from < end; from = to++) {
      while (to < end && highs[to] === highs[from]) to++;
      highs[count++] = from;
    }
  }
  return count;
}

function countEdges(corners: Int32Array, first: number, last: number, ends: Int32Array): void {
  for (let at = 0; at < corners.length; at += 3) {
    const a = corners[at];
    const b = corners[at + 1];
    const c = corners[at + 2];
    if (a === b || b === c || c === a) continue;
    const low = Math.min(a, b, c);
    const middle = a + b + c - low - Math.max(a, b, c);
    if (low >= first && low < last) ends[low - first + 1] += 2;
    if (middle >= first && middle < last) ends[middle - first + 1]++;
  }
}

function placeEdges(
  corners: Int32Array,
  first: number,
  last: number,
  ends: Int32Array,
  edges: Int32Array,
  highs: Int32Array,
): void {
  for (let at = 0; at < corners.length; at += 3) {
    const a = corners[at];
    const b = corners[at + 1];
    const c = corners[at + 2];
    if (a === b || b === c || c === a) continue;
    for (let k = 0, tail = a, head = b; k < 3; k++, tail = head, head = k === 1 ? c : a) {
      const low = Math.min(tail, head);
      if (low < first || low >= last) continue;
      const to = ends[low - first]++;
      edges[to] = at + k;
      highs[to] = tail + head - low;
    }
  }
}

function sortBucket(edges: Int32Array, highs: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const edge = edges[i];
    const high = highs[i];
    let at = i;
    for (; at > start && highs[at - 1] > high; at--) {
      edges[at] = edges[at - 1];
      highs[at] = highs[at - 1];
    }
    edges[at] = edge;
    highs[at] = high;
  }
}

function sortHub(
  corners: Int32Array,
  edges: Int32Array,
  highs: Int32Array,
  start: number,
  end: number,
): void {
  const highOf = (edge: number): number => Math.max(corners[edge], corners[nextEdge(edge)]);
  sortRangeBy(edges, start, end, (a, b) => highOf(a) - highOf(b) || a - b);
  for (let at = start; at < end; at++) highs[at] = highOf(edges[at]);
}
