/** The sequential steps of the grid hull in Narayanaswami, "Parallel Processing for Geometric Applications". */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { joinInts, sharedBytes } from '../../base/memory.js';
import { sortByKey, sortRangeBy } from '../../base/sort.js';
import { orient2At } from '../exact/predicates.js';
import { comparePoints, type Points } from '../points.js';
import { type Selection, sizeOf } from './selection.js';

/** A square grid over the points' bounds. */
export interface Grid {
  side: number;
  bounds: number[];
  /** A byte a cell, row by row. */
  cells: Uint8Array;
}

const OCCUPIED = 1;
const INTERIOR = 2;

export function createGrid(bounds: number[], count: number): Grid {
  // The thesis finds about seven points a cell best.
  const side = Math.max(1, Math.min(512, Math.round(Math.sqrt(count / 7))));
  return { side, bounds, cells: sharedBytes(side * side) };
}

/** Every step is monotone in the coordinate, so a point in a later column is strictly to the right, whatever the rounding. */
function cellsOf(
  { coordinates }: Points,
  { ids, start, end }: Selection,
  { side, bounds }: Grid,
): Int32Array {
  const [lowX, lowY, highX, highY] = Float64Array.from(bounds, (bound) => bound / 2);
  const [scaleX, scaleY] = Float64Array.of(highX - lowX, highY - lowY).map((extent) =>
    Math.min((side - 0.5) / extent, 1e300),
  );
  const cells = new Int32Array(end - start);
  for (let i = start; i < end; i++) {
    const at = 2 * (ids ? ids[i] : i);
    cells[i - start] =
      side * (((coordinates[at + 1] / 2 - lowY) * scaleY) | 0) +
      (((coordinates[at] / 2 - lowX) * scaleX) | 0);
  }
  return cells;
}

/** Tasks may mark at once, since all write the same value. */
export function markOccupied(points: Points, selection: Selection, grid: Grid): void {
  const cells = cellsOf(points, selection, grid);
  for (let i = 0; i < cells.length; i++) if (grid.cells[cells[i]] === 0) grid.cells[cells[i]] = OCCUPIED;
}

/** Marks the cells that have an occupied cell strictly within each of their four quadrants, and counts them. */
export function markInterior({ side, cells }: Grid): number {
  const row = (y: number): Uint8Array => cells.subarray(y * side, (y + 1) * side);
  // For each row, the columns between the occupied extremes of the rows before it, in the direction `step`.
  const spans = (first: number, step: number): number[][] => {
    const result: number[][] = [];
    for (let y = first, left = side, right = -1; y >= 0 && y < side; y += step) {
      result[y] = [left + 1, right];
      if (row(y).includes(OCCUPIED)) left = Math.min(left, row(y).indexOf(OCCUPIED));
      right = Math.max(right, row(y).lastIndexOf(OCCUPIED));
    }
    return result;
  };
  const above = spans(side - 1, -1);
  return spans(0, 1).reduce((count, [left, right], y) => {
    const from = Math.max(left, above[y][0]);
    const to = Math.max(from, Math.min(right, above[y][1]));
    row(y).fill(INTERIOR, from, to);
    return count + to - from;
  }, 0);
}

/** The points outside interior cells, and the lexicographically least of them, or -1. */
export function keepOuter(
  points: Points,
  selection: Selection,
  grid: Grid,
): { ids: Int32Array; least: number } {
  const cells = cellsOf(points, selection, grid);
  const kept = new IntList();
  let least = -1;
  for (let i = 0; i < sizeOf(selection); i++) {
    if (grid.cells[cells[i]] === INTERIOR) continue;
    const point = selection.ids ? selection.ids[selection.start + i] : selection.start + i;
    kept.push(point);
    if (least < 0 || comparePoints(points, point, least) < 0) least = point;
  }
  return { ids: kept.share(), least };
}

/**
 * Sorts points counter-clockwise about a pivot that is lexicographically less than them all; on one ray, farthest
 * and then lowest index first. Rounded slopes do the bulk, and exact turns order any that rounding may have confused.
 */
