/**
 * The plane graph of fully cut linework. Its edges are chains: the runs of a ring from one node to the next. Chain c
 * is two darts, 2c along its ring and 2c + 1 against it. Chains that coincide are single edges, and form a bundle led
 * by the lowest.
 */

import { checkpoint } from '../../base/cancellation.js';
import { groupByKey, type Lists } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import { sortRangeBy } from '../../base/sort.js';
import { hashPoint, samePoint } from '../equal-points.js';
import { orient2At } from '../exact/predicates.js';
import { LAST, type Linework, NODE } from './linework.js';
import { compareAt } from './meeting.js';

export const NONE = -1;

export interface Graph {
  xy: Float64Array;
  /** The point, and the node, that each dart leaves. */
  tails: Int32Array;
  nodes: Int32Array;
  /** The term of each chain's ring. */
  leaves: Int32Array;
  /** The darts that leave each node; once sorted, counter-clockwise from just past straight down. */
  stars: Lists;
  /** For a dart that leads its bundle, the next leader clockwise round its node. For any other, the complement of its leader. */
  clockwise: Int32Array;
  /** The next dart of the same bundle, or `NONE`. */
  bundled: Int32Array;
}

function countChains(flags: Uint8Array): number {
  let chains = 0;
  for (let p = 0; p < flags.length; p++) chains += +((flags[p] & (NODE | LAST)) === NODE);
  return chains;
}

function findChains(flags: Uint8Array, ringLeaves: Int32Array, tails: Int32Array, leaves: Int32Array): void {
  for (let p = 0, chain = 0, ring = 0; chain < leaves.length; chain++) {
    tails[2 * chain] = p;
    do p++;
    while (!(flags[p] & NODE));
    tails[2 * chain + 1] = p;
    leaves[chain] = ringLeaves[ring];
    if (flags[p] & LAST) {
      p++;
      ring++;
    }
  }
}

/** Gives chains that end at one place the same node, and says how many nodes there are. */
function numberNodes({ xy, flags }: Linework, tails: Int32Array, nodes: Int32Array): number {
  // Open addressing: a dart that leaves the node, plus one.
  const slots = sharedInts(2 ** (32 - Math.clz32(0.75 * tails.length)));
  const mask = slots.length - 1;
  let count = 0;
  // With the hashes worked out first, the loop below is short enough for its reads of memory to overlap.
  for (let dart = 0; dart < tails.length; dart += 2) nodes[dart] = hashPoint(xy, tails[dart]) & mask;
  for (let dart = 0, ringStart = 0; dart < tails.length; dart += 2) {
    if ((dart & 0xffff) === 0xfffe) checkpoint();
    const p = tails[dart];
    let slot = nodes[dart];
    while (slots[slot] !== 0 && !samePoint(xy, tails[slots[slot] - 1], p)) slot = (slot + 1) & mask;
    if (slots[slot] === 0) slots[slot] = dart + 1;
    nodes[dart] = slots[slot] === dart + 1 ? count++ : nodes[slots[slot] - 1];
    // A chain ends where the next of its ring begins.
    if (dart > ringStart) nodes[dart - 1] = nodes[dart];
    if (!(flags[tails[dart + 1]] & LAST)) continue;
    nodes[dart + 1] = nodes[ringStart];
    ringStart = dart + 2;
  }
  return count;
}

/** Finds the chains and joins their ends. `sortStars` must follow, over all the nodes. */
export function joinChains(linework: Linework, ringLeaves: Int32Array): Graph {
  const darts = 2 * countChains(linework.flags);
  const tails = sharedInts(darts);
  const nodes = sharedInts(darts);
  const leaves = sharedInts(darts / 2);
  findChains(linework.flags, ringLeaves, tails, leaves);
  const stars = groupByKey(nodes, numberNodes(linework, tails, nodes));
  return {
    xy: linework.xy,
    tails,
    nodes,
    leaves,
    stars,
    clockwise: sharedInts(darts),
    bundled: sharedInts(darts),
  };
}

/** By the signs of dx and dy: the quadrants are even, and the axes between them odd. */
const SECTORS = Int8Array.of(6, 5, 4, 7, NONE, 3, 0, 1, 2);

function secondPoint(tails: Int32Array, dart: number): number {
  return tails[dart] + 1 - 2 * (dart & 1);
}

function sectorOf(xy: Float64Array, from: number, to: number): number {
  return SECTORS[3 * compareAt(xy, 2 * to, 2 * from) + compareAt(xy, 2 * to + 1, 2 * from + 1) + 4];
}

/** Orders the darts round the nodes from `start` up to `end`, and bundles those that coincide. */
export function sortStars({ xy, tails, stars, clockwise, bundled }: Graph, start: number, end: number): void {
  const { offsets, items } = stars;
  const bySector = new Int32Array(8);
  // Until a dart is linked, its place in `bundled` holds its sector.
  const compare = (a: number, b: number): number => {
    if (bundled[a] !== bundled[b] || bundled[a] & 1) return bundled[a] - bundled[b];
    const p = secondPoint(tails, a);
    const q = secondPoint(tails, b);
    return samePoint(xy, p, q) ? 0 : orient2At(xy, tails[a], q, p);
  };
  for (let node = start; node < end; node++) {
    if ((node & 0x3fff) === 0) checkpoint();
    const from = offsets[node];
    const to = offsets[node + 1];
    let taken = 0;
    let isPlain = true;
    for (let i = from; i < to; i++) {
      const dart = items[i];
      const sector = sectorOf(xy, tails[dart], secondPoint(tails, dart));
      bundled[dart] = sector;
      bySector[sector] = dart;
      if (taken & (1 << sector)) isPlain = false;
      taken |= 1 << sector;
    }
    // With one dart a sector at most, nothing needs comparing.
    if (!isPlain) sortRangeBy(items, from, to, compare);
    else
      for (let i = from; taken !== 0; taken &= taken - 1)
        items[i++] = bySector[31 - Math.clz32(taken & -taken)];
    let leader = items[from];
    for (let i = from + 1; i < to; i++) {
      const dart = items[i];
      const previous = items[i - 1];
      const coincides = !isPlain && compare(previous, dart) === 0;
      bundled[previous] = coincides ? dart : NONE;
      clockwise[dart] = coincides ? ~leader : leader;
      if (!coincides) leader = dart;
    }
    bundled[items[to - 1]] = NONE;
    clockwise[items[from]] = leader;
  }
}

/** The leading dart that runs down edge p, which is not level. */
export function dartDown({ xy, tails, clockwise }: Graph, p: number): number {
  let low = 0;
  for (let high = tails.length / 2; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (tails[2 * middle] <= p) low = middle;
    else high = middle;
  }
  const dart = 2 * low + +(xy[2 * p + 1] < xy[2 * p + 3]);
  return clockwise[dart] < 0 ? ~clockwise[dart] : dart;
}
