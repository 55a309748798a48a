/** GEOS as an oracle and a peer, for GeoJSON geometries. */
import initGeos from 'geos-wasm';

export const geos = await initGeos({ noticeHandler: () => {} });
const reader = geos.GEOSGeoJSONReader_create();

/** A handle that the caller destroys. */
export function toGeos(geometry) {
  const text = JSON.stringify(geometry);
  const pointer = geos.Module._malloc(text.length + 1);
  geos.Module.stringToUTF8(text, pointer, text.length + 1);
  const handle = geos.GEOSGeoJSONReader_readGeometry(reader, pointer);
  geos.Module._free(pointer);
  if (!handle) throw new Error(`GEOS cannot read ${text.slice(0, 200)}`);
  return handle;
}

export function consume(handle, use) {
  try {
    return use(handle);
  } finally {
    geos.GEOSGeom_destroy(handle);
  }
}

export function geosArea(handle) {
  const pointer = geos.Module._malloc(8);
  geos.GEOSArea(handle, pointer);
  const area = geos.Module.getValue(pointer, 'double');
  geos.Module._free(pointer);
  return area;
}

export function isValidByGeos(geometry) {
  return consume(toGeos(geometry), (handle) => geos.GEOSisValid(handle) === 1);
}

/** GEOS's verdict on a MultiPolygon's coordinates: "Valid Geometry", or what is wrong. */
export function validityOf(coordinates) {
  const verdict = consume(toGeos({ type: 'MultiPolygon', coordinates }), (handle) =>
    geos.GEOSisValidReason(handle),
  );
  return typeof verdict === 'string' ? verdict : geos.Module.UTF8ToString(verdict);
}

/** The area of the union of some geometries, each first made valid. */
export function geosUnionArea(geometries) {
  const valid = consume(toGeos({ type: 'GeometryCollection', geometries }), (all) => geos.GEOSMakeValid(all));
  return consume(
    consume(valid, (all) => geos.GEOSUnaryUnion(all)),
    geosArea,
  );
}
