/** Polygons in flat arrays, as an overlay takes and gives them. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList, IntList } from '../../base/growable.js';
import { commonExponent, quotient, ROUNDOFF, toInteger } from '../exact/dyadic.js';
import { sumError } from '../exact/error-free.js';
import { type Expression, ExpressionBuilder, Rule } from './expression.js';

/** A polygon is a run of rings, its shell first, and a ring is a run of points. Each array of offsets has a closing entry. */
export interface Polygons {
  xy: Float64Array;
  ringOffsets: Int32Array;
  polygonOffsets: Int32Array;
}

/** Rings, closed or not, each of which is a leaf of one expression. */
export interface Operands {
  xy: Float64Array;
  ringOffsets: Int32Array;
  leaves: Int32Array;
  expression: Expression;
}

/** Builds `Operands`: add operations to `terms`, and polygons under them. */
export class OperandsBuilder {
  readonly terms = new ExpressionBuilder();
  private readonly xy = new FloatList();
  private readonly ringOffsets = new IntList();
  private readonly leaves = new IntList();

  /** Adds the union of some polygons as the next operand of `parent`. Points of NaN are passed over. */
  add({ xy, ringOffsets, polygonOffsets }: Polygons, parent: number): void {
    const operand = this.terms.unionUnder(parent);
    for (let polygon = 0; polygon + 1 < polygonOffsets.length; polygon++) {
      const end = polygonOffsets[polygon + 1];
      const owner = end - polygonOffsets[polygon] > 1 ? this.terms.add(Rule.difference, operand) : operand;
      for (let ring = polygonOffsets[polygon]; ring < end; ring++) {
        this.leaves.push(this.terms.add(Rule.nonZero, owner));
        this.ringOffsets.push(this.xy.length / 2);
        this.xy.reserve(2 * (ringOffsets[ring + 1] - ringOffsets[ring]));
        for (let at = 2 * ringOffsets[ring]; at < 2 * ringOffsets[ring + 1]; at++) {
          if (!Number.isNaN(xy[at])) this.xy.push(xy[at]);
        }
      }
    }
  }

  finish(): Operands {
    this.ringOffsets.push(this.xy.length / 2);
    return {
      xy: this.xy.share(),
      ringOffsets: this.ringOffsets.share(),
      leaves: this.leaves.share(),
      expression: this.terms.finish(),
    };
  }
}

function exactArea({ xy, ringOffsets }: Polygons): number {
  const exponent = commonExponent(xy);
  let twice = 0n;
  for (let ring = 0; ring + 1 < ringOffsets.length; ring++) {
    let x = 0n;
    let y = 0n;
    for (let p = ringOffsets[ring]; p < ringOffsets[ring + 1]; p++) {
      if ((p & 0xfff) === 0) checkpoint();
      const nextX = toInteger(xy[2 * p], exponent);
      const nextY = toInteger(xy[2 * p + 1], exponent);
      twice += x * nextY - y * nextX;
      x = nextX;
      y = nextY;
    }
  }
  return quotient(twice, 2n, 2 * exponent);
}

/** The area within closed rings, shells counter-clockwise and holes clockwise, to 1e-10 of itself. Infinite on overflow. */
export function areaOf(polygons: Polygons): number {
  const { xy, ringOffsets } = polygons;
  let sum = 0;
  let lost = 0;
  let size = 0;
  for (let ring = 0; ring + 1 < ringOffsets.length; ring++) {
    const origin = xy[2 * ringOffsets[ring]];
    for (let at = 2 * ringOffsets[ring], end = 2 * ringOffsets[ring + 1] - 2; at < end; at += 2) {
      const from = xy[at] - origin;
      const to = xy[at + 2] - origin;
      const rise = xy[at + 3] - xy[at + 1];
      const term = (from + to) * rise;
      lost += sumError(sum, term, sum + term);
      sum += term;
      size += (Math.abs(from) + Math.abs(to)) * Math.abs(rise);
    }
  }
  // Slivers cancel, and extreme scales overflow or underflow.
  const isSound = 5 * ROUNDOFF * size + 2 ** -1000 < 1e-10 * sum && size < Infinity;
  return isSound ? (sum + lost) / 2 : exactArea(polygons);
}
