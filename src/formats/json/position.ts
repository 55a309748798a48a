import type { FloatList } from '../../base/growable.js';
import { pushAbsent } from '../skipped.js';
import { type JsonReader, OPEN_ARRAY } from './reader.js';

const value = new Float64Array(1);

/**
 * Reads one array of coordinates, appends the first `dimension`, and returns how many there were.
 * With `skip`, a point that lacks a finite value among those is appended as absent, and the result is -1.
 */
export function readPosition(reader: JsonReader, out: FloatList, dimension: number, skip: boolean): number {
  out.reserve(dimension);
  const start = reader.position;
  const width = reader.numbers(out.data, out.length, dimension);
  if (width > 0 && width >= dimension) {
    out.length += dimension;
    return width;
  }
  reader.position = start;
  return readCarefully(reader, out, dimension, skip);
}

function readCarefully(reader: JsonReader, out: FloatList, dimension: number, skip: boolean): number {
  const start = out.length;
  const hint = 'Correct it, or set invalid=skip.';
  let width = 0;
  if (reader.peek() === OPEN_ARRAY) {
    for (let more = reader.enterArray(); more; more = reader.nextElement(), width++) {
      const numeric = reader.number(value, 0);
      if (numeric && Number.isFinite(value[0])) {
        if (width < dimension) out.push(value[0]);
        continue;
      }
      const found = numeric ? 'too large for float64' : (reader.nonFinite() ?? reader.describe());
      if (width < dimension && !skip)
        throw reader.invalid(`A coordinate must be a finite number, and this is ${found}. ${hint}`);
    }
  } else {
    const found = reader.describe();
    if (!skip || found !== 'null')
      throw reader.invalid(`A point must be an array of numbers such as [1, 2], and this is ${found}.`);
  }
  if (out.length === start + dimension) return width;
  if (!skip) throw reader.invalid(`This point has ${width} of ${dimension} coordinates. ${hint}`);
  out.length = start;
  pushAbsent(out, dimension);
  return -1;
}
