/** Points with no usable coordinates. Each keeps its index, as a row of NaN. */
import type { FloatList } from '../base/growable.js';
import type { Warning } from '../base/problem.js';
import type { Points } from '../geometry/points.js';
import type { PointSet } from './source.js';

export function skippedWarning(count: number): Warning[] {
  if (count === 0) return [];
  return [
    {
      code: 'points-skipped',
      message: `Skipped ${count} ${count === 1 ? 'point' : 'points'} with no usable coordinates. No index has moved.`,
    },
  ];
}

export function pushAbsent(out: FloatList, dimension: number): void {
  for (let axis = 0; axis < dimension; axis++) out.push(NaN);
}

/** Blanks each point that has a coordinate that is not finite. Those before the value `from` are known to be sound. */
export function markSkipped({ coordinates, dimension }: Points, from = 0): PointSet {
  let skipped = 0;
  for (let at = from; at < coordinates.length; at++) {
    if (Number.isFinite(coordinates[at])) continue;
    const start = at - (at % dimension);
    coordinates.fill(NaN, start, start + dimension);
    at = start + dimension - 1;
    skipped++;
  }
  return {
    coordinates,
    dimension,
    skipped,
    geographic: false,
    attributes: null,
    warnings: skippedWarning(skipped),
  };
}
