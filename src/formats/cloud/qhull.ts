/** Qhull's input, as rbox writes it: the dimension, the number of points, then their coordinates in free layout. */
import { FloatList } from '../../base/growable.js';
import { MAX_DIMENSION, MIN_DIMENSION } from '../../geometry/points.js';
import type { PointSet, ReadOptions, Source } from '../source.js';
import { isDigit } from '../text/ascii.js';
import { Scanner } from '../text/scanner.js';
import { settle } from './settle.js';

export function readQhull(source: Source, options: ReadOptions): PointSet {
  const text = new Scanner(source);
  text.seek();
  const dimension = text.count('the dimension');
  if (dimension < MIN_DIMENSION || (options.dimension ?? dimension) > MAX_DIMENSION) {
    throw text.problem(
      `points need ${MIN_DIMENSION} to ${MAX_DIMENSION} coordinates, and these have ${dimension}.`,
    );
  }
  // Words after the dimension are a comment.
  if (!isDigit(text.peek())) text.nextLine();
  text.seek();
  const count = text.count('the number of points');
  const coordinates = new FloatList();
  for (let point = 0; point < count; point++) {
    for (let axis = 0; axis < dimension; axis++) {
      text.seekPromised(point, count, 'points');
      coordinates.push(text.coordinate(options.invalid === 'skip'));
    }
  }
  text.expectEnd(`the ${count} points of ${dimension} coordinates that the header promises`);
  return settle(source, { coordinates: coordinates.share(), dimension }, options);
}