export function sortAbout(points: Points, pivot: number, ids: Int32Array): void {
  const xy = points.coordinates;
  const keys = new Float64Array(ids.length);
  for (let i = 0; i < ids.length; i++) {
    const dx = xy[2 * ids[i]] - xy[2 * pivot];
    const dy = xy[2 * ids[i] + 1] - xy[2 * pivot + 1];
    keys[i] = dx + Math.abs(dy) < Infinity ? dy / (dx + Math.abs(dy)) : NaN;
  }
  if (keys.some(Number.isNaN)) keys.fill(0);
  sortByKey(keys, ids);
  const compare = (a: number, b: number): number =>
    orient2At(xy, pivot, b, a) || comparePoints(points, b, a) || a - b;
  for (let start = 0, end = 1; start < ids.length; start = end++) {
    // A key is within three ulps of 1 of its true value.
    while (end < ids.length && keys[end] - keys[end - 1] < 8 * Number.EPSILON) end++;
    if (end - start > 1) sortRangeBy(ids, start, end, compare);
  }
}

/** Deals points into the sectors between sorted splitters. Those on one ray stay together, and repeats of the pivot go. */
export function dealSectors(
  points: Points,
  pivot: number,
  splitters: Int32Array,
  ids: Int32Array,
): Int32Array[] {
  const sectors = Array.from({ length: splitters.length + 1 }, () => new IntList());
  for (let i = 0; i < ids.length; i++) {
    if ((i & 0xffff) === 0) checkpoint();
    if (comparePoints(points, ids[i], pivot) === 0) continue;
    let low = 0;
    for (let high = splitters.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (
        splitters[middle] === ids[i] ||
        orient2At(points.coordinates, pivot, splitters[middle], ids[i]) >= 0
      )
        low = middle + 1;
      else high = middle;
    }
    sectors[low].push(ids[i]);
  }
  return sectors.map((sector) => sector.share());
}

/** Graham's scan of one sorted sector, in place: the convex chain that is left. */
export function scanChain({ coordinates: xy }: Points, pivot: number, ids: Int32Array): Int32Array {
  let length = 0;
  for (let i = 0; i < ids.length; i++) {
    if ((i & 0xffff) === 0) checkpoint();
    const point = ids[i];
    if (length > 0 && orient2At(xy, pivot, ids[length - 1], point) === 0) continue;
    while (length > 1 && orient2At(xy, ids[length - 2], ids[length - 1], point) <= 0) length--;
    ids[length++] = point;
  }
  return ids.subarray(0, length);
}

/** Drops reflex ends of chains, round after round until none drops, and returns the ring. */
export function mendJoints(
  { coordinates: xy }: Points,
  pivot: number,
  sectors: Int32Array[],
): { ring: Int32Array; rounds: number } {
  let chains = [Int32Array.of(pivot), ...sectors];
  let rounds = 0;
  for (let dropped = true; dropped; rounds++) {
    dropped = false;
    chains = chains.filter((chain) => chain.length > 0);
    // The point `offset` places on from the start of chain c, round the ring, which begins and ends at the pivot.
    const at = (c: number, offset: number): number => {
      if (c === chains.length) return pivot;
      if (offset < 0) return at(c - 1, offset + chains[c - 1].length);
      return offset < chains[c].length ? chains[c][offset] : at(c + 1, offset - chains[c].length);
    };
    const isReflex = (c: number, i: number): boolean =>
      at(c, i - 1) !== pivot &&
      at(c, i + 1) !== pivot &&
      orient2At(xy, at(c, i - 1), at(c, i), at(c, i + 1)) <= 0;
    for (let c = 1; c < chains.length; c++) {
      const before = chains[c].length;
      while (chains[c].length > 0 && isReflex(c, 0)) chains[c] = chains[c].subarray(1);
      while (chains[c].length > 0 && isReflex(c, chains[c].length - 1)) chains[c] = chains[c].subarray(0, -1);
      dropped ||= chains[c].length < before;
    }
  }
  return { ring: joinInts(chains), rounds };
}
