import { sequence } from '../../base/memory.js';
import { allAxes, type Points, pickPoints, pointCount } from '../../geometry/points.js';
import { fileProblem } from '../faults.js';
import { skippedWarning } from '../json/position.js';
import type { PointSet, ReadOptions, Source } from '../source.js';

/**
 * The last step of a reader whose points all have one width: keeps the first `dimension` coordinates, and marks as
 * skipped each point that has one that is not finite. The reader has refused those that may not be skipped.
 */
export function settle(source: Source, read: Points, { dimension = read.dimension }: ReadOptions): PointSet {
  if (dimension > read.dimension) {
    throw fileProblem(
      source,
      `dimension=${dimension} is more than the ${read.dimension} coordinates that these points have.`,
    );
  }
  const { coordinates } =
    dimension === read.dimension ? read : pickPoints(read, sequence(0, pointCount(read)), allAxes(dimension));
  return markSkipped({ coordinates, dimension });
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
