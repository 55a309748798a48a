/** All the intersections among segments. */
import { FloatList, IntList } from '../../base/growable.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
import { sortRangeBy } from '../../base/sort.js';
import { type Findings, gatherFindings } from './findings.js';
import type { Grid, Share } from './grid.js';
import { APART, foldsBack, meet, OVERLAP, TOUCH } from './meeting.js';
import { PairSearch, type Quota } from './pair-search.js';

/** Which pairs of edges count. Consecutive edges p and p + 1 never do, unless they overlap. */
export interface PairRules {
  /** If not 0, only pairs with one edge below this and one not. */
  boundary: number;
  /** For the first edge of each closed line, its last edge, which it also follows; else 0. Null if there are no lines. */
  closers: Int32Array | null;
}

/** Sorted intersections: three integers each (edge, later edge, kind) and four floats (point, end of an overlap). */
export interface Intersections {
  pairs: Int32Array;
  points: Float64Array;
}

/** A finding's values are the later edge times four plus the kind, then the point. */
const WIDTH = 3;
const point = new Float64Array(4);

class IntersectionSearch extends PairSearch {
  readonly edges = new IntList(1024);
  readonly values = new FloatList(WIDTH * 1024);
  private readonly closers: Int32Array | null;

  constructor(grid: Grid, quota: Quota, { boundary, closers }: PairRules) {
    super(grid, quota, boundary, false);
    this.closers = closers;
  }

  visit(p: number, q: number): void {
    if (q === p + 1 && !foldsBack(this.xy, p)) return;
    const kind = meet(this.xy, p, q, point);
    if (kind === APART || (kind === TOUCH && this.closers?.[p] === q) || !this.owns(point)) return;
    this.edges.push(p);
    this.values.push(4 * q + kind);
    this.values.push(point[0]);
    this.values.push(point[1]);
    this.found++;
  }
}

/** The intersections whose points lie in some bands of a grid. */
export function findIntersections(grid: Grid, share: Share, rules: PairRules, quota: Quota): Findings {
  const search = new IntersectionSearch(grid, quota, rules);
  search.search(share);
  return { edges: search.edges.share(), values: search.values.share() };
}

/** The intersections whose first edges are those from `start` up to `end`, in order. */
export function sortIntersections(
  xy: Float64Array,
  parts: readonly Findings[],
  start: number,
  end: number,
): Intersections {
  const { offsets, values } = gatherFindings(parts, WIDTH, start, end);
  const count = values.length / WIDTH;
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[i] = i;
  const byLaterEdge = (a: number, b: number): number => values[WIDTH * a] - values[WIDTH * b];
  const pairs = sharedInts(3 * count);
  const points = sharedFloats(4 * count);
  for (let p = start, i = 0; p < end; p++) {
    const last = offsets[p - start + 1];
    if (last - i > 1) sortRangeBy(order, i, last, byLaterEdge);
    for (; i < last; i++) {
      const at = WIDTH * order[i];
      const q = Math.floor(values[at] / 4);
      const kind = values[at] - 4 * q;
      pairs[3 * i] = p;
      pairs[3 * i + 1] = q;
      pairs[3 * i + 2] = kind;
      points[4 * i] = values[at + 1];
      points[4 * i + 1] = values[at + 2];
      if (kind !== OVERLAP) continue;
      meet(xy, p, q, point);
      points.set(point, 4 * i);
    }
  }
  return { pairs, points };
}
