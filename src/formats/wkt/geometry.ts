/** What WKT and WKB have in common: the geometry types of OGC Simple Features, and how a position is kept. */
import { ShapeKind, type ShapesBuilder } from '../shapes.js';
import { pushAbsent } from '../skipped.js';

export interface GeometryType {
  name: string;
  /** Its number in WKB. */
  code: number;
  /** The kind of its shapes; absent for a collection of any. */
  kind: number;
  multiple: boolean;
}

export const GEOMETRY_TYPES: readonly GeometryType[] = [
  { name: 'POINT', code: 1, kind: ShapeKind.point, multiple: false },
  { name: 'LINESTRING', code: 2, kind: ShapeKind.line, multiple: false },
  { name: 'LINEARRING', code: 2, kind: ShapeKind.line, multiple: false },
  { name: 'POLYGON', code: 3, kind: ShapeKind.polygon, multiple: false },
  { name: 'MULTIPOINT', code: 4, kind: ShapeKind.point, multiple: true },
  { name: 'MULTILINESTRING', code: 5, kind: ShapeKind.line, multiple: true },
  { name: 'MULTIPOLYGON', code: 6, kind: ShapeKind.polygon, multiple: true },
  { name: 'GEOMETRYCOLLECTION', code: 7, kind: ShapeKind.absent, multiple: true },
  { name: 'POLYHEDRALSURFACE', code: 15, kind: ShapeKind.polygon, multiple: true },
  { name: 'TIN', code: 16, kind: ShapeKind.polygon, multiple: true },
  { name: 'TRIANGLE', code: 17, kind: ShapeKind.polygon, multiple: false },
];

export const CURVES_ADVICE =
  "Curves are not read: turn them into lines first, as PostGIS's ST_CurveToLine does.";

/** WGS 84, NAD83 and ETRS89, which are in degrees. */
export const GEOGRAPHIC_SRIDS: readonly number[] = [4326, 4269, 4258];

/**
 * Appends a position of which `spatial` values are x, y and z; a measure is never a coordinate.
 * Returns what is wrong with it, if anything is and `skip` does not excuse it.
 */
export function appendPosition(
  shapes: ShapesBuilder,
  values: Float64Array,
  spatial: number,
  skip: boolean,
): string | null {
  const { coordinates, dimension } = shapes;
  let usable = spatial >= dimension;
  for (let axis = 0; usable && axis < dimension; axis++) usable = Number.isFinite(values[axis]);
  if (usable) {
    for (let axis = 0; axis < dimension; axis++) coordinates.push(values[axis]);
  } else if (skip) {
    pushAbsent(coordinates, dimension);
    shapes.skipped++;
  } else {
    const fault =
      spatial < dimension ? `${spatial} of ${dimension} coordinates` : 'a coordinate that is not finite';
    return `a position has ${fault}. Correct it, or set invalid=skip.`;
  }
  return null;
}
