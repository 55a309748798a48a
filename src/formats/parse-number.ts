import { asBuffer } from '../base/memory.js';
import { productError, sumError } from '../geometry/exact/error-free.js';
import { TEN_HIGH, TEN_LOW, TEN_RANGE } from './powers-of-ten.js';

const ZERO = 0x30;
const MINUS = 0x2d;
const PLUS = 0x2b;
const POINT = 0x2e;
/** A whole number below this can take another digit and stay exact. */
const HEAD_LIMIT = 9e14;

/**
 * The float nearest to (head * 10^tailDigits + tail) * 10^exponent, or NaN if about 100 bits cannot tell.
 * Rounding is monotone, so when both ends of the error interval round alike, so does the true value.
 */
function nearest(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (tailDigits === 0 && exponent <= 0 && exponent >= -22) return head / TEN_HIGH[TEN_RANGE - exponent];
  if (tailDigits > 15 || Math.abs(exponent) > TEN_RANGE - 30) return NaN;
  const shift = TEN_HIGH[TEN_RANGE + tailDigits];
  const shifted = head * shift;
  const digits = shifted + tail;
  const digitsLow = productError(head, shift, shifted) + sumError(shifted, tail, digits);
  const ten = TEN_HIGH[TEN_RANGE + exponent];
  const high = digits * ten;
  const low = productError(digits, ten, high) + (digits * TEN_LOW[TEN_RANGE + exponent] + digitsLow * ten);
  const margin = high * 2 ** -98;
  const value = high + (low + margin);
  return value === high + (low - margin) ? value : NaN;
}

/**
 * Reads the number at `start` into `out[index]`, rounded exactly as `JSON.parse` would.
 * Returns the position after it, or -1 if no number starts there. The grammar is JSON's, unless a decimal `mark`
 * is given: then `+1`, `007`, `.5` and `5.` are numbers too.
 */
export function parseNumber(
  bytes: Uint8Array,
  start: number,
  out: Float64Array,
  index: number,
  mark = 0,
): number {
  const end = bytes.length;
  const negative = start < end && bytes[start] === MINUS;
  const first = negative || (mark !== 0 && start < end && bytes[start] === PLUS) ? start + 1 : start;
  let at = first;
  let point = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) {
      if (digit !== (mark || POINT) - ZERO || point >= 0) break;
      point = at;
    } else if (head < HEAD_LIMIT) {
      head = head * 10 + digit;
    } else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  const wholeDigits = (point < 0 ? at : point) - first;
  if (wholeDigits === 0 || point === at - 1 || (wholeDigits > 1 && bytes[first] === ZERO)) {
    if (mark === 0 || at - first === (point < 0 ? 0 : 1)) return -1;
  }

  let exponent = point < 0 ? 0 : point + 1 - at;
  if (at < end && (bytes[at] | 0x20) === 0x65) {
    const sign = ++at < end ? bytes[at] : 0;
    if (sign === MINUS || sign === PLUS) at++;
    const from = at;
    let power = 0;
    for (; at < end && (bytes[at] - ZERO) >>> 0 <= 9; at++)
      power = Math.min(power * 10 + bytes[at] - ZERO, 1e10);
    if (at === from) return -1;
    exponent += sign === MINUS ? -power : power;
  }

  let value = nearest(head, tail, tailDigits, exponent);
  if (Number.isNaN(value)) value = Number(asBuffer(bytes).toString('latin1', first, at).replace(',', '.'));
  out[index] = negative ? -value : value;
  return at;
}
