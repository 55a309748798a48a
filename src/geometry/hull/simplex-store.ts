import { grown, IntList } from '../../base/growable.js';
import { Problem } from '../../base/problem.js';
import { Random } from '../../base/random.js';

/** Up to this many simplices the store grows fourfold, since every step touches fresh pages. */
const SMALL_STORE = 2 ** 20;

/**
 * The simplices on the boundary of a d-polytope, in whole cache lines. Simplex s starts at `s << shift` in `cells`,
 * with d corners, d sides and then two cells for its user. Side k is the ridge opposite corner k, and its cell holds
 * the place of the neighbour's side.
 */
export class SimplexStore {
  readonly shift: number;
  /** The most simplices for which every place, and the length of `cells`, fits in a cell. */
  private readonly most: number;
  cells: Int32Array = new Int32Array(0);
  /** The slots ever taken, and those of them that are free again. */
  used = 0;
  readonly free = new IntList();
  /** Two random keys a point. A ridge goes by their sums over its corners. */
  private readonly keys: Int32Array;
  private readonly random = new Random(0);
  /** Open addressing, two cells a ridge: its second sum made odd, and the side that came first. */
  private ridges: Int32Array = new Int32Array(0);

  constructor(
    private readonly d: number,
    pointCount: number,
  ) {
    this.shift = 32 - Math.clz32(2 * d + 1);
    this.most = 2 ** (30 - this.shift);
    this.keys = new Int32Array(2 * pointCount);
  }

  get capacity(): number {
    return this.cells.length >> this.shift;
  }

  /** Makes room for `count` calls of `take`. */
  reserve(count: number): void {
    const needed = this.used + count - this.free.length;
    if (needed > this.most)
      throw new Problem(
        'result-too-large',
        `The hull has more simplices than the ${this.most} that method=incremental can hold. Send less input.`,
      );
    if (needed > this.capacity)
      this.cells = grown(this.cells, (needed < SMALL_STORE ? 4 * needed : needed) * 2 ** this.shift);
  }

  take(): number {
    return this.free.length > 0 ? this.free.pop() : this.used++;
  }

  /** Every point must be given its keys before it is a corner. */
  drawKeys(point: number): void {
    this.keys[2 * point] = this.random.below(2 ** 32);
    this.keys[2 * point + 1] = this.random.below(2 ** 32);
  }

  /** Joins the simplices of a cone to each other, at every side but the one opposite their apex, which is their last corner. */
  linkCone(cone: IntList): void {
    while (!this.pairSides(cone.data, cone.length)) {
      for (const simplex of cone.view())
        for (let k = 0; k < this.d; k++) this.drawKeys(this.cells[(simplex << this.shift) + k]);
    }
  }

  /**
   * No corners are compared. The two sides of a ridge always come to one slot, so all are rightly paired just if they
   * fill half as many slots as there are of them. Says whether they did.
   */
  private pairSides(cone: Int32Array, count: number): boolean {
    const { d, cells, keys, shift } = this;
    const sides = count * (d - 1);
    const drop = Math.clz32(2 * sides);
    const mask = -1 >>> drop;
    if (2 * mask >= this.ridges.length) this.ridges = new Int32Array(2 * mask + 2);
    const ridges = this.ridges.fill(0, 0, 2 * mask + 2);
    let filled = 0;
    for (let i = 0; i < count; i++) {
      const first = cone[i] << shift;
      const last = first + d - 1;
      let home = 0;
      let check = 0;
      for (let at = first; at < last; at++) {
        home = (home + keys[2 * cells[at]]) | 0;
        check = (check + keys[2 * cells[at] + 1]) | 0;
      }
      for (let at = first; at < last; at++) {
        let slot = (home - keys[2 * cells[at]]) >>> drop;
        const own = (check - keys[2 * cells[at] + 1]) | 1;
        // Which side comes first is anyone's guess, so nothing branches on it. The first is joined to itself.
        while ((+(ridges[2 * slot] !== 0) & +(ridges[2 * slot] !== own)) !== 0) slot = (slot + 1) & mask;
        const isFirst = +(ridges[2 * slot] === 0);
        const side = at + d;
        const other = ridges[2 * slot + 1] | (side & (0 - isFirst));
        ridges[2 * slot] = own;
        ridges[2 * slot + 1] = side;
        cells[side] = other;
        cells[other] = side;
        filled += isFirst;
      }
    }
    return 2 * filled === sides;
  }
}
