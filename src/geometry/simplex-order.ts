/**
 * The canonical form of a triangulation. A simplex lists its input indices ascending, with the last two swapped if its
 * orientation needs that, and the simplices are sorted number by number. They are first dealt into buckets by their
 * least index, each small enough to be sorted within the cache.
 */
import { checkpoint } from '../base/cancellation.js';
import { sortRangeBy } from '../base/sort.js';

/** Positively oriented simplices over vertices. A row with a negative corner, or two equal ones first, is no simplex. */
export interface RawSimplices {
  corners: Int32Array;
  width: number;
  /** Each vertex's index in the input. */
  sites: Int32Array;
}

/** Of two indices, with no branch to guess wrong. */
function lesser(a: number, b: number): number {
  return a + ((b - a) & ((b - a) >> 31));
}

/** The least input index of the row at `at`, or -1 if it is no simplex. */
function leastSite(corners: Int32Array, sites: Int32Array, at: number, width: number): number {
  const a = corners[at];
  const b = corners[at + 1];
  const c = corners[at + 2];
  if ((a | b | c) < 0 || a === b) return -1;
  let least = lesser(lesser(sites[a], sites[b]), sites[c]);
  for (let k = at + 3; k < at + width; k++) {
    if (corners[k] < 0) return -1;
    least = lesser(least, sites[corners[k]]);
  }
  return least;
}

/** A bucket holds the simplices whose least indices agree but for their last `shift` bits. */
export function countByBucket(
  { corners, width, sites }: RawSimplices,
  shift: number,
  buckets: number,
): Int32Array {
  const counts = new Int32Array(buckets);
  for (let at = 0; at < corners.length; at += width) {
    const least = leastSite(corners, sites, at, width);
    if (least >= 0) counts[least >> shift]++;
  }
  return counts;
}

/** Writes each simplex in canonical form at its bucket's cursor. */
export function dealToBuckets(raw: RawSimplices, shift: number, cursors: Int32Array, out: Int32Array): void {
  const { corners, width, sites } = raw;
  if (width <= 4) {
    (width === 3 ? dealTriangles : dealTetrahedra)(raw, shift, cursors, out);
    return;
  }
  const row = new Int32Array(width);
  for (let at = 0; at < corners.length; at += width) {
    const least = leastSite(corners, sites, at, width);
    if (least < 0) continue;
    const to = width * cursors[least >> shift]++;
    let swaps = 0;
    for (let k = 0; k < width; k++) {
      row[k] = sites[corners[at + k]];
      for (let j = 0; j < k; j++) swaps += (row[k] - row[j]) >>> 31;
    }
    // Ranks are counted, since the branches of a sort could not be predicted.
    for (let k = 0; k < width; k++) {
      let rank = 0;
      for (let j = 0; j < width; j++) rank += (row[j] - row[k]) >>> 31;
      const moves = swaps & ((width - 3 - rank) >>> 31);
      out[to + rank + moves * (2 * (width - rank) - 3)] = row[k];
    }
  }
}

/** A triangle need only be turned to start at its least index. */
function dealTriangles(
  { corners, sites }: RawSimplices,
  shift: number,
  cursors: Int32Array,
  out: Int32Array,
): void {
  for (let at = 0; at < corners.length; at += 3) {
    if ((corners[at] | corners[at + 1] | corners[at + 2]) < 0 || corners[at] === corners[at + 1]) continue;
    const a = sites[corners[at]];
    const b = sites[corners[at + 1]];
    const c = sites[corners[at + 2]];
    // Each mask is all ones if that corner is least.
    const fromA = ((a - b) & (a - c)) >> 31;
    const fromB = ((b - a) & (b - c)) >> 31;
    const fromC = ~(fromA | fromB);
    const least = (a & fromA) | (b & fromB) | (c & fromC);
    const to = 3 * cursors[least >> shift]++;
    out[to] = least;
    out[to + 1] = (b & fromA) | (c & fromB) | (a & fromC);
    out[to + 2] = (c & fromA) | (a & fromB) | (b & fromC);
  }
}

