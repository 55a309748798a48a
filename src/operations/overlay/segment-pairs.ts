/** Segments given as pairs of points: in JSON, in a table, or as raw float64. */
import { FloatList } from '../../base/growable.js';
import { fileProblem } from '../../formats/faults.js';
import { readFloat64 } from '../../formats/float64.js';
import { readPosition } from '../../formats/json/position.js';
import { JsonReader, OPEN_ARRAY } from '../../formats/json/reader.js';
import { hasColumns, readPoints } from '../../formats/points.js';
import { isShapeList } from '../../formats/read-shapes.js';
import { isTable, type PointSet, type ReadOptions, type Source } from '../../formats/source.js';
import { findDialect } from '../../formats/table/dialect.js';
import { findGeometryLayout } from '../../formats/table/layout.js';

/** Four coordinates a segment. */
export type Pairs = Pick<PointSet, 'coordinates' | 'skipped' | 'warnings'>;

const SEGMENT = 'A segment is two points, such as [[0, 0], [1, 1]]';

function isPlainTable(source: Source): boolean {
  return isTable(source) && findDialect(source) !== null && findGeometryLayout(source) === null;
}

const USUAL_COLUMNS = ['x1', 'y1', 'x2', 'y2'];

/** The columns of a table whose header has the usual names, in any case and order. */
function usualColumns(source: Source): string[] {
  for (const { cells } of findDialect(source)?.rows ?? []) {
    const names = USUAL_COLUMNS.flatMap((name) => cells.find((cell) => cell.toLowerCase() === name) ?? []);
    if (names.length === USUAL_COLUMNS.length) return names;
  }
  throw fileProblem(
    source,
    'Say which columns hold the ends of the segments, by name or as in columns=0,1,2,3.',
  );
}

function readFloats(source: Source, options: ReadOptions): Pairs {
  const points = readFloat64(source, options);
  if (points.coordinates.length % 4 === 0) return points;
  throw fileProblem(source, 'The last point has no partner. Send two a segment.');
}

function readJson(source: Source, { invalid, dimension }: ReadOptions): Pairs {
  const json = new JsonReader(source);
  const skip = invalid === 'skip';
  const ends = FloatList.shared((source.end - source.start) >> 3);
  let skipped = 0;
  for (let more = json.enterArray(); more; more = json.nextElement()) {
    let count = 0;
    for (let next = json.enterArray(); next; next = json.nextElement(), count++) {
      if (!skip && json.peek() !== OPEN_ARRAY)
        throw json.invalid(`${SEGMENT}. Put each end in an array of its own.`);
      const width = readPosition(json, ends, 2, skip);
      if (width < 0) skipped++;
      if (width > 2 && dimension === undefined)
        throw json.invalid(`This point has ${width} coordinates. Send two, or set dimension=2.`);
    }
    if (count !== 2)
      throw json.invalid(`${SEGMENT}, and this has ${count}. Send longer lines as GeoJSON or WKT.`);
  }
  json.expectEnd();
  return { coordinates: ends.share(), skipped, warnings: [] };
}

/** Null if the source holds features. */
export function readPairs(source: Source, options: ReadOptions): Pairs | null {
  if (source.format === 'f64') return readFloats(source, options);
  if ((options.columns && hasColumns(source)) || isPlainTable(source)) {
    const { columns = usualColumns(source), invalid } = options;
    return readPoints(source, { columns, invalid, attributes: false });
  }
  const isArray = source.format === 'json' && new JsonReader(source).peek() === OPEN_ARRAY;
  return isArray && !isShapeList(source) ? readJson(source, options) : null;
}
