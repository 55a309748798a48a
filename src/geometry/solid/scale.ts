/** Huge or tiny solids are worked on in a unit that brings them near 1, so that they stay in the float filters. */
import { joinFloats, sharedFloats } from '../../base/memory.js';
import { scaleExactly } from '../cloud.js';
import { highestBit, timesPowerOfTwo } from '../exact/dyadic.js';

/** Within this many binades of 1, no float filter overflows. */
const SAFE_EXPONENT = 64;

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++)
    if (Math.abs(values[at]) > largest) largest = Math.abs(values[at]);
  return largest;
}

/** The coordinates in units of 2^exponent. They are left as they are if that would lose a bit. */
export function toWorkingUnit(xyz: Float64Array): { xyz: Float64Array; exponent: number } {
  const largest = largestMagnitude(xyz);
  const exponent = highestBit(largest);
  if (largest === 0 || Math.abs(exponent) <= SAFE_EXPONENT) return { xyz, exponent: 0 };
  const near = joinFloats([xyz]);
  return scaleExactly(near, 0, 1, -exponent) ? { xyz: near, exponent } : { xyz, exponent: 0 };
}

/** New points may round, and never to -0. */
export function fromWorkingUnit(xyz: Float64Array, exponent: number): Float64Array {
  const result = sharedFloats(xyz.length);
  for (let at = 0; at < xyz.length; at++) result[at] = timesPowerOfTwo(xyz[at], exponent) + 0;
  return result;
}
