import { quote } from '../../base/problem.js';
import { isGeoJson } from '../geojson/read.js';
import type { Source } from '../source.js';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  isSpace,
  JsonReader,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from './reader.js';

/** A JSON body taken apart: its data still as bytes, and everything else parsed. */
export interface Envelope {
  data: Map<string, Source>;
  options: Map<string, unknown>;
}

/** No option is this long, and a value that is must not be parsed into objects. */
export const MAX_OPTION_BYTES = 2 ** 16;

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
    if (keyEnd < 0 || bytes[keyEnd + 1] !== COLON || bytes[keyEnd - 1] === 0x5c) return -1;
    end = back(nextQuote) - 1;
    if (bytes[end] !== COMMA) return -1;
  }
  end = back(end);
  return bytes[end - 1] === CLOSE_ARRAY ? end : -1;
}

/** The keys of a mesh. Either one tells what an object is, which spares a pass over the rest. */
export const MESH_KEYS = ['vertices', 'faces'];

/** Passes a value of data, and jumps over the arrays of any meshes in it. */
function skipData(reader: JsonReader): void {
  const byte = reader.peek();
  if (byte === OPEN_ARRAY)
    for (let more = reader.enterArray(); more; more = reader.nextElement()) skipData(reader);
  else if (byte !== OPEN_OBJECT) reader.skipValue(true);
  else {
    for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) {
      const end = MESH_KEYS.includes(key) && reader.peek() === OPEN_ARRAY ? endOfNumericArray(reader) : -1;
      if (end >= 0) reader.position = end;
      else if (key === 'operands') skipData(reader);
      else reader.skipValue(true);
    }
  }
}

/** Takes the value at the cursor as a source of data. */
export function takeSource(reader: JsonReader, isData = true): Source {
  const source = reader.here();
  const format = reader.peek() === OPEN_OBJECT && isGeoJson(source, MESH_KEYS) ? 'geojson' : 'json';
  if (isData) skipData(reader);
  else reader.skipValue();
  return { ...source, end: reader.position, format };
}

/** Splits the object in `body` into the values of `dataKeys` and the rest. */
export function readEnvelope(body: Source, dataKeys: readonly string[]): Envelope {
  const reader = new JsonReader(body);
  const data = new Map<string, Source>();
  const options = new Map<string, unknown>();
  for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) {
    if (data.has(key) || options.has(key))
      throw reader.invalid(`The body has ${quote(key)} twice. Send it once.`);
    if (!dataKeys.includes(key)) {
      const { start, end } = takeSource(reader, false);
      options.set(
        key,
        end - start > MAX_OPTION_BYTES ? '(too long)' : JSON.parse(reader.bytes.toString('utf8', start, end)),
      );
      continue;
    }
    const end = reader.peek() === OPEN_ARRAY ? endOfNumericArray(reader) : -1;
    data.set(key, end < 0 ? takeSource(reader) : { format: 'json', ...reader.here(), end });
    if (end >= 0) reader.position = end;
  }
  reader.expectEnd();
  return { data, options };
}
