import { sequence } from '../../base/memory.js';
import { allAxes, type Points, pickPoints, pointCount } from '../../geometry/points.js';
import { fileProblem } from '../faults.js';
import { markSkipped } from '../skipped.js';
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
