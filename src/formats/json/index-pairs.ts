import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { type Points, pointCount } from '../../geometry/points.js';
import type { Source } from '../source.js';
import { JsonReader, OPEN_ARRAY } from './reader.js';

const value = new Float64Array(1);

function readIndex(reader: JsonReader, points: Points): number {
  const numeric = reader.number(value, 0);
  const [index] = value;
  const last = pointCount(points) - 1;
  if (!numeric || !Number.isInteger(index) || index < 0 || index > last) {
    const found = numeric ? index : reader.describe();
    throw reader.invalid(`This is ${found}. Send the index of a point, a whole number from 0 to ${last}.`);
  }
  if (Number.isNaN(points.coordinates[index * points.dimension]))
    throw reader.invalid(
      `Point ${index} was skipped, so no edge can end there. Correct the point, or drop the edge.`,
    );
  return index;
}

/** Reads a JSON array of edges, each the indices of two points that are there. `null` is no edges. */
export function readIndexPairs(source: Source, points: Points): Int32Array {
  const reader = new JsonReader(source);
  const pairs = new IntList();
  if (reader.literal('null')) return pairs.share();
  if (reader.peek() !== OPEN_ARRAY)
    throw reader.invalid('Send edges as an array of index pairs, such as [[0, 1]].');
  for (let more = reader.enterArray(); more; more = reader.nextElement()) {
    const start = pairs.length;
    if ((start & 0xffff) === 0) checkpoint();
    if (reader.peek() === OPEN_ARRAY)
      for (let inner = reader.enterArray(); inner; inner = reader.nextElement())
        pairs.push(readIndex(reader, points));
    if (pairs.length !== start + 2)
      throw reader.invalid('An edge is a pair of indices into points, such as [0, 1].');
  }
  reader.expectEnd();
  return pairs.share();
}
