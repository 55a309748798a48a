/** Passes over data that will be read later. Its arrays of numbers are most of it, and are not looked at twice. */
import { BACKSLASH } from '../text/ascii.js';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  isSpace,
  type JsonReader,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from './reader.js';

/** The keys of meshes and of GeoJSON that hold arrays of numbers. */
const NUMBER_KEYS = ['vertices', 'faces', 'coordinates'];
/** The keys that lead to those. */
const HOLDER_KEYS = ['operands', 'features', 'geometry', 'geometries'];

/**
 * Finds the end of an array of numbers by native search, without reading it; returns -1 for any other value.
 * Such an array holds no quote or brace, so it ends just before the next key or the object's end.
 * Sound JSON cannot mislead this, and whoever reads the array finds anything broken in it.
 */
function endOfNumericArray(reader: JsonReader): number {
  const { bytes, position } = reader;
  const nextQuote = bytes.indexOf(QUOTE, position);
  let end = bytes.subarray(0, nextQuote < 0 ? bytes.length : nextQuote).indexOf(CLOSE_OBJECT, position);
  const back = (from: number): number => {
    let at = from;
    while (isSpace(bytes[at - 1])) at--;
    return at;
  };
  if (end < 0) {
    const keyEnd = nextQuote < 0 ? -1 : bytes.indexOf(QUOTE, nextQuote + 1);
    if (keyEnd < 0 || bytes[keyEnd + 1] !== COLON || bytes[keyEnd - 1] === BACKSLASH) return -1;
    end = back(nextQuote) - 1;
    if (bytes[end] !== COMMA) return -1;
  }
  end = back(end);
  return bytes[end - 1] === CLOSE_ARRAY ? end : -1;
}

/** Passes the value of an object's member if it is an array of numbers, and says whether it was. */
export function jumpNumbers(reader: JsonReader): boolean {
  const end = reader.peek() === OPEN_ARRAY ? endOfNumericArray(reader) : -1;
  if (end >= 0) reader.position = end;
  return end >= 0;
}

/** Passes the value of the member `key` of a mesh, a GeoJSON object or an expression. */
export function skipMember(reader: JsonReader, key: string): void {
  if (HOLDER_KEYS.includes(key)) skipData(reader);
  else if (!NUMBER_KEYS.includes(key) || !jumpNumbers(reader)) reader.skipValue(true);
}

export function skipData(reader: JsonReader): void {
  const byte = reader.peek();
  if (byte === OPEN_ARRAY)
    for (let more = reader.enterArray(); more; more = reader.nextElement()) skipData(reader);
  else if (byte === OPEN_OBJECT)
    for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) skipMember(reader, key);
  else reader.skipValue(true);
}
