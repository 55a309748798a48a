import { grown } from '../../base/growable.js';
import { commonExponent, ROUNDOFF, timesPowerOfTwo } from '../exact/dyadic.js';
import { inSphereExactly, shareBox } from '../exact/in-sphere.js';
import type { Points } from '../points.js';

/** A term of a determinant of nine rows is rounded fewer times than this. */
const ROUNDINGS = 96;
/** Products of ten differences of such a size neither overflow nor underflow. */
const [SMALLEST, LARGEST] = [2 ** -90, 2 ** 90];

/**
 * The in-sphere predicate in any dimension d, for many points against each simplex. A simplex's edges, lifted to the
 * paraboloid, are d rows of d + 1 entries. It keeps their minors, and the permanents that bound their errors.
 */
export class Spheres {
  private readonly width: number;
  private kept: Float64Array = new Float64Array(0);
  private readonly row: Float64Array;
  /** By set of columns, over as many leading rows. */
  private readonly minors: Float64Array;
  private readonly permanents: Float64Array;
  /** The sets of columns of each size. */
  private readonly sets: Int32Array[];
  /** Every determinant is a whole multiple of this. */
  private readonly unit: number;

  constructor(private readonly points: Points) {
    const width = points.dimension + 1;
    this.width = width;
    this.row = new Float64Array(width);
    this.minors = new Float64Array(1 << width).fill(1);
    this.permanents = new Float64Array(1 << width).fill(1);
    const all = new Int32Array(1 << width).map((_, set) => set);
    this.sets = Array.from({ length: width }, (_, k) =>
      all.filter((set) => set.toString(2).replaceAll('0', '').length === k),
    );
    this.unit = timesPowerOfTwo(1, (width + 1) * commonExponent(points.coordinates));
  }

  /** Loads the lifted edge from a to b. An entry out of range becomes NaN, which fails every filter. */
  private lift(a: number, b: number): void {
    const { coordinates, dimension } = this.points;
    let square = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const step = coordinates[dimension * b + axis] - coordinates[dimension * a + axis];
      const size = Math.abs(step);
      this.row[axis] = step;
      square += size < LARGEST && (size > SMALLEST || size === 0) ? step * step : NaN;
    }
    this.row[dimension] = square;
  }

  /** Takes in simplex s of `corners`. */
  store(corners: Int32Array, s: number): void {
    const { width, row, minors, permanents } = this;
    for (let k = 1; k < width; k++) {
      this.lift(corners[width * s], corners[width * s + k]);
      const sets = this.sets[k];
      for (let i = 0; i < sets.length; i++) {
        const set = sets[i];
        let minor = 0;
        let permanent = 0;
        // Laplace's expansion along the last row: the signs alternate, and the last column's is plus.
        for (let rest = set; rest !== 0; rest &= rest - 1) {
          const bit = rest & -rest;
          const entry = row[31 - Math.clz32(bit)];
          minor = entry * minors[set ^ bit] - minor;
          permanent += Math.abs(entry) * permanents[set ^ bit];
        }
        minors[set] = minor;
        permanents[set] = permanent;
      }
    }
    const at = 2 * width * s;
    if (at + 2 * width > this.kept.length) this.kept = grown(this.kept, at + 2 * width);
    for (let j = 0; j < width; j++) {
      this.kept[at + 2 * j] = minors[minors.length - 1 - (1 << j)];
      this.kept[at + 2 * j + 1] = permanents[minors.length - 1 - (1 << j)];
    }
  }

  /** 1 if the last of `ids` is inside the sphere of the others, which are the corners of simplex s; 0 if on it. */
  side(s: number, ids: Int32Array): number {
    const { width, row, kept } = this;
    this.lift(ids[0], ids[width]);
    let value = 0;
    let permanent = 0;
    for (let j = 0, at = 2 * width * s; j < width; j++, at += 2) {
      value = row[j] * kept[at] - value;
      permanent += Math.abs(row[j]) * kept[at + 1];
    }
    const bound = ROUNDINGS * ROUNDOFF * permanent;
    if (value > bound) return -1;
    if (value < -bound) return 1;
    return 2 * bound < this.unit || shareBox(this.points, ids) ? 0 : inSphereExactly(this.points, ids);
  }
}
