import { quotient, timesPowerOfTwo } from '../geometry/exact/dyadic.js';

/** Powers up to this far from 10^0 are tabulated. Beyond it, exact products would overflow or underflow. */
export const TEN_RANGE = 270;

/** 10^e is `TEN_HIGH[TEN_RANGE + e] + TEN_LOW[TEN_RANGE + e]` to 104 bits, and the first is the nearest float. */
export const TEN_HIGH = new Float64Array(2 * TEN_RANGE + 1);
export const TEN_LOW = new Float64Array(2 * TEN_RANGE + 1);

for (let e = -TEN_RANGE; e <= TEN_RANGE; e++) {
  const high = Number(`1e${e}`);
  const power = 10n ** BigInt(Math.abs(e));
  const shift = Math.max(0, 64 - 4 * e);
  const top = (e < 0 ? 1n : power) << BigInt(shift);
  const bottom = e < 0 ? power : 1n;
  const excess = Math.max(0, shift - 1000);
  const scaledHigh = BigInt(timesPowerOfTwo(high, shift - excess)) << BigInt(excess);
  TEN_HIGH[TEN_RANGE + e] = high;
  TEN_LOW[TEN_RANGE + e] = quotient(top - scaledHigh * bottom, bottom, -shift);
}
