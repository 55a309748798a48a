/** All the intersections among segments. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';

import { sortByKey } from '../../base/sort.js';
import { type Findings, FindingsList, type Gathered, gatherFindings } from './findings.js';
import type { Grid } from './grid.js';
import { APART, foldsBack, meet, OVERLAP, TOUCH } from './meeting.js';
import { PairSearch, type Quota } from './pair-search.js';

/** Which pairs of edges count. Consecutive edges p and p + 1 never do, unless they overlap. */
export interface PairRules {
  /** If not 0, only pairs with one edge below this and one not. */
  boundary: number;
  /** For the first edge of each closed line, its last edge, which it also follows; else 0. Null if there are no lines. */
  closers: Int32Array | null;
}

/** Intersections by first edge, in order. A record is the later edge times four plus the kind, then the point. */
export interface Intersections extends Gathered {
  /** The far end of each overlap, in the same order. */
  ends: Float64Array;
}

const WIDTH = 3;
const SHORT_RUN = 16;
const point = new Float64Array(4);

class IntersectionSearch extends PairSearch {
  readonly findings: FindingsList;
  private readonly closers: Int32Array | null;

  constructor(grid: Grid, quota: Quota, { boundary, closers }: PairRules) {
    super(grid, quota, boundary, false);
    this.closers = closers;
    this.findings = new FindingsList(WIDTH, grid.xy.length >> 4);
  }

  visit(p: number, q: number): void {
    if (q === p + 1 && !foldsBack(this.xy, p)) return;
    const kind = meet(this.xy, p, q, point);
    if (kind === APART || (kind === TOUCH && this.closers?.[p] === q) || !this.owns(point)) return;
    const at = this.findings.add(p);
    const { values } = this.findings;
    values[at] = 4 * q + kind;
    values[at + 1] = point[0];
    values[at + 2] = point[1];
    this.found++;
  }
}

/** The intersections whose points lie in the bands that this task claims. */
export function findIntersections(grid: Grid, rules: PairRules, quota: Quota): Findings[] {
  const search = new IntersectionSearch(grid, quota, rules);
  search.search();
  return search.findings.finish();
}

/** Sorts the records from `start` up to `end` by their later edge. */
function sortRecords(values: Float64Array, start: number, end: number): void {
  if (end - start > SHORT_RUN) {
    checkpoint();
    const copy = values.slice(WIDTH * start, WIDTH * end);
    const order = new Int32Array(end - start);
    const keys = new Float64Array(end - start);
    for (let i = 0; i < order.length; i++) {
      order[i] = i;
      keys[i] = copy[WIDTH * i];
    }
    sortByKey(keys, order);
    for (let i = 0, to = WIDTH * start; i < order.length; i++) {
      for (let k = 0; k < WIDTH; k++) values[to++] = copy[WIDTH * order[i] + k];
    }
    return;
  }
  for (let i = start + 1; i < end; i++) {
    for (let at = WIDTH * i; at > WIDTH * start && values[at - WIDTH] > values[at]; at -= WIDTH) {
      for (let k = at; k < at + WIDTH; k++) {
        const value = values[k];
        values[k] = values[k - WIDTH];
        values[k - WIDTH] = value;
      }
    }
  }
}

/** The intersections whose first edges are those from `start` up to `end`, in order. */
export function sortIntersections(
  xy: Float64Array,
  chunks: readonly Findings[],
  start: number,
  end: number,
): Intersections {
  const { offsets, values } = gatherFindings(chunks, WIDTH, start, end);
  const ends = new FloatList();
  for (let p = start, i = 0; p < end; p++) {
    const last = offsets[p - start + 1];
    if (last - i > 1) sortRecords(values, i, last);
    for (; i < last; i++) {
      if ((values[WIDTH * i] & 3) !== OVERLAP) continue;
      meet(xy, p, Math.floor(values[WIDTH * i] / 4), point);
      ends.push(point[2]);
      ends.push(point[3]);
    }
  }
  return { start, offsets, values, ends: ends.share() };
}

/** Calls `use` for each intersection in order. `place` holds the point and then, for an overlap, its end. */
export function eachIntersection(
  { start, offsets, values, ends }: Intersections,
  use: (p: number, q: number, kind: number, place: Float64Array) => void,
): void {
  const place = new Float64Array(4);
  for (let i = 0, edge = 0, end = 0; WIDTH * i < values.length; i++) {
    while (i >= offsets[edge + 1]) edge++;
    const kind = values[WIDTH * i] & 3;
    place[0] = values[WIDTH * i + 1];
    place[1] = values[WIDTH * i + 2];
    for (let k = 2; k < 4 && kind === OVERLAP; k++) place[k] = ends[end++];
    use(start + edge, Math.floor(values[WIDTH * i] / 4), kind, place);
  }
}
