/**
 * Finds what stops an empty square that keeps one site on its left side. "Right" and "up" are any two directions of
 * the tree. Ties go to the lower index because each other site counts as a tiny square, the larger the lower its index.
 * One that is in line with the left side has no height, so that a corner contact never wins a sliver.
 */
import { toInteger } from '../exact/dyadic.js';
import { guardIsHigh, type SquareTree, senseOf } from './square-tree.js';

export const NOTHING = -1;

/** Values carry this many bits below the unit, for the sizes of the sites. */
const SIZE_BITS = 34n;
const HALF_UNIT = 1n << (SIZE_BITS - 1n);
const ANY_SITE = 2 ** 30;
const CACHED = 1024;

/** A value in whole units, without the sites' sizes. */
export function trueValue(value: bigint): bigint {
  return (value + HALF_UNIT) >> SIZE_BITS;
}

export class SquareSearch {
  /** The site on the left side, and the directions right and up. */
  private site = 0;
  private right = 0;
  private up = 0;
  private readonly stack = new Int32Array(128);
  private readonly cachedPoints = new Int32Array(CACHED).fill(NOTHING);
  private readonly cachedValues: bigint[] = new Array(5 * CACHED).fill(0n);

  constructor(private readonly tree: SquareTree) {}

  face(site: number, right: number, up: number): void {
    this.site = site;
    this.right = right;
    this.up = up;
  }

  /** Where a point's value in each direction is kept, and after them its size. */
  private slotOf(p: number): number {
    const slot = p & (CACHED - 1);
    if (this.cachedPoints[slot] === p) return 5 * slot;
    const { xy, sites, inputCount, turned, unit, far } = this.tree;
    const guard = sites[p] - inputCount;
    const fine = unit - Number(SIZE_BITS);
    const x = toInteger(xy[2 * p], fine);
    const y = toInteger(xy[2 * p + 1], fine);
    const place = turned ? [x - y, x + y] : [x, y];
    for (let axis = 0; axis < 2; axis++) {
      const value = guard < 0 ? place[axis] : toInteger(guardIsHigh(guard, axis) ? 1 : -1, fine - far);
      this.cachedValues[5 * slot + 2 * axis] = value;
      this.cachedValues[5 * slot + 2 * axis + 1] = -value;
    }
    this.cachedValues[5 * slot + 4] = BigInt(ANY_SITE - sites[p]);
    this.cachedPoints[slot] = p;
    return 5 * slot;
  }

  value(p: number, way: number): bigint {
    return this.cachedValues[this.slotOf(p) + way];
  }

  private rank(p: number, way: number): number {
    return Math.imul(senseOf(way), this.tree.ranks[2 * p + (way >> 1)]);
  }

  private level(p: number, way: number): number {
    return senseOf(way) * this.tree.levels[2 * p + (way >> 1)];
  }

  /** Stacks the whole tree as the site's leaf and the sibling of each node above it, nearest on top. Gives their number. */
  private stackFromSite(): number {
    const { leaves, sites } = this.tree;
    const leaf = leaves + Math.ceil(((this.site + 1) * leaves) / sites.length) - 1;
    const depth = 31 - Math.clz32(leaves);
    for (let i = 0; i < depth; i++) this.stack[i] = (leaf >> (depth - 1 - i)) ^ 1;
    this.stack[depth] = leaf;
    return depth + 1;
  }

  private isInLine(p: number): boolean {
    return this.rank(p, this.right) === this.rank(this.site, this.right);
  }

  /** The width of a square that reaches p. */
  widthTo(p: number): bigint {
    return this.value(p, this.right) - this.value(p, 4) - this.value(this.site, this.right);
  }

  bottomOf(p: number): bigint {
    return this.isInLine(p) ? this.value(p, this.up) : this.value(p, this.up) - this.value(p, 4);
  }

  topOf(p: number): bigint {
    return this.isInLine(p) ? this.value(p, this.up) : this.value(p, this.up) + this.value(p, 4);
  }

  /** The side of the square that stands on the top of `floor` and just reaches p. */
  sideTo(floor: number, p: number): bigint {
    const width = this.widthTo(p);
    const height = this.bottomOf(p) - this.topOf(floor);
    if (width >= height) return width;
    return height;
  }

  /** Whether that square meets p with its right side, rather than its top. */
  meetsOnRight(floor: number, p: number): boolean {
    return this.widthTo(p) >= this.bottomOf(p) - this.topOf(floor);
  }

  /** About the least side at which a square with this corner reaches a node. */
  private leastSide(node: number, leftLevel: number, bottomLevel: number): number {
    const { lowLevels } = this.tree;
    return Math.max(
      0,
      lowLevels[4 * node + this.right] - leftLevel,
      lowLevels[4 * node + this.up] - bottomLevel,
    );
  }

