import type { Cloud } from '../cloud.js';
import { quotient, ROUNDOFF, timesPowerOfTwo, toScaled } from '../exact/dyadic.js';
import { Elimination } from '../exact/elimination.js';
import { productError, sumError } from '../exact/error-free.js';
import { cofactors, dot, edgeRows, integerPoints, largestEntry, magnitude } from '../exact/integer-matrix.js';
import { allAxes } from '../points.js';

/** Floats serve between these sizes, where squares and products of a few neither underflow nor overflow. */
const SMALL = 1e-130;
const LARGE = 1e130;

/** The most relative error that the float path may have before its refinement. */
const USABLE_ERROR = 1e-7;

const elimination = new Elimination();

/**
 * Measures a simplex of d points in d-space: its unit normal to 1e-13 however thin it is, its area, and the volume
 * of its cone from point 0. The normal has the positive side of the points' order.
 */
export class Gauge {
  readonly normal: Float64Array;
  area = 0.5;
  cone = 0.5;
  /** Bounds on the absolute errors of `area` and `cone`. */
  areaSlack = 0.5;
  coneSlack = 0.5;
  private readonly axes: number[];
  /** (d - 1)!, by which a parallelotope exceeds its simplex. */
  private readonly factorial: number;
  /** From the float path: the length of `normal` is this share of the parallelotope, to the relative `error`. */
  private factor = 0.5;
  private error = 0.5;

  /** The true coordinates are those of the cloud times 2^exponent. With `exact`, floats are not tried. */
  constructor(
    private readonly cloud: Cloud,
    private readonly exponent: number,
    private readonly exact: boolean,
  ) {
    this.normal = new Float64Array(cloud.dimension);
    this.axes = allAxes(cloud.dimension);
    this.factorial = this.axes.reduce((product, k) => product * Math.max(k, 1), 1);
  }

  /** Measures the simplex `ids[start...]`. */
  measure(ids: ArrayLike<number>, start: number): void {
    const d = this.cloud.dimension;
    if (!this.exact) {
      if (d === 2) this.edge(2 * ids[start], 2 * ids[start + 1]);
      else if (d === 3) this.triangle(3 * ids[start], 3 * ids[start + 1], 3 * ids[start + 2]);
      else this.simplex(ids, start);
      if (this.error < USABLE_ERROR && this.finish(ids[start])) return;
    }
    this.measureExactly(ids, start);
  }

  /** The side of `point`, from the last simplex measured, whose plane holds `corner`; 0 if `normal` is too coarse to tell. */
  side(corner: number, point: number): number {
    const { coordinates, dimension: d } = this.cloud;
    let height = 0;
    let distance = 0;
    for (let axis = 0; axis < d; axis++) {
      const step = coordinates[point * d + axis] - coordinates[corner * d + axis];
      height += this.normal[axis] * step;
      distance += Math.abs(step);
    }
    return Math.abs(height) > 10 * USABLE_ERROR * distance + SMALL ? Math.sign(height) : 0;
  }

  private edge(a: number, b: number): void {
    const p = this.cloud.coordinates;
    this.normal[0] = p[a + 1] - p[b + 1];
    this.normal[1] = p[b] - p[a];
    this.factor = 1;
    this.error = 2 * ROUNDOFF;
  }

