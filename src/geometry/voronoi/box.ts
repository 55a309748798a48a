import { highestBit, timesPowerOfTwo } from '../exact/dyadic.js';

/** `value + step`, or an ulp that way if rounding would lose the step, and never beyond the finite floats. */
function stepFrom(value: number, step: number, sign: number): number {
  let moved = value + sign * step;
  if (moved === value) moved = value + sign * timesPowerOfTwo(1, Math.max(highestBit(value), -1022) - 52);
  return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, moved));
}

/** The sites' bounds, grown on every side by a tenth of the longest, or by 1 for a lone site. */
export function defaultBox(bounds: number[]): number[] {
  const lows = bounds.slice(0, bounds.length / 2);
  const side = (divisor: number): number =>
    Math.max(...lows.map((low, axis) => bounds[lows.length + axis] / divisor - low / divisor));
  const longest = side(1);
  const tenth = longest < Infinity ? longest / 10 : side(10);
  const margin = longest === 0 ? 1 : tenth;
  return bounds.map((value, i) => stepFrom(value, margin, i < lows.length ? -1 : 1));
}