  /** The first point that the square meets as it grows from the top of `floor`, which may be the site itself. */
  grow(floor: number): number {
    const { stack, right, up } = this;
    const { sites, lows, lowestSites, leaves, starts } = this.tree;
    const left = this.rank(this.site, right);
    const bottom = this.rank(floor, up);
    const leftLevel = this.level(this.site, right);
    const bottomLevel = this.level(floor, up);
    const leftLimit = sites[this.site];
    const bottomLimit = this.isInLine(floor) ? ANY_SITE : sites[floor];
    const error = 2 ** -50 * (Math.abs(leftLevel) + Math.abs(bottomLevel)) + 2 ** -1070;

    let best = NOTHING;
    // An estimate below `surely` beats the best, and one above `never` does not.
    let surely = Infinity;
    let never = Infinity;
    // Nor does a point at or past this rank and site, in the direction in which the square meets the best.
    let way = right;
    let lastRank = ANY_SITE;
    let lastSite = 0;
    for (let top = this.stackFromSite(); top > 0; ) {
      const node = stack[--top];
      if (this.leastSide(node, leftLevel, bottomLevel) > never) continue;
      const lowest = lowestSites[node];
      const mostRight = -lows[4 * node + (right ^ 1)];
      const mostUp = -lows[4 * node + (up ^ 1)];
      if (mostRight < left || (mostRight === left && lowest >= leftLimit)) continue;
      if (mostUp < bottom || (mostUp === bottom && (lowest >= bottomLimit || mostRight === left))) continue;
      const low = lows[4 * node + way];
      if (low > lastRank || (low === lastRank && lowest >= lastSite)) continue;
      if (node < leaves) {
        const second =
          this.leastSide(2 * node + 1, leftLevel, bottomLevel) -
            this.leastSide(2 * node, leftLevel, bottomLevel) ||
          lowestSites[2 * node + 1] - lowestSites[2 * node];
        stack[top++] = 2 * node + +(second > 0);
        stack[top++] = 2 * node + +(second <= 0);
        continue;
      }
      for (let p = starts[node - leaves]; p < starts[node - leaves + 1]; p++) {
        const a = this.rank(p, right);
        const b = this.rank(p, up);
        if (((a - left) | (b - bottom)) < 0) continue;
        if (a === left ? b === bottom || sites[p] >= leftLimit : b === bottom && sites[p] >= bottomLimit)
          continue;
        const width = this.level(p, right) - leftLevel;
        const height = this.level(p, up) - bottomLevel;
        const side = Math.max(width, height);
        if (side > never || (side >= surely && this.sideTo(floor, p) >= this.sideTo(floor, best))) continue;
        const slack = error + 2 ** -50 * side;
        const onRight = Math.abs(width - height) > slack ? width > height : this.meetsOnRight(floor, p);
        best = p;
        surely = side - 2 * slack;
        never = side + 2 * slack;
        way = onRight ? right : up;
        lastRank = onRight ? a : b;
        lastSite = !onRight && a === left ? ANY_SITE : sites[p];
      }
    }
    return best;
  }

  /** The first point above the site that the square would meet as it slides up with `wall` on its right side. */
  slide(wall: number): number {
    const { stack, right, up } = this;
    const { sites, lows, lowestSites, leaves, starts } = this.tree;
    const left = this.rank(this.site, right);
    const bottom = this.rank(this.site, up);
    const end = this.rank(wall, right);
    const leftLimit = sites[this.site];
    const rightLimit = sites[wall];
    let best = NOTHING;
    let lastRank = ANY_SITE;
    let lastSite = 0;
    for (let top = this.stackFromSite(); top > 0; ) {
      const node = stack[--top];
      const lowest = lowestSites[node];
      const leastRight = lows[4 * node + right];
      const mostRight = -lows[4 * node + (right ^ 1)];
      if (mostRight < left || (mostRight === left && lowest >= leftLimit)) continue;
      if (leastRight > end || (leastRight === end && lowest >= rightLimit)) continue;
      const low = lows[4 * node + up];
      if (-lows[4 * node + (up ^ 1)] <= bottom || low > lastRank || (low === lastRank && lowest >= lastSite))
        continue;
      if (node < leaves) {
        const second =
          lows[8 * node + 4 + up] - lows[8 * node + up] || lowestSites[2 * node + 1] - lowestSites[2 * node];
        stack[top++] = 2 * node + +(second > 0);
        stack[top++] = 2 * node + +(second <= 0);
        continue;
      }
      for (let p = starts[node - leaves]; p < starts[node - leaves + 1]; p++) {
        const a = this.rank(p, right);
        const b = this.rank(p, up);
        if (((b - bottom - 1) | (lastRank - b) | (a - left) | (end - a)) < 0) continue;
        if ((a === left && sites[p] >= leftLimit) || (a === end && sites[p] >= rightLimit)) continue;
        const site = a === left ? ANY_SITE : sites[p];
        if (b === lastRank && site >= lastSite) continue;
        best = p;
        lastRank = b;
        lastSite = site;
      }
    }
    return best;
  }
}
