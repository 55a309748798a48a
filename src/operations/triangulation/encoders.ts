import type { OutputFormat } from '../output-format.js';
import { encodeGeoJson, encodeJson } from './json.js';
import type { TriangulationEncoder } from './options.js';

type Encoders = Partial<Record<OutputFormat, TriangulationEncoder>>;

export function encodersFor(dimension: number): Encoders {
  return dimension === 2 ? { json: encodeJson, geojson: encodeGeoJson } : { json: encodeJson };
}
