/**
 * Sites under a metric whose circles are squares, in the axes (u, v) of those squares: x and y for Chebyshev's, x - y
 * and x + y for Manhattan's. Sums do not fit a float, so the tree holds their exact ranks.
 */
import { sequence, sharedFloats, sharedInts } from '../../base/memory.js';
import { sortByKey } from '../../base/sort.js';
import { buildBoxTree, leafStart, lowestUnder } from '../box-tree.js';
import { commonExponent, highestBit, timesPowerOfTwo } from '../exact/dyadic.js';
import { sumError } from '../exact/error-free.js';
import type { DistinctSites } from './distinct.js';
import { addDigits, digitsFor } from './short-sums.js';

/** Four more sites, at the corners of a square too large for them to own any of the box, close every cell. */
const GUARDS = 4;
/** Keeps the guards' estimates, and their differences, finite. */
const SHRINK = 8;

/** The points of one axis in order. */
export interface Ranking {
  /** For each point, how many have a lesser value. */
  ranks: Int32Array;
  /** For each point, about its value, on a scale common to both axes. */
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
  /** Each point's exact u and v in units, as rows of `digitCount` for `ShortSums`. */
  digits: Float64Array;
  digitCount: number;
  /** Each point's index in the input. The guards' run on from `inputCount`. */
  sites: Int32Array;
  inputCount: number;
  /** Two a point. */
  ranks: Int32Array;
  levels: Float64Array;
  /** Node 1 is the root, and the last `leaves` nodes hold the points from `starts[leaf]` on. */
  leaves: number;
  starts: Int32Array;
  /** For each node, its least signed rank and level in each direction; and its lowest site. */
  lows: Int32Array;
  lowLevels: Float64Array;
  lowestSites: Int32Array;
}

export function squareSpace(xy: Float64Array, bbox: number[], turned: boolean): SquareSpace {
  let largest = Math.max(...bbox.map(Math.abs));
  for (let at = 0; at < xy.length; at++) largest = Math.max(largest, Math.abs(xy[at]));
  const far = highestBit(largest) + 5;
  return { turned, unit: Math.min(commonExponent(xy), commonExponent(bbox), far), far };
}

/** Whether a guard, counted from 0, is on the positive side of an axis. */
function guardIsHigh(guard: number, axis: number): boolean {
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
  const levels = sharedFloats(count + GUARDS);
  for (let i = 0, rank = 1; i < count; i++) {
    if (i > 0 && (keys[i] !== keys[i - 1] || compare(order[i], order[i - 1]) !== 0)) rank = i + 1;
    ranks[order[i]] = rank;
    levels[order[i]] = timesPowerOfTwo(halves[order[i]], 1 - SHRINK);
  }
  for (let guard = 0; guard < GUARDS; guard++) {
    const isHigh = guardIsHigh(guard, axis);
    ranks[count + guard] = isHigh ? count + 1 : 0;
    levels[count + guard] = timesPowerOfTwo(isHigh ? 1 : -1, far - SHRINK);
  }
  return { ranks, levels };
}

/** 1 for a direction along an axis, and -1 for one against it. */
export function senseOf(way: number): number {
  return 1 - 2 * (way & 1);
}

/** Gives each node the least of its points' values in each direction. */
function summarise<T extends Int32Array | Float64Array>(
  { leaves, starts }: SquareTree,
  values: T,
  lows: T,
): void {
  for (let leaf = 0; leaf < leaves; leaf++) {
    for (let way = 0; way < 4; way++) {
      let low = Infinity;
      for (let p = starts[leaf]; p < starts[leaf + 1]; p++)
        low = Math.min(low, senseOf(way) * values[2 * p + (way >> 1)]);
      lows[4 * (leaves + leaf) + way] = low;
    }
  }
  for (let node = leaves - 1; node > 0; node--) {
    for (let way = 0; way < 4; way++)
      lows[4 * node + way] = Math.min(lows[8 * node + way], lows[8 * node + 4 + way]);
  }
}

/** Writes one axis of a site, or of a guard if `id` is past the sites. */
function writeDigits(
  { digits, digitCount, turned, unit, far }: SquareTree,
  xy: Float64Array,
  id: number,
  axis: number,
  at: number,
): void {
  const guard = id - xy.length / 2;
  if (guard >= 0) addDigits(guardIsHigh(guard, axis) ? 1 : -1, far - unit, digits, at, digitCount);
  else if (!turned) addDigits(xy[2 * id + axis], -unit, digits, at, digitCount);
  else {
    addDigits(xy[2 * id], -unit, digits, at, digitCount);
    addDigits((2 * axis - 1) * xy[2 * id + 1], -unit, digits, at, digitCount);
  }
}

export function buildSquareTree(distinct: DistinctSites, space: SquareSpace, axes: Ranking[]): SquareTree {
  const real = distinct.sites.length;
  const count = real + GUARDS;
  const inputCount = distinct.duplicateOf.length;
  const coordinates = new Float64Array(2 * count);
  for (let at = 0; at < coordinates.length; at++) coordinates[at] = axes[at & 1].ranks[at >> 1];
  const boxes = buildBoxTree({ coordinates, dimension: 2 }, sequence(0, count));
  const { ids, leaves } = boxes;
  const sites = sharedInts(count);
  for (let p = 0; p < count; p++)
    sites[p] = ids[p] < real ? distinct.sites[ids[p]] : inputCount + ids[p] - real;
  const digitCount = digitsFor(space.far - space.unit);
  const tree = {
    ...space,
    digits: sharedFloats(2 * digitCount * count),
    digitCount,
    sites,
    inputCount,
    ranks: sharedInts(2 * count),
    levels: sharedFloats(2 * count),
    leaves,
    starts: sharedInts(leaves + 1),
    lows: sharedInts(8 * leaves),
    lowLevels: sharedFloats(8 * leaves),
    lowestSites: lowestUnder(boxes, sites),
  };
  for (let leaf = 0; leaf <= leaves; leaf++) tree.starts[leaf] = leafStart(boxes, leaf);
  for (let p = 0; p < count; p++) {
    const id = ids[p];
    for (let axis = 0; axis < 2; axis++) {
      tree.ranks[2 * p + axis] = coordinates[2 * id + axis];
      tree.levels[2 * p + axis] = axes[axis].levels[id];
      writeDigits(tree, distinct.xy, id, axis, (2 * p + axis) * digitCount);
    }
  }
  summarise(tree, tree.ranks, tree.lows);
  summarise(tree, tree.levels, tree.lowLevels);
  return tree;
}
