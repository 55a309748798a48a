import { asBuffer } from '../base/memory.js';
import { productError, sumError } from '../geometry/exact/error-free.js';
import { TEN_HIGH, TEN_LOW, TEN_RANGE } from './powers-of-ten.js';

const ZERO = 0x30;
const MINUS = 0x2d;
const PLUS = 0x2b;
const POINT = 0x2e;
/** A whole number below this can take four more digits and stay exact. */
const HEAD_LIMIT = 9e11;

/**
 * Writes the float nearest to (head * 10^tailDigits + tail) * 10^exponent, and says whether about 100 bits could tell.
 * Rounding is monotone, so when both ends of the error interval round alike, so does the true value.
 * A float that was returned would be boxed.
 */
function writeNearest(
  out: Float64Array,
  index: number,
  head: number,
  tail: number,
  tailDigits: number,
  exponent: number,
): boolean {
  if (tailDigits === 0 && exponent <= 0 && exponent >= -22) {
    out[index] = head / TEN_HIGH[TEN_RANGE - exponent];
    return true;
  }
  if (tailDigits > 15 || Math.abs(exponent) > TEN_RANGE - 30) return false;
  const shift = TEN_HIGH[TEN_RANGE + tailDigits];
  const shifted = head * shift;
  const digits = shifted + tail;
  const digitsLow = productError(head, shift, shifted) + sumError(shifted, tail, digits);
  const ten = TEN_HIGH[TEN_RANGE + exponent];
  const high = digits * ten;
  const low = productError(digits, ten, high) + (digits * TEN_LOW[TEN_RANGE + exponent] + digitsLow * ten);
  const margin = high * 2 ** -98;
  const value = high + (low + margin);
  out[index] = value;
  return value === high + (low - margin);
}

/** The value of the four digits at `at`, or -1 if there are fewer. */
function fourDigits(bytes: Uint8Array, at: number): number {
  const a = bytes[at] ^ ZERO;
  const b = bytes[at + 1] ^ ZERO;
  const c = bytes[at + 2] ^ ZERO;
  const d = bytes[at + 3] ^ ZERO;
  return ((a + 6) | (b + 6) | (c + 6) | (d + 6)) > 15 ? -1 : (1000 * a + 100 * b + 10 * c + d) | 0;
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
  if (start >= end) return -1;
  // Signs come at random, so they are counted, where a branch would be guessed wrong half the time.
  const minus = Number(bytes[start] === MINUS);
  const first = start + minus + Number(mark !== 0 && bytes[start] === PLUS);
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
      // Each step of `head` waits for the last, so a fraction goes four digits a step.
      for (; head < HEAD_LIMIT && at + 4 < end; at += 4) {
        const four = fourDigits(bytes, at + 1);
        if (four < 0) break;
        head = head * 1e4 + four;
      }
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

  if (!writeNearest(out, index, head, tail, tailDigits, exponent))
    out[index] = Number(asBuffer(bytes).toString('latin1', first, at).replace(',', '.'));
  out[index] *= 1 - 2 * minus;
  return at;
}
