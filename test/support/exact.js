/** Exact arithmetic for the checkers. It shares no code with src/. */

/** A finite float as [integer, exponent of two]. */
function split(value) {
  let exponent = 0;
  let rest = value;
  for (; !Number.isInteger(rest); exponent--) rest *= 2;
  return [BigInt(rest), exponent];
}

/** Rows of floats as rows of integers in one unit, 2^exponent. */
export function integerRows(rows) {
  const parts = rows.map((row) => row.map(split));
  const exponent = parts.reduce((least, row) => Math.min(least, ...row.map(([, e]) => e)), 0);
  return { rows: parts.map((row) => row.map(([integer, e]) => integer << BigInt(e - exponent))), exponent };
}

export const sign = (value) => (value > 0n ? 1 : value < 0n ? -1 : 0);
export const abs = (value) => (value < 0n ? -value : value);
export const minus = (a, b) => a.map((value, i) => value - b[i]);
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0n);

/** By elimination with row swaps. */
export function det(matrix) {
  const rows = matrix.map((row) => [...row]);
  let previous = 1n;
  let parity = 1n;
  for (let k = 0; k < rows.length; k++) {
    const found = rows.findIndex((row, i) => i >= k && row[k] !== 0n);
    if (found < 0) return 0n;
    if (found !== k) [rows[k], rows[found], parity] = [rows[found], rows[k], -parity];
    for (let i = k + 1; i < rows.length; i++) {
      rows[i] = rows[i].map((value, j) => (value * rows[k][k] - rows[i][k] * rows[k][j]) / previous);
    }
    previous = rows[k][k];
  }
  return parity * previous;
}

/** The determinant of the vectors' dot products: the squared volume of the box that they span. */
export const gram = (vectors) => det(vectors.map((a) => vectors.map((b) => dot(a, b))));

/** `(top / bottom) ** (1 / root) * 2 ** exponent` as a float, for integers of any size. */
export function toFloat(top, bottom = 1n, exponent = 0, root = 1) {
  if (top === 0n) return 0;
  const excess = (value) => root * Math.ceil(Math.max(0, abs(value).toString(2).length - 100) / root);
  const [a, b] = [excess(top), excess(bottom)];
  let value = (Number(top >> BigInt(a)) / Number(bottom >> BigInt(b))) ** (1 / root);
  for (let rest = exponent + (a - b) / root; rest !== 0; ) {
    const step = Math.max(-500, Math.min(500, rest));
    value *= 2 ** step;
    rest -= step;
  }
  return value;
}

/** The float that lies `steps` places above a positive one. */
export function ulpsAbove(value, steps) {
  const floats = Float64Array.of(value);
  new BigInt64Array(floats.buffer)[0] += BigInt(steps);
  return floats[0];
}