  private triangle(a: number, b: number, c: number): void {
    const { normal } = this;
    const p = this.cloud.coordinates;
    const ux = p[b] - p[a];
    const uy = p[b + 1] - p[a + 1];
    const uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a];
    const vy = p[c + 1] - p[a + 1];
    const vz = p[c + 2] - p[a + 2];
    normal[0] = uy * vz - uz * vy;
    normal[1] = uz * vx - ux * vz;
    normal[2] = ux * vy - uy * vx;
    const size = (Math.abs(ux) + Math.abs(uy) + Math.abs(uz)) * (Math.abs(vx) + Math.abs(vy) + Math.abs(vz));
    let cancellation = size / (Math.abs(normal[0]) + Math.abs(normal[1]) + Math.abs(normal[2]));
    if (!(cancellation < 64)) {
      for (let axis = 0; axis < 3; axis++)
        normal[axis] = longMinor(p, a, b, c, (axis + 1) % 3, (axis + 2) % 3);
      cancellation =
        1 + (8 * ROUNDOFF * size) / (Math.abs(normal[0]) + Math.abs(normal[1]) + Math.abs(normal[2]));
    }
    this.factor = 1;
    this.error = cancellation < 64 ? 8 * ROUNDOFF * cancellation : 1;
  }

  private simplex(ids: ArrayLike<number>, start: number): void {
    const d = this.cloud.dimension;
    elimination.solve(this.cloud, ids, start, this.axes);
    elimination.refine(this.cloud, ids, start);
    for (let j = 0; j < d; j++) this.normal[elimination.axes[j]] = elimination.sign * elimination.normal[j];
    this.factor = Math.abs(elimination.factor);
    const rough = d * elimination.error;
    this.error = rough < USABLE_ERROR ? elimination.factorError + rough * rough : 1;
  }

  /** Says whether the sizes suited floats. */
  private finish(corner: number): boolean {
    const { normal, exponent } = this;
    const { coordinates, dimension: d } = this.cloud;
    let squared = 0;
    for (let axis = 0; axis < d; axis++) squared += normal[axis] * normal[axis];
    const length = Math.sqrt(squared);
    const area = (length * this.factor) / this.factorial;
    if (!(area > SMALL && area < LARGE && this.cloud.extent < LARGE)) return false;
    let height = 0;
    let distance = 0;
    for (let axis = 0; axis < d; axis++) {
      const step = coordinates[corner * d + axis] - coordinates[axis];
      normal[axis] /= length;
      height += normal[axis] * step;
      distance += Math.abs(step);
    }
    // Above 3-D the normal is refined, and so far better than the area.
    const tilt = (d > 3 ? 0 : this.error) + (d + 4) * ROUNDOFF;
    const cone = (area * Math.abs(height)) / d;
    this.area = area;
    this.cone = cone;
    this.coneSlack = cone * this.error + (area * distance * tilt) / d;
    if (exponent !== 0) {
      this.area = timesPowerOfTwo(area, exponent * (d - 1));
      this.cone = timesPowerOfTwo(cone, exponent * d);
      this.coneSlack = timesPowerOfTwo(this.coneSlack, exponent * d);
    }
    this.areaSlack = this.area * this.error;
    return true;
  }

  private measureExactly(ids: ArrayLike<number>, start: number): void {
    const { axes, factorial, normal } = this;
    const d = axes.length;
    const { integers, exponent } = integerPoints(this.cloud, [...axes.map((k) => ids[start + k]), 0], axes);
    const edges = edgeRows(integers, d);
    const toApex = edges.pop() as bigint[];
    const exact = cofactors(edges);
    const largest = magnitude(exact[largestEntry(exact)]);
    for (const axis of axes) normal[axis] = quotient(exact[axis], largest);
    const length = Math.hypot(...normal);
    for (const axis of axes) normal[axis] /= length;

    const unit = exponent + this.exponent;
    const area = toScaled(largest);
    const cone = toScaled(magnitude(dot(exact, toApex)));
    this.area = timesPowerOfTwo((area.value * length) / factorial, area.exponent + unit * (d - 1));
    this.cone = timesPowerOfTwo(cone.value / (factorial * d), cone.exponent + unit * d);
    this.areaSlack = 0;
    this.coneSlack = 0;
  }
}

/** One component of a triangle's normal, in double-length arithmetic. */
function longMinor(p: Float64Array, a: number, b: number, c: number, x: number, y: number): number {
  const ux = p[b + x] - p[a + x];
  const uy = p[b + y] - p[a + y];
  const vx = p[c + x] - p[a + x];
  const vy = p[c + y] - p[a + y];
  const left = ux * vy;
  const right = uy * vx;
  const leftLow =
    productError(ux, vy, left) +
    sumError(p[b + x], -p[a + x], ux) * vy +
    ux * sumError(p[c + y], -p[a + y], vy);
  const rightLow =
    productError(uy, vx, right) +
    sumError(p[b + y], -p[a + y], uy) * vx +
    uy * sumError(p[c + x], -p[a + x], vx);
  return left - right + (leftLow - rightLow);
}
