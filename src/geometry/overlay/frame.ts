/** Where a uniform grid lies, how fine it is, and which of its cells an edge passes through. */
import { grown } from '../../base/growable.js';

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
const SAMPLE = 1024;

/** The whole number from 0 up to `count` that is nearest below a place; 0 for NaN. */
export function clamp(place: number, count: number): number {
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

function between(low: number, high: number, share: number): number {
  return low * (1 - share) + high * share;
}

/** A cell's extent, give or take rounding. */
export function cellBox({ box, columns, rows }: Frame, cell: number): Box {
  const column = cell % columns;
  const row = (cell - column) / columns;
  return [
    between(box[0], box[2], column / columns),
    between(box[1], box[3], row / rows),
    between(box[0], box[2], (column + 1) / columns),
    between(box[1], box[3], (row + 1) / rows),
  ];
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

/** (cell, edge) tuples, in two arrays that are replaced as they grow. */
export class Tuples {
  cells: Int32Array = new Int32Array(0);
  edges: Int32Array = new Int32Array(0);
  length = 0;

  /**
   * Appends the cells of some edges, in the rows from `firstRow` to `lastRow`. They include the cell of every point of
   * an edge after rounding to float64, so two edges that meet share the cell of their rounded meeting point.
   */
  add(frame: Frame, { xy, ids }: Edges, firstRow: number, lastRow: number): void {
    const { left, bottom, xScale, yScale } = frame;
    const columns = frame.columns | 0;
    const rows = frame.rows | 0;
    let { cells, edges, length } = this;
    for (let i = 0; i < ids.length; i++) {
      const edge = ids[i];
      const backX = +(xy[2 * edge] > xy[2 * edge + 2]);
      const backY = +(xy[2 * edge + 1] > xy[2 * edge + 3]);
      const uMin = (xy[2 * (edge + backX)] * 0.5 - left) * xScale;
      const uMax = (xy[2 * (edge + 1 - backX)] * 0.5 - left) * xScale;
      const vMin = (xy[2 * (edge + backY) + 1] * 0.5 - bottom) * yScale;
      const vMax = (xy[2 * (edge + 1 - backY) + 1] * 0.5 - bottom) * yScale;
      const west = clamp(uMin, columns);
      const east = clamp(uMax, columns);
      const south = clamp(vMin, rows);
      const north = clamp(vMax, rows);
      for (let row = Math.max(south, firstRow), last = Math.min(north, lastRow); row <= last; row++) {
        let from = west;
        let to = east;
        // A box of one row, one column or four cells is taken whole.
        if ((north - south) * (east - west) > 1) {
          const foot = backX === backY ? uMin : uMax;
          const head = backX === backY ? uMax : uMin;
          const slope = (head - foot) / (vMax - vMin);
          const pad =
            frame.pad + 2 ** -48 * (Math.abs(uMin) + Math.abs(uMax) + Math.abs(vMin) + Math.abs(vMax));
          const enter = row === south ? foot : foot + (row - pad - vMin) * slope;
          const leave = row === north ? head : foot + (row + 1 + pad - vMin) * slope;
          // Overflow gives NaN, which fails both comparisons and keeps the whole row.
          const least = Math.min(enter, leave) - pad;
          const most = Math.max(enter, leave) + pad;
          if (least > west) from = clamp(least, east + 1);
          if (most < east) to = Math.max(from, clamp(most, columns));
        }
        if (length + to - from >= cells.length) {
          cells = grown(cells, length + to - from + ids.length);
          edges = grown(edges, cells.length);
        }
        for (let column = from; column <= to; column++) {
          cells[length] = row * columns + column;
          edges[length++] = edge;
        }
      }
    }
    this.cells = cells;
    this.edges = edges;
    this.length = length;
  }
}