/** The same as for any width, unrolled. */
function dealTetrahedra(
  { corners, sites }: RawSimplices,
  shift: number,
  cursors: Int32Array,
  out: Int32Array,
): void {
  for (let at = 0; at < corners.length; at += 4) {
    const least = leastSite(corners, sites, at, 4);
    if (least < 0) continue;
    const a = sites[corners[at]];
    const b = sites[corners[at + 1]];
    const c = sites[corners[at + 2]];
    const d = sites[corners[at + 3]];
    const ab = (b - a) >>> 31;
    const ac = (c - a) >>> 31;
    const ad = (d - a) >>> 31;
    const bc = (c - b) >>> 31;
    const bd = (d - b) >>> 31;
    const cd = (d - c) >>> 31;
    const odd = ab ^ ac ^ ad ^ bc ^ bd ^ cd;
    const to = 4 * cursors[least >> shift]++;
    out[to + placeOfRank(ab + ac + ad, odd)] = a;
    out[to + placeOfRank(1 - ab + bc + bd, odd)] = b;
    out[to + placeOfRank(2 - ac - bc + cd, odd)] = c;
    out[to + placeOfRank(3 - ad - bd - cd, odd)] = d;
  }
}

function placeOfRank(rank: number, odd: number): number {
  return rank ^ (odd & (rank >> 1));
}

/** Second indices are told apart by this many of their first bits before any are compared. */
const SECOND_BITS = 11;

/** Copies rows in order of `(row[column] >> shift) & mask`, stably. */
function dealRows(
  from: Int32Array,
  to: Int32Array,
  width: number,
  column: number,
  shift: number,
  cursors: Int32Array,
): void {
  const mask = cursors.length - 2;
  cursors.fill(0);
  for (let at = column; at < from.length; at += width) cursors[((from[at] >> shift) & mask) + 1] += width;
  for (let key = 0; key <= mask; key++) cursors[key + 1] += cursors[key];
  for (let at = 0; at < from.length; at += width) {
    const key = (from[at + column] >> shift) & mask;
    const place = cursors[key];
    cursors[key] = place + width;
    to[place] = from[at];
    to[place + 1] = from[at + 1];
    to[place + 2] = from[at + 2];
    for (let k = 3; k < width; k++) to[place + k] = from[at + k];
  }
}

/** Finishes the sort of rows that are in order of their first index and of their second over 2^shift. */
function sortTies(rows: Int32Array, width: number, shift: number, copy: Int32Array, order: Int32Array): void {
  const compare = (a: number, b: number): number => {
    for (let k = 1; k < width; k++) if (copy[a + k] !== copy[b + k]) return copy[a + k] - copy[b + k];
    return 0;
  };
  for (let start = 0, end = width; start < rows.length; start = end, end += width) {
    while (
      end < rows.length &&
      ((rows[end] ^ rows[start]) | ((rows[end + 1] ^ rows[start + 1]) >> shift)) === 0
    )
      end += width;
    if (end - start === width) continue;
    let count = 0;
    for (let at = start; at < end; at++) copy[at] = rows[at];
    for (let at = start; at < end; at += width) order[count++] = at;
    sortRangeBy(order, 0, count, compare);
    for (let i = 0, to = start; i < count; i++)
      for (let k = 0; k < width; k++) rows[to++] = copy[order[i] + k];
  }
}

/** Sorts consecutive buckets of the given sizes, which fill `rows`. Every index is below 2^bits. */
export function sortBuckets(
  rows: Int32Array,
  width: number,
  shift: number,
  bits: number,
  sizes: number[],
): void {
  const largest = Math.max(0, ...sizes);
  const spare = new Int32Array(width * largest);
  const order = new Int32Array(largest);
  const secondBits = Math.min(bits, SECOND_BITS, 32 - Math.clz32(largest));
  const firsts = new Int32Array((1 << shift) + 1);
  const seconds = new Int32Array((1 << secondBits) + 1);
  let start = 0;
  for (const size of sizes) {
    if (size > 1) {
      checkpoint();
      const bucket = rows.subarray(start, start + width * size);
      dealRows(bucket, spare, width, 1, bits - secondBits, seconds);
      dealRows(spare.subarray(0, bucket.length), bucket, width, 0, 0, firsts);
      sortTies(bucket, width, bits - secondBits, spare, order);
    }
    start += width * size;
  }
}
