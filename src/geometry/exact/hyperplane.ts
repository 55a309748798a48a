import type { Cloud } from '../cloud.js';
import { allAxes } from '../points.js';
import { quotient, ROUNDOFF, signOf } from './dyadic.js';
import { Elimination } from './elimination.js';
import { cofactors, dot, edgeRows, integerPoints, largestEntry, magnitude } from './integer-matrix.js';
import { orient2, orient3At } from './predicates.js';

/** A normal that floats cannot give this well is rounded from the exact one, so that it still filters. */
const USABLE_ERROR = 1e-7;

const elimination = new Elimination();
const corners = new Float64Array(12);

/**
 * The orientation predicate in any dimension, for many points against one hyperplane.
 * It can look at a cloud along some of its axes only, which is how a face is handled within its own flat.
 */
export class Hyperplane {
  /** Over all the cloud's axes, and zero on those left out. */
  readonly normal: Float64Array;
  offset = 0.5;
  /** Where `height` is further from zero than this, its sign is right. */
  bound = 0.5;
  /** An axis on which the true normal is not zero, or -1 if the points are affinely dependent. */
  steepAxis = -1;
  /** Whether any height within `bound` must be exactly zero, because the grid of coordinates is that coarse. */
  private coarse = false;
  private readonly ids: number[] = [];
  private readonly everyAxis: readonly number[];
  private axes: readonly number[];
  private exactNormal: bigint[] | null = null;

  constructor(readonly cloud: Cloud) {
    this.normal = new Float64Array(cloud.dimension);
    this.everyAxis = allAxes(cloud.dimension);
    this.axes = this.everyAxis;
  }

  /** Passes it through the points `ids[start...]`, as many as there are axes. */
  through(ids: ArrayLike<number>, start = 0, axes = this.everyAxis): this {
    const { cloud, normal } = this;
    const d = axes.length;
    this.axes = axes;
    this.exactNormal = null;
    if (this.ids.length > d) this.ids.length = d;
    for (let i = 0; i < d; i++) this.ids[i] = ids[start + i];
    if (d < normal.length) for (let axis = 0; axis < normal.length; axis++) normal[axis] = 0;

    elimination.solve(cloud, ids, start, axes);
    const usable = elimination.error < USABLE_ERROR;
    if (usable) {
      for (let j = 0; j < d; j++) normal[elimination.axes[j]] = elimination.sign * elimination.normal[j];
      this.steepAxis = elimination.axes[d - 1];
    } else {
      this.roundExactNormal();
    }

    let length = 0;
    let offset = 0;
    for (let axis = 0; axis < normal.length; axis++) {
      length += Math.abs(normal[axis]);
      offset -= normal[axis] * cloud.coordinates[ids[start] * normal.length + axis];
    }
    this.offset = offset;
    // The second term overflows before a height can.
    const tilt = (usable ? elimination.error : 4 * ROUNDOFF) * d * cloud.extent;
    this.bound = tilt + 4 * length * cloud.reach * ((d + 1) * ROUNDOFF) + 2 ** -1000;
    // A determinant is a whole multiple of grain^d, and it is the true height times the factor.
    this.coarse =
      usable && cloud.grain > 0 && 4 * this.bound * Math.abs(elimination.factor) < cloud.grain ** d;
    return this;
  }

  private exact(): bigint[] {
    this.exactNormal ??= cofactors(
      edgeRows(integerPoints(this.cloud, this.ids, this.axes).integers, this.axes.length),
    );
    return this.exactNormal;
  }

  private roundExactNormal(): void {
    const exact = this.exact();
    const steepest = largestEntry(exact);
    const size = magnitude(exact[steepest]);
    this.steepAxis = size === 0n ? -1 : this.axes[steepest];
    for (const [j, axis] of this.axes.entries())
      this.normal[axis] = size === 0n ? 0 : quotient(exact[j], size);
  }

  /** The signed distance of a point, in floats and in this plane's own unit. */
  height(point: number): number {
    const { normal } = this;
    const { coordinates } = this.cloud;
    let height = this.offset;
    for (let axis = 0, at = point * normal.length; axis < normal.length; axis++)
      height += normal[axis] * coordinates[at++];
    return height;
  }

  /** The exact sign of the determinant of the edges from the first point to the others, and then to `point`. */
  side(point: number): number {
    const height = this.height(point);
    if (height > this.bound) return 1;
    if (height < -this.bound) return -1;
    return this.coarse ? 0 : this.sideExactly(point);
  }

  private sideExactly(point: number): number {
    const { ids, axes, cloud } = this;
    if (ids.includes(point)) return 0;
    const d = axes.length;
    if (d > 3)
      return signOf(dot(this.exact(), edgeRows(integerPoints(cloud, [ids[0], point], axes).integers, d)[0]));
    for (let i = 0; i <= d; i++) {
      for (let j = 0; j < d; j++)
        corners[i * d + j] = cloud.coordinates[(i < d ? ids[i] : point) * cloud.dimension + axes[j]];
    }
    if (d === 3) return orient3At(corners, 0, 1, 2, 3);
    if (d === 2) return orient2(corners[0], corners[1], corners[2], corners[3], corners[4], corners[5]);
    return corners[1] > corners[0] ? 1 : corners[1] < corners[0] ? -1 : 0;
  }
}
