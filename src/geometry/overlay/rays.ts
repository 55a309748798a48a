/** Rays shot west through a grid, among edges that meet only at their ends. */
import { checkpoint } from '../../base/cancellation.js';
import { groupByKey } from '../../base/lists.js';
import { orient2 } from '../exact/predicates.js';
import { columnOf, type Edges, type Frame, planFrame, rowOf } from './frame.js';
import { NONE } from './graph.js';
import { bandCount, bandOf, Cells, claimBands, type Grid } from './grid.js';
import { sideOf } from './meeting.js';
import type { Polygons } from './polygons.js';

/** A ray tests every edge in its cell, so these cells are small. */
const EDGES_A_CELL = 8;
const CROWD = 48;

/** Whether edge p is east of edge q at a height that both span. */
function isEastOf(xy: Float64Array, p: number, q: number): boolean {
  const pFalls = +(xy[2 * p + 1] > xy[2 * p + 3]);
  const qFalls = +(xy[2 * q + 1] > xy[2 * q + 3]);
  // The higher of their two feet is beside the other edge.
  if (xy[2 * (p + pFalls) + 1] >= xy[2 * (q + qFalls) + 1]) {
    return (sideOf(xy, q, p + pFalls) || sideOf(xy, q, p + 1 - pFalls)) === (qFalls ? 1 : -1);
  }
  return sideOf(xy, p, q + qFalls) === (pFalls ? -1 : 1);
}

/** A float no greater than the x of edge p at height y. */
function westOfHit(xy: Float64Array, p: number, y: number): number {
  const from = xy[2 * p];
  const to = xy[2 * p + 2];
  const rise = xy[2 * p + 3] - xy[2 * p + 1];
  const error = 2 ** -48 * (Math.abs(from) + Math.abs(to)) + Number.MIN_VALUE;
  const x = from + ((y - xy[2 * p + 1]) / rise) * (to - from) - error;
  return Math.abs(rise) < Infinity && x > Math.min(from, to) ? x : Math.min(from, to);
}

/** Shoots rays in some filled rows of a grid, and subdivides a crowded cell when a ray first enters it. */
class RayCaster {
  private readonly subgrids = new Map<number, RayCaster | null>();

  constructor(private readonly cells: Cells) {}

  /** The first edge west of a point, or `NONE`. The ray starts just west of the point and runs just above it. */
  shoot(x: number, y: number, nearestYet = NONE): number {
    const { xy, frame, first, offsets, items } = this.cells;
    const row = rowOf(frame, y) * frame.columns;
    let nearest = nearestYet;
    for (let column = columnOf(frame, x), stop = 0; column >= stop; column--) {
      const start = offsets[row + column - first];
      const end = offsets[row + column - first + 1];
      if (start === end) continue;
      const subgrid = end - start > CROWD ? this.subgrid(row + column) : null;
      if (subgrid) nearest = subgrid.shoot(x, y, nearest);
      for (let i = start; i < end && !subgrid; i++) {
        const p = items[i];
        const rises = xy[2 * p + 3] > y;
        if (xy[2 * p + 1] > y === rises) continue;
        if (orient2(xy[2 * p], xy[2 * p + 1], xy[2 * p + 2], xy[2 * p + 3], x, y) !== (rises ? -1 : 1))
          continue;
        if (nearest === NONE || isEastOf(xy, p, nearest)) nearest = p;
      }
      if (nearest !== NONE) stop = columnOf(frame, westOfHit(xy, nearest, y));
    }
    return nearest;
  }

  private subgrid(cell: number): RayCaster | null {
    let subgrid = this.subgrids.get(cell);
    if (subgrid === undefined) {
      const cells = new Cells(this.cells.xy, this.cells.depth + 1);
      subgrid = cells.subdivide(this.cells, cell, EDGES_A_CELL) ? new RayCaster(cells) : null;
      this.subgrids.set(cell, subgrid);
    }
    return subgrid;
  }
}

/** Long edges cost more to enter in a finer grid, and less for each ray to pass. This evens the two. */
export function planRayGrid(edges: Edges, rayCount: number): Frame {
  return planFrame(edges, edges.ids.length / EDGES_A_CELL, Math.max(1, Math.sqrt(rayCount) / 2));
}

/** For those of the points `origins` that lie in the bands that this task claims, writes to `hits` the first edge to the west. */
export function shootRays(grid: Grid, origins: Int32Array, hits: Int32Array): void {
  const { xy, frame } = grid;
  const bands = origins.map((p) => bandOf(frame, xy[2 * p + 1]));
  const { offsets, items } = groupByKey(bands, bandCount(frame));
  const cells = new Cells(xy);
  claimBands(grid, (band) => {
    if (offsets[band] === offsets[band + 1]) return;
    cells.fillBand(grid, band);
    const caster = new RayCaster(cells);
    for (let i = offsets[band]; i < offsets[band + 1]; i++) {
      if ((i & 0xff) === 0) checkpoint();
      const p = origins[items[i]];
      hits[items[i]] = caster.shoot(xy[2 * p], xy[2 * p + 1]);
    }
  });
}

/** Winding numbers about the result of an overlay, in about constant time a point. */
export class Winding {
  private readonly xy: Float64Array;
  private readonly caster: RayCaster;

  constructor({ xy, ringOffsets }: Polygons) {
    const ids = new Int32Array(xy.length / 2 - (ringOffsets.length - 1));
    for (let ring = 0, count = 0; ring + 1 < ringOffsets.length; ring++) {
      for (let p = ringOffsets[ring]; p + 1 < ringOffsets[ring + 1]; p++) ids[count++] = p;
    }
    const frame = planFrame({ xy, ids }, ids.length, 8);
    const cells = new Cells(xy);
    cells.fill(frame, [ids], 0, frame.rows - 1);
    this.xy = xy;
    this.caster = new RayCaster(cells);
  }

  /** 1 inside and 0 outside. A point on the boundary goes with the ground just west of it, or else just north. */
  at(x: number, y: number): number {
    const hit = this.caster.shoot(x, y);
    return +(hit !== NONE && this.xy[2 * hit + 1] > this.xy[2 * hit + 3]);
  }
}
