/** Which cells of a grid each edge passes through. */
import { grown } from '../../base/growable.js';
import { clamp, type Edges, type Frame } from './frame.js';

const BATCH = 256;
/** The ends of a batch of edges, in cells, the lower end first. */
const places = new Float64Array(4 * BATCH);

/** It has no branch, so that reads from all over memory overlap. */
function placeBatch(
  { left, bottom, xScale, yScale }: Frame,
  { xy, ids }: Edges,
  start: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    const at = 2 * ids[start + i];
    const turn = 2 * +(xy[at + 1] > xy[at + 3]);
    places[4 * i] = (xy[at + turn] * 0.5 - left) * xScale;
    places[4 * i + 1] = (xy[at + turn + 1] * 0.5 - bottom) * yScale;
    places[4 * i + 2] = (xy[at + 2 - turn] * 0.5 - left) * xScale;
    places[4 * i + 3] = (xy[at + 3 - turn] * 0.5 - bottom) * yScale;
  }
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
  add(frame: Frame, edges: Edges, firstRow: number, lastRow: number): void {
    for (let start = 0; start < edges.ids.length; start += BATCH) {
      const count = Math.min(BATCH, edges.ids.length - start);
      placeBatch(frame, edges, start, count);
      this.addBatch(frame, edges.ids, start, count, firstRow | 0, lastRow | 0);
    }
  }

  private addBatch(
    frame: Frame,
    ids: Int32Array,
    start: number,
    count: number,
    firstRow: number,
    lastRow: number,
  ): void {
    const columns = frame.columns | 0;
    const rows = frame.rows | 0;
    for (let i = 0; i < count; i++) {
      const foot = clamp(places[4 * i], columns);
      const south = clamp(places[4 * i + 1], rows);
      const head = clamp(places[4 * i + 2], columns);
      const north = clamp(places[4 * i + 3], rows);
      if (north - south > 1 || (foot - head) * (foot - head) > 1) {
        this.walk(frame, i, ids[start + i], Math.max(south, firstRow), Math.min(north, lastRow));
        continue;
      }
      // Most edges lie within two cells each way. All four are written, and only those that count are kept.
      this.reserve(4);
      const { cells, edges } = this;
      const edge = ids[start + i];
      const isWide = +(foot !== head);
      const hasSouth = +(south >= firstRow) & +(south <= lastRow);
      const hasNorth = +(north !== south) & +(north >= firstRow) & +(north <= lastRow);
      let at = this.length;
      edges[at] = edges[at + 1] = edges[at + 2] = edges[at + 3] = edge;
      cells[at] = south * columns + foot;
      cells[at + 1] = south * columns + head;
      at += hasSouth << isWide;
      cells[at] = north * columns + foot;
      cells[at + 1] = north * columns + head;
      this.length = at + (hasNorth << isWide);
    }
  }

  /** Follows edge i of the batch through some of its rows. */
  private walk(frame: Frame, i: number, edge: number, firstRow: number, lastRow: number): void {
    const { columns, rows } = frame;
    const u0 = places[4 * i];
    const v0 = places[4 * i + 1];
    const u1 = places[4 * i + 2];
    const v1 = places[4 * i + 3];
    const west = clamp(Math.min(u0, u1), columns);
    const east = clamp(Math.max(u0, u1), columns);
    const slope = (u1 - u0) / (v1 - v0);
    const pad = frame.pad + 2 ** -48 * (Math.abs(u0) + Math.abs(u1) + Math.abs(v0) + Math.abs(v1));
    for (let row = firstRow; row <= lastRow; row++) {
      const enter = row === clamp(v0, rows) ? u0 : u0 + (row - pad - v0) * slope;
      const leave = row === clamp(v1, rows) ? u1 : u0 + (row + 1 + pad - v0) * slope;
      // Overflow gives NaN, which fails both comparisons and keeps the whole row.
      const least = Math.min(enter, leave) - pad;
      const most = Math.max(enter, leave) + pad;
      const from = least > west ? clamp(least, east + 1) : west;
      const to = most < east ? Math.max(from, clamp(most, columns)) : east;
      this.reserve(to + 1 - from);
      for (let column = from; column <= to; column++) {
        this.cells[this.length] = row * columns + column;
        this.edges[this.length++] = edge;
      }
    }
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.cells.length) return;
    this.cells = grown(this.cells, this.length + extra + BATCH);
    this.edges = grown(this.edges, this.cells.length);
  }
}
