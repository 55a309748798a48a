/**
 * Manhattan and Chebyshev cells, each traced by itself in integers. The boundary of a site's cell is the path of the
 * centre of an empty square that touches the site and one other. While the site is on the left side, the square climbs:
 *
 *     +---j---+        +-------+        +-------+
 *     i       |        i       j        i       |
 *     +-------+        +-------+        +---j---+
 *     it shrinks,      slides up,       and grows, until it meets the next site.
 *
 * It does so on each of its four sides in turn.
 */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList, IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { timesPowerOfTwo, toInteger } from '../exact/dyadic.js';
import { nearestQuotient } from '../exact/nearest.js';
import { RIM } from './diagram.js';
import { type Corner, cutToBox } from './octilinear.js';
import { NOTHING, SquareSearch, trueValue } from './square-search.js';
import type { SquareTree } from './square-tree.js';

/** The directions right and up for each side, counter-clockwise. */
const RIGHTS = [0, 2, 1, 3];
const UPS = [2, 1, 3, 0];

function compare(a: bigint, b: bigint): number {
  return a > b ? 1 : a < b ? -1 : 0;
}

function lesser(a: bigint, b: bigint): bigint {
  if (a < b) return a;
  return b;
}

function goesStraight(a: Corner, b: Corner, c: Corner): boolean {
  return (
    b.owner === c.owner && compare(b.x, a.x) === compare(c.x, b.x) && compare(b.y, a.y) === compare(c.y, b.y)
  );
}

class CellTracer {
  private readonly search: SquareSearch;
  private ring: Corner[] = [];
  private site = 0;
  private right = 0;
  private up = 0;
  /** The site's true place, doubled, to the right and up. */
  private left = 0n;
  private level = 0n;

  constructor(private readonly tree: SquareTree) {
    this.search = new SquareSearch(tree);
  }

  /** The ring of a cell, in halves of the unit, or in quarters if the axes are turned. */
  trace(site: number): Corner[] {
    const { search } = this;
    this.site = site;
    this.ring = [];
    const reaches: bigint[] = [];
    const firsts = [0, 1, 2, 3].map((side) => {
      search.face(site, RIGHTS[side], UPS[side] ^ 1);
      const first = search.grow(site);
      reaches.push(search.sideTo(site, first));
      return first;
    });
    for (let side = 0; side < 4; side++) {
      const end = trueValue(this.climb(side, firsts[side], reaches[side]));
      const next = (side + 1) & 3;
      const start = trueValue(reaches[next]);
      if (end < start) for (const corner of this.alongBorder(side, 0, start).slice(1)) this.add(corner);
      if (end <= start) continue;
      const outward = this.alongBorder(next, 1, end);
      for (let i = outward.length - 1; i > 0; i--) this.add({ ...outward[i - 1], owner: outward[i].owner });
    }
    const { ring } = this;
    // The first corner only marked the start, and the last is at the same place.
    if (goesStraight(ring[ring.length - 2], ring[ring.length - 1], ring[1])) ring.pop();
    return ring.slice(1);
  }

  private face(side: number, mirrored: number): void {
    this.right = RIGHTS[side];
    this.up = UPS[side] ^ mirrored;
    this.search.face(this.site, this.right, this.up);
    this.left = 2n * trueValue(this.search.value(this.site, this.right));
    this.level = 2n * trueValue(this.search.value(this.site, this.up));
  }

  /** The centre of a square, from its true width and the sum of the heights of its bottom and top. */
  private centre(width: bigint, heights: bigint, owner: number): Corner {
    const along = this.right & 1 ? -(this.left + width) : this.left + width;
    const across = this.up & 1 ? -heights : heights;
    const u = this.right < 2 ? along : across;
    const v = this.right < 2 ? across : along;
    return this.tree.turned ? { x: u + v, y: v - u, owner } : { x: u, y: v, owner };
  }

  private add(corner: Corner): void {
    const { ring } = this;
    const last = ring[ring.length - 1];
    if (last && last.x === corner.x && last.y === corner.y) return;
    if (ring.length > 1 && goesStraight(ring[ring.length - 2], last, corner)) ring.pop();
    ring.push(corner);
  }

