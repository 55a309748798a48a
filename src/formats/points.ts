import { readLas } from './cloud/las.js';
import { readNpy } from './cloud/npy.js';
import { readPcd } from './cloud/pcd.js';
import { readQhull } from './cloud/qhull.js';
import { settle } from './cloud/settle.js';
import { readFloat64 } from './float64.js';
import { findGeometryKey, readObjectShapes } from './json/object-shapes.js';
import { holdsObjectRows, readObjectRows } from './json/objects.js';
import { readRows } from './json/rows.js';
import { MESH_READERS } from './mesh/read.js';
import { isShapeList, readShapes } from './read-shapes.js';
import { shapePoints } from './shapes.js';
import {
  type InputFormat,
  isTable,
  type MeshFormat,
  type PointSet,
  type ReadOptions,
  type Source,
} from './source.js';
import { readTable } from './table/read.js';

type Reader = (source: Source, options: ReadOptions) => PointSet;

const readPositions: Reader = (source, options) => shapePoints(readShapes(source, options));

const readVertices: Reader = (source, options) => {
  const { coordinates, dimension = 3 } = MESH_READERS[source.format as MeshFormat](
    source,
    options.invalid === 'skip',
  );
  return settle(source, { coordinates, dimension }, options);
};

const readObjects: Reader = (source, options) => {
  const key = options.columns ? undefined : findGeometryKey(source);
  return key === undefined
    ? readObjectRows(source, options)
    : shapePoints(readObjectShapes(source, key, options));
};

const readJson: Reader = (source, options) => {
  if (isShapeList(source)) return readPositions(source, options);
  return holdsObjectRows(source) ? readObjects(source, options) : readRows(source, options);
};

const READERS: Record<InputFormat, Reader> = {
  json: readJson,
  geojson: readPositions,
  f64: readFloat64,
  csv: readTable,
  tsv: readTable,
  xyz: readTable,
  pts: readTable,
  qhull: readQhull,
  wkt: readPositions,
  wkb: readPositions,
  obj: readVertices,
  ply: readVertices,
  stl: readVertices,
  off: readVertices,
  pcd: readPcd,
  las: readLas,
  laz: readLas,
  npy: readNpy,
};

/** Reads points from a source in any format, on one thread. */
export function readPoints(source: Source, options: ReadOptions): PointSet {
  return READERS[source.format](source, options);
}

/** Whether the `columns` option means anything for this source. */
export function hasColumns(source: Source): boolean {
  if (source.format === 'json') return holdsObjectRows(source) && !isShapeList(source);
  return isTable(source) || source.format === 'npy';
}
