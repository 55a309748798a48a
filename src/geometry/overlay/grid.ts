/**
 * The uniform grid of Narayanaswami's "Parallel Processing for Geometric Applications", filled by a bucket sort in
 * two passes. Runs of edges are dealt into bands of rows; then each band, which fits a cache and needs no lock, is
 * sorted into cells by whoever works on it. A crowded cell gets a grid of its own.
 */

import { checkpoint } from '../../base/cancellation.js';
import { claimEach } from '../../base/claims.js';
import { grown } from '../../base/growable.js';
import type { Lists } from '../../base/lists.js';
import { sharedBytes, sharedInts, unzeroedInts } from '../../base/memory.js';
import { cellBox, clamp, type Edges, type Frame, planFrame, rowOf } from './frame.js';
import { Tuples } from './tuples.js';

const MAX_BANDS = 128;
/** Testing the pairs in a cell costs little more for this many edges than for a few, and fewer are entered twice. */
export const EDGES_A_CELL = 24;
/** Each level zooms in on its data, so only coordinates spread over hundreds of binades go deeper. */
const MAX_DEPTH = 16;

/** Room for tuples, kept between fills while it is small. */
const MOST_SPARE = 2 ** 17;
let spareTuples = new Tuples();

export interface Grid {
  xy: Float64Array;
  frame: Frame;
  /** For each run of edges, in order, its edges in each band. */
  deals: Lists[];
  /** How many bands have been claimed. A grid is gone through once. */
  claimed: Int32Array;
}

/** The frame for a search for pairs. */
export function planGrid(edges: Edges): Frame {
  return planFrame(edges, edges.ids.length / EDGES_A_CELL, 1);
}

/** A band has 2^shift rows. */
function bandShift({ rows }: Frame): number {
  return 32 - Math.clz32(Math.floor((rows - 1) / MAX_BANDS));
}

export function bandCount(frame: Frame): number {
  return ((frame.rows - 1) >> bandShift(frame)) + 1;
}

export function bandOf(frame: Frame, y: number): number {
  return rowOf(frame, y) >> bandShift(frame);
}

/** Notes the first and last band of each edge, and counts the edges of each band. */
function countBands({ xy, ids }: Edges, frame: Frame, reached: Uint8Array, counts: Int32Array): void {
  const { bottom, yScale, rows } = frame;
  const shift = bandShift(frame);
  for (let i = 0; i < ids.length; i++) {
    const a = clamp((xy[2 * ids[i] + 1] * 0.5 - bottom) * yScale, rows) >> shift;
    const b = clamp((xy[2 * ids[i] + 3] * 0.5 - bottom) * yScale, rows) >> shift;
    const first = Math.min(a, b);
    const last = Math.max(a, b);
    reached[2 * i] = first;
    reached[2 * i + 1] = last;
    for (let band = first; band <= last; band++) counts[band]++;
  }
}

function fillBands(ids: Int32Array, reached: Uint8Array, { offsets, items }: Lists): void {
  for (let i = ids.length - 1; i >= 0; i--) {
    for (let band = reached[2 * i]; band <= reached[2 * i + 1]; band++) items[--offsets[band]] = ids[i];
  }
}

/** The first pass: the edges in each band. */
export function dealEdges(edges: Edges, frame: Frame): Lists {
  const offsets = sharedInts(bandCount(frame) + 1);
  const reached = sharedBytes(2 * edges.ids.length);
  countBands(edges, frame, reached, offsets);
  for (let band = 1; band < offsets.length; band++) offsets[band] += offsets[band - 1];
  const bands = { offsets, items: unzeroedInts(offsets[offsets.length - 1]) };
  fillBands(edges.ids, reached, bands);
  return bands;
}

/** The whole first pass, on one thread. */
export function buildGrid(edges: Edges, frame: Frame): Grid {
  return { xy: edges.xy, frame, deals: [dealEdges(edges, frame)], claimed: sharedInts(1) };
}

/** Calls `work` on each band that this task is first to claim. */
export function claimBands({ frame, claimed }: Grid, work: (band: number) => void): void {
  claimEach(claimed, bandCount(frame), work);
}

/** The second pass: some rows of a grid, with the ascending edges of each cell. It can be filled again and again. */
export class Cells {
  frame!: Frame;
  /** Cell `first + i` holds `items` from `offsets[i]` up to `offsets[i + 1]`, for i below `count`. */
  first = 0;
  count = 0;
  offsets: Int32Array = new Int32Array(0);
  items: Int32Array = new Int32Array(0);

  /** @param depth How many grids enclose this one. */
  constructor(
    readonly xy: Float64Array,
    readonly depth = 0,
  ) {}

  fillBand({ frame, deals }: Grid, band: number): void {
    const shift = bandShift(frame);
    const runs = deals.map(({ offsets, items }) => items.subarray(offsets[band], offsets[band + 1]));
    this.fill(frame, runs, band << shift, Math.min(frame.rows, (band + 1) << shift) - 1);
  }

  /** Becomes the grid of a crowded cell. Says no if the edges are so long that they would crowd its cells too. */
  subdivide(parent: Cells, cell: number, edgesACell: number): boolean {
    if (this.depth > MAX_DEPTH) return false;
    const ids = parent.edgesIn(cell);
    const frame = planFrame({ xy: this.xy, ids }, ids.length / edgesACell, 1, cellBox(parent.frame, cell));
    if (frame.columns * frame.rows < 3) return false;
    this.fill(frame, [ids], 0, frame.rows - 1);
    return true;
  }

  edgesIn(cell: number): Int32Array {
    return this.items.subarray(this.offsets[cell - this.first], this.offsets[cell - this.first + 1]);
  }

  /** Makes the (cell, edge) tuples of some runs of edges, and sorts them by cell. */
  fill(frame: Frame, runs: Int32Array[], firstRow: number, lastRow: number): void {
    const first = firstRow * frame.columns;
    const count = (lastRow + 1 - firstRow) * frame.columns;
    checkpoint();
    const tuples = spareTuples;
    tuples.length = 0;
    for (const ids of runs) tuples.add(frame, { xy: this.xy, ids }, firstRow, lastRow);
    const { cells, edges, length } = tuples;
    if (length > MOST_SPARE) spareTuples = new Tuples();

    if (this.offsets.length <= count) this.offsets = new Int32Array(count + 1);
    else this.offsets.fill(0, 0, count + 1);
    if (this.items.length < length) this.items = grown(this.items, length);
    const { offsets, items } = this;

    for (let at = 0; at < length; at++) offsets[cells[at] - first]++;
    for (let i = 0; i < count; i++) offsets[i + 1] += offsets[i];
    for (let at = length - 1; at >= 0; at--) items[--offsets[cells[at] - first]] = edges[at];
    this.frame = frame;
    this.first = first;
    this.count = count;
  }
}
