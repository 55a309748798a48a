import type { OutputFormat } from '../output-format.js';
import { encodeGeoJson } from './geojson.js';
import { encodeJson } from './json.js';
import type { VoronoiEncoder } from './options.js';

/** The formats of a planar diagram. */
export const ENCODERS: Partial<Record<OutputFormat, VoronoiEncoder>> = {
  json: encodeJson,
  geojson: encodeGeoJson,
};
