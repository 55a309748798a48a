/**
 * Sites under a metric whose circles are squares, in the axes (u, v) of those squares: x and y for Chebyshev's, x - y
 * and x + y for Manhattan's. Sums do not fit a float, so the tree holds their exact ranks.
 */
import { sequence, sharedFloats, sharedInts } from '../../base/memory.js';
import { sortByKey } from '../../base/sort.js';
import { buildBoxTree, leafStart } from '../box-tree.js';
import { commonExponent, highestBit, timesPowerOfTwo } from '../exact/dyadic.js';
import { sumError } from '../exact/error-free.js';
import type { DistinctSites } from './distinct.js';

/** Four more sites, at the corners of a square too large for them to own any of the box, close every cell. */
const GUARDS = 4;
/** Keeps the guards' estimates, and their differences, finite. */
const SHRINK = 8;

/** The points of one axis in order. */
export interface Ranking {
  /** For each point, how many have a lesser value. */
  ranks: Int32Array;
  /** For each rank, about its value, on a scale common to both axes. */
  levels: Float64Array;
}

/** What both axes are ranked in. */
export interface SquareSpace {
  /** Whether the metric is Manhattan's. */
  turned: boolean;
  /** Every coordinate of a site or of the box is a whole multiple of 2^unit. The guards are at 2^far. */
  unit: number;
  far: number;
}

/** Points are numbered leaf by leaf. A direction is +u, -u, +v or -v, numbered from 0. */
export interface SquareTree extends SquareSpace {
  xy: Float64Array;
  /** Each point's index in the input. The guards' run on from `inputCount`. */
  sites: Int32Array;
  inputCount: number;
  /** Two a point. */
  ranks: Int32Array;
  levels: Float64Array[];
  /** Node 1 is the root, and the last `leaves` nodes hold the points from `starts[leaf]` on. */
  leaves: number;
  starts: Int32Array;
  /** For each node, its least signed rank in each direction; and its lowest site. */
  lows: Int32Array;
  lowestSites: Int32Array;
}

export function squareSpace(xy: Float64Array, bbox: number[], turned: boolean): SquareSpace {
  let largest = Math.max(...bbox.map(Math.abs));
  for (let at = 0; at < xy.length; at++) largest = Math.max(largest, Math.abs(xy[at]));
  const far = highestBit(largest) + 5;
  return { turned, unit: Math.min(commonExponent(xy), commonExponent(bbox), far), far };
}

/** Whether a guard, counted from 0, is on the positive side of an axis. */
export function guardIsHigh(guard: number, axis: number): boolean {
  return ((guard >> axis) & 1) === 1;
}

/** Ranks the sites, and after them the guards. */
export function rankAlong(xy: Float64Array, { turned, far }: SquareSpace, axis: number): Ranking {
  const count = xy.length / 2;
  const keys = new Float64Array(count);
  const rests = new Float64Array(count);
  // Where a sum overflows, both terms are so large that halving them is exact.
  const halves = new Float64Array(count);
  for (let p = 0; p < count; p++) {
    const first = xy[turned ? 2 * p : 2 * p + axis];
    const second = turned ? (2 * axis - 1) * xy[2 * p + 1] : 0;
    keys[p] = first + second;
    const scale =
      Math.max(Math.abs(first), Math.abs(second)) > 2 ** 1020 &&
      Math.min(Math.abs(first), Math.abs(second)) > 1
        ? 0.5
        : 1;
    const sum = scale * first + scale * second;
    halves[p] = (sum / 2) * (1 / scale);
    rests[p] = sumError(scale * first, scale * second, sum) / scale;
  }
  const compare = (a: number, b: number): number => Math.sign(halves[a] - halves[b] || rests[a] - rests[b]);
  const order = sequence(0, count);
  sortByKey(keys, order, compare);
  const ranks = sharedInts(count + GUARDS);
  const levels = sharedFloats(count + 2);
  for (let i = 0, rank = 1; i < count; i++) {
    if (i > 0 && (keys[i] !== keys[i - 1] || compare(order[i], order[i - 1]) !== 0)) rank = i + 1;
    ranks[order[i]] = rank;
    levels[rank] = timesPowerOfTwo(halves[order[i]], 1 - SHRINK);
  }
  for (let guard = 0; guard < GUARDS; guard++)
    ranks[count + guard] = guardIsHigh(guard, axis) ? count + 1 : 0;
  levels[count + 1] = timesPowerOfTwo(1, far - SHRINK);
  levels[0] = -levels[count + 1];
  return { ranks, levels };
}

function summarise({ ranks, sites, leaves, starts, lows, lowestSites }: SquareTree): void {
  lows.fill(2 ** 30);
  lowestSites.fill(2 ** 30);
  for (let leaf = 0, node = leaves; leaf < leaves; leaf++, node++) {
    for (let p = starts[leaf]; p < starts[leaf + 1]; p++) {
      for (let way = 0; way < 4; way++)
        lows[4 * node + way] = Math.min(lows[4 * node + way], (way & 1 ? -1 : 1) * ranks[2 * p + (way >> 1)]);
      lowestSites[node] = Math.min(lowestSites[node], sites[p]);
    }
  }
  for (let node = leaves - 1; node > 0; node--) {
    for (let way = 0; way < 4; way++)
      lows[4 * node + way] = Math.min(lows[8 * node + way], lows[8 * node + 4 + way]);
    lowestSites[node] = Math.min(lowestSites[2 * node], lowestSites[2 * node + 1]);
  }
}

export function buildSquareTree(distinct: DistinctSites, space: SquareSpace, axes: Ranking[]): SquareTree {
  const real = distinct.sites.length;
  const count = real + GUARDS;
  const inputCount = distinct.duplicateOf.length;
  const coordinates = new Float64Array(2 * count).map((_, at) => axes[at & 1].ranks[at >> 1]);
  const boxes = buildBoxTree({ coordinates, dimension: 2 }, sequence(0, count));
  const { ids, leaves } = boxes;
  const tree = {
    ...space,
    xy: sharedFloats(2 * count),
    sites: sharedInts(count),
    inputCount,
    ranks: sharedInts(2 * count),
    levels: axes.map(({ levels }) => levels),
    leaves,
    starts: sharedInts(leaves + 1),
    lows: sharedInts(8 * leaves),
    lowestSites: sharedInts(2 * leaves),
  };
  for (let leaf = 0; leaf <= leaves; leaf++) tree.starts[leaf] = leafStart(boxes, leaf);
  for (let p = 0; p < count; p++) {
    const id = ids[p];
    tree.sites[p] = id < real ? distinct.sites[id] : inputCount + id - real;
    for (let axis = 0; axis < 2; axis++) {
      tree.ranks[2 * p + axis] = coordinates[2 * id + axis];
      if (id < real) tree.xy[2 * p + axis] = distinct.xy[2 * id + axis];
    }
  }
  summarise(tree);
  return tree;
}
