import { normalSign, orient3At } from '../exact/predicates.js';

/**
 * What the divide-and-conquer hull needs to know of its points, which are numbered in an order that parallel
 * planes sweep. Neither sign is ever zero.
 */
export interface Orientation {
  /** 1 if a, b, c turn counter-clockwise seen from d. */
  orient(a: number, b: number, c: number, d: number): number;
  /** The same, seen from infinitely far along one fixed direction within those planes. */
  turn(a: number, b: number, c: number): number;
}

/** Sets of up to four rows or axes are bits. */
const ALL_AXES = 0b111;
const SIZES = Int8Array.of(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);

function first(set: number): number {
  return 31 - Math.clz32(set & -set);
}

function rest(set: number): number {
  return set & (set - 1);
}

/** -1 to the power of how many members of a set come before `member`. */
function parity(set: number, member: number): number {
  return 1 - 2 * (SIZES[set & ((1 << member) - 1)] & 1);
}

/**
 * The orientation of distinct 3-D points in lexicographic order. Ties are broken as in Edelsbrunner and Muecke,
 * "Simulation of Simplicity": as if each coordinate were moved by its own infinitesimal, those of x infinitely
 * less than those of y and then z, and each less than that of the point before. No number changes.
 */
export class PerturbedOrientation implements Orientation {
  /** The points of the tie at hand, ascending. */
  private readonly points = new Int32Array(4);
  /** In a tie of four points, the axes on which all agree. */
  private levelAxes = 0;

  constructor(private readonly xyz: Float64Array) {}

  orient(a: number, b: number, c: number, d: number): number {
    return orient3At(this.xyz, a, b, c, d) || this.breakTie(4, a, b, c, d);
  }

  turn(a: number, b: number, c: number): number {
    return normalSign(this.xyz, a, b, c, 2) || this.breakTie(3, a, b, c, 0);
  }

  private breakTie(count: number, a: number, b: number, c: number, d: number): number {
    const { points } = this;
    let sign = 1;
    for (let i = 0; i < count; i++) {
      const point = i === 0 ? a : i === 1 ? b : i === 2 ? c : d;
      let at = i;
      for (; at > 0 && points[at - 1] > point; at--, sign = -sign) points[at] = points[at - 1];
      points[at] = point;
    }
    this.levelAxes = count === 4 ? this.axesInCommon(a, b, c, d) : 0;
    return sign * this.perturbed((1 << count) - 1, ALL_AXES, 0);
  }

  private axesInCommon(a: number, b: number, c: number, d: number): number {
    const { xyz } = this;
    let axes = 0;
    for (let axis = 0; axis < 3; axis++) {
      const value = xyz[3 * a + axis];
      if (value === xyz[3 * b + axis] && value === xyz[3 * c + axis] && value === xyz[3 * d + axis])
        axes |= 1 << axis;
    }
    return axes;
  }

  /** The sign of `minor` with the axes from `axis` on perturbed. It is linear in each axis's perturbations. */
  private perturbed(rows: number, axes: number, axis: number): number {
    // A constant column that stays unperturbed is a multiple of the column of ones.
    if (axes & this.levelAxes & ((1 << axis) - 1)) return 0;
    // The whole determinant is the tie itself.
    if (axis === 3) return rows === 0b1111 ? 0 : this.minor(rows, axes);
    let sign = this.perturbed(rows, axes, axis + 1);
    for (let left = rows; sign === 0 && left !== 0; left = rest(left)) {
      const row = first(left);
      const cofactor = this.perturbed(rows ^ (1 << row), axes ^ (1 << axis), axis + 1);
      sign = Math.imul(-parity(rows, row) * parity(axes, axis), cofactor);
    }
    return sign;
  }

  /**
   * The sign of the determinant with a row (1, coordinates on `axes`) a point. If the points are one too few, the
   * last row is (0, direction), where the direction is (e^3, -e, 1): z outweighs y, and y outweighs x.
   */
  private minor(rows: number, axes: number): number {
    if (rows === 0) return 0;
    if (SIZES[rows] === SIZES[axes]) {
      let sign = 0;
      for (let axis = 2, after = 1; axis >= 0 && sign === 0; axis--) {
        if (!(axes & (1 << axis))) continue;
        sign = Math.imul(axis === 1 ? -after : after, this.minor(rows, axes ^ (1 << axis)));
        after = -after;
      }
      return sign;
    }
    if (axes === 0) return 1;
    const { xyz, points } = this;
    const a = points[first(rows)];
    const b = points[first(rest(rows))];
    if (SIZES[axes] === 1) return Math.sign(xyz[3 * b + first(axes)] - xyz[3 * a + first(axes)]) | 0;
    // A normal's y is seen on z and then x.
    const missing = first(ALL_AXES ^ axes);
    return Math.imul(missing === 1 ? -1 : 1, normalSign(xyz, a, b, points[first(rest(rest(rows)))], missing));
  }
}
