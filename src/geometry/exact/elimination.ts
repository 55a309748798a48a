import { MAX_DIMENSION, type Points } from '../points.js';
import { ROUNDOFF, UNDERFLOW } from './dyadic.js';
import { productError, sumError } from './error-free.js';

/**
 * The normal of the hyperplane through d points, by Gaussian elimination in floats, with a proved error.
 *
 * Subtracting a multiple of one edge from another changes neither the normal nor the determinant, whatever rounding
 * went into the multiplier. So the true edges reduce exactly to U + E, where U is the computed triangle and row k of E
 * is at most `errors[k]`. Pivoting on each row's largest entry keeps U, with its rows scaled, within 1. Back
 * substitution on magnitudes then gives a y that bounds U^-1 applied to those errors and to the rounding of the
 * substitution itself. While d y is well under 1, the normal x is within 2 y |x|_1 of the true one.
 */
export class Elimination {
  /** Entry j belongs to axis `axes[j]`. The last is 1. */
  readonly normal = new Float64Array(MAX_DIMENSION);
  readonly axes = new Int32Array(MAX_DIMENSION);
  /** The determinant of the edges and then any vector q is `factor` times `normal . q`, to a relative d times `error`. */
  factor = 0.5;
  /** Bounds the relative error of `factor` alone, which is that of det(1 + U^-1 E), and so about its trace. */
  factorError = 0.5;
  /** The sign of `factor`, which itself may underflow. */
  sign = 1;
  /** Bounds the error of each entry of `normal`, if it is below 1e-3. It may be NaN. */
  error = 0.5;
  private width = 0;
  /** U on and above the diagonal, and the multipliers below it. */
  private readonly matrix = new Float64Array(MAX_DIMENSION ** 2);
  private readonly sizes = new Float64Array(MAX_DIMENSION);
  private readonly errors = new Float64Array(MAX_DIMENSION);

  /** Solves for the points `ids[start...]`, as many as there are axes, seen on those axes alone. */
  solve(
    { coordinates, dimension }: Points,
    ids: ArrayLike<number>,
    start: number,
    axes: readonly number[],
  ): void {
    const { matrix, sizes, errors } = this;
    const d = axes.length;
    this.width = d;
    const origin = ids[start] * dimension;
    for (let j = 0; j < d; j++) this.axes[j] = axes[j];
    for (let i = 0; i < d - 1; i++) {
      const point = ids[start + i + 1] * dimension;
      let size = 0;
      for (let j = 0; j < d; j++) {
        const entry = coordinates[point + axes[j]] - coordinates[origin + axes[j]];
        matrix[i * d + j] = entry;
        // A little over the greater of the two, with no branch to guess wrong.
        size = 0.500001 * (size + Math.abs(entry) + Math.abs(size - Math.abs(entry)));
      }
      sizes[i] = size;
      errors[i] = ROUNDOFF * size + UNDERFLOW;
    }
    this.eliminate(d);
    this.substitute(d);
  }

  private eliminate(d: number): void {
    const { matrix, sizes, errors, axes } = this;
    let product = 1;
    let sign = 1;
    for (let k = 0; k < d - 1; k++) {
      const row = k * d;
      let best = k;
      for (let j = k + 1; j < d; j++)
        best += (j - best) & (0 - +(Math.abs(matrix[row + j]) > Math.abs(matrix[row + best])));
      if (best !== k) {
        for (let at = 0; at < (d - 1) * d; at += d) {
          const entry = matrix[at + k];
          matrix[at + k] = matrix[at + best];
          matrix[at + best] = entry;
        }
        const axis = axes[k];
        axes[k] = axes[best];
        axes[best] = axis;
        sign = -sign;
      }
      const pivot = matrix[row + k];
      sign = Math.imul(sign, 1 - 2 * +(pivot < 0));
      product *= Math.abs(pivot);
      for (let i = k + 1; i < d - 1; i++) {
        const multiplier = matrix[i * d + k] / pivot;
        sizes[i] += Math.abs(matrix[i * d + k]);
        errors[i] +=
          Math.abs(multiplier) * errors[k] + 2 * ROUNDOFF * sizes[i] + UNDERFLOW * (1 + Math.abs(pivot));
        matrix[i * d + k] = multiplier;
        for (let j = k + 1; j < d; j++) matrix[i * d + j] -= multiplier * matrix[row + j];
      }
    }
    this.sign = sign;
    this.factor = sign * product;
  }

  private substitute(d: number): void {
    const { matrix, errors, normal } = this;
    normal[d - 1] = 1;
    errors[d - 1] = 0;
    let worst = 0;
    let trace = 0;
    let length = 1;
    for (let k = d - 2; k >= 0; k--) {
      let sum = 0;
      let error = errors[k];
      for (let j = k + 1; j < d; j++) {
        sum += matrix[k * d + j] * normal[j];
        error += Math.abs(matrix[k * d + j]) * errors[j];
      }
      normal[k] = -sum / matrix[k * d + k];
      errors[k] = error / Math.abs(matrix[k * d + k]) + (d + 1) * ROUNDOFF;
      worst = Math.max(worst, errors[k]);
      trace += errors[k];
      length += Math.abs(normal[k]);
    }
    this.error = 2 * worst * length;
    this.factorError = 2 * trace;
  }

  /** One step of iterative refinement with double-length residuals, after which `normal` is within `error` squared and an ulp or two. */
  refine({ coordinates, dimension }: Points, ids: ArrayLike<number>, start: number): void {
    const { matrix, normal, axes, width: d, sizes: residuals } = this;
    const origin = ids[start] * dimension;
    for (let i = 0; i < d - 1; i++) {
      const point = ids[start + i + 1] * dimension;
      let high = 0;
      let low = 0;
      for (let j = 0; j < d; j++) {
        const to = coordinates[point + axes[j]];
        const from = -coordinates[origin + axes[j]];
        const edge = to + from;
        const term = edge * normal[j];
        const sum = high + term;
        low +=
          sumError(high, term, sum) +
          productError(edge, normal[j], term) +
          sumError(to, from, edge) * normal[j];
        high = sum;
      }
      residuals[i] = high + low;
      for (let k = 0; k < i; k++) residuals[i] -= matrix[i * d + k] * residuals[k];
    }
    for (let k = d - 2; k >= 0; k--) {
      for (let j = k + 1; j < d - 1; j++) residuals[k] -= matrix[k * d + j] * residuals[j];
      residuals[k] /= matrix[k * d + k];
      normal[k] -= residuals[k];
    }
  }
}
