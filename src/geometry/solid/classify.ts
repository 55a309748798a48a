/** Classes a patch by the operands' winding numbers on its two sides, which the crossings of a pair of rays give. */
import { checkpoint } from '../../base/cancellation.js';
import type { IntList } from '../../base/growable.js';
import { Coverage, type Expression, settlesRoot } from '../overlay/expression.js';
import { type Arrangement, nextPatch } from './arrangement.js';
import type { Grid } from './grid.js';
import { Rays } from './rays.js';
import { facingOn, firstAxis } from './surface.js';

/** A patch is left out, or bounds the result facing as it does, or facing the other way. */
export const Verdict = { drop: 0, keep: 1, reverse: 2 } as const;

export interface Operands {
  expression: Expression;
  leaves: Int32Array;
  /** 1 for each operand that is inside out. */
  inverted: Uint8Array;
  /** Where each operand's triangles start. */
  firstTriangles: Int32Array;
}

/** An operand of up to this many triangles is quicker to try alone than a crowd is to cast a ray through. */
const SMALL_OPERAND = 256;
/** A ray that crosses this many triangles starts in a crowd. */
const DEEP = 6;

export class Classifier {
  /** How many patches it has classed. */
  count = 0;
  private readonly coverage: Coverage;
  private readonly rays: Rays;
  /** Scratch space, a number an operand, that is zero between uses. */
  private readonly windings: Int32Array;
  /**
   * The triangles of a small operand that hid the last patch, and inside which the expression has one value. Where many
   * operands cross, most patches are hidden, and by the same operand as the one before.
   */
  private readonly hider = { start: 0, end: 0 };

  constructor(
    private readonly arrangement: Arrangement,
    grid: Grid,
    private readonly operands: Operands,
  ) {
    this.coverage = new Coverage(operands.expression);
    this.rays = new Rays(arrangement, grid);
    this.windings = new Int32Array(operands.leaves.length);
  }

  /** Writes the verdict on each patch whose least member is in a range. */
  classifyRange(start: number, end: number, verdicts: Uint8Array): void {
    const { arrangement } = this;
    for (let at = nextPatch(arrangement, start, end); at < end; at = nextPatch(arrangement, at + 1, end))
      verdicts[at] = this.classify(at);
  }

  private classify(member: number): number {
    const { rays } = this;
    const { facings, owners } = this.arrangement.surface;
    checkpoint();
    this.count++;
    const plane = rays.startIn(member);
    rays.castAt(this.hider.start, this.hider.end);
    if (this.windingOf(rays.ahead) > 0 && this.windingOf(rays.behind) > 0) return Verdict.drop;
    rays.cast();
    const ahead = this.isCovered(rays.ahead);
    if (ahead === this.isCovered(rays.behind)) {
      this.chooseHider(owners[plane]);
      return Verdict.drop;
    }
    this.hider.end = 0;
    const aheadIsFront = facingOn(facings[plane], firstAxis(facings[plane])) > 0;
    return ahead === aheadIsFront ? Verdict.reverse : Verdict.keep;
  }

  private turnsOf(triangle: number): number {
    const turns = this.rays.turnsOf(triangle);
    return this.operands.inverted[this.arrangement.surface.owners[triangle]] ? -turns : turns;
  }

  private windingOf({ data, length }: IntList): number {
    let sum = 0;
    for (let i = 0; i < length; i++) sum += this.turnsOf(data[i]);
    return sum;
  }

  private isCovered(crossed: IntList): boolean {
    this.wind(crossed, 1);
    const { covered } = this.coverage;
    this.wind(crossed, -1);
    return covered;
  }

  private wind({ data, length }: IntList, way: number): void {
    const { owners } = this.arrangement.surface;
    for (let i = 0; i < length; i++)
      this.coverage.wind(this.operands.leaves[owners[data[i]]], way * this.turnsOf(data[i]));
  }

  /** Looks among the operands that the last ray started in, other than the patch's own. */
  private chooseHider(own: number): void {
    const { owners } = this.arrangement.surface;
    const { expression, leaves, firstTriangles } = this.operands;
    const { windings, hider } = this;
    const { data, length } = this.rays.ahead;
    hider.end = 0;
    if (length < DEEP) return;
    for (let i = 0; i < length; i++) windings[owners[data[i]]] += this.turnsOf(data[i]);
    for (let i = 0; i < length; i++) {
      const operand = owners[data[i]];
      const isInside = windings[operand] > 0;
      windings[operand] = 0;
      if (hider.end > 0 || !isInside || operand === own) continue;
      if (firstTriangles[operand + 1] - firstTriangles[operand] > SMALL_OPERAND) continue;
      if (!settlesRoot(expression, leaves[operand])) continue;
      hider.start = firstTriangles[operand];
      hider.end = firstTriangles[operand + 1];
    }
  }
}
