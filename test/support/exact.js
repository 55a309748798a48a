/** Exact arithmetic for the checkers. It shares no code with src/. */

const TWO_TO = Array.from({ length: 538 }, (_, i) => Number(1n << BigInt(i)));
const float = new DataView(new ArrayBuffer(8));

/** The greatest exponent, up to 0, of a power of two that divides a finite float. */
function unitOf(value) {
  if (Number.isInteger(value)) return 0;
  if (!Number.isFinite(value)) throw new Error(`${value} is not a finite number`);
  float.setFloat64(0, value);
  const [high, low] = [float.getUint32(0), float.getUint32(4)];
  const word = low || (high & 0xfffff) | 0x100000;
  const trailingZeros = (low ? 31 : 63) - Math.clz32(word & -word);
  return Math.max(1, (high >>> 20) & 0x7ff) - 1075 + trailingZeros;
}

function inUnits(value, exponent) {
  const unit = unitOf(value);
  // In two steps, since the whole factor may overflow.
  const half = -unit >> 1;
  return BigInt(value * TWO_TO[half] * TWO_TO[-unit - half]) << BigInt(unit - exponent);
}

/** Rows of floats as rows of integers in one unit, 2^exponent. */
export function integerRows(rows) {
  let exponent = 0;
  for (const row of rows) for (const value of row) exponent = Math.min(exponent, unitOf(value));
  return { rows: rows.map((row) => row.map((value) => inUnits(value, exponent))), exponent };
}

export const sign = (value) => (value > 0n ? 1 : value < 0n ? -1 : 0);
export const abs = (value) => (value < 0n ? -value : value);
export const minus = (a, b) => a.map((value, i) => value - b[i]);
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0n);

/** The usual sizes by their formulas, and the others by elimination with row swaps. */
export function det(matrix) {
  const [a, b, c] = matrix;
  if (matrix.length === 2) return a[0] * b[1] - a[1] * b[0];
  if (matrix.length === 3)
    return (
      a[0] * (b[1] * c[2] - b[2] * c[1]) +
      a[1] * (b[2] * c[0] - b[0] * c[2]) +
      a[2] * (b[0] * c[1] - b[1] * c[0])
    );
  const rows = matrix.map((row) => [...row]);
  let previous = 1n;
  let parity = 1n;
  for (let k = 0; k < rows.length; k++) {
    const found = rows.findIndex((row, i) => i >= k && row[k] !== 0n);
    if (found < 0) return 0n;
    if (found !== k) [rows[k], rows[found], parity] = [rows[found], rows[k], -parity];
    for (let i = k + 1; i < rows.length; i++) {
      for (let j = k + 1; j < rows.length; j++)
        rows[i][j] = (rows[i][j] * rows[k][k] - rows[i][k] * rows[k][j]) / previous;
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
  const excess = (value) => root * Math.ceil(Math.max(0, 4 * abs(value).toString(16).length - 100) / root);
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
