import { readFloat64 } from './float64.js';
import { readGeoJson } from './geojson/read.js';
import { readRows } from './json/rows.js';
import { shapePoints } from './shapes.js';
import type { InputFormat, PointSet, ReadOptions, Source } from './source.js';

const READERS: Record<InputFormat, (source: Source, options: ReadOptions) => PointSet> = {
  json: readRows,
  geojson: (source, options) => shapePoints(readGeoJson(source, options), true),
  f64: readFloat64,
};

/** Reads points from a source in any format, on one thread. */
export function readPoints(source: Source, options: ReadOptions): PointSet {
  return READERS[source.format](source, options);
}
