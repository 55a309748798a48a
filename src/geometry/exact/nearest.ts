/**
 * The float64 nearest to a constructed value, ties to even. Such rounding keeps order and equality, whichever
 * formula gave the value. Like a predicate it goes in stages: an estimate with an error bound, and integers if
 * the two ends of the bound round apart.
 */
import { highestBit, timesPowerOfTwo, toScaled, UNDERFLOW } from './dyadic.js';
import { productError, sumError } from './error-free.js';

/** Far above what one step of double-length arithmetic can lose to rounding, relatively. */
const WIDE_ROUNDOFF = 2 ** -100;
/** Covers the rounding of the bounds themselves. */
const SLACK = 1 + 2 ** -40;

/** Writes the float nearest to `base + offset`, and says whether it is so for every offset within `error`. */
export function writeNearest(
  out: Float64Array,
  at: number,
  base: number,
  offset: number,
  error: number,
): boolean {
  const low = base + (offset - error);
  out[at] = low;
  return low - (base + (offset + error)) === 0;
}

/** Numbered registers of double length, each with a bound on its error. Overflow spreads as NaN. */
export class WideRegisters {
  private readonly high: Float64Array;
  private readonly low: Float64Array;
  private readonly error: Float64Array;

  constructor(count: number) {
    this.high = new Float64Array(count);
    this.low = new Float64Array(count);
    this.error = new Float64Array(count);
  }

  /** Sets a register to `a - b`. */
  difference(to: number, a: number, b: number): void {
    this.high[to] = a - b;
    this.low[to] = sumError(a, -b, a - b);
    this.error[to] = 0;
  }

  /** Sets a register to `a b + factor c d`, of registers. `factor` is plus or minus a power of two. */
  products(to: number, a: number, b: number, factor: number, c: number, d: number): void {
    const { high, low, error } = this;
    const p = high[a] * high[b];
    const q = high[c] * high[d];
    const restP = productError(high[a], high[b], p) + (high[a] * low[b] + low[a] * high[b]);
    const restQ = productError(high[c], high[d], q) + (high[c] * low[d] + low[c] * high[d]);
    const sum = p + factor * q;
    const rest = sumError(p, factor * q, sum) + (restP + factor * restQ);
    const errorP =
      WIDE_ROUNDOFF * Math.abs(p) + Math.abs(high[a]) * error[b] + (Math.abs(high[b]) + error[b]) * error[a];
    const errorQ =
      WIDE_ROUNDOFF * Math.abs(q) + Math.abs(high[c]) * error[d] + (Math.abs(high[d]) + error[d]) * error[c];
    high[to] = sum + rest;
    low[to] = sumError(sum, rest, sum + rest);
    error[to] = SLACK * (errorP + Math.abs(factor) * errorQ) + UNDERFLOW;
  }

  /** The sign of a register whose true value is a whole multiple of `unit`, or NaN if that is too close to call. */
  sign(register: number, unit = 0): number {
    const value = this.high[register];
    const bound = 2 * this.error[register];
    if (Math.abs(value) > bound) return Math.sign(value);
    return Math.abs(value) + 2 * bound < unit ? 0 : NaN;
  }

  /** The float nearest to `base + top / (2 bottom)`, of registers, or NaN if that is too close to call. It spends `top`. */
  nearestHalfQuotient(base: number, top: number, bottom: number): number {
    const { high, low, error } = this;
    const divisor = 2 * high[bottom];
    if (!(Math.abs(divisor) > 8 * error[bottom])) return NaN;
    const first = high[top] / divisor;
    const product = first * divisor;
    const remainder =
      high[top] - product - productError(first, divisor, product) + (low[top] - 2 * first * low[bottom]);
    const sum = base + first;
    const bound =
      (2 * (error[top] + 2 * Math.abs(first) * error[bottom] + UNDERFLOW)) / Math.abs(divisor) +
      WIDE_ROUNDOFF * (Math.abs(first) + Math.abs(sum)) +
      UNDERFLOW;
    return writeNearest(high, top, sum, sumError(base, first, sum) + remainder / divisor, bound)
      ? high[top]
      : NaN;
  }
}

/** The float nearest to `numerator / denominator` times 2^exponent; infinite if it overflows. */
export function nearestQuotient(numerator: bigint, denominator: bigint, exponent: number): number {
  if (numerator === 0n) return 0;
  const top = numerator < 0n ? -numerator : numerator;
  const bottom = denominator < 0n ? -denominator : denominator;
  // A whole quotient of about 60 bits, whose last says whether anything was left over.
  const shift = 60 + toScaled(bottom).exponent - toScaled(top).exponent;
  const dividend = shift > 0 ? top << BigInt(shift) : top;
  const divisor = shift > 0 ? bottom : bottom << BigInt(-shift);
  let whole = dividend / divisor;
  if (whole * divisor !== dividend) whole |= 1n;
  let size = Number(whole);
  const lost = -1074 - (exponent - shift);
  if (lost > highestBit(size) - 53) {
    // A subnormal keeps fewer bits, and must not be rounded twice.
    const half = 1n << BigInt(lost - 1);
    const odd = (whole >> BigInt(lost)) & 1n;
    size = Number((whole + half - 1n + odd) >> BigInt(lost)) * Number.MIN_VALUE;
  } else size = timesPowerOfTwo(size, exponent - shift);
  return numerator < 0n === denominator < 0n ? size : -size;
}

/** The float nearest to the mean of two. */
export function nearestMean(a: number, b: number): number {
  const sum = a + b;
  return sum - sum === 0 ? sum / 2 : a / 2 + b / 2;
}
