/**
 * A tangle is many edges that cross while running along one line to within rounding, as a border does that many
 * polygons shared before they were rotated. Rounding its k² crossings would make each edge cross the rest again, at a
 * cost of k³. This file finds the edges of tangles, and weld.ts lays them on one path.
 */
import type { Grid } from './grid.js';
import { TANGLED } from './linework.js';
import { largestCoordinate, offsetFromLine, sideOf } from './meeting.js';
import { PairSearch } from './pair-search.js';

/** Nothing is welded unless some edge crosses this many that run along it. Fewer are quick to cut at the true crossings. */
export const TANGLE_SIZE = 16;

/** As shares of an edge's largest coordinate: how near its line another edge runs, and how long it must be to have a direction. */
const NEAR = 2 ** -46;
const LONG = 2 ** -36;
/** Between this and its inverse, a weld's arithmetic stays in range. */
const SMALL = 2 ** -1000;

/** The greater of an edge's width and height. */
export function spanOf(xy: Float64Array, edge: number): number {
  return Math.max(Math.abs(xy[2 * edge + 2] - xy[2 * edge]), Math.abs(xy[2 * edge + 3] - xy[2 * edge + 1]));
}

function isWeldable(xy: Float64Array, edge: number): boolean {
  const largest = largestCoordinate(xy, edge);
  return spanOf(xy, edge) > LONG * largest && largest > SMALL && largest < 1 / SMALL;
}

function liesOnLine(xy: Float64Array, edge: number, line: number): boolean {
  const near = NEAR * largestCoordinate(xy, line);
  return offsetFromLine(xy, line, edge) < near && offsetFromLine(xy, line, edge + 1) < near;
}

/** Whether either edge lies along the line of the other, to within rounding. Their order and directions change nothing. */
export function runTogether(xy: Float64Array, p: number, q: number): boolean {
  const left = (xy[2 * p + 2] - xy[2 * p]) * (xy[2 * q + 3] - xy[2 * q + 1]);
  const right = (xy[2 * p + 3] - xy[2 * p + 1]) * (xy[2 * q + 2] - xy[2 * q]);
  // Most pairs are far from parallel.
  if (Math.abs(left - right) > 2 ** -8 * spanOf(xy, p) * spanOf(xy, q)) return false;
  return (liesOnLine(xy, p, q) || liesOnLine(xy, q, p)) && isWeldable(xy, p) && isWeldable(xy, q);
}

function straddles(xy: Float64Array, edge: number, line: number): boolean {
  return sideOf(xy, line, edge) * sideOf(xy, line, edge + 1) < 0;
}

class TangleSearch extends PairSearch {
  constructor(
    grid: Grid,
    private readonly flags: Uint8Array,
  ) {
    super(grid, { used: new Int32Array(1), limit: Infinity }, 0, true);
  }

  visit(p: number, q: number): void {
    const { xy, flags } = this;
    if (flags[p] & flags[q] & TANGLED) return;
    if (!runTogether(xy, p, q) || !straddles(xy, p, q) || !straddles(xy, q, p)) return;
    // Tasks may race here, but only to set the same bit.
    flags[p] |= TANGLED;
    flags[q] |= TANGLED;
  }
}

/** In the bands that this task claims, flags each edge that crosses one that it runs along. */
export function flagTangles(grid: Grid, flags: Uint8Array): void {
  new TangleSearch(grid, flags).search();
}
