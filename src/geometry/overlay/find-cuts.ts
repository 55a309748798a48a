/**
 * Finds where edges must be cut so that they meet only at their ends.
 *
 * A crossing is rounded to float64, which bends both edges a little, and a bent edge may pass to the wrong side of
 * a vertex near by. So cutting goes in rounds, until the pieces are shown, exactly, to meet only at their ends.
 * All that follows is exact on those pieces, which is why the output is valid as printed. No vertex ever moves.
 *
 * New points in later rounds could breed more crossings for a long time. Those rounds undo the cause instead: they
 * lead the edge through the vertex that it slipped past, and make a point only if no vertex is within rounding of it.
 *
 * The rounds end. Every cut lies in its edge's box and the pieces stay monotone in x and y, so together they span as
 * many floats as the edge did, each at least one; and every round but the last adds a piece.
 */
import { precedes } from '../points.js';
import { type Findings, FindingsList } from './findings.js';
import type { Grid } from './grid.js';
import { FRESH, NODE } from './linework.js';
import {
  APART,
  CROSS,
  compareAt,
  foldsBack,
  largestCoordinate,
  meet,
  OVERLAP,
  offsetFromLine,
} from './meeting.js';
import { PairSearch, type Quota } from './pair-search.js';
import type { Round } from './rounds.js';
import { runTogether, TANGLE_SIZE } from './tangles.js';

/** How far a repair may bend an edge, as a share of the largest coordinate of the two edges: a few last places. */
const REACH = 2 ** -50;

const point = new Float64Array(4);

/** Roughly how far a vertex is from an edge, or Infinity if it is outside its box. */
function offsetFrom(xy: Float64Array, edge: number, vertex: number): number {
  for (let axis = 0; axis < 2; axis++) {
    const at = 2 * vertex + axis;
    if (compareAt(xy, at, 2 * edge + axis) * compareAt(xy, at, 2 * edge + 2 + axis) > 0) return Infinity;
  }
  return offsetFromLine(xy, edge, vertex);
}

/** Moves `point` to the end of either edge that is nearest the other edge, if one is within reach. */
function preferVertex(xy: Float64Array, p: number, q: number): void {
  const largest = Math.max(largestCoordinate(xy, p), largestCoordinate(xy, q));
  let least = REACH * largest + 4 * Number.MIN_VALUE;
  let best = -1;
  for (let k = 0; k < 4; k++) {
    const vertex = (k < 2 ? p : q) + (k & 1);
    const offset = offsetFrom(xy, k < 2 ? q : p, vertex);
    // Ties go by place, so that the two copies of a shared border bend alike.
    if (offset < least || (offset === least && (best < 0 || precedes(xy, vertex, best)))) {
      least = offset;
      best = vertex;
    }
  }
  if (best < 0) return;
  point[0] = xy[2 * best];
  point[1] = xy[2 * best + 1];
}

class CutSearch extends PairSearch {
  readonly cuts: FindingsList;
  private readonly flags: Uint8Array;
  private readonly repairing: boolean;
  private readonly grazes: Uint8Array | null;

  constructor(grid: Grid, { linework, repairing, grazes }: Round, quota: Quota) {
    super(grid, quota, 0, true);
    this.flags = linework.flags;
    this.repairing = repairing;
    this.grazes = grazes;
    this.cuts = new FindingsList(2, this.flags.length >> 3);
  }

  visit(p: number, q: number): void {
    const { xy, flags, grazes } = this;
    if (this.isAbandoned) return;
    if (!((flags[p] | flags[q]) & FRESH) || (q === p + 1 && !foldsBack(xy, p))) return;
    const kind = meet(xy, p, q, point);
    if (kind === APART) return;
    // Ends are marked from any cell, since the cell that owns a hub may pair its edges differently.
    let cuts = this.markEnd(p, 0) + this.markEnd(q, 0);
    if (kind === OVERLAP) cuts += this.markEnd(p, 2) + this.markEnd(q, 2);
    if (cuts === 0 || !this.owns(point)) return;
    this.found++;
    if (kind === CROSS && this.repairing) preferVertex(xy, p, q);
    if (kind === CROSS && grazes && runTogether(xy, p, q))
      this.isAbandoned = Math.max(Atomics.add(grazes, p, 1), Atomics.add(grazes, q, 1)) + 1 >= TANGLE_SIZE;
    for (let at = 0; at <= (kind === OVERLAP ? 2 : 0); at += 2) {
      this.cut(p, at);
      this.cut(q, at);
    }
  }

  /** Gives 1 if the point at `at` needs a cut in an edge; else it is an end, and becomes a node. */
  private markEnd(edge: number, at: number): number {
    const { xy } = this;
    for (let end = edge; end <= edge + 1; end++) {
      if (xy[2 * end] !== point[at] || xy[2 * end + 1] !== point[at + 1]) continue;
      // Tasks may race here, but only to set the same bit. A needless write would take the line from another core.
      if (!(this.flags[end] & NODE)) this.flags[end] |= NODE;
      return 0;
    }
    return 1;
  }

  private cut(edge: number, at: number): void {
    if (this.markEnd(edge, at) === 0) return;
    const to = this.cuts.add(edge);
    // Equal cuts must have equal bits, whichever is found first.
    this.cuts.values[to] = point[at] + 0;
    this.cuts.values[to + 1] = point[at + 1] + 0;
  }
}

/**
 * The cuts, as (x, y), that the bands that this task claims call for. It also flags the vertices that other edges meet.
 * Null if it finds a tangle. Whether some task does so depends only on the linework.
 */
export function findCuts(grid: Grid, round: Round, quota: Quota): Findings[] | null {
  const search = new CutSearch(grid, round, quota);
  search.search();
  return search.isAbandoned ? null : search.cuts.finish();
}
