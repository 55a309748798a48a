/** The part of the map that cells are cut to, with boxes round ever shorter stretches of its outline. */
import { IntList } from '../../base/growable.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
import { sortAlongCurve } from '../delaunay/hilbert.js';
import { orient2 } from '../exact/predicates.js';
import type { Polygons } from '../overlay/polygons.js';
import { segmentMeetsBox } from '../voronoi/segment-box.js';

export interface Region {
  /** Closed rings end to end, with the region on their left. Rings that lie near each other come together. */
  xy: Float64Array;
  /** For each point, the first point of its ring. */
  firsts: Int32Array;
  /** Node 1 is the root, node n has children 2n and 2n + 1, and leaf k has the edges from point `k * LEAF_EDGES` on. */
  leaves: number;
  /** West, south, east and north of each node. */
  boxes: Float64Array;
}

/** Rings that are not closed: ring k is the points from `offsets[k]` up to `offsets[k + 1]`. */
export interface MapRings {
  xy: Float64Array;
  offsets: Int32Array;
}

const LEAF_EDGES = 2;

/** From the result of an overlay. */
export function indexRegion({ xy: given, ringOffsets }: Polygons): Region {
  const order = ringOffsets.slice(0, -1);
  sortAlongCurve(given, order, new Int32Array(order.length), new Int32Array(2 * order.length));
  const ends = new Map(Array.from(ringOffsets.subarray(1), (end, ring) => [ringOffsets[ring], end]));
  // A ring fills whole leaves, by repeating its closing point.
  const sizeOf = (start: number): number =>
    LEAF_EDGES * Math.ceil(((ends.get(start) as number) - start) / LEAF_EDGES);
  const firsts = sharedInts(order.reduce((sum, start) => sum + sizeOf(start), 0));
  const xy = sharedFloats(2 * firsts.length);
  let count = 0;
  for (const start of order) {
    const last = (ends.get(start) as number) - 1;
    for (let i = 0, first = count, size = sizeOf(start); i < size; i++, count++) {
      xy[2 * count] = given[2 * Math.min(start + i, last)];
      xy[2 * count + 1] = given[2 * Math.min(start + i, last) + 1];
      firsts[count] = first;
    }
  }
  const leaves = 2 ** Math.max(0, Math.ceil(Math.log2(count / LEAF_EDGES)));
  const boxes = sharedFloats(8 * leaves);
  for (let at = 0; at < boxes.length; at++) boxes[at] = at & 2 ? -Infinity : Infinity;
  const cover = (node: number, from: Float64Array, low: number, high: number): void => {
    for (let k = 0; k < 2; k++) {
      boxes[4 * node + k] = Math.min(boxes[4 * node + k], from[low + k]);
      boxes[4 * node + 2 + k] = Math.max(boxes[4 * node + 2 + k], from[high + k]);
    }
  };
  for (let p = 0; p < count; p++) {
    const leaf = leaves + Math.floor(p / LEAF_EDGES);
    cover(leaf, xy, 2 * p, 2 * p);
    if (firsts[p + 1] === firsts[p]) cover(leaf, xy, 2 * p + 2, 2 * p + 2);
  }
  for (let node = 2 * leaves - 1; node > 1; node--) cover(node >> 1, boxes, 4 * node, 4 * node + 2);
  return { xy, firsts, leaves, boxes };
}

/** Whether the box of a node misses a closed box. */
function misses(boxes: Float64Array, node: number, box: Float64Array): boolean {
  return (
    boxes[4 * node] > box[2] ||
    boxes[4 * node + 1] > box[3] ||
    boxes[4 * node + 2] < box[0] ||
    boxes[4 * node + 3] < box[1]
  );
}

/** Adds to `found` the edges, by their first points, that may meet `box`. */
export function findEdges(region: Region, box: Float64Array, found: IntList, node = 1): void {
  const { boxes, leaves, firsts } = region;
  if (misses(boxes, node, box)) return;
  if (node < leaves) {
    findEdges(region, box, found, 2 * node);
    findEdges(region, box, found, 2 * node + 1);
    return;
  }
  const start = (node - leaves) * LEAF_EDGES;
  for (let p = start; p < start + LEAF_EDGES && p + 1 < firsts.length; p++)
    if (firsts[p + 1] === firsts[p]) found.push(p);
}

