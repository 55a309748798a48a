/** Where an outline crosses itself. A cell meets each meridian in one stretch, so its ring is a lower and an upper chain. */

import { IntList } from '../../base/growable.js';
import { orient2At } from '../exact/predicates.js';
import { precedes } from '../points.js';
import { findContact, isCounterClockwise, leastPoint } from '../voronoi/rings.js';
import type { MapRings } from './region.js';

/**
 * Walks both chains of a ring from west to east. It adds to `folds` each point that is not strictly on its own side
 * of the other chain, and the two ends of the piece there. False if rounding has left more chains than two.
 */
function walkChains(xy: Float64Array, start: number, end: number, folds: IntList): boolean {
  let lower = leastPoint(xy, start, end);
  for (let upper = lower; ; ) {
    const nextLower = lower + 1 === end ? start : lower + 1;
    const nextUpper = (upper === start ? end : upper) - 1;
    if (!precedes(xy, lower, nextLower) || !precedes(xy, upper, nextUpper)) return false;
    if (nextLower === nextUpper) return true;
    const isLower = precedes(xy, nextLower, nextUpper);
    const point = isLower ? nextLower : nextUpper;
    const from = isLower ? nextUpper : lower;
    const to = isLower ? upper : nextLower;
    if (orient2At(xy, from, to, point) <= 0) for (const p of [point, from, to]) folds.push(p);
    if (isLower) lower = nextLower;
    else upper = nextUpper;
  }
}

export class FoldFinder {
  /** Triples of points: one that is on the wrong side of a piece, and that piece's ends in ring order. */
  readonly folds = new IntList();

  /** Whether every ring is simple and counter-clockwise. If not, `folds` has what is known of the cause. */
  isValid({ xy, offsets }: MapRings): boolean {
    const { folds } = this;
    let isSimple = true;
    folds.length = 0;
    for (let k = 0; k + 1 < offsets.length; k++) {
      if (walkChains(xy, offsets[k], offsets[k + 1], folds)) continue;
      const ring = new Int32Array(offsets[k + 1] - offsets[k]).map((_, i) => offsets[k] + i);
      isSimple &&= findContact(xy, ring, ring.length) === null && isCounterClockwise(xy, ring, ring.length);
    }
    return isSimple && folds.length === 0;
  }
}
