/**
 * Exact sums of up to 32 coordinates, many times quicker than integers of any size. A value is a row of digits in
 * floats, greatest first, with enough spare bits that nothing need be carried. After them comes an infinitesimal.
 */
import { grown } from '../../base/growable.js';
import { timesPowerOfTwo } from '../exact/dyadic.js';
import { nearestQuotient } from '../exact/nearest.js';

const DIGIT_BITS = 47;
const BASE = 2 ** DIGIT_BITS;
/** More than all later digits of a difference can make up for. */
const DECISIVE = 128;

/** How many digits a whole number of magnitude up to 2^bits takes. */
export function digitsFor(bits: number): number {
  return Math.floor(bits / DIGIT_BITS) + 1;
}

/** Adds `value` times 2^shift, which must be whole, to the `count` digits from `out[at]` on. */
export function addDigits(value: number, shift: number, out: Float64Array, at: number, count: number): void {
  let rest = value;
  for (let k = 0; k < count && rest !== 0; k++) {
    const exponent = DIGIT_BITS * (count - 1 - k) - shift;
    const digit = Math.trunc(timesPowerOfTwo(rest, -exponent));
    out[at + k] += digit;
    rest -= timesPowerOfTwo(digit, exponent);
  }
}

/** A value, by its place in a `ShortSums`. */
export type Sum = number;

export class ShortSums {
  /** Setting it back frees the values made since. */
  used = 0;
  private data: Float64Array = new Float64Array(4096);

  constructor(private readonly digits: number) {}

  private take(): Sum {
    const sum = this.used;
    this.used += this.digits + 1;
    if (this.used > this.data.length) this.data = grown(this.data, this.used);
    return sum;
  }

  /** `factor` times row `row` of some digits, plus so many infinitesimals. */
  load(rows: Float64Array, row: number, factor: number, infinitesimals: number): Sum {
    const sum = this.take();
    const { data, digits } = this;
    for (let k = 0; k < digits; k++) data[sum + k] = factor * rows[digits * row + k];
    data[sum + digits] = infinitesimals;
    return sum;
  }

  /** `p a + q b`, for small whole p and q. */
  combine(p: number, a: Sum, q: number, b: Sum): Sum {
    const sum = this.take();
    const { data, digits } = this;
    for (let k = 0; k <= digits; k++) data[sum + k] = p * data[a + k] + q * data[b + k];
    return sum;
  }

  plus(a: Sum, b: Sum): Sum {
    return this.combine(1, a, 1, b);
  }

  minus(a: Sum, b: Sum): Sum {
    return this.combine(1, a, -1, b);
  }

  /** The sign of `a - b`, without the infinitesimals. */
  compareTrue(a: Sum, b: Sum): number {
    const { data, digits } = this;
    let excess = 0;
    for (let k = 0; k < digits && Math.abs(excess) < DECISIVE; k++)
      excess = BASE * excess + (data[a + k] - data[b + k]);
    return +(excess > 0) - +(excess < 0);
  }

  /** The sign of `a - b`. */
  compare(a: Sum, b: Sum): number {
    const rest = this.data[a + this.digits] - this.data[b + this.digits];
    return this.compareTrue(a, b) || +(rest > 0) - +(rest < 0);
  }

  lesser(a: Sum, b: Sum): Sum {
    return this.compare(a, b) < 0 ? a : b;
  }

  toInteger(sum: Sum): bigint {
    let integer = 0n;
    for (let k = 0; k < this.digits; k++)
      integer = (integer << BigInt(DIGIT_BITS)) + BigInt(this.data[sum + k]);
    return integer;
  }

  /** The float nearest to a value times 2^exponent. */
  nearest(sum: Sum, exponent: number): number {
    const { data, digits } = this;
    // Two digits take one addition, which rounds as it should.
    if (digits > 2 || exponent < -1000) return nearestFloat(this.toInteger(sum), exponent);
    return timesPowerOfTwo(digits === 1 ? data[sum] : BASE * data[sum] + data[sum + 1], exponent) + 0;
  }
}

/** The float nearest to an integer times 2^exponent. */
export function nearestFloat(value: bigint, exponent: number): number {
  const rounded = timesPowerOfTwo(Number(value), exponent);
  const size = Math.abs(rounded);
  return size > 2 ** -1000 && size < Infinity ? rounded : nearestQuotient(value, 1n, exponent) + 0;
}
