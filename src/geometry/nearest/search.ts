/**
 * The nearest site by branch and bound in a tree of boxes. Distances are compared in floats, and exactly where two
 * are within their error bounds. A box that can at best tie is passed over unless it holds a lower site.
 */
import { checkpoint } from '../../base/cancellation.js';
import { leafStart } from '../box-tree.js';
import { highestBit, ROUNDOFF, timesPowerOfTwo, UNDERFLOW } from '../exact/dyadic.js';
import type { Points } from '../points.js';
import { wrapLongitude, writeDirection } from '../sphere/degrees.js';
import { angleBetween, compareAngles } from '../sphere/distance.js';
import { compareDiagonalGap, diagonalGap } from './diagonals.js';
import { compareDistances, METRICS, type Metric } from './exact-distance.js';
import type { SiteIndex } from './site-index.js';

/** Twice what a distance can lose to rounding, and far above what it can lose to underflow. */
const RELATIVE_ERROR = 16 * ROUNDOFF;
/** Above the error of the difference of two chords between rounded unit vectors. */
const CHORD_ERROR = 64 * ROUNDOFF;

const EUCLIDEAN = METRICS.indexOf('euclidean');
const MANHATTAN = METRICS.indexOf('manhattan');

export class NearestSearch {
  private readonly kind: number;
  /** A power of two that brings the sites' extent near 1, so that squares stay in range. */
  private readonly scale: number;
  /** Below any rank that has overflowed, in a difference or after. */
  private readonly safeRank: number;
  private readonly stack = new Int32Array(64);
  private readonly stackRanks = new Float64Array(64);
  /** The query, the best site and its rival, as given; and the query as the tree has its points. */
  private readonly query: Float64Array;
  private readonly held: Float64Array;
  private readonly rival: Float64Array;
  private readonly target: Float64Array;
  /** A rank below the first certainly beats the best site, and one above the second certainly does not. */
  private readonly band = new Float64Array(2);
  private best = -1;
  private exactComparisons = 0;

  constructor(
    private readonly index: SiteIndex,
    private readonly sites: Points,
    private readonly metric: Metric,
    private readonly onSphere: boolean,
  ) {
    const { boxes, points } = index;
    let extent = 0;
    for (let at = 2 * points.dimension; at < 4 * points.dimension; at += 2)
      extent = Math.max(extent, boxes[at + 1] - boxes[at]);
    this.kind = METRICS.indexOf(metric);
    this.scale = onSphere || extent === 0 ? 1 : timesPowerOfTwo(1, -highestBit(extent));
    this.safeRank = Math.min(this.grow(0, Number.MAX_VALUE), Number.MAX_VALUE) / 2;
    this.query = new Float64Array(sites.dimension);
    this.held = new Float64Array(sites.dimension);
    this.rival = new Float64Array(sites.dimension);
    this.target = onSphere ? new Float64Array(3) : this.query;
  }

  /** The site nearest to point `at` of `queries`. */
  find(queries: Float64Array, at: number): number {
    const { stack, stackRanks, band, query } = this;
    const { leaves, lowest } = this.index;
    this.load(queries, at, query);
    if (this.onSphere) writeDirection(query[0], query[1], this.target, 0);
    this.best = -1;
    band[0] = 0;
    band[1] = Infinity;
    stack[0] = 1;
    stackRanks[0] = 0;
    for (let top = 1; top > 0; ) {
      const node = stack[--top];
      const rank = stackRanks[top];
      if (rank > band[1] || (rank >= band[0] && this.cannotWin(node))) continue;
      if (node >= leaves) {
        this.scan(node - leaves);
        continue;
      }
      const left = this.boxRank(2 * node);
      const right = this.boxRank(2 * node + 1);
      const rightFirst =
        Math.abs(right - left) <= RELATIVE_ERROR * left
          ? +(lowest[2 * node + 1] < lowest[2 * node])
          : +(right < left);
      stack[top + rightFirst] = 2 * node + 1;
      stackRanks[top + rightFirst] = right;
      stack[top + 1 - rightFirst] = 2 * node;
      stackRanks[top + 1 - rightFirst] = left;
      top += 2;
    }
    return this.best;
  }

