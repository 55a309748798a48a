import { highestBit, timesPowerOfTwo } from '../exact/dyadic.js';

/** `value + step`, or an ulp that way if rounding would lose the step, and never beyond the finite floats. */
function stepFrom(value: number, step: number, sign: number): number {
  let moved = value + sign * step;
  if (moved === value) moved = value + sign * timesPowerOfTwo(1, Math.max(highestBit(value), -1022) - 52);
  return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, moved));
}

/** The sites' bounds, grown on every side by a tenth of the longest, or by 1 for a lone site. */
export function defaultBox([minX, minY, maxX, maxY]: number[]): number[] {
  const longest = Math.max(maxX - minX, maxY - minY);
  const tenth = longest < Infinity ? longest / 10 : Math.max(maxX / 10 - minX / 10, maxY / 10 - minY / 10);
  const margin = longest === 0 ? 1 : tenth;
  return [
    stepFrom(minX, margin, -1),
    stepFrom(minY, margin, -1),
    stepFrom(maxX, margin, 1),
    stepFrom(maxY, margin, 1),
  ];
}
