/** Files that people have and we do not read. Some would pass for tables, and the rest deserve advice. */
import { asBuffer } from '../base/memory.js';
import { fileProblem } from './faults.js';
import type { Source } from './source.js';
import { namesCoordinates } from './table/columns.js';

const HEAD_BYTES = 2048;
const USE_OGR = 'Convert it with ogr2ogr -f GeoJSON';

const SIGNATURES: [magic: string | RegExp, advice: string][] = [
  ['PK\x03\x04', 'a zip archive, such as a workbook, 3MF or .npz. Unpack it, or save it as CSV or STL'],
  ['\xd0\xcf\x11\xe0', 'an Office document. Save it as CSV'],
  ['\x00\x00\x27\x0a\x00\x00\x00\x00', `a shapefile. ${USE_OGR}`],
  ['SQLite format 3', `a GeoPackage or SQLite database. ${USE_OGR}`],
  ['fgb\x03fgb', `FlatGeobuf. ${USE_OGR}`],
  ['PAR1\x15', 'Parquet. Save it as CSV or .npy'],
  ['glTF\x02', 'glTF. Export it as OBJ, PLY or STL'],
  ['Kaydara FBX', 'FBX. Export it as OBJ, PLY or STL'],
  ['ASTM-E57', 'E57. Export it as LAS or PLY'],
  ['ISO-10303-21', 'STEP. Export it as STL, OBJ or PLY'],
  ['# vtk DataFile', 'VTK. Export it as PLY, STL or CSV'],
  ['$MeshFormat', 'a Gmsh mesh. Export it as STL'],
  ['version https://git-lfs', 'a Git LFS pointer. Fetch the real file with git lfs pull'],
  [/^\s*<(!doctype html|html)/i, 'a web page. Check that the download gave the file itself'],
  [/^\s*<(\?xml|kml|gpx|svg|VTKFile)\b/, `XML, such as KML, GPX or GML. ${USE_OGR}`],
  [/^(AutoCAD Binary DXF|\s*(999\r?\n.*\r?\n\s*)?0\r?\nSECTION\s)/, `DXF. ${USE_OGR}`],
  [/^(ncols\s+\d+\s+nrows\s+\d|DSAA\s+\d+\s+\d)/i, 'a raster grid. Convert it with gdal_translate -of XYZ'],
  [/^\{\s*"(displayFieldName|objectIdFieldName|geometryType"\s*:\s*"esri)/, `Esri JSON. ${USE_OGR}`],
  // Two counts, the scanner's place and axes, and the first row of a 4 by 4 matrix.
  [/^(\d+ *\r?\n){2}(\S+ \S+ \S+ *\r?\n){4}\S+ \S+ \S+ 0(\.0*)? *\r?\n/, 'PTX. Export it as PTS, LAS or PLY'],
];

type Place = Pick<Source, 'pointer'>;

function refuse(place: Place, advice: string | undefined): void {
  if (advice) throw fileProblem(place, `The file is ${advice}.`, 'unknown-format');
}

/** Throws if the bytes open as a well-known file of another format does. */
export function refuseForeign(place: Place, bytes: Uint8Array): void {
  const head = asBuffer(bytes).toString('latin1', 0, HEAD_BYTES);
  const opensWith = (magic: string | RegExp): boolean =>
    typeof magic === 'string' ? head.startsWith(magic) : magic.test(head);
  refuse(place, SIGNATURES.find(([magic]) => opensWith(magic))?.[1]);
}

/** Throws if an object with none of the request's data is itself data, whose keys would be reported as unknown options. */
export function refuseForeignJson(place: Place, members: ReadonlyMap<string, unknown>): void {
  if (members.get('type') === 'Topology') refuse(place, `TopoJSON. ${USE_OGR}`);
  if (members.has('asset') && members.has('meshes')) refuse(place, 'glTF. Export it as OBJ, PLY or STL');
  const lists = [...members.keys()].filter((key) => typeof members.get(key) !== 'number');
  if (namesCoordinates(lists, {}) || (members.has('columns') && members.has('data'))) {
    refuse(
      place,
      'a table in JSON, stored by column. Send an object a row, as pandas does with orient="records"',
    );
  }
}
