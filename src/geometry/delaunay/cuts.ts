import { Random } from '../../base/random.js';
import { boundsOf, type Points, pickPoints, pointCount, precedes } from '../points.js';

const SAMPLES_A_PIECE = 256;

/** A k-d tree whose leaves number the pieces from 0. Points that precede `pivot` along `axis` go to `low`. */
export type Cuts = number | { axis: number; pivot: number; low: Cuts; high: Cuts };

/** Cuts the plane into up to `pieces` pieces of near-equal load. If it cuts at all, each has two distinct points. */
export function chooseCuts(points: Points, pieces: number): { cuts: Cuts; pieces: number } {
  if (pieces === 1) return { cuts: 0, pieces };
  const xy = points.coordinates;
  const sortAlong = (ids: number[], axis: number): number[] =>
    ids.sort((a, b) => +precedes(xy, b, a, axis) - +precedes(xy, a, b, axis));
  const random = new Random(0);
  const drawn = Array.from({ length: SAMPLES_A_PIECE * pieces }, () => random.below(pointCount(points)));
  const sample = sortAlong(
    drawn.filter((id) => !Number.isNaN(xy[2 * id])),
    0,
  ).filter((id, i, ids) => i === 0 || precedes(xy, ids[i - 1], id));

  let leaves = 0;
  const cut = (ids: number[], parts: number): Cuts => {
    const lowParts = parts >> 1;
    const middle = Math.floor((ids.length * lowParts) / parts);
    if (middle < 2) return leaves++;
    const [minX, minY, maxX, maxY] = boundsOf(pickPoints(points, ids));
    const axis = maxY - minY > maxX - minX ? 1 : 0;
    sortAlong(ids, axis);
    const low = cut(ids.slice(0, middle), lowParts);
    return { axis, pivot: ids[middle], low, high: cut(ids.slice(middle), parts - lowParts) };
  };
  const cuts = cut(sample, pieces);
  return { cuts, pieces: leaves };
}

/** A tree of cuts as a full binary heap, in which finding a point's piece takes the same steps for every point. */
export class PieceFinder {
  private readonly leaves: number;
  private readonly axes: Int32Array;
  private readonly pivots: Int32Array;
  /** By node, its pivot's coordinate on its axis; by leaf, its piece. A piece high in the tree fills all below it. */
  private readonly values: Float64Array;

  constructor(
    cuts: Cuts,
    private readonly xy: Float64Array,
  ) {
    const depthOf = (node: Cuts): number =>
      typeof node === 'number' ? 0 : 1 + Math.max(depthOf(node.low), depthOf(node.high));
    this.leaves = 1 << depthOf(cuts);
    this.axes = new Int32Array(this.leaves);
    this.pivots = new Int32Array(this.leaves);
    this.values = new Float64Array(2 * this.leaves);
    this.place(cuts, 1);
  }

  private place(node: Cuts, at: number): void {
    const isPiece = typeof node === 'number';
    this.values[at] = isPiece ? node : this.xy[2 * node.pivot + node.axis];
    if (at >= this.leaves) return;
    if (!isPiece) [this.axes[at], this.pivots[at]] = [node.axis, node.pivot];
    this.place(isPiece ? node : node.low, 2 * at);
    this.place(isPiece ? node : node.high, 2 * at + 1);
  }

  pieceOf(point: number): number {
    const { xy, axes, values } = this;
    let at = 1;
    while (at < this.leaves) {
      const value = xy[2 * point + axes[at]];
      if (value === values[at]) at = 2 * at + +!precedes(xy, point, this.pivots[at], axes[at]);
      else at = 2 * at + +(value > values[at]);
    }
    return values[at] | 0;
  }
}
