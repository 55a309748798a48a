/** GIS features from any format that holds them. */
import { fileProblem } from './faults.js';
import { appendGeoJson, isWholeGeoJson, readGeoJson } from './geojson/read.js';
import { findGeometryKey, readObjectShapes } from './json/object-shapes.js';
import { holdsObjectRows } from './json/objects.js';
import { END, JsonReader, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './json/reader.js';
import { openString } from './open-file.js';
import { type Shapes, ShapesBuilder } from './shapes.js';
import { isTable, type ReadOptions, type Source } from './source.js';
import { findGeometryLayout } from './table/layout.js';
import { readGeometryTable } from './table/read.js';
import { Scanner } from './text/scanner.js';
import { startsWkb, WkbReader } from './wkt/binary.js';
import { appendGeometryString } from './wkt/cell.js';
import { startsWkt, WktReader } from './wkt/read.js';

/** WKT or hex WKB: any number of geometries, each a feature. */
function readWellKnown(source: Source, { dimension = 2, invalid }: ReadOptions): Shapes {
  const text = new Scanner(source);
  const shapes = new ShapesBuilder(dimension);
  const reader = new (source.format === 'wkt' ? WktReader : WkbReader)(text, shapes, invalid === 'skip');
  do {
    reader.read();
    shapes.endFeature();
  } while (reader instanceof WktReader ? reader.more() : text.seek() !== END);
  return shapes.finish(source.bytes);
}

/** Whether a JSON source is an array of GeoJSON objects, or of WKT or WKB strings. */
export function isShapeList(source: Source): boolean {
  const json = new JsonReader(source);
  if (json.peek() !== OPEN_ARRAY || !json.enterArray()) return false;
  if (json.peek() === OPEN_OBJECT) return isWholeGeoJson(json);
  const text = json.peek() === QUOTE ? json.string().trimStart() : '';
  return startsWkt(text) || startsWkb(text);
}

function readShapeList(source: Source, options: ReadOptions): Shapes {
  const json = new JsonReader(source);
  const shapes = new ShapesBuilder(options.dimension ?? 2);
  for (let more = json.enterArray(); more; more = json.nextElement()) {
    if (json.peek() === OPEN_OBJECT) {
      appendGeoJson(json, shapes, options);
      continue;
    }
    appendGeometryString(json, shapes, options);
    shapes.endFeature();
  }
  json.expectEnd();
  return shapes.finish(source.bytes);
}

/**
 * Reads GeoJSON, newline-delimited GeoJSON, WKT, EWKT, hex WKB, or a table with a column of one of those last three.
 * A JSON string may hold any of them, and a JSON array may list geometries.
 */
export function readShapes(given: Source, options: ReadOptions): Shapes {
  const source = openString(given);
  const { format } = source;
  if (format === 'geojson') return readGeoJson(source, options);
  if (format === 'wkt' || format === 'wkb') return readWellKnown(source, options);
  if (format === 'json') {
    if (isShapeList(source)) return readShapeList(source, options);
    const key = holdsObjectRows(source) ? findGeometryKey(source) : undefined;
    if (key !== undefined) return readObjectShapes(source, key, options);
    const json = new JsonReader(source);
    if (json.peek() === OPEN_OBJECT) return readGeoJson(source, options);
    throw json.invalid(`Expected GeoJSON, or a string of WKT, found ${new JsonReader(source).describe()}.`);
  }
  if (isTable(source)) {
    const layout = findGeometryLayout(source);
    if (layout) return readGeometryTable(source, layout, options);
    // Text that is in no format is most likely WKT with a slip in it, and that reader says where.
    return readWellKnown({ ...source, format: 'wkt' }, options);
  }
  throw fileProblem(
    source,
    `This is ${format}, which holds no lines or polygons. Send GeoJSON, WKT or hex WKB.`,
  );
}
