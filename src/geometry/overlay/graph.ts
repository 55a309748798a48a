/**
 * The plane graph of fully cut linework. Its edges are chains: the runs of a ring from one node to the next. Chain c
 * is two darts, 2c along its ring and 2c + 1 against it. Chains that coincide are single edges, and form a bundle led
 * by the lowest.
 */

import { unzeroedInts } from '../../base/memory.js';
import { LAST, type Linework, NODE } from './linework.js';

export const NONE = -1;

export interface Graph {
  xy: Float64Array;
  /** The point that each dart leaves. */
  tails: Int32Array;
  /** The node that each dart leaves, named by its first dart counter-clockwise from just past straight down. */
  nodes: Int32Array;
  nodeCount: number;
  /** The term of each chain's ring. */
  leaves: Int32Array;
  /** For a dart that leads its bundle, the next leader clockwise round its node. For any other, the complement of its leader. */
  clockwise: Int32Array;
  /** The next dart of the same bundle, or `NONE`. */
  bundled: Int32Array;
}

export function countChains({ flags }: Linework): number {
  let chains = 0;
  for (let p = 0; p < flags.length; p++) chains += +((flags[p] & (NODE | LAST)) === NODE);
  return chains;
}

/** Room for a graph of at most so many chains. `linkStars` fills it, and `trimGraph` follows. */
export function emptyGraph({ xy }: Linework, chains: number): Graph {
  const [tails, nodes, clockwise, bundled] = [0, 1, 2, 3].map(() => unzeroedInts(2 * chains));
  return { xy, tails, nodes, nodeCount: 0, leaves: unzeroedInts(chains), clockwise, bundled };
}

/** What one part of `linkStars` found: the darts of the whole graph, and the nodes of its own. */
export interface Linked {
  darts: number;
  nodes: number;
}

export function trimGraph({ xy, tails, nodes, leaves, clockwise, bundled }: Graph, parts: Linked[]): Graph {
  const [{ darts }] = parts;
  return {
    xy,
    tails: tails.subarray(0, darts),
    nodes: nodes.subarray(0, darts),
    nodeCount: parts.reduce((sum, part) => sum + part.nodes, 0),
    leaves: leaves.subarray(0, darts / 2),
    clockwise: clockwise.subarray(0, darts),
    bundled: bundled.subarray(0, darts),
  };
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
