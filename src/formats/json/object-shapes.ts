/** JSON objects of which one member is a geometry, as PostgREST and json_agg give a table. The rest are properties. */
import { IntList } from '../../base/growable.js';
import { ByteWriter } from '../byte-writer.js';
import { appendGeoJsonGeometry } from '../geojson/read.js';
import { joinRecords } from '../records.js';
import { type Shapes, ShapesBuilder } from '../shapes.js';
import type { ReadOptions, Source } from '../source.js';
import { namesCoordinates, SAMPLE_ROWS } from '../table/columns.js';
import { startsWkb } from '../wkt/binary.js';
import { appendGeometryString, startsGeoJson } from '../wkt/cell.js';
import { startsWkt } from '../wkt/read.js';
import { JsonReader, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './reader.js';

const OPENING_BYTES = 200;

function startsGeometry({ bytes, position }: JsonReader): boolean {
  const text = bytes.toString('latin1', position, position + OPENING_BYTES);
  if (bytes[position] !== QUOTE) return startsGeoJson(text);
  const [, content] = text.split('"');
  return (startsWkt(content) && /\d\s+[-+.\d]/.test(content)) || (startsWkb(content) && content.length >= 42);
}

/** The key of the geometry in rows of objects, unless other keys have the usual names of coordinates. */
export function findGeometryKey(source: Source): string | undefined {
  const json = new JsonReader(source);
  const inArray = json.peek() === OPEN_ARRAY && json.enterArray();
  for (let row = 0; row < SAMPLE_ROWS && json.peek() === OPEN_OBJECT; row++) {
    const keys: string[] = [];
    let found: string | undefined;
    for (let key = json.enterObject(); key !== null; key = json.nextKey()) {
      keys.push(key);
      json.peek();
      if (found === undefined && startsGeometry(json)) found = key;
      json.skipValue(true);
    }
    if (namesCoordinates(keys, {})) return undefined;
    if (found !== undefined || (inArray && !json.nextElement())) return found;
  }
  return undefined;
}

/** A feature an object. One whose geometry is null or missing is absent. */
export function readObjectShapes(source: Source, geometryKey: string, options: ReadOptions): Shapes {
  const json = new JsonReader(source);
  const shapes = new ShapesBuilder(options.dimension ?? 2);
  const properties = new ByteWriter();
  const ends = new IntList();
  const readGeometry = (): void => {
    if (json.peek() === OPEN_OBJECT) appendGeoJsonGeometry(json, shapes, options);
    else appendGeometryString(json, shapes, options);
  };
  const readRow = (): void => {
    const from = properties.length;
    let written = 0;
    properties.ascii('{');
    json.peek();
    // A member starts just after the brace or comma at `start`.
    for (let start = json.position, key = json.enterObject(); key !== null; key = json.nextKey()) {
      if (key === geometryKey) readGeometry();
      else {
        json.skipValue(true);
        properties.separator(written++).bytes(json.bytes, start + 1, json.position);
      }
      json.peek();
      start = json.position;
    }
    ends.push(properties.ascii('}').length);
    shapes.endFeature(0, 0, from, properties.length);
  };
  if (json.peek() === OPEN_ARRAY) {
    for (let more = json.enterArray(); more; more = json.nextElement()) readRow();
    json.expectEnd();
  } else json.eachDocument(readRow);
  return shapes.finish(joinRecords([{ chunks: properties.finish(), ends: ends.view() }]).text);
}
