import { highestBit, timesPowerOfTwo } from '../geometry/exact/dyadic.js';
import { productError } from '../geometry/exact/error-free.js';
import { TEN_HIGH, TEN_RANGE } from './powers-of-ten.js';

/** No number prints longer than this. */
export const MAX_NUMBER_BYTES = 26;

const ZERO = 0x30;
const POINT = 0x2e;
const MINUS = 0x2d;
const FOUR_ZEROS = 0x30303030;

/** The four digits of each number below 10,000, as the bytes of a little-endian word. */
const QUADS = new Int32Array(10_000).map((_, n) => {
  let word = 0;
  for (let rest = n, i = 0; i < 4; i++, rest = (rest / 10) | 0) word = (word << 8) | (ZERO + (rest % 10));
  return word;
});

export function printAscii(out: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) out.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

/** Prints a number below 10,000 without its leading zeros. It may scribble on the three bytes that follow. */
function printHead(out: DataView, at: number, value: number): number {
  const zeros = ((value - 10) >>> 31) + ((value - 100) >>> 31) + ((value - 1000) >>> 31);
  out.setInt32(at, QUADS[value] >> (8 * zeros), true);
  return at + 4 - zeros;
}

/** Prints a number below 1e8 as eight digits. */
function printEight(out: DataView, at: number, value: number): void {
  const head = (value / 10_000) | 0;
  out.setInt32(at, QUADS[head], true);
  out.setInt32(at + 4, QUADS[value - 10_000 * head], true);
}

/** Prints a 32-bit integer, and returns the position after it. */
export function printInteger(out: DataView, start: number, value: number): number {
  let at = start;
  if (value < 0) out.setUint8(at++, MINUS);
  const size = Math.abs(value);
  if (size < 10_000) return printHead(out, at, size);
  if (size < 1e8) {
    const head = (size / 10_000) | 0;
    at = printHead(out, at, head);
    out.setInt32(at, QUADS[size - 10_000 * head], true);
    return at + 4;
  }
  const head = (size / 1e8) | 0;
  at = printHead(out, at, head);
  printEight(out, at, (size - 1e8 * head) | 0);
  return at + 8;
}

/**
 * Prints `values[index]` so that it parses back to the same float64, -0 included, or `null` if it is not finite, and
 * returns the position after it. A float passed by itself would be boxed.
 * It scales the number to 17 digits in double-length arithmetic, and keeps 15 or 16 if they are safely
 * within half an ulp.
 */
export function printNumber(out: DataView, start: number, values: Float64Array, index: number): number {
  const value = values[index];
  if (!Number.isFinite(value)) return printAscii(out, start, 'null');
  // Signs and lengths come at random, so they are counted, where a branch would be guessed wrong half the time.
  out.setUint8(start, MINUS);
  let at = start + Number(value < 0);
  const size = Math.abs(value);
  if (size === (size | 0)) return printInteger(out, Object.is(value, -0) ? at + 1 : at, size | 0);
  if (size < 1e-6 || size >= 1e15) return printAscii(out, at, String(size));

  const bit = highestBit(size);
  let exponent = (bit * 1233) >> 12;
  exponent += Number(size >= TEN_HIGH[TEN_RANGE + exponent + 1]);
  // At most 10^22, which is exact.
  const ten = TEN_HIGH[TEN_RANGE + 16 - exponent];
  const scaled = size * ten;
  let upper = (scaled * 1e-8) | 0;
  const rest = scaled - upper * 1e8 + productError(size, ten, scaled);

  // Below a power of two, floats are twice as dense.
  const lead = timesPowerOfTwo(1, bit);
  const reach = lead * ten * (size === lead ? 2 ** -54 : 2 ** -53) - 1e-6;
  const units = Math.floor(rest + 0.5) | 0;
  const tens = Math.imul(Math.floor(rest * 0.1 + 0.5), 10);
  const hundreds = Math.imul(Math.floor(rest * 0.01 + 0.5), 100);
  // Where the hundreds will do, so will the tens.
  const tensDo = Number(Math.abs(tens - rest) <= reach);
  const hundredsDo = Number(Math.abs(hundreds - rest) <= reach);
  let lower = (units + ((tens - units) & (0 - tensDo)) + ((hundreds - tens) & (0 - hundredsDo))) | 0;
  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  upper += carry;
  lower -= Math.imul(carry, 1e8);
  if (upper < 1e8 || upper >= 1e9) return printAscii(out, at, String(size));

  // The digits go one place to the right, and the whole part then moves back to make room for the point.
  if (exponent < 0) {
    out.setInt32(at, FOUR_ZEROS);
    out.setInt32(at + 4, FOUR_ZEROS);
    out.setUint8(at + 1, POINT);
    at -= exponent;
  }
  const first = (upper / 1e8) | 0;
  out.setUint8(at + 1, ZERO + first);
  printEight(out, at + 2, (upper - 1e8 * first) | 0);
  printEight(out, at + 10, lower);
  if (exponent >= 0) {
    for (let i = at; i <= at + exponent; i++) out.setUint8(i, out.getUint8(i + 1));
    out.setUint8(at + exponent + 1, POINT);
  }
  if (hundredsDo === 0) return at + 18 - tensDo;
  let end = at + 16;
  while (end - 4 > at && out.getInt32(end - 4) === FOUR_ZEROS) end -= 4;
  while (out.getUint8(end - 1) === ZERO) end--;
  return out.getUint8(end - 1) === POINT ? end - 1 : end;
}
