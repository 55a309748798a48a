import { quote } from '../../base/problem.js';
import { isGeoJson } from '../geojson/read.js';
import type { InputFormat, Source } from '../source.js';
import { JsonReader, OPEN_OBJECT } from './reader.js';
import { jumpNumbers, skipData } from './skip-data.js';

/** A JSON body taken apart: its data still as bytes, and everything else parsed. */
export interface Envelope {
  data: Map<string, Source>;
  options: Map<string, unknown>;
}

/** No option is this long, and a value that is must not be parsed into objects. */
export const MAX_OPTION_BYTES = 2 ** 16;

/** The keys of a mesh. Either one tells what an object is, which spares a pass over the rest. */
export const MESH_KEYS = ['vertices', 'faces'];

/** Spelt out, since a spread that gains a key takes as long as reading a hundred numbers. */
function endedAt(
  { bytes, start, pointer, depth }: Omit<Source, 'format'>,
  end: number,
  format: InputFormat,
): Source {
  return { bytes, start, end, pointer, depth, format };
}

/** Takes the value at the cursor as a source of data. */
export function takeSource(reader: JsonReader, isData = true): Source {
  const source = reader.here();
  const format = reader.peek() === OPEN_OBJECT && isGeoJson(source, MESH_KEYS) ? 'geojson' : 'json';
  if (isData) skipData(reader);
  else reader.skipValue();
  return endedAt(source, reader.position, format);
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
    const value = reader.here();
    data.set(key, jumpNumbers(reader) ? endedAt(value, reader.position, 'json') : takeSource(reader));
  }
  reader.expectEnd();
  return { data, options };
}
