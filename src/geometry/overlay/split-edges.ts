/** Splits edges at their cuts. */

import { checkpoint } from '../../base/cancellation.js';
import { sequence, sharedBytes, unzeroedFloats } from '../../base/memory.js';
import { sortRangeBy } from '../../base/sort.js';
import { samePoint } from '../equal-points.js';
import { orient2At } from '../exact/predicates.js';
import { precedes } from '../points.js';
import { type Findings, gatherFindings } from './findings.js';
import { FRESH, type Linework, NODE } from './linework.js';

export interface Pieces extends Linework {
  /** How many edges were bent, and so left fresh pieces. */
  bent: number;
}

/** What the cuts are: crossings and touches, those of a repair, or the pins of a weld. */
export type CutKind = 'first' | 'repair' | 'weld';

/** Pins go in order of y along an edge steeper than this. It is no round slope, so edges that run together agree. */
const STEEP = Math.SQRT2;

/** Puts the cuts of one edge in order. */
class CutOrder {
  readonly order: Int32Array;
  /** For the edge at hand: the axis that leads the order, and 1 if the other rises with it, else -1. */
  private axis = 0;
  private rise = 1;
  private readonly compare = (a: number, b: number): number => {
    const { cuts, axis } = this;
    return (
      cuts[2 * a + axis] - cuts[2 * b + axis] || this.rise * (cuts[2 * a + 1 - axis] - cuts[2 * b + 1 - axis])
    );
  };

  constructor(private readonly cuts: Float64Array) {
    this.order = sequence(0, cuts.length / 2);
  }

  /**
   * Sorts a range of `order` from the edge's lesser end, whichever way it runs, and gives the range's new end. Repeats
   * go, and so does a repair that would make the edge turn back in y: the next round calls for it again if need be.
   */
  arrange(start: number, end: number, rise: number): number {
    const { order, cuts } = this;
    this.rise = rise;
    sortRangeBy(order, start, end, this.compare);
    let kept = start + 1;
    for (let i = kept; i < end; i++) {
      const previous = order[kept - 1];
      if (
        samePoint(cuts, order[i], previous) ||
        rise * cuts[2 * order[i] + 1] < rise * cuts[2 * previous + 1]
      )
        continue;
      order[kept++] = order[i];
    }
    return kept;
  }

  /** Sorts a range of pins up an axis, drops repeats, and gives the range's new end. */
  arrangePins(start: number, end: number, axis: number): number {
    const { order, cuts } = this;
    this.axis = axis;
    sortRangeBy(order, start, end, this.compare);
    let kept = start + 1;
    for (let i = kept; i < end; i++)
      if (!samePoint(cuts, order[i], order[kept - 1])) order[kept++] = order[i];
    return kept;
  }
}

/** Whether the points between `first` and `last` all lie on the line through those two. */
function isStraight(xy: Float64Array, first: number, last: number): boolean {
  if (xy[2 * first] === xy[2 * last] || xy[2 * first + 1] === xy[2 * last + 1]) return true;
  for (let p = first + 1; p < last; p++) if (orient2At(xy, first, last, p) !== 0) return false;
  return true;
}

/** The points from `start` up to `end`, each followed by the cuts of its edge. */
export function splitEdges(
  linework: Linework,
  parts: readonly Findings[],
  kind: CutKind,
  start: number,
  end: number,
): Pieces {
  const { offsets, values: cuts } = gatherFindings(parts, 2, start, end);
  const sorter = new CutOrder(cuts);
  const old = linework.xy;
  const xy = unzeroedFloats(2 * (end - start + 1) + cuts.length);
  const flags = sharedBytes(xy.length / 2);
  let count = 0;
  let bent = 0;
  const isWeld = kind === 'weld';
  for (let p = start; p < end; p++) {
    if ((p & 0x3fff) === 0) checkpoint();
    const first = count;
    xy[2 * count] = old[2 * p];
    xy[2 * count + 1] = old[2 * p + 1];
    flags[count++] = isWeld ? linework.flags[p] | FRESH : linework.flags[p] & ~FRESH;
    const from = offsets[p - start];
    if (from === offsets[p - start + 1]) continue;
    const axis = +(
      isWeld && Math.abs(old[2 * p + 3] - old[2 * p + 1]) > STEEP * Math.abs(old[2 * p + 2] - old[2 * p])
    );
    const forward = axis === 1 ? old[2 * p + 1] < old[2 * p + 3] : precedes(old, p, p + 1);
    const rise = old[2 * p + 1] < old[2 * p + 3] === forward ? 1 : -1;
    const last = offsets[p - start + 1];
    const to = isWeld ? sorter.arrangePins(from, last, axis) : sorter.arrange(from, last, rise);
    for (let i = from; i < to; i++) {
      const cut = sorter.order[forward ? i : from + to - 1 - i];
      xy[2 * count] = cuts[2 * cut];
      xy[2 * count + 1] = cuts[2 * cut + 1];
      flags[count++] = NODE;
    }
    xy[2 * count] = old[2 * p + 2];
    xy[2 * count + 1] = old[2 * p + 3];
    // Pieces that lie exactly on their edge meet nothing that it did not.
    if (kind === 'first' && isStraight(xy, first, count)) continue;
    for (let piece = first; piece < count; piece++) flags[piece] |= FRESH;
    bent++;
  }
  return { xy: xy.subarray(0, 2 * count), flags: flags.subarray(0, count), bent };
}
