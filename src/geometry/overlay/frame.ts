/** Where a uniform grid lies, how fine it is, and which of its cells an edge passes through. */
import type { IntList } from '../../base/growable.js';

/** Some straight edges. Edge p runs from point p of `xy` to point p + 1, and `ids` lists the edges, ascending. */
export interface Edges {
  xy: Float64Array;
  ids: Int32Array;
}

/** `[minX, minY, maxX, maxY]`. */
export type Box = readonly [number, number, number, number];

/**
 * A point's column is `(x / 2 - left) * xScale`, rounded down and clamped, so the border cells reach to infinity.
 * That is monotone in x whatever the rounding, and halving keeps every difference finite.
 */
export interface Frame {
  left: number;
  bottom: number;
  xScale: number;
  yScale: number;
  columns: number;
  rows: number;
  /** The widest gap between neighbouring floats, in cells. */
  pad: number;
  box: Box;
}

const EVERYWHERE: Box = [-Infinity, -Infinity, Infinity, Infinity];

/** About this many edges give their lengths to the choice of resolution. */
const SAMPLE = 4096;

function clamp(place: number, count: number): number {
  return place >= count ? count - 1 : place > 0 ? place | 0 : 0;
}

export function columnOf(frame: Frame, x: number): number {
  return clamp((x * 0.5 - frame.left) * frame.xScale, frame.columns);
}

export function rowOf(frame: Frame, y: number): number {
  return clamp((y * 0.5 - frame.bottom) * frame.yScale, frame.rows);
}

export function cellOf(frame: Frame, x: number, y: number): number {
  return rowOf(frame, y) * frame.columns + columnOf(frame, x);
}

/** A cell's extent, give or take rounding. */
export function cellBox({ box, columns, rows }: Frame, cell: number): Box {
  const column = cell % columns;
  const row = (cell - column) / columns;
  const at = (axis: number, share: number): number => box[axis] * (1 - share) + box[axis + 2] * share;
  return [at(0, column / columns), at(1, row / rows), at(0, (column + 1) / columns), at(1, (row + 1) / rows)];
}

function boxAround({ xy, ids }: Edges, within: Box): Box {
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  for (let i = 0; i < ids.length; i++) {
    for (let at = 2 * ids[i], end = at + 4; at < end; at += 2) {
      const x = xy[at];
      const y = xy[at + 1];
      if (x < minX) minX = x;
      if (x > maxX) maxX = x;
      if (y < minY) minY = y;
      if (y > maxY) maxY = y;
    }
  }
  if (ids.length === 0) return [0, 0, 0, 0];
  const [left, bottom, right, top] = within;
  return [Math.max(minX, left), Math.max(minY, bottom), Math.min(maxX, right), Math.min(maxY, top)];
}

/** The share of a box's side, given by its half, that an average edge spans along an axis. Never 0. */
function meanSpan({ xy, ids }: Edges, axis: number, halfSide: number): number {
  if (!(halfSide > 0)) return 1;
  const step = Math.ceil(ids.length / SAMPLE) | 1;
  let sum = 0;
  let count = 0;
  for (let i = 0; i < ids.length; i += step, count++) {
    const at = 2 * ids[i] + axis;
    sum += Math.min(1, Math.abs(xy[at + 2] * 0.5 - xy[at] * 0.5) / halfSide);
  }
  return Math.min(1, sum / count + 1 / ids.length);
}

function floatGap(low: number, high: number): number {
  return Math.max(Math.abs(low), Math.abs(high)) * 2 ** -52 + 2 ** -1000;
}

/**
 * Takes a grid's resolution from the data. It has about `cells` cells, shaped like the average edge, unless an
 * average edge would then cross more than `reach` lines of the grid each way.
 */
export function planFrame(edges: Edges, cells: number, reach: number, within = EVERYWHERE): Frame {
  const box = boxAround(edges, within);
  const halfWidth = box[2] * 0.5 - box[0] * 0.5;
  const halfHeight = box[3] * 0.5 - box[1] * 0.5;
  const spanX = meanSpan(edges, 0, halfWidth);
  const spanY = meanSpan(edges, 1, halfHeight);
  const gapX = floatGap(box[0], box[2]);
  const gapY = floatGap(box[1], box[3]);
  // A cell only a few floats wide would separate nothing.
  const mostColumns = Math.max(1, Math.min(cells, reach / spanX, halfWidth / (4 * gapX)));
  const mostRows = Math.max(1, Math.min(cells, reach / spanY, halfHeight / (4 * gapY)));
  const wanted = Math.max(1, Math.sqrt((cells * spanY) / spanX), cells / mostRows);
  const columns = Math.floor(Math.min(mostColumns, wanted));
  const rows = Math.floor(Math.max(1, Math.min(mostRows, cells / columns)));
  const xScale = columns > 1 ? columns / halfWidth : 0;
  const yScale = rows > 1 ? rows / halfHeight : 0;
  const pad = Math.max(gapX * xScale, gapY * yScale);
  return { left: box[0] * 0.5, bottom: box[1] * 0.5, xScale, yScale, columns, rows, pad, box };
}

/**
 * Appends the cells of an edge in the rows from `firstRow` to `lastRow`. They include the cell of every point of the
 * edge after rounding to float64, so two edges that meet share the cell of their rounded meeting point.
 */
export function pushCells(
  frame: Frame,
  xy: Float64Array,
  edge: number,
  firstRow: number,
  lastRow: number,
  out: IntList,
): void {
  const { columns, rows } = frame;
  const rising = +(xy[2 * edge + 1] <= xy[2 * edge + 3]);
  const low = 2 * (edge + 1 - rising);
  const high = 2 * (edge + rising);
  const u0 = (xy[low] * 0.5 - frame.left) * frame.xScale;
  const u1 = (xy[high] * 0.5 - frame.left) * frame.xScale;
  const v0 = (xy[low + 1] * 0.5 - frame.bottom) * frame.yScale;
  const v1 = (xy[high + 1] * 0.5 - frame.bottom) * frame.yScale;
  const row0 = clamp(v0, rows);
  const row1 = clamp(v1, rows);
  const column0 = clamp(u0, columns);
  const column1 = clamp(u1, columns);
  const west = Math.min(column0, column1);
  const east = Math.max(column0, column1);
  const fillsBox = (row1 - row0) * (east - west) <= 1;
  for (let row = Math.max(row0, firstRow), last = Math.min(row1, lastRow); row <= last; row++) {
    let from = west;
    let to = east;
    if (!fillsBox) {
      const slope = (u1 - u0) / (v1 - v0);
      const pad = frame.pad + 2 ** -48 * (Math.abs(u0) + Math.abs(u1) + Math.abs(v0) + Math.abs(v1));
      const enter = row === row0 ? u0 : u0 + (row - pad - v0) * slope;
      const leave = row === row1 ? u1 : u0 + (row + 1 + pad - v0) * slope;
      // Overflow gives NaN, which fails both comparisons and keeps the whole row.
      const least = Math.min(enter, leave) - pad;
      const most = Math.max(enter, leave) + pad;
      if (least > west) from = clamp(least, east + 1);
      if (most < east) to = Math.max(from, clamp(most, columns));
    }
    for (let column = from; column <= to; column++) out.push(row * columns + column);
  }
}
