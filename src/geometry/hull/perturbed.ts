import { orient2, orient3At } from '../exact/predicates.js';
import { normalSign } from './triangles.js';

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

/**
 * The orientation of distinct 3-D points in lexicographic order. Ties are broken as in Edelsbrunner and Muecke,
 * "Simulation of Simplicity": as if each coordinate were moved by its own infinitesimal, those of x infinitely
 * less than those of y and then z, and each less than that of the point before. No number changes.
 */
export class PerturbedOrientation implements Orientation {
  constructor(private readonly xyz: Float64Array) {}

  orient(a: number, b: number, c: number, d: number): number {
    return orient3At(this.xyz, a, b, c, d) || this.perturbed([a, b, c, d], [0, 1, 2], 0);
  }

  turn(a: number, b: number, c: number): number {
    return normalSign(this.xyz, a, b, c, 2) || this.perturbed([a, b, c], [0, 1, 2], 0);
  }

  /** The sign of `minor` with the axes from position `first` on perturbed. It is linear in each axis's perturbations. */
  private perturbed(points: number[], axes: number[], first: number): number {
    if (first === axes.length) return this.minor(points, axes);
    let sign = this.perturbed(points, axes, first + 1);
    for (const point of sign === 0 ? points.toSorted((p, q) => p - q) : []) {
      const row = points.indexOf(point);
      sign =
        ((row + first) % 2 ? 1 : -1) *
        this.perturbed(points.toSpliced(row, 1), axes.toSpliced(first, 1), first);
      if (sign !== 0) break;
    }
    return sign;
  }

  /**
   * The sign of the determinant with a row (1, coordinates on `axes`) a point. If the points are one too few, the
   * last row is (0, direction), where the direction is (e^3, -e, 1): z outweighs y, and y outweighs x.
   */
  private minor(points: number[], axes: number[]): number {
    if (points.length === 0) return 0;
    if (points.length === axes.length) {
      let sign = 0;
      for (let k = axes.length - 1; k >= 0 && sign === 0; k--) {
        sign =
          (axes[k] === 1 ? -1 : 1) *
          ((axes.length - 1 - k) % 2 ? -1 : 1) *
          this.minor(points, axes.toSpliced(k, 1));
      }
      return sign;
    }
    const { xyz } = this;
    const [a, b, c, d] = points;
    const [x, y] = axes;
    if (axes.length === 3) return orient3At(xyz, a, b, c, d);
    if (axes.length === 2)
      return orient2(
        xyz[3 * a + x],
        xyz[3 * a + y],
        xyz[3 * b + x],
        xyz[3 * b + y],
        xyz[3 * c + x],
        xyz[3 * c + y],
      );
    return axes.length === 1 ? Math.sign(xyz[3 * b + x] - xyz[3 * a + x]) : 1;
  }
}