  private moveTo(bottom: bigint, top: bigint, other: number): void {
    this.add(this.centre(trueValue(top - bottom), trueValue(top + bottom), this.tree.sites[other]));
  }

  /** From the square of side `reach` whose top is at the site, to the one whose bottom is. Gives that one's side. */
  private climb(side: number, first: number, reach: bigint): bigint {
    const { search } = this;
    this.face(side, 0);
    const level = search.value(this.site, this.up);
    if (side === 0) this.moveTo(level - reach, level, first);
    let other = first;
    for (let sliding = search.widthTo(first) === reach; ; ) {
      let next = NOTHING;
      if (sliding) {
        const width = search.widthTo(other);
        const leaves = search.topOf(other);
        let bottom = lesser(leaves, level);
        const ahead = search.slide(other);
        if (ahead !== NOTHING && search.bottomOf(ahead) - width < bottom) {
          next = ahead;
          bottom = search.bottomOf(ahead) - width;
        }
        this.moveTo(bottom, bottom + width, other);
        if (bottom === level) return width;
      }
      if (next === NOTHING) {
        next = search.grow(other);
        const bottom = search.topOf(other);
        this.moveTo(bottom, bottom + search.sideTo(other, next), other);
        sliding = search.meetsOnRight(other, next);
      } else sliding = false;
      other = next;
      if (sliding) continue;
      const top = search.bottomOf(other);
      const bottom = top - search.widthTo(other);
      this.moveTo(lesser(bottom, level), top, other);
      if (bottom >= level) return top - level;
      sliding = true;
    }
  }

  /**
   * Where sites of higher index are level with this one, the cell goes on along one side of the line on which the square
   * has the site at its corner. These are the corners on that line, outward, up to a square of the true side `last`.
   */
  private alongBorder(side: number, mirrored: number, last: bigint): Corner[] {
    const { search } = this;
    this.face(side, mirrored);
    const corners: Corner[] = [];
    for (let floor = this.site, width = 0n; width < last; ) {
      const next = search.grow(floor);
      width = trueValue(search.sideTo(floor, next));
      if (width > last) width = last;
      corners.push(this.centre(width, this.level + width, this.tree.sites[floor]));
      floor = next;
    }
    return corners;
  }
}

function nearestFloat(value: bigint, exponent: number): number {
  const rounded = timesPowerOfTwo(Number(value), exponent);
  const size = Math.abs(rounded);
  return size > 2 ** -1000 && size < Infinity ? rounded : nearestQuotient(value, 1n, exponent) + 0;
}

export interface SquareCells {
  sites: Int32Array;
  /** Each cell's corners, from `offsets[i]` up to `offsets[i + 1]`. Several pieces are joined by edges that cancel. */
  xy: Float64Array;
  offsets: Int32Array;
  neighbors: Lists;
}

/** The cells, within a box, of a range of the tree's points. */
export function traceSquareCells(tree: SquareTree, bbox: number[], start: number, end: number): SquareCells {
  const exponent = tree.unit - (tree.turned ? 2 : 1);
  const box = bbox.map((value) => toInteger(value, exponent));
  const tracer = new CellTracer(tree);
  const [sites, offsets] = [new IntList(end - start), new IntList(end - start + 1)];
  const xy = new FloatList(22 * (end - start));
  const neighbors = new ListsBuilder(6 * (end - start));
  offsets.push(0);
  for (let p = start; p < end; p++) {
    if ((p & 0x3f) === 0) checkpoint();
    if (tree.sites[p] >= tree.inputCount) continue;
    const owners: number[] = [];
    for (const { x, y, owner } of cutToBox(tracer.trace(p), box)) {
      xy.push(nearestFloat(x, exponent));
      xy.push(nearestFloat(y, exponent));
      if (owner !== RIM && owner !== owners[owners.length - 1]) owners.push(owner);
    }
    owners.sort((a, b) => a - b);
    neighbors.add(owners.filter((owner, i) => i === 0 || owner !== owners[i - 1]));
    sites.push(tree.sites[p]);
    offsets.push(xy.length / 2);
  }
  return { sites: sites.share(), xy: xy.share(), offsets: offsets.share(), neighbors: neighbors.share() };
}
