import { Random } from '../../base/random.js';
import { boundsOf, type Points, pickPoints, pointCount } from '../points.js';
import { precedes } from './mesh.js';

const SAMPLES_A_PIECE = 256;

/** A k-d tree whose leaves number the pieces from 0. Points that precede `pivot` along `axis` go to `low`. */
export type Cuts = number | { axis: number; pivot: number; low: Cuts; high: Cuts };

/** Cuts the plane into up to `pieces` pieces of near-equal load. If it cuts at all, each has two distinct points. */
export function chooseCuts(points: Points, pieces: number): { cuts: Cuts; pieces: number } {
  if (pieces === 1) return { cuts: 0, pieces };
  const xy = points.coordinates;
  const sortAlong = (ids: number[], axis: number): number[] =>
    ids.sort((a, b) => (precedes(xy, a, b, axis) ? -1 : precedes(xy, b, a, axis) ? 1 : 0));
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

export function pieceOf(cuts: Cuts, xy: Float64Array, point: number): number {
  let node = cuts;
  while (typeof node !== 'number') node = precedes(xy, point, node.pivot, node.axis) ? node.low : node.high;
  return node;
}
