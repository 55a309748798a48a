import { Problem } from '../../base/problem.js';
import { lineProblem } from '../faults.js';
import { appendGeoJsonGeometry } from '../geojson/read.js';
import { END, JsonReader, OPEN_OBJECT, QUOTE } from '../json/reader.js';
import type { ShapesBuilder } from '../shapes.js';
import { bareSource, type ReadOptions, type Source } from '../source.js';
import { BACKSLASH, ZERO } from '../text/ascii.js';
import { Scanner } from '../text/scanner.js';
import { WkbReader } from './binary.js';
import { WktReader } from './read.js';

/** Whether a cell opens as a GeoJSON geometry from PostGIS or Earth Engine does. */
export function startsGeoJson(text: string): boolean {
  return /^\{\s*"(type"\s*:\s*"((Multi)?(Point|LineString|Polygon)|GeometryCollection)"|(coordinates|geodesic)"\s*:)/.test(
    text,
  );
}

function appendJsonCell(cell: Source, shapes: ShapesBuilder, options: ReadOptions): void {
  let bytes = cell.bytes.subarray(cell.start, cell.end);
  // A cell in quotes has its own doubled.
  if (bytes[bytes.indexOf(QUOTE) + 1] === QUOTE) {
    let quotes = 0;
    bytes = bytes.filter((byte) => byte !== QUOTE || quotes++ % 2 === 0);
  }
  try {
    const json = new JsonReader(bareSource(bytes));
    appendGeoJsonGeometry(json, shapes, options);
    json.expectEnd();
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'invalid-input') throw error;
    throw lineProblem(cell, cell.start, `the cell's GeoJSON is faulty. ${error.detail}`);
  }
}

/** Appends the one geometry, in WKT, hex WKB or GeoJSON, that fills a table's cell or a JSON string. A blank one appends nothing. */
export function appendGeometry(cell: Source, shapes: ShapesBuilder, options: ReadOptions): void {
  const text = new Scanner(cell);
  const first = text.seek();
  if (first === END) return;
  if (first === OPEN_OBJECT) {
    appendJsonCell(cell, shapes, options);
    return;
  }
  const hexadecimal = first === ZERO || first === BACKSLASH;
  new (hexadecimal ? WkbReader : WktReader)(text, shapes, options.invalid === 'skip').read();
  text.expectEnd('the geometry');
}

/** Appends the geometry in the JSON string at the cursor. Null appends nothing. */
export function appendGeometryString(json: JsonReader, shapes: ShapesBuilder, options: ReadOptions): void {
  if (json.literal('null')) return;
  const text = bareSource(Buffer.from(json.string()));
  appendGeometry({ ...text, format: 'wkt', pointer: json.pointer() }, shapes, options);
}
