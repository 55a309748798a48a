/** Points as raw little-endian float64. */
import { copyBytes, sharedFloats } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import { markSkipped } from './skipped.js';
import type { PointSet, ReadOptions, Source } from './source.js';

/** How many values come before the first that is not finite. */
function countFinite(values: Float64Array): number {
  let at = 0;
  while (at < values.length && Number.isFinite(values[at])) at++;
  return at;
}

/** Reads the points in place where they are aligned, so a body in shared memory is never copied. */
export function readFloat64(
  { bytes, start, end, pointer }: Source,
  { dimension, invalid }: ReadOptions,
): PointSet {
  if (dimension === undefined) {
    throw new Problem(
      'invalid-option',
      'Raw float64 needs the number of coordinates in a point. Add ?dimension=3, say.',
    );
  }
  const size = end - start;
  if (size % (8 * dimension) !== 0) {
    throw new Problem(
      'invalid-input',
      `${size} bytes is not a whole number of ${dimension}-D float64 points, which take ${8 * dimension} bytes each.`,
    );
  }
  const offset = bytes.byteOffset + start;
  const aligned = offset % 8 === 0;
  const coordinates = aligned ? new Float64Array(bytes.buffer, offset, size / 8) : sharedFloats(size / 8);
  if (!aligned) copyBytes(bytes.subarray(start, end), coordinates, 0);

  const at = countFinite(coordinates);
  if (at < coordinates.length && invalid !== 'skip') {
    const point = Math.floor(at / dimension);
    throw new Problem(
      'invalid-input',
      `Point ${point} has the coordinate ${coordinates[at]}, at byte ${8 * at}. Correct it, or set invalid=skip.`,
      { pointer: `${pointer || '/points'}/${point}/${at % dimension}` },
    );
  }
  return markSkipped({ coordinates, dimension }, at);
}
