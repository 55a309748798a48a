import { highestBit, timesPowerOfTwo } from '../geometry/exact/dyadic.js';
import { productError } from '../geometry/exact/error-free.js';
import { TEN_HIGH, TEN_LOW, TEN_RANGE } from './powers-of-ten.js';

/** No number prints longer than this. */
export const MAX_NUMBER_BYTES = 26;

const ZERO = 0x30;
const POINT = 0x2e;

export function printAscii(bytes: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** Prints the last `count` digits of a non-negative 32-bit integer. */
function printDigits(bytes: Uint8Array, at: number, value: number, count: number): void {
  let rest = value | 0;
  for (let i = at + count - 1; i >= at; i--) {
    const next = (rest / 10) | 0;
    bytes[i] = ZERO + rest - 10 * next;
    rest = next;
  }
}

/** Prints a 32-bit integer, and returns the position after it. */
export function printInteger(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  if (value < 0) bytes[at++] = 0x2d;
  const size = Math.abs(value);
  let count = 1;
  for (let limit = 10; limit <= size; limit *= 10) count++;
  printDigits(bytes, at, size, count);
  return at + count;
}

/**
 * Prints a finite number so that it parses back to the same float64, -0 included, and returns the position after it.
 * It scales the number to 17 digits in double-length arithmetic, and keeps 15 or 16 if they are safely
 * within half an ulp.
 */
export function printNumber(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  if (value < 0 || Object.is(value, -0)) bytes[at++] = 0x2d;
  const size = Math.abs(value);
  if (size === (size | 0)) return printInteger(bytes, at, size | 0);
  if (size < 1e-6 || size >= 1e15) return printAscii(bytes, at, String(size));

  const bit = highestBit(size);
  let exponent = (bit * 1233) >> 12;
  if (size >= TEN_HIGH[TEN_RANGE + exponent + 1]) exponent++;
  const ten = TEN_HIGH[TEN_RANGE + 16 - exponent];
  const scaled = size * ten;
  let upper = Math.floor(scaled / 1e8);
  const rest =
    scaled - upper * 1e8 + (productError(size, ten, scaled) + size * TEN_LOW[TEN_RANGE + 16 - exponent]);

  // Below a power of two, floats are twice as dense.
  const lead = timesPowerOfTwo(1, bit);
  const reach = lead * ten * (size === lead ? 2 ** -54 : 2 ** -53) - 1e-6;
  let lower = Math.floor(rest * 0.01 + 0.5) * 100;
  if (Math.abs(lower - rest) > reach) lower = Math.floor(rest * 0.1 + 0.5) * 10;
  if (Math.abs(lower - rest) > reach) lower = Math.floor(rest + 0.5);
  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  upper += carry;
  lower -= carry * 1e8;
  if (upper < 1e8 || upper >= 1e9) return printAscii(bytes, at, String(size));

  // The digits go one place to the right, and the whole part then moves back to make room for the point.
  if (exponent < 0) {
    bytes[at++] = ZERO;
    bytes[at] = POINT;
    for (let zeros = -1 - exponent; zeros > 0; zeros--) bytes[++at] = ZERO;
  }
  printDigits(bytes, at + 1, upper, 9);
  printDigits(bytes, at + 10, lower, 8);
  if (exponent >= 0) {
    for (let i = at; i <= at + exponent; i++) bytes[i] = bytes[i + 1];
    bytes[at + exponent + 1] = POINT;
  }
  let end = at + 18;
  while (bytes[end - 1] === ZERO) end--;
  return bytes[end - 1] === POINT ? end - 1 : end;
}
