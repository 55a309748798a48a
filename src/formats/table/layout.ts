/** Works out from a table's first rows how all of it is to be read. */
import { quote, type Warning } from '../../base/problem.js';
import { fileProblem, lineProblem } from '../faults.js';
import { INPUT_FORMATS, isScan, type ReadOptions, type Source } from '../source.js';
import { CR, LF, POINT } from '../text/ascii.js';
import { startsGeoJson } from '../wkt/cell.js';
import { type Choice, chooseColumns, guessed, namesCoordinates } from './columns.js';
import { type Dialect, findDialect, gluedCell, isUsable, type SampleRow } from './dialect.js';
import { type Frame, findFrame, mayNumberColumns } from './frame.js';
import { findNotation } from './notation.js';
import type { Notation } from './numbers.js';

export interface Layout extends Choice, Notation, Pick<Frame, 'start' | 'names' | 'promised'> {
  separator: number;
  /** How many cells a row has. */
  width: number;
  /** Whether a row may have more: only where the coordinates are known to lead it, and no header says otherwise. */
  ragged: boolean;
  /** The column of WKT or WKB, if that is read in place of `axes`; else -1. */
  geometry: number;
}

const NUMBERED_HEADER: Warning = {
  code: 'columns-guessed',
  message:
    'Took the first row for a header that numbers the columns, as pandas writes. If it is a point, write its 0 as 0.0.',
};

/** Whether the first column counts up by one while the second is measured, as with a survey's point numbers. */
function numbersRows(data: SampleRow[]): boolean {
  const counts = data.every(({ cells }, i) => cells[0] === String(Number(data[0].cells[0]) + i));
  return data.length > 2 && counts && data.some(({ cells }) => /[.,]/.test(cells[1] ?? ''));
}

const NUMBERED_ROWS: Warning = {
  code: 'columns-guessed',
  message: 'Took column 0 as a coordinate, though it looks like row numbers. Set columns to choose others.',
};

/** In `(1, 2, 3, 4)` or `1 2 3,` some numbers would pass for labels, and the rest for the whole point. */
function refuseGluedNumbers(source: Source, rows: SampleRow[]): void {
  for (const row of rows.filter(isUsable)) {
    const glued = gluedCell(row);
    if (glued === undefined) continue;
    throw lineProblem(
      source,
      row.start,
      `${quote(glued)} is neither a number nor a label. Use one separator throughout, and no brackets.`,
    );
  }
}

function coordinateLayout(
  source: Source,
  { separator, rows }: Dialect,
  frame: Frame,
  options: ReadOptions,
): Layout {
  const { names, numeric, start, promised, data } = frame;
  if (!names && !options.columns) refuseGluedNumbers(source, data);
  const scan = promised !== null || isScan(source);
  const choice = chooseColumns(scan ? { ...source, format: 'xyz' } : source, frame, options);
  if (names && mayNumberColumns(rows)) choice.warnings = [NUMBERED_HEADER];
  if (!names && !options.columns && choice.axes[0] === 0 && numeric.length > 2 && numbersRows(data))
    choice.warnings.push(NUMBERED_ROWS);
  const told =
    (scan && choice.axes.length > 2) || options.dimension !== undefined || options.columns !== undefined;
  const leading = choice.axes.every((column) => column < choice.axes.length);
  // Without a header, rows whose last cells are empty hide the table's width.
  const notes = names ? [] : data.filter(({ kinds }) => !kinds.includes('number', numeric.length) && leading);
  return {
    ...choice,
    ...findNotation(source, separator, start, choice.axes),
    separator,
    start,
    names,
    width: Math.max(numeric.length, ...notes.map(({ cells }) => cells.length)),
    ragged: !names && told && leading,
    promised,
    geometry: -1,
  };
}

function geometryLayout({ separator }: Dialect, { names, numeric, start, data }: Frame): Layout | null {
  const geometry = data.find(({ kinds }) => kinds.includes('geometry'))?.kinds.indexOf('geometry') ?? -1;
  if (geometry < 0) return null;
  const width = Math.max(numeric.length, names ? 0 : Math.max(...data.map(({ cells }) => cells.length)));
  return {
    axes: [],
    geographic: false,
    warnings: [],
    mark: POINT,
    grouped: false,
    separator,
    start,
    names,
    width,
    ragged: false,
    promised: null,
    geometry,
  };
}

/** The layout of a table that has a column of WKT or WKB, or null. */
export function findGeometryLayout(source: Source): Layout | null {
  const dialect = findDialect(source);
  return dialect && geometryLayout(dialect, findFrame(source, dialect, {}));
}

/** Two slips with curl leave a body of one line. */
function curlAdvice({ bytes, start, end }: Source): string {
  const text = bytes.subarray(start, end);
  if (text.includes(LF) || text.includes(CR)) return '';
  return ' It is one line: with curl, use --data-binary @FILE, since -d strips line ends and a name without @ is sent as it is.';
}

export function findLayout(source: Source, options: ReadOptions): Layout {
  const dialect = findDialect(source, options);
  if (!dialect) {
    throw fileProblem(
      source,
      `The text has no row of two numbers or more, and is in none of the formats ${INPUT_FORMATS.join(', ')}.${curlAdvice(source)}`,
      'unknown-format',
    );
  }
  const frame = findFrame(source, dialect, options);
  const shapes = options.columns ? null : geometryLayout(dialect, frame);
  if (!shapes) return coordinateLayout(source, dialect, frame, options);
  const { names, data } = frame;
  if (!names || !namesCoordinates(names, {})) return shapes;
  // Earth Engine adds a cell of GeoJSON to every table, and leaves it empty where columns hold the coordinates.
  if (data.some(({ cells }) => startsGeoJson(cells[shapes.geometry] ?? '')))
    return coordinateLayout(source, dialect, frame, options);
  // Beside any other geometry, columns named as coordinates are attributes, such as where its label goes.
  return { ...shapes, warnings: guessed(names, [shapes.geometry]) };
}
