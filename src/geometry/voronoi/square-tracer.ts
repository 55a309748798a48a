/**
 * Traces one Manhattan or Chebyshev cell by itself, exactly. The boundary of a site's cell is the path of the
 * centre of an empty square that touches the site and one other. While the site is on the left side, the square climbs:
 *
 *     +---j---+        +-------+        +-------+
 *     i       |        i       j        i       |
 *     +-------+        +-------+        +---j---+
 *     it shrinks,      slides up,       and grows, until it meets the next site.
 *
 * It does so on each of its four sides in turn.
 */
import type { Corner } from './octilinear.js';
import type { ShortSums, Sum } from './short-sums.js';
import { NOTHING, SquareSearch } from './square-search.js';
import { type SquareTree, senseOf } from './square-tree.js';

/** The directions right and up for each side, counter-clockwise. */
const RIGHTS = [0, 2, 1, 3];
const UPS = [2, 1, 3, 0];

export class SquareTracer {
  private readonly search: SquareSearch;
  private ring: Corner<Sum>[] = [];
  private site = 0;
  private right = 0;
  private up = 0;
  /** The site's place, to the right and up. */
  private left: Sum = 0;
  private level: Sum = 0;

  constructor(
    private readonly tree: SquareTree,
    private readonly sums: ShortSums,
  ) {
    this.search = new SquareSearch(tree, sums);
  }

  /** The ring of a cell, in halves of the unit, or in quarters if the axes are turned. It frees all earlier sums. */
  trace(site: number): Corner<Sum>[] {
    const { search, sums } = this;
    this.site = site;
    this.ring = [];
    sums.used = 0;
    const reaches: Sum[] = [];
    const firsts = [0, 1, 2, 3].map((side) => {
      search.face(site, RIGHTS[side], UPS[side] ^ 1);
      const first = search.grow(site);
      reaches.push(search.sideTo(site, first));
      return first;
    });
    for (let side = 0; side < 4; side++) {
      const end = this.climb(side, firsts[side], reaches[side]);
      const next = (side + 1) & 3;
      const order = sums.compareTrue(end, reaches[next]);
      if (order < 0) for (const corner of this.alongBorder(side, 0, reaches[next]).slice(1)) this.add(corner);
      if (order <= 0) continue;
      const outward = this.alongBorder(next, 1, end);
      for (let i = outward.length - 1; i > 0; i--) this.add({ ...outward[i - 1], owner: outward[i].owner });
    }
    const { ring } = this;
    // The first corner only marked the start, and the last is at the same place.
    if (this.goesStraight(ring[ring.length - 2], ring[ring.length - 1], ring[1])) ring.pop();
    return ring.slice(1);
  }

  private face(side: number, mirrored: number): void {
    this.right = RIGHTS[side];
    this.up = UPS[side] ^ mirrored;
    this.search.face(this.site, this.right, this.up);
    this.left = this.search.value(this.site, this.right);
    this.level = this.search.value(this.site, this.up);
  }

  /** The centre, doubled, of the square between two heights. */
  private centre(bottom: Sum, top: Sum, other: number): Corner<Sum> {
    const { sums, right, up } = this;
    const along = sums.combine(2 * senseOf(right), this.left, senseOf(right), sums.minus(top, bottom));
    const across = sums.combine(senseOf(up), bottom, senseOf(up), top);
    const u = right < 2 ? along : across;
    const v = right < 2 ? across : along;
    const owner = this.tree.sites[other];
    return this.tree.turned ? { x: sums.plus(u, v), y: sums.minus(v, u), owner } : { x: u, y: v, owner };
  }

  private goesStraight(a: Corner<Sum>, b: Corner<Sum>, c: Corner<Sum>): boolean {
    const { sums } = this;
    return (
      b.owner === c.owner &&
      sums.compareTrue(b.x, a.x) === sums.compareTrue(c.x, b.x) &&
      sums.compareTrue(b.y, a.y) === sums.compareTrue(c.y, b.y)
    );
  }

  private add(corner: Corner<Sum>): void {
    const { ring, sums } = this;
    const last = ring.at(-1);
    if (last && sums.compareTrue(last.x, corner.x) === 0 && sums.compareTrue(last.y, corner.y) === 0) return;
    if (last && ring.length > 1 && this.goesStraight(ring[ring.length - 2], last, corner)) ring.pop();
    ring.push(corner);
  }

  private moveTo(bottom: Sum, top: Sum, other: number): void {
    this.add(this.centre(bottom, top, other));
  }

  /** From the square of side `reach` whose top is at the site, to the one whose bottom is. Gives that one's side. */
  private climb(side: number, first: number, reach: Sum): Sum {
    this.face(side, 0);
    const { search, sums, level } = this;
    if (side === 0) this.moveTo(sums.minus(level, reach), level, first);
    let other = first;
    for (let sliding = sums.compare(search.widthTo(first), reach) === 0; ; ) {
      let next = NOTHING;
      if (sliding) {
        const width = search.widthTo(other);
        let bottom = sums.lesser(search.topOf(other), level);
        const ahead = search.slide(other);
        const stop = ahead === NOTHING ? bottom : sums.minus(search.bottomOf(ahead), width);
        if (sums.compare(stop, bottom) < 0) {
          next = ahead;
          bottom = stop;
        }
        this.moveTo(bottom, sums.plus(bottom, width), other);
        if (sums.compare(bottom, level) === 0) return width;
      }
      if (next === NOTHING) {
        next = search.grow(other);
        const bottom = search.topOf(other);
        this.moveTo(bottom, sums.plus(bottom, search.sideTo(other, next)), other);
        sliding = search.meetsOnRight(other, next);
      } else sliding = false;
      other = next;
      if (sliding) continue;
      const top = search.bottomOf(other);
      const bottom = sums.minus(top, search.widthTo(other));
      this.moveTo(sums.lesser(bottom, level), top, other);
      if (sums.compare(bottom, level) >= 0) return sums.minus(top, level);
      sliding = true;
    }
  }

  /**
   * Where sites of higher index are level with this one, the cell goes on along one side of the line on which the square
   * has the site at its corner. These are the corners on that line, outward, up to a square of the true side `last`.
   */
  private alongBorder(side: number, mirrored: number, last: Sum): Corner<Sum>[] {
    this.face(side, mirrored);
    const { search, sums, level } = this;
    const corners: Corner<Sum>[] = [];
    for (let floor = this.site, arrived = false; !arrived; ) {
      const next = search.grow(floor);
      const width = search.sideTo(floor, next);
      arrived = sums.compareTrue(width, last) >= 0;
      corners.push(this.centre(level, sums.plus(level, arrived ? last : width), floor));
      floor = next;
    }
    return corners;
  }
}
