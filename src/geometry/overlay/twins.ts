/** Edges with the same two ends are twins. One is tested for them all, or k copies of a piece would cost k². */

import { checkpoint } from '../../base/cancellation.js';
import { sharedInts } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { hashPoint, samePoint } from '../equal-points.js';
import { type Findings, FindingsList } from './findings.js';
import type { Edges } from './frame.js';
import { FRESH, NODE } from './linework.js';

/** From each edge that is tested, a chain through its twins, which ends at 0. Null if there are none. */
export type Twins = Int32Array | null;

function areTwins(xy: Float64Array, p: number, q: number): boolean {
  if (samePoint(xy, p, q)) return samePoint(xy, p + 1, q + 1);
  return samePoint(xy, p, q + 1) && samePoint(xy, p + 1, q);
}

/** Keeps the first of each set of twins, in place, and flags for all what testing them against each other would. */
export function dropTwins({ xy, ids }: Edges, flags: Uint8Array): { edges: Edges; twins: Twins } {
  // Open addressing: an edge that is kept, plus one.
  const slots = sharedInts(2 ** (32 - Math.clz32(1.5 * ids.length)));
  const mask = slots.length - 1;
  let twins: Twins = null;
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    if ((i & 0xffff) === 0) checkpoint();
    const edge = ids[i];
    let slot = (hashPoint(xy, edge) + hashPoint(xy, edge + 1)) & mask;
    while (slots[slot] !== 0 && !areTwins(xy, slots[slot] - 1, edge)) slot = (slot + 1) & mask;
    if (slots[slot] === 0) {
      slots[slot] = edge + 1;
      ids[count++] = edge;
      continue;
    }
    const first = slots[slot] - 1;
    twins ??= sharedInts(flags.length);
    twins[edge] = twins[first];
    twins[first] = edge;
    flags[first] |= NODE | (flags[edge] & FRESH);
    flags[first + 1] |= NODE;
    flags[edge] |= NODE;
    flags[edge + 1] |= NODE;
  }
  return { edges: { xy, ids: ids.subarray(0, count) }, twins };
}

/** Some cuts, and a copy of each for every twin of its edge. The copies count towards `limit`, two to an intersection. */
export function cutTwinsAlike(cuts: readonly Findings[], twins: Int32Array, limit: number): Findings[] {
  const copies = new FindingsList(2, 0);
  let count = 0;
  for (const { edges, values } of cuts) {
    for (let i = 0; i < edges.length; i++) {
      for (let twin = twins[edges[i]]; twin !== 0; twin = twins[twin]) {
        if ((++count & 0xffff) === 0) checkpoint();
        checkResultSize(count / 2, limit, 'intersections');
        const to = copies.add(twin);
        copies.values[to] = values[2 * i];
        copies.values[to + 1] = values[2 * i + 1];
      }
    }
  }
  return [...cuts, ...copies.finish()];
}
