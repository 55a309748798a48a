/** The `crs` member of GeoJSON before RFC 7946, which GDAL, QGIS, PostGIS and GeoPandas still write for projected data. */
import { asBuffer } from '../../base/memory.js';
import { JsonReader, OPEN_OBJECT } from '../json/reader.js';
import type { Source } from '../source.js';
import { TELLING_KEYS } from './read.js';

const MEMBER_BYTES = 1024;
const NAME = /"name"\s*:\s*"([\w:./#-]+)"/;
const LAST_MEMBER = /[^\\]"crs"\s*:\s*(\{[^{}]*\{[^{}]*\}[^{}]*\})\s*\}\s*$/;
/** What GeoJSON means when it names nothing. */
const DEFAULT = /(CRS84|EPSG[:/0]+4326)$/i;

/** Writers put it before the data or last of all, so the data need not be passed over. */
function findMember(source: Source): string {
  const json = new JsonReader(source);
  if (json.peek() !== OPEN_OBJECT) return '';
  for (let key = json.enterObject(); key !== null && !TELLING_KEYS.includes(key); key = json.nextKey()) {
    const start = json.position;
    json.skipValue(true);
    if (key === 'crs')
      return json.bytes.toString('latin1', start, Math.min(json.position, start + MEMBER_BYTES));
  }
  const tail = asBuffer(source.bytes).toString(
    'latin1',
    Math.max(source.start, source.end - MEMBER_BYTES),
    source.end,
  );
  return LAST_MEMBER.exec(tail)?.[1] ?? '';
}

export interface Crs {
  type: 'name';
  properties: { name: string };
}

/** The system that a GeoJSON source names. Without it, a GIS would take the result's metres for degrees. */
export function crsOf(source: Source | undefined): Crs | undefined {
  const name = source?.format === 'geojson' ? NAME.exec(findMember(source))?.[1] : undefined;
  return name === undefined || DEFAULT.test(name) ? undefined : { type: 'name', properties: { name } };
}
