import initGeos from 'geos-wasm';

const geos = await initGeos();
const reader = geos.GEOSWKTReader_create();

/** GEOS's verdict on a MultiPolygon's coordinates: "Valid Geometry", or what is wrong. */
export function validityOf(polygons) {
  const list = (items, write) => `(${items.map(write).join(',')})`;
  const text = `MULTIPOLYGON${list(polygons, (rings) => list(rings, (ring) => list(ring, (point) => point.join(' '))))}`;
  const pointer = geos.Module._malloc(text.length + 1);
  geos.Module.stringToUTF8(text, pointer, text.length + 1);
  const geometry = geos.GEOSWKTReader_read(reader, pointer);
  geos.Module._free(pointer);
  if (!geometry) return 'Unreadable';
  const verdict = geos.GEOSisValidReason(geometry);
  geos.GEOSGeom_destroy(geometry);
  return typeof verdict === 'string' ? verdict : geos.Module.UTF8ToString(verdict);
}
