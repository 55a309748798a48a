/**
 * Pairs among edges that no grid can separate, being long and close together: hatching, or the spokes of a fan.
 * The line of one of them splits the rest, and edges on opposite sides of it cannot meet.
 */

import { checkpoint } from '../../base/cancellation.js';
import { scramble } from '../../base/random.js';
import { samePoint } from '../equal-points.js';
import { sideOf } from './meeting.js';

export interface PairTester {
  readonly xy: Float64Array;
  visit(p: number, q: number): void;
  /** Tests edge p against each of `ids` from `start` up to `end`. */
  testAgainst(p: number, ids: Int32Array, start: number, end: number): void;
}

/** With no more edges than this on a side, a split costs more than it saves. */
const FEW = 10;
/** A split must rule out this share of the pairs, which also bounds the depth. */
const WORTHWHILE = 1 / 8;
const MOST_ATTEMPTS = 40;

const LEFT = 0;
const RIGHT = 1;
const COPY = 2;
const ASTRIDE = 3;

/** How many edges lie each side of the splitter, and how many are clear: those two kinds, and its copies. */
interface Sides {
  left: number;
  right: number;
  clear: number;
}

/** Failed splits must cost less than testing every pair, and bad luck must not condemn a large set to that. */
function attemptsFor(count: number): number {
  return count > FEW ? Math.min(MOST_ATTEMPTS, count / FEW) : 0;
}

/** Works on ranges of `ids`, each given by its start and its length, and reorders them. */
export class Bisector {
  private draws = 0;

  /** @param skipsHubs Whether an edge that shares an end with the splitter, and is visited with it, counts as clear of it. */
  constructor(
    private readonly tester: PairTester,
    private readonly ids: Int32Array,
    private readonly skipsHubs: boolean,
  ) {}

  /** Tests the pairs within one range. */
  within(start: number, count: number): void {
    for (let attempt = 0; attempt < attemptsFor(count); attempt++) {
      const { left, right, clear } = this.split(start, count, this.draw(start, count));
      if (clear * clear - left * left - right * right < WORTHWHILE * count * count) continue;
      this.within(start, left);
      this.within(start + left, right);
      this.within(start + clear, count - clear);
      this.between(start, clear, start + clear, count - clear);
      return;
    }
    const { ids, tester } = this;
    for (let i = start; i < start + count; i++) tester.testAgainst(ids[i], ids, i + 1, start + count);
  }

  /** Tests the pairs with an edge from each of two ranges. */
  between(first: number, few: number, second: number, many: number): void {
    if (few > many) {
      this.between(second, many, first, few);
      return;
    }
    for (let attempt = 0; attempt < attemptsFor(few); attempt++) {
      const splitter = attempt & 1 ? this.draw(second, many) : this.draw(first, few);
      const a = this.split(first, few, splitter);
      const b = this.split(second, many, splitter);
      if (a.clear * b.clear - a.left * b.left - a.right * b.right < WORTHWHILE * few * many) continue;
      this.between(first, a.left, second, b.left);
      this.between(first + a.left, a.right, second + b.left, b.right);
      this.between(first, a.clear, second + b.clear, many - b.clear);
      this.between(first + a.clear, few - a.clear, second, many);
      return;
    }
    const { ids, tester } = this;
    for (let i = first; i < first + few; i++) tester.testAgainst(ids[i], ids, second, second + many);
  }

  /** The choice changes the work, and never the pairs that are found to meet. */
  private draw(start: number, count: number): number {
    return this.ids[start + (scramble(++this.draws) % count)];
  }

  private placeOf(edge: number, splitter: number): number {
    const { xy } = this.tester;
    const from = sideOf(xy, splitter, edge);
    const to = sideOf(xy, splitter, edge + 1);
    if (from === to && from !== 0) return from > 0 ? LEFT : RIGHT;
    if (!this.skipsHubs) return ASTRIDE;
    const fromShared = samePoint(xy, edge, splitter) || samePoint(xy, edge, splitter + 1);
    const toShared = samePoint(xy, edge + 1, splitter) || samePoint(xy, edge + 1, splitter + 1);
    if (from === to ? !(fromShared && toShared) : !(fromShared || toShared)) return ASTRIDE;
    if (edge !== splitter) this.tester.visit(Math.min(edge, splitter), Math.max(edge, splitter));
    return from === to ? COPY : from + to > 0 ? LEFT : RIGHT;
  }

  /** Puts a range in the order left, right, copies, astride. */
  private split(start: number, count: number, splitter: number): Sides {
    if (count > 1024) checkpoint();
    const { ids } = this;
    let leftEnd = start;
    let rightEnd = start;
    let clearEnd = start;
    for (let i = start; i < start + count; i++) {
      const edge = ids[i];
      const place = this.placeOf(edge, splitter);
      if (place === ASTRIDE) continue;
      // Each later group makes room by moving its first edge to its end.
      let hole = clearEnd++;
      ids[i] = ids[hole];
      if (place !== COPY) {
        ids[hole] = ids[rightEnd];
        hole = rightEnd++;
      }
      if (place === LEFT) {
        ids[hole] = ids[leftEnd];
        hole = leftEnd++;
      }
      ids[hole] = edge;
    }
    return { left: leftEnd - start, right: rightEnd - leftEnd, clear: clearEnd - start };
  }
}
