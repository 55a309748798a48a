import { grown } from '../../base/growable.js';
import type { Cloud } from '../cloud.js';
import { ROUNDOFF } from '../exact/dyadic.js';
import { Hyperplane } from '../exact/hyperplane.js';
import type { SimplexStore } from './simplex-store.js';

/** A plane's record: its offset, its error bound, the height that `side` last found, that of its farthest point, and its normal. */
const OFFSET = 0;
const BOUND = 1;
const HEIGHT = 2;
const FARTHEST = 3;
const NORMAL = 4;

/** A blended plane whose error bound is over this share of the cloud's extent is computed from its corners instead. */
const BLURRED = 2 ** -13;

/**
 * The plane of each simplex on a hull's boundary, in four or more dimensions. It is kept in floats with an error bound,
 * and the corners settle what that cannot. The magnitudes of a normal's entries sum to at most 1, give or take rounding.
 */
export class SimplexPlanes {
  private readonly d: number;
  private readonly width: number;
  private readonly coordinates: Float64Array;
  private records: Float64Array = new Float64Array(0);
  private readonly exact: Hyperplane;
  /** The simplex that `exact` passes through. */
  private loaded = -1;

  constructor(
    private readonly cloud: Cloud,
    private readonly store: SimplexStore,
  ) {
    this.d = cloud.dimension;
    this.width = NORMAL + cloud.dimension;
    this.coordinates = cloud.coordinates;
    this.exact = new Hyperplane(cloud);
  }

  /** Makes room for as many planes as the store has for simplices. */
  keepUp(): void {
    const length = this.width * this.store.capacity;
    if (length > this.records.length) this.records = grown(this.records, length);
  }

  /** Computes a plane from its corners. */
  compute(simplex: number): void {
    const { d, records, store } = this;
    const { normal, offset, bound } = this.exact.through(store.cells, simplex << store.shift);
    this.loaded = simplex;
    let size = 0;
    for (let axis = 0; axis < d; axis++) size += Math.abs(normal[axis]);
    const scale = 1 / size;
    const at = this.width * simplex;
    for (let axis = 0; axis < d; axis++) records[at + NORMAL + axis] = scale * normal[axis];
    records[at + OFFSET] = scale * offset;
    records[at + BOUND] =
      1.001 * scale * bound + this.cloud.reach * (4 * ROUNDOFF) + 2 ** -1000 * (1 + this.cloud.reach);
  }

  /**
   * The plane through a point and the ridge of two planes, in d steps where elimination takes d^3. `side` must last have
   * tested that point against both. If it is a above f and b below g, the plane is (b f + a g) / (a + b). Errors in a and
   * b only shift the weights, which counts in proportion to the range of f - g over the cloud. That is small between
   * nearly parallel planes, but the bound widens with each generation.
   */
  blend(simplex: number, visible: number, hidden: number): void {
    const { d, records, width } = this;
    const { extent, reach } = this.cloud;
    const f = width * visible;
    const g = width * hidden;
    const at = width * simplex;
    const a = Math.abs(records[f + HEIGHT]);
    const b = Math.abs(records[g + HEIGHT]);
    const fShare = b / (a + b);
    const gShare = a / (a + b);
    let size = 0;
    let gap = 0;
    for (let k = NORMAL; k < NORMAL + d; k++) {
      const entry = fShare * records[f + k] + gShare * records[g + k];
      records[at + k] = entry;
      size += Math.abs(entry);
      gap += Math.abs(records[f + k] - records[g + k]);
    }
    records[at + OFFSET] = fShare * records[f + OFFSET] + gShare * records[g + OFFSET];

    const inherited = fShare * records[f + BOUND] + gShare * records[g + BOUND];
    const doubt = records[f + BOUND] + records[g + BOUND];
    const drift = inherited / (a + b - doubt);
    // The true f - g is zero on the ridge, and within `doubt` of the stored one there and everywhere.
    const range = gap * extent + 2 * doubt;
    const rounding = reach * ((2 * d + 16) * ROUNDOFF) + 2 ** -1000 * (1 + reach);
    const bound = 1.001 * (inherited + drift * range + rounding);
    records[at + BOUND] = bound;
    if (this.loaded === simplex) this.loaded = -1;
    if (!(a + b > 2 * doubt && bound < BLURRED * extent * size)) this.compute(simplex);
  }

  private measure(at: number, point: number): void {
    const { d, records, coordinates } = this;
    const from = d * point;
    let height =
      records[at + OFFSET] +
      (records[at + NORMAL] * coordinates[from] + records[at + NORMAL + 1] * coordinates[from + 1]) +
      (records[at + NORMAL + 2] * coordinates[from + 2] + records[at + NORMAL + 3] * coordinates[from + 3]);
    for (let axis = 4; axis < d; axis++) height += records[at + NORMAL + axis] * coordinates[from + axis];
    records[at + HEIGHT] = height;
  }

  /** 1 if a point is outside a simplex, 0 if on its plane, and -1 if inside. */
  side(simplex: number, point: number): number {
    const { records } = this;
    const at = this.width * simplex;
    this.measure(at, point);
    const height = records[at + HEIGHT];
    return Math.abs(height) > records[at + BOUND] ? 2 * +(height > 0) - 1 : this.sideExactly(simplex, point);
  }

  private sideExactly(simplex: number, point: number): number {
    if (this.loaded !== simplex) {
      this.compute(simplex);
      this.measure(this.width * simplex, point);
    }
    return this.exact.side(point);
  }

  /** The first of `count` simplices that a point is outside, or -1. It moves that one forward, for the points near by. */
  firstSeen(simplices: Int32Array, count: number, point: number): number {
    const { d, records, coordinates, width } = this;
    const from = d * point;
    const x = coordinates[from];
    const y = coordinates[from + 1];
    const z = coordinates[from + 2];
    const w = coordinates[from + 3];
    for (let i = 0; i < count; i++) {
      const at = width * simplices[i];
      let height =
        records[at + OFFSET] +
        (records[at + NORMAL] * x + records[at + NORMAL + 1] * y) +
        (records[at + NORMAL + 2] * z + records[at + NORMAL + 3] * w);
      for (let axis = 4; axis < d; axis++) height += records[at + NORMAL + axis] * coordinates[from + axis];
      if (height < -records[at + BOUND] || this.side(simplices[i], point) <= 0) continue;
      const found = simplices[i];
      simplices[i] = simplices[i >> 2];
      simplices[i >> 2] = found;
      return found;
    }
    return -1;
  }

  /** Says whether the point that `side` last tested is the farthest yet from a simplex, and if so notes its height. */
  isFarthest(simplex: number, isFirst: boolean): boolean {
    const { records } = this;
    const at = this.width * simplex;
    if (!isFirst && !(records[at + HEIGHT] > records[at + FARTHEST])) return false;
    records[at + FARTHEST] = records[at + HEIGHT];
    return true;
  }

  farthest(simplex: number): number {
    return this.records[this.width * simplex + FARTHEST] || 0;
  }
}
