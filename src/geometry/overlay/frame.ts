/** Where a uniform grid lies, and how fine it is. */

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

/** No cell is narrower, so that every scale is finite. */
const TINY = 2 ** -1000;
const EVERYWHERE: Box = [-Infinity, -Infinity, Infinity, Infinity];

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
    // An edge that follows another starts where that one ended.
    const last = ids[i] + 1;
    for (let p = i > 0 && ids[i - 1] + 2 === last ? last : last - 1; p <= last; p++) {
      const x = xy[2 * p];
      const y = xy[2 * p + 1];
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

/**
 * The share of a box's width and of its height that an average edge spans; never 0. It reads every edge, because a
 * sample that missed the long ones would choose a grid in which they fill memory.
 */
function meanSpans({ xy, ids }: Edges, halfWidth: number, halfHeight: number): [number, number] {
  const xScale = 1 / Math.max(halfWidth, TINY);
  const yScale = 1 / Math.max(halfHeight, TINY);
  let across = 1;
  let up = 1;
  for (let i = 0; i < ids.length; i++) {
    const at = 2 * ids[i];
    const dx = Math.abs(xy[at + 2] * 0.5 - xy[at] * 0.5) * xScale;
    const dy = Math.abs(xy[at + 3] * 0.5 - xy[at + 1] * 0.5) * yScale;
    across += Math.min(dx, 1);
    up += Math.min(dy, 1);
  }
  return [across / (ids.length + 1), up / (ids.length + 1)];
}

function floatGap(low: number, high: number): number {
  return Math.max(Math.abs(low), Math.abs(high)) * 2 ** -52 + TINY;
}

/**
 * Takes a grid's resolution from the data. It has about `cells` cells, shaped like the average edge, unless an
 * average edge would then cross more than `reach` lines of the grid each way.
 */
export function planFrame(edges: Edges, cells: number, reach: number, within = EVERYWHERE): Frame {
  const box = boxAround(edges, within);
  const halfWidth = box[2] * 0.5 - box[0] * 0.5;
  const halfHeight = box[3] * 0.5 - box[1] * 0.5;
  const [spanX, spanY] = meanSpans(edges, halfWidth, halfHeight);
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
