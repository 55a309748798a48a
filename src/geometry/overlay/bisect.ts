/**
 * Pairs among edges that no grid can separate, being long and close together: hatching, or the spokes of a fan.
 * The line of one of them splits the rest, and edges on opposite sides of it cannot meet.
 */
import { checkpoint } from '../../base/cancellation.js';
import { scramble } from '../../base/random.js';
import { samePoint, sideOf } from './meeting.js';

export interface PairTester {
  readonly xy: Float64Array;
  visit(p: number, q: number): void;
  /** Tests edge p against each of `others` from `start` on. */
  testAgainst(p: number, others: Int32Array, start: number): void;
}

/** With no more edges than this on a side, a split costs more than it saves. */
const FEW = 6;
/** A split must rule out this share of the pairs, which also bounds the depth. */
const WORTHWHILE = 1 / 8;
const ATTEMPTS = 4;

const LEFT = 0;
const RIGHT = 1;
const COPY = 2;
const ASTRIDE = 3;

/** Edges by their place against the splitter. `clear` is all but those astride; it includes copies of the splitter. */
interface Sides {
  left: Int32Array;
  right: Int32Array;
  clear: Int32Array;
  astride: Int32Array;
}

export class Bisector {
  private draws = 0;

  /** @param skipsHubs Whether an edge that shares an end with the splitter, and is visited with it, counts as clear of it. */
  constructor(
    private readonly tester: PairTester,
    private readonly skipsHubs: boolean,
  ) {}

  /** Tests the pairs within one set. */
  within(ids: Int32Array): void {
    for (let attempt = 0; attempt < ATTEMPTS && ids.length > 2 * FEW; attempt++) {
      const { left, right, clear, astride } = this.split(ids, this.draw(ids));
      if (clear.length ** 2 - left.length ** 2 - right.length ** 2 < WORTHWHILE * ids.length ** 2) continue;
      this.within(left);
      this.within(right);
      this.within(astride);
      this.between(astride, clear);
      return;
    }
    for (let i = 0; i < ids.length; i++) this.tester.testAgainst(ids[i], ids, i + 1);
  }

  /** Tests the pairs with an edge from each set. */
  between(first: Int32Array, second: Int32Array): void {
    const [few, many] = first.length < second.length ? [first, second] : [second, first];
    for (let attempt = 0; attempt < ATTEMPTS && few.length > FEW; attempt++) {
      const splitter = this.draw(attempt & 1 ? few : many);
      const a = this.split(few, splitter);
      const b = this.split(many, splitter);
      const kept = a.left.length * b.left.length + a.right.length * b.right.length;
      if (a.clear.length * b.clear.length - kept < WORTHWHILE * few.length * many.length) continue;
      this.between(a.left, b.left);
      this.between(a.right, b.right);
      this.between(a.astride, many);
      this.between(a.clear, b.astride);
      return;
    }
    for (let i = 0; i < few.length; i++) this.tester.testAgainst(few[i], many, 0);
  }

  /** The choice changes the work, and never the pairs that are found to meet. */
  private draw(ids: Int32Array): number {
    return ids[scramble(++this.draws) % ids.length];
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

  private split(ids: Int32Array, splitter: number): Sides {
    if (ids.length > 1024) checkpoint();
    const places = new Uint8Array(ids.length);
    const ends = [0, 0, 0, 0, 0];
    for (let i = 0; i < ids.length; i++) {
      places[i] = this.placeOf(ids[i], splitter);
      ends[places[i] + 1]++;
    }
    for (let place = LEFT; place < ASTRIDE; place++) ends[place + 1] += ends[place];
    const sorted = new Int32Array(ids.length);
    for (let i = 0; i < ids.length; i++) sorted[ends[places[i]]++] = ids[i];
    return {
      left: sorted.subarray(0, ends[LEFT]),
      right: sorted.subarray(ends[LEFT], ends[RIGHT]),
      clear: sorted.subarray(0, ends[COPY]),
      astride: sorted.subarray(ends[COPY]),
    };
  }
}
