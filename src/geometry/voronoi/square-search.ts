/**
 * Finds what stops an empty square that keeps one site on its left side. "Right" and "up" are any two directions of
 * the tree. Ties go to the lower index because each other site counts as a tiny square, the larger the lower its index.
 * One that is in line with the left side has no height, so that a corner contact never wins a sliver.
 */
import type { ShortSums, Sum } from './short-sums.js';
import { type SquareTree, senseOf } from './square-tree.js';

export const NOTHING = -1;

const ANY_SITE = 2 ** 30;
/** Above what a sum of a few levels can lose: relative to their sizes, and to underflow. */
const LEVEL_ERROR = 2 ** -50;
const LEAST_ERROR = 2 ** -1070;

export class SquareSearch {
  /** The site on the left side, and the directions right and up. */
  private site = 0;
  private right = 0;
  private up = 0;
  private readonly stack = new Int32Array(128);

  constructor(
    private readonly tree: SquareTree,
    private readonly sums: ShortSums,
  ) {}

  face(site: number, right: number, up: number): void {
    this.site = site;
    this.right = right;
    this.up = up;
  }

  /** How far p is in a direction: its middle for `edge` 0, and for -1 or 1 its near or far edge. */
  value(p: number, way: number, edge = 0): Sum {
    const { digits, sites } = this.tree;
    return this.sums.load(digits, 2 * p + (way >> 1), senseOf(way), edge * (ANY_SITE - sites[p]));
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
  widthTo(p: number): Sum {
    return this.sums.minus(this.value(p, this.right, -1), this.value(this.site, this.right));
  }

  bottomOf(p: number): Sum {
    return this.value(p, this.up, this.isInLine(p) ? 0 : -1);
  }

  topOf(p: number): Sum {
    return this.value(p, this.up, this.isInLine(p) ? 0 : 1);
  }

  /** The side of the square that stands on the top of `floor` and just reaches p. */
  sideTo(floor: number, p: number): Sum {
    const width = this.widthTo(p);
    const height = this.sums.minus(this.bottomOf(p), this.topOf(floor));
    return this.sums.compare(width, height) >= 0 ? width : height;
  }

  /** Whether that square meets p with its right side, rather than its top. */
  meetsOnRight(floor: number, p: number): boolean {
    const { sums } = this;
    const { used } = sums;
    const sign = sums.compare(this.widthTo(p), sums.minus(this.bottomOf(p), this.topOf(floor)));
    sums.used = used;
    return sign >= 0;
  }

  /** Whether that square meets p before `rival`. */
  private meetsFirst(floor: number, p: number, rival: number): boolean {
    const { sums } = this;
    const { used } = sums;
    const sign = sums.compare(this.sideTo(floor, p), this.sideTo(floor, rival));
    sums.used = used;
    return sign < 0;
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
    const { sites, lows, lowLevels, lowestSites, leaves, starts } = this.tree;
    const left = this.rank(this.site, right);
    const bottom = this.rank(floor, up);
    const leftLevel = this.level(this.site, right);
    const bottomLevel = this.level(floor, up);
    const leftLimit = sites[this.site];
    const bottomLimit = this.isInLine(floor) ? ANY_SITE : sites[floor];
    const error = LEVEL_ERROR * (Math.abs(leftLevel) + Math.abs(bottomLevel)) + LEAST_ERROR;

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
      const mostRight = 0 - lows[4 * node + (right ^ 1)];
      const mostUp = 0 - lows[4 * node + (up ^ 1)];
      // Most nodes fail one of these, but which cannot be predicted, so they make one branch.
      const isFar =
        +(lowLevels[4 * node + right] - leftLevel > never) |
        +(lowLevels[4 * node + up] - bottomLevel > never);
      if (((mostRight - left) | (mostUp - bottom) | (0 - isFar)) < 0) continue;
      const lowest = lowestSites[node];
      if (mostRight === left && lowest >= leftLimit) continue;
      if (mostUp === bottom && (lowest >= bottomLimit || mostRight === left)) continue;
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
        const width = this.level(p, right) - leftLevel;
        const height = this.level(p, up) - bottomLevel;
        const isFar = +(width > never) | +(height > never);
        if (((a - left) | (b - bottom) | (0 - isFar)) < 0) continue;
        if (a === left ? b === bottom || sites[p] >= leftLimit : b === bottom && sites[p] >= bottomLimit)
          continue;
        const side = Math.max(width, height);
        if (side >= surely && !this.meetsFirst(floor, p, best)) continue;
        const slack = error + LEVEL_ERROR * side;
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

  /** A level above the top of the square that has `wall` on its right side, by the time its bottom passes that or the site. */
  private ceiling(wall: number): number {
    const left = this.level(this.site, this.right);
    const right = this.level(wall, this.right);
    const bottom = Math.min(this.level(this.site, this.up), this.level(wall, this.up));
    return (
      bottom +
      (right - left) +
      LEVEL_ERROR * (Math.abs(bottom) + Math.abs(left) + Math.abs(right)) +
      LEAST_ERROR
    );
  }

  /** The first point above the site that the square meets as it slides up that far. It may give one a little further. */
  slide(wall: number): number {
    const { stack, right, up } = this;
    const { sites, lows, lowLevels, lowestSites, leaves, starts } = this.tree;
    const left = this.rank(this.site, right);
    const bottom = this.rank(this.site, up);
    const end = this.rank(wall, right);
    const leftLimit = sites[this.site];
    const rightLimit = sites[wall];
    const ceiling = this.ceiling(wall);
    let best = NOTHING;
    let lastRank = ANY_SITE;
    let lastSite = 0;
    for (let top = this.stackFromSite(); top > 0; ) {
      const node = stack[--top];
      const leastRight = lows[4 * node + right];
      const mostRight = 0 - lows[4 * node + (right ^ 1)];
      const mostUp = 0 - lows[4 * node + (up ^ 1)];
      const isFar = +(lowLevels[4 * node + up] > ceiling);
      if (((mostRight - left) | (end - leastRight) | (mostUp - bottom - 1) | (0 - isFar)) < 0) continue;
      const lowest = lowestSites[node];
      if ((mostRight === left && lowest >= leftLimit) || (leastRight === end && lowest >= rightLimit))
        continue;
      const low = lows[4 * node + up];
      if (low > lastRank || (low === lastRank && lowest >= lastSite)) continue;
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
