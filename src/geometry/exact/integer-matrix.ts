/** Exact linear algebra on rows of integers, by Bareiss's fraction-free elimination. */

export function dot(a: readonly bigint[], b: readonly bigint[]): bigint {
  let sum = 0n;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Rows in echelon form, added one at a time. Entry j of row k is the minor on rows 0..k, the earlier pivots and j. */
export class Echelon {
  readonly rows: bigint[][] = [];
  /** The pivot column of each row. The rows stay independent when cut down to these columns. */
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
    const column = row.findIndex((entry) => entry !== 0n);
    if (column < 0) return false;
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