export function windingAt({ xy, offsets }: MapRings, x: number, y: number): number {
  let winding = 0;
  for (let ring = 0; ring + 1 < offsets.length; ring++) {
    for (let q = 2 * offsets[ring], end = 2 * offsets[ring + 1], p = end - 2; q < end; p = q, q += 2) {
      const rise = +(xy[q + 1] > y) - +(xy[p + 1] > y);
      if (rise !== 0 && orient2(xy[p], xy[p + 1], xy[q], xy[q + 1], x, y) === rise) winding += rise;
    }
  }
  return winding;
}

function touches({ xy, offsets }: MapRings, boxes: Float64Array, node: number): boolean {
  for (let ring = 0; ring + 1 < offsets.length; ring++) {
    for (let q = offsets[ring], end = offsets[ring + 1], p = end - 1; q < end; p = q++)
      if (segmentMeetsBox(xy, p, q, boxes, 4 * node)) return true;
  }
  return false;
}

/**
 * The region as one cell sees it. A stretch of outline whose box the cell misses gives way to its chord, which changes
 * no winding number in the cell. That leaves the edges that matter, and a few more for each level of the tree.
 */
export class RegionView {
  /** Whether any of the region's own edges meets the cell's box. */
  near = false;
  private readonly box = new Float64Array(4);
  private readonly kept = new IntList();
  private readonly offsets = new IntList();
  private xy = new Float64Array(256);

  constructor(private readonly region: Region) {}

  from(cell: MapRings): MapRings {
    const { box, kept, offsets, region } = this;
    box.fill(Infinity, 0, 2).fill(-Infinity, 2);
    for (let at = 0; at < cell.xy.length; at++) {
      box[at & 1] = Math.min(box[at & 1], cell.xy[at]);
      box[2 + (at & 1)] = Math.max(box[2 + (at & 1)], cell.xy[at]);
    }
    this.near = false;
    kept.length = offsets.length = 0;
    this.visit(cell, 1, 0, region.leaves * LEAF_EDGES);
    offsets.push(kept.length);
    if (this.xy.length < 2 * kept.length) this.xy = new Float64Array(4 * kept.length);
    for (let i = 0; i < kept.length; i++) {
      this.xy[2 * i] = region.xy[2 * kept.data[i]];
      this.xy[2 * i + 1] = region.xy[2 * kept.data[i] + 1];
    }
    return { xy: this.xy.subarray(0, 2 * kept.length), offsets: offsets.view() };
  }

  /** Keeps the first point of each stretch: its last is the first of the next, or closes its ring. */
  private visit(cell: MapRings, node: number, start: number, end: number): void {
    const { xy, boxes, leaves, firsts } = this.region;
    if (start >= firsts.length) return;
    let isClear = misses(boxes, node, this.box);
    if (!isClear) {
      const isCut = touches(cell, boxes, node);
      if (isCut && node < leaves) {
        this.visit(cell, 2 * node, start, (start + end) >> 1);
        this.visit(cell, 2 * node + 1, (start + end) >> 1, end);
        return;
      }
      isClear = !isCut && windingAt(cell, boxes[4 * node], boxes[4 * node + 1]) === 0;
    }
    if (isClear) this.keep(start);
    for (let p = start; !isClear && p < Math.min(end, firsts.length); p++) {
      this.keep(p);
      this.near ||= firsts[p + 1] === firsts[p] && segmentMeetsBox(xy, p, p + 1, this.box, 0);
    }
  }

  private keep(p: number): void {
    const { kept, offsets } = this;
    const first = this.region.firsts[p];
    if (kept.length === 0 || kept.data[kept.length - 1] < first) {
      offsets.push(kept.length);
      if (p > first) kept.push(first);
    }
    kept.push(p);
  }
}
