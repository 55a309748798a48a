/** Finds the pairs of edges that may meet, cell by cell. */
import { checkpoint } from '../../base/cancellation.js';
import { checkResultSize } from '../../base/problem.js';
import { Bisector, type PairTester } from './bisect.js';
import { SIEVE_CAPACITY, siftBoxes, siftedPairs } from './box-sieve.js';
import { cellBox, cellOf } from './frame.js';
import { Cells, claimBands, EDGES_A_CELL, type Grid } from './grid.js';

/** The count of intersections that all the tasks of a request have found, and the most that they may. */
export interface Quota {
  used: Int32Array;
  limit: number;
}

const TESTS_A_CHECKPOINT = 2 ** 15;

/** Offers `visit` every pair of edges that meet, once in each cell that they share, among some that do not. */
export abstract class PairSearch implements PairTester {
  readonly xy: Float64Array;
  /** What `visit` has found since the quota was last charged. */
  protected found = 0;
  /** Set by `visit` to skip the cells that are left. */
  isAbandoned = false;
  private tests = 0;
  /** Intersections met in the cell at hand, whichever cell owns them. They alone may pass the limit. */
  private met = 0;
  /** The grids that enclose the cell at hand, and that cell's place in each. */
  private readonly levels: Cells[];
  private readonly path: number[] = [];
  private depth = 0;

  /**
   * @param boundary If not 0, only pairs with one edge below this and one not count.
   * @param skipsHubs Whether it is enough to visit some of the pairs that only share ends, so long as each end is in one.
   */
  constructor(
    private readonly grid: Grid,
    private readonly quota: Quota,
    private readonly boundary: number,
    private readonly skipsHubs: boolean,
  ) {
    this.xy = grid.xy;
    this.levels = [new Cells(grid.xy)];
  }

  /** Called with p < q, for edges whose boxes meet. */
  abstract visit(p: number, q: number): void;

  search(): void {
    claimBands(this.grid, (band) => {
      this.levels[0].fillBand(this.grid, band);
      this.searchCells(0);
    });
    this.settle();
  }

  /** Whether an intersection is in the cell at hand. Just one cell says so, which is how a pair is reported once. */
  protected owns(point: Float64Array): boolean {
    this.met++;
    for (let depth = 0; depth <= this.depth; depth++) {
      if (cellOf(this.levels[depth].frame, point[0], point[1]) !== this.path[depth]) return false;
    }
    return true;
  }

  private searchCells(depth: number): void {
    const cells = this.levels[depth];
    const { offsets, items, first, count } = cells;
    for (let i = 0; i < count && !this.isAbandoned; i++) {
      const start = offsets[i];
      const end = offsets[i + 1];
      if (end - start < 2) continue;
      if (this.boundary > 0 && (items[start] >= this.boundary || items[end - 1] < this.boundary)) continue;
      this.depth = depth;
      this.met = 0;
      this.path[depth] = first + i;
      if (end - start <= SIEVE_CAPACITY) this.testFew(cells, first + i, start, end);
      else this.searchCrowd(cells, first + i);
    }
  }

  private searchCrowd(cells: Cells, cell: number): void {
    const depth = cells.depth + 1;
    this.levels[depth] ??= new Cells(this.xy, depth);
    if (this.levels[depth].subdivide(cells, cell, EDGES_A_CELL)) {
      this.searchCells(depth);
      return;
    }
    const ids = cells.edgesIn(cell);
    const split = ids.findIndex((edge) => edge >= this.boundary);
    const bisector = new Bisector(this, ids, this.skipsHubs);
    if (this.boundary > 0) bisector.between(0, split, split, ids.length - split);
    else bisector.within(0, ids.length);
  }

  private testFew({ frame, items }: Cells, cell: number, start: number, end: number): void {
    let firsts = 0;
    while (items[start + firsts] < this.boundary) firsts++;
    const length = siftBoxes(this.xy, items, start, end - start, firsts, cellBox(frame, cell));
    for (let at = 0; at < length; at += 2) this.visit(siftedPairs[at], siftedPairs[at + 1]);
    this.spend(end - start + length);
  }

  testAgainst(p: number, ids: Int32Array, start: number, end: number): void {
    const { xy } = this;
    const minX = Math.min(xy[2 * p], xy[2 * p + 2]);
    const maxX = Math.max(xy[2 * p], xy[2 * p + 2]);
    const minY = Math.min(xy[2 * p + 1], xy[2 * p + 3]);
    const maxY = Math.max(xy[2 * p + 1], xy[2 * p + 3]);
    for (let i = start; i < end; i++) {
      const q = ids[i];
      const at = 2 * q;
      if ((xy[at] < minX && xy[at + 2] < minX) || (xy[at] > maxX && xy[at + 2] > maxX)) continue;
      if ((xy[at + 1] < minY && xy[at + 3] < minY) || (xy[at + 1] > maxY && xy[at + 3] > maxY)) continue;
      this.visit(Math.min(p, q), Math.max(p, q));
    }
    this.spend(end - start);
  }

  private spend(tests: number): void {
    this.tests += tests;
    if (this.tests > TESTS_A_CHECKPOINT) this.settle();
  }

  private settle(): void {
    checkpoint();
    const used = Atomics.add(this.quota.used, 0, this.found) + this.found;
    checkResultSize(Math.max(used, this.met), this.quota.limit, 'intersections');
    this.found = 0;
    this.tests = 0;
  }
}
