import { checkpoint } from '../base/cancellation.js';
import { joinInts, sharedFloats, sharedInts } from '../base/memory.js';
import { scramble } from '../base/random.js';
import type { Points } from './points.js';

/**
 * A balanced tree of bounding boxes. Node 1 is the root, node n has children 2n and 2n + 1, and the last
 * `leaves` nodes each hold an equal stretch of `ids`.
 */
export interface BoxTree {
  ids: Int32Array;
  leaves: number;
  /** For each node, the least and the greatest value on each axis in turn. */
  boxes: Float64Array;
}

const LEAF_SIZE = 12;

/** Where a leaf's stretch of `ids` starts. Leaves are counted from 0. */
export function leafStart({ ids, leaves }: BoxTree, leaf: number): number {
  return Math.floor((leaf * ids.length) / leaves);
}

/** For each node, the lowest of the labels under it. They are in the order of `ids`. */
export function lowestUnder(tree: BoxTree, labels: Int32Array): Int32Array {
  const { leaves } = tree;
  const lowest = sharedInts(2 * leaves).fill(2 ** 31 - 1);
  for (let leaf = 0; leaf < leaves; leaf++) {
    for (let at = leafStart(tree, leaf), end = leafStart(tree, leaf + 1); at < end; at++)
      lowest[leaves + leaf] = Math.min(lowest[leaves + leaf], labels[at]);
  }
  for (let node = leaves - 1; node > 0; node--)
    lowest[node] = Math.min(lowest[2 * node], lowest[2 * node + 1]);
  return lowest;
}

/** Hoare's selection: moves the points so that none before `nth` has a greater key than any from it on. */
function select(keys: Float64Array, ids: Int32Array, start: number, end: number, nth: number): void {
  for (let low = start, high = end - 1; low < high; ) {
    // Points along a curve come in orders that make any fixed pivot quadratic.
    const pivot = keys[low + (scramble(low + high) % (high - low + 1))];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[i] < pivot) i++;
      while (keys[j] > pivot) j--;
      if (i > j) break;
      const key = keys[i];
      const id = ids[i];
      keys[i] = keys[j];
      ids[i++] = ids[j];
      keys[j] = key;
      ids[j--] = id;
    }
    if (j < nth) low = i;
    if (nth < i) high = j;
  }
}

/** Splits each box at the median of its widest axis. O(n log n). */
export function buildBoxTree({ coordinates, dimension }: Points, points: ArrayLike<number>): BoxTree {
  const leaves = 2 ** Math.max(0, Math.ceil(Math.log2(points.length / LEAF_SIZE)));
  const tree = { ids: joinInts([points]), leaves, boxes: sharedFloats(4 * leaves * dimension) };
  const { ids, boxes } = tree;
  const keys = new Float64Array(ids.length);

  const build = (node: number, firstLeaf: number, leafCount: number): void => {
    const start = leafStart(tree, firstLeaf);
    const end = leafStart(tree, firstLeaf + leafCount);
    let widest = 0;
    let width = -1;
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i++) {
        const value = coordinates[ids[i] * dimension + axis];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      boxes[2 * (node * dimension + axis)] = low;
      boxes[2 * (node * dimension + axis) + 1] = high;
      if (high - low <= width) continue;
      widest = axis;
      width = high - low;
    }
    if (leafCount === 1) return;
    if (leafCount > 256) checkpoint();
    const half = leafCount >> 1;
    for (let i = start; i < end; i++) keys[i] = coordinates[ids[i] * dimension + widest];
    select(keys, ids, start, end, leafStart(tree, firstLeaf + half));
    build(2 * node, firstLeaf, half);
    build(2 * node + 1, firstLeaf + half, half);
  };
  build(1, 0, leaves);
  return tree;
}
