/** The fast path for a JSON array of pairs of 2-D points, which several workers can read side by side. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';
import type { Source } from '../source.js';
import { CLOSE_ARRAY, COMMA, END, JsonReader, OPEN_ARRAY, skipSpace } from './reader.js';

/** A stretch of the array, cut anywhere. It owns the pairs that open within it. */
export interface PairStretch {
  source: Source;
  start: number;
  end: number;
}

function take(json: JsonReader, byte: number): boolean {
  if (json.peek() !== byte) return false;
  json.position++;
  return true;
}

/** Within the array, only a pair opens with two brackets. */
function opensPair(json: JsonReader): boolean {
  return json.peek() === OPEN_ARRAY && json.bytes[skipSpace(json.bytes, json.position + 1)] === OPEN_ARRAY;
}

function seekPair(json: JsonReader, start: number, end: number): void {
  json.position = start;
  while (json.position < end && !opensPair(json)) json.position++;
}

function takePair(json: JsonReader, out: FloatList): boolean {
  out.reserve(4);
  out.length += 4;
  return (
    take(json, OPEN_ARRAY) &&
    json.numbers(out.data, out.length - 4, 2) === 2 &&
    take(json, COMMA) &&
    json.numbers(out.data, out.length - 2, 2) === 2 &&
    take(json, CLOSE_ARRAY)
  );
}

/**
 * Four finite numbers a pair, or null for anything else. Each pair is checked up to the opening of the next or the
 * end of the array, so if no stretch gives null the whole array is sound.
 */
export function readPlainPairs({ source, start, end }: PairStretch): Float64Array | null {
  const json = new JsonReader(source);
  if (start > source.start) seekPair(json, start, end);
  else if (!take(json, OPEN_ARRAY) || !opensPair(json)) return null;
  // Room for numbers of eight bytes each; shorter ones make it grow.
  const out = FloatList.shared((end - start) >> 3);
  while (json.position < end) {
    if ((out.length & 0xffff) === 0) checkpoint();
    if (!takePair(json, out)) return null;
    if (take(json, CLOSE_ARRAY)) return json.peek() === END ? out.share() : null;
    if (!take(json, COMMA) || !opensPair(json)) return null;
  }
  return out.share();
}
