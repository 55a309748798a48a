/** Exact linear algebra on rows of integers, by Bareiss's fraction-free elimination. */
import type { Points } from '../points.js';
import { toIntegers } from './dyadic.js';

export function dot(a: readonly bigint[], b: readonly bigint[]): bigint {
  let sum = 0n;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** The position of the first entry of greatest magnitude. */
export function largestEntry(row: readonly bigint[]): number {
  let best = 0;
  for (let j = 1; j < row.length; j++) if (magnitude(row[j]) > magnitude(row[best])) best = j;
  return best;
}

/** Rows in echelon form, added one at a time. Entry j of row k is the minor on rows 0..k, the earlier pivots and j. */
export class Echelon {
  readonly rows: bigint[][] = [];
  /** The pivot column of each row. Cut down to these columns, the rows stay independent and well conditioned. */
  readonly pivots: number[] = [];

  /** Adds `row`, which it overwrites, unless it depends on those before. Says whether it did. */
  add(row: bigint[]): boolean {
    let divisor = 1n;
    for (let k = 0; k < this.rows.length; k++) {
      const above = this.rows[k];
      const pivot = above[this.pivots[k]];
      const factor = row[this.pivots[k]];
      for (let j = 0; j < row.length; j++) {
        if (row[j] !== 0n || above[j] !== 0n) row[j] = (row[j] * pivot - factor * above[j]) / divisor;
      }
      divisor = pivot;
    }
    const column = largestEntry(row);
    if (row[column] === 0n) return false;
    this.rows.push(row);
    this.pivots.push(column);
    return true;
  }

  /** The minor on all the rows and the pivot columns, taken in pivot order. */
  lastPivot(): bigint {
    const last = this.rows.length - 1;
    return last < 0 ? 1n : this.rows[last][this.pivots[last]];
  }

  /** A vector orthogonal to every row, which of the columns without a pivot uses only `free`. */
  nullVector(width: number, free: number): bigint[] {
    const vector: bigint[] = new Array(width).fill(0n);
    vector[free] = this.lastPivot();
    for (let k = this.rows.length - 1; k >= 0; k--) {
      vector[this.pivots[k]] = -dot(this.rows[k], vector) / this.rows[k][this.pivots[k]];
    }
    return vector;
  }
}

function isOdd(permutation: readonly number[]): boolean {
  let odd = false;
  for (let i = 1; i < permutation.length; i++) {
    for (let j = 0; j < i; j++) if (permutation[j] > permutation[i]) odd = !odd;
  }
  return odd;
}

/** The determinant of a square matrix, which it overwrites. */
export function determinant(rows: bigint[][]): bigint {
  const echelon = new Echelon();
  if (!rows.every((row) => echelon.add(row))) return 0n;
  return isOdd(echelon.pivots) ? -echelon.lastPivot() : echelon.lastPivot();
}

/** For d - 1 rows of d entries, which it overwrites: the vector n for which n . x is the determinant of the rows and then x. */
export function cofactors(rows: bigint[][]): bigint[] {
  const width = rows.length + 1;
  const echelon = new Echelon();
  if (!rows.every((row) => echelon.add(row))) return new Array(width).fill(0n);
  let free = 0;
  while (echelon.pivots.includes(free)) free++;
  const vector = echelon.nullVector(width, free);
  return isOdd([...echelon.pivots, free]) ? vector.map((entry) => -entry) : vector;
}

/** The vectors from the first of some points to each of the others. */
export function edgeRows(coordinates: readonly bigint[], dimension: number): bigint[][] {
  const rows: bigint[][] = [];
  for (let at = dimension; at < coordinates.length; at += dimension) {
    const row: bigint[] = [];
    for (let axis = 0; axis < dimension; axis++) row.push(coordinates[at + axis] - coordinates[axis]);
    rows.push(row);
  }
  return rows;
}

/** The coordinates of some points on some axes, as integers in one unit, 2^exponent. */
export function integerPoints(
  { coordinates, dimension }: Points,
  ids: ArrayLike<number>,
  axes: readonly number[],
): { integers: bigint[]; exponent: number } {
  const values: number[] = [];
  for (let i = 0; i < ids.length; i++)
    for (const axis of axes) values.push(coordinates[ids[i] * dimension + axis]);
  return toIntegers(values);
}
