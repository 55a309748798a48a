/** Every finite float64 is an integer times a power of two. These move between the two forms without loss. */
import { checkpoint } from '../../base/cancellation.js';

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/** The relative error of one rounded operation. */
export const ROUNDOFF = 2 ** -53;

/** Far above what all the underflows in one determinant can lose. */
export const UNDERFLOW = 2 ** -1000;

const POWERS_OF_TWO = new Float64Array(2098);
for (let i = 0, power = Number.MIN_VALUE; i < POWERS_OF_TWO.length; i++, power *= 2) POWERS_OF_TWO[i] = power;

/** `value` times 2 to the `exponent`, for any integer exponent. */
export function timesPowerOfTwo(value: number, exponent: number): number {
  let result = value;
  let rest = exponent;
  for (; rest > 1000; rest -= 1000) result *= POWERS_OF_TWO[2074];
  for (; rest < -1000; rest += 1000) result *= POWERS_OF_TWO[74];
  return result * POWERS_OF_TWO[1074 + rest];
}

/** The exponent of the leading bit of a normal number, and -1023 for anything smaller. */
export function highestBit(value: number): number {
  float[0] = value;
  return ((words[1] >>> 20) & 0x7ff) - 1023;
}

/** The exponent of the last set bit of a number that is not zero. */
export function lowestBit(value: number): number {
  const last = Math.max(highestBit(value), -1022) - 52;
  const low = words[0];
  if (low !== 0) return last + 31 - Math.clz32(low & -low);
  const high = (words[1] & 0xfffff) | 0x100000;
  return last + 63 - Math.clz32(high & -high);
}

/** The greatest e for which every value is a whole multiple of 2^e; 0 if all are zero. */
export function commonExponent(values: ArrayLike<number>): number {
  let exponent = 1024;
  for (let i = 0; i < values.length; i++)
    if (values[i] !== 0) exponent = Math.min(exponent, lowestBit(values[i]));
  return exponent === 1024 ? 0 : exponent;
}

/** `value` in units of 2^exponent, of which it must be a whole multiple. */
export function toInteger(value: number, exponent: number): bigint {
  const scaled = timesPowerOfTwo(value, -exponent);
  if (Number.isFinite(scaled)) return BigInt(scaled);
  const own = lowestBit(value);
  return BigInt(timesPowerOfTwo(value, -own)) << BigInt(own - exponent);
}

/** The values as integers in one unit, 2^exponent. */
export function toIntegers(values: ArrayLike<number>): { integers: bigint[]; exponent: number } {
  // All slow exact work starts here, so a loop that is usually quick still stops in time when every step is slow.
  checkpoint();
  const exponent = commonExponent(values);
  const integers: bigint[] = [];
  for (let i = 0; i < values.length; i++) integers.push(toInteger(values[i], exponent));
  return { integers, exponent };
}

export function signOf(value: bigint): number {
  return value > 0n ? 1 : value < 0n ? -1 : 0;
}

/** A float and a power of two to scale it by, for magnitudes beyond float64. */
export interface Scaled {
  value: number;
  exponent: number;
}

/** An integer to 53 bits, with `value` below 2 in magnitude. */
export function toScaled(integer: bigint): Scaled {
  let value = Number(integer);
  let shift = 0;
  if (!Number.isFinite(value)) {
    shift = 4 * integer.toString(16).length - 128;
    value = Number(integer >> BigInt(shift));
  }
  const lead = value === 0 ? 0 : highestBit(value);
  return { value: timesPowerOfTwo(value, -lead), exponent: shift + lead };
}

/** `numerator / denominator` times 2^exponent, within two ulps. */
export function quotient(numerator: bigint, denominator: bigint, exponent = 0): number {
  const top = toScaled(numerator);
  const bottom = toScaled(denominator);
  return timesPowerOfTwo(top.value / bottom.value, top.exponent - bottom.exponent + exponent);
}