  /** From the last query to its site; on the sphere, in radians. Infinite if it overflows. */
  distance(): number {
    const { held, query } = this;
    this.load(this.sites.coordinates, this.best, held);
    if (this.onSphere) return angleBetween(held, query);
    const x = Math.abs(held[0] - query[0]);
    const y = Math.abs(held[1] - query[1]);
    const z = held.length > 2 ? held[2] - query[2] : 0;
    if (this.kind !== EUCLIDEAN) return this.kind === MANHATTAN ? x + y : Math.max(x, y);
    const square = x * x + y * y + z * z;
    return square > 2 ** -900 && square < Infinity ? Math.sqrt(square) : Math.hypot(x, y, z);
  }

  private load(coordinates: Float64Array, at: number, point: Float64Array): void {
    for (let k = 0; k < point.length; k++) point[k] = coordinates[at * point.length + k];
    if (this.onSphere) point[0] = wrapLongitude(point[0]);
  }

  /** A rank rises with distance: it is the distance, scaled, and squared if Euclidean. This adds one axis to it. */
  private grow(rank: number, gap: number): number {
    const size = gap * this.scale;
    if (this.kind === EUCLIDEAN) return rank + size * size;
    return this.kind === MANHATTAN ? rank + size : Math.max(rank, size);
  }

  private boxRank(node: number): number {
    const { target } = this;
    const { boxes, diagonals } = this.index;
    let rank = 0;
    for (let k = 0, at = 2 * node * target.length; k < target.length; k++, at += 2) {
      const below = boxes[at] - target[k];
      const above = target[k] - boxes[at + 1];
      rank = this.grow(rank, Math.max(below, above, 0));
    }
    return diagonals
      ? Math.max(rank, this.scale * diagonalGap(diagonals, this.sites.coordinates, node, target))
      : rank;
  }

  private scan(leaf: number): void {
    const { index, target, band } = this;
    const { coordinates } = index.points;
    for (let i = leafStart(index, leaf), end = leafStart(index, leaf + 1); i < end; i++) {
      let rank = 0;
      for (let k = 0; k < target.length; k++)
        rank = this.grow(rank, Math.abs(coordinates[i * target.length + k] - target[k]));
      if (rank > band[1] || (rank >= band[0] && !this.beats(index.ids[i]))) continue;
      this.best = index.ids[i];
      const error =
        RELATIVE_ERROR * rank +
        (this.onSphere ? CHORD_ERROR * (2 * Math.sqrt(rank) + CHORD_ERROR) : UNDERFLOW);
      band[0] = rank < Infinity ? rank - error : 0;
      band[1] = rank < this.safeRank ? rank + error : Infinity;
    }
  }

  private beats(site: number): boolean {
    if (this.best < 0) return true;
    this.load(this.sites.coordinates, site, this.rival);
    return (this.compareRival() || site - this.best) < 0;
  }

  private cannotWin(node: number): boolean {
    if (this.best < 0 || this.onSphere) return false;
    const { rival, query } = this;
    const { boxes, lowest, diagonals } = this.index;
    for (let k = 0, at = 2 * node * query.length; k < query.length; k++, at += 2)
      rival[k] = Math.max(boxes[at], Math.min(boxes[at + 1], query[k]));
    let sign = this.compareRival();
    if (diagonals && sign <= 0)
      sign = Math.max(sign, compareDiagonalGap(diagonals, this.sites.coordinates, node, query, this.held));
    return (sign || lowest[node] - this.best) > 0;
  }

  private compareRival(): number {
    // One query that nearly ties with every site makes as many of these.
    if ((++this.exactComparisons & 0xff) === 0) checkpoint();
    const { rival, held, query } = this;
    this.load(this.sites.coordinates, this.best, held);
    return this.onSphere
      ? compareAngles(rival, held, query)
      : compareDistances(this.metric, rival, held, query);
  }
}
