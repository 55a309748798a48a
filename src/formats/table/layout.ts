/** Works out from a table's first rows how all of it is to be read. */
import { checkpoint } from '../../base/cancellation.js';
import { quote, type Warning } from '../../base/problem.js';
import { fileProblem, lineProblem } from '../faults.js';
import { COMMA } from '../json/reader.js';
import { INPUT_FORMATS, type ReadOptions, type Source } from '../source.js';
import { CR, LF, POINT } from '../text/scanner.js';
import { startsGeoJson } from '../wkt/cell.js';
import { BLANKS, Cells } from './cells.js';
import { type Choice, type Columns, chooseColumns, guessed, namesCoordinates } from './columns.js';
import {
  type Dialect,
  findDialect,
  gluedCell,
  isUsable,
  SAMPLE_ROWS,
  type SampleRow,
  SEMICOLON,
} from './dialect.js';
import { type Notation, spelling } from './numbers.js';

export interface Layout extends Choice, Notation {
  separator: number;
  /** Where the data starts. */
  start: number;
  names: string[] | null;
  /** How many cells a row has. */
  width: number;
  /** Whether a row may have more: only where the coordinates are known to lead it, and no header says otherwise. */
  ragged: boolean;
  /** In PTS, a line of one integer says how many rows follow. This is the first such count; null in other tables. */
  promised: number | null;
  /** The column of WKT or WKB, if that is read in place of `axes`; else -1. */
  geometry: number;
}

/** Where the header and the data are. */
interface Frame extends Columns {
  start: number;
  data: SampleRow[];
  promised: number | null;
}

const UNIT =
  /^[([]?([mck]?m|ft|feet|in|met(er|re)s?|°|(decimal )?deg(rees?)?([_ ]?(north|east|n|e))?)[)\]]?$/i;

const NO_VALUE = /^(nan?|n\/a|null|none|[+-]?inf(inity)?|-|#.*|\\N|)$/i;

/** `7,,` is no count, but a row that lacks coordinates. */
function isCount({ bytes }: Source, { cells, start, next }: SampleRow, separator: number): boolean {
  const alone = separator === BLANKS || !bytes.subarray(start, next).includes(separator);
  return alone && cells.length === 1 && /^\d+$/.test(cells[0]);
}

/** R's write.table and pandas's to_string number their rows, and give that column no place in the header. */
function namesOf(header: SampleRow, data: SampleRow[], separator: number): string[] {
  const first = data[0]?.cells[0] === '0' ? 0 : 1;
  const numbered = data.every(
    ({ cells }, i) => cells.length === header.cells.length + 1 && cells[0] === String(i + first),
  );
  return separator === BLANKS && numbered && data.length > 1 ? ['', ...header.cells] : header.cells;
}

function commonest(values: number[]): number {
  const votes = (value: number): number => values.filter((other) => other === value).length;
  return [...new Set(values)].sort((a, b) => votes(b) - votes(a))[0] ?? 0;
}

/** Whether most of what each column holds is numbers. */
function numericIn(rows: SampleRow[], width: number): boolean[] {
  return Array.from({ length: width }, (_, column) => {
    const numbers = rows.filter(({ kinds }) => kinds[column] === 'number').length;
    return numbers > 0 && numbers >= rows.filter(({ kinds }) => kinds[column] === 'text').length;
  });
}

/**
 * Without its index, pandas heads unnamed columns `0,1,2`. That is also a point, but it writes every float
 * with a mark or an exponent, so the row stands out if no other starts with whole numbers.
 */
function mayNumberColumns([first, ...rest]: SampleRow[]): boolean {
  const isFloats = ({ cells }: SampleRow): boolean =>
    cells.slice(0, 2).every((cell) => /^$|\d[.,e]/.test(cell));
  return (
    isUsable(first) &&
    first.cells.every((cell, i) => cell === String(i)) &&
    rest.length > 2 &&
    rest.every(isFloats)
  );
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

/** The header's place among the rows, or -1. Whatever is above it is a title. */
function findHeader(rows: SampleRow[], options: ReadOptions): number {
  const firstUsable = rows.findIndex(isUsable);
  const usable = rows.filter(isUsable);
  const width = commonest(usable.map(({ cells }) => cells.length));
  const numeric = numericIn(usable, width);
  const isData = (row: SampleRow): boolean =>
    isUsable(row) && numeric.every((is, column) => !is || row.kinds[column] === 'number');
  // A header below data is a fault, as when two files are joined: taking it would drop that data.
  const firstData = rows.findIndex(isData);
  const above = rows.slice(0, firstData < 0 ? rows.length : firstData + 1);
  const named = (row: SampleRow): boolean => namesCoordinates(row.cells, options);
  const plain = above.findLastIndex((row) => !row.comment && named(row));
  if (plain >= 0 || firstUsable < 0) return plain >= 0 ? plain : rows.findIndex(named);

  // pandas numbers the columns that have no names.
  if (rows[0].cells.length > 2 && rows[0].cells.every((cell, i) => cell === (i ? String(i - 1) : '')))
    return 0;
  if (mayNumberColumns(rows)) return 0;
  const before = rows.slice(0, firstData < 0 ? firstUsable : firstData);
  const isWords = ({ kinds, comment, cells }: SampleRow): boolean => {
    const heads = cells.filter(
      (_, column) => numeric[column] || rows[firstUsable].kinds[column] === 'geometry',
    );
    // A column of row numbers may be named #.
    if (
      (comment && cells[0] !== '') ||
      cells.length < width ||
      kinds.some((kind, column) => numeric[column] && kind === 'number')
    )
      return false;
    return heads.length === 0 || !heads.every((cell) => NO_VALUE.test(cell));
  };
  const worded = before.findLastIndex(isWords);
  return worded >= 0 ? worded : before.findLastIndex((row) => row.cells.length === width && named(row));
}

function findFrame(source: Source, { rows, separator }: Dialect, options: ReadOptions): Frame {
  let header = findHeader(rows, options);
  const widths = rows
    .slice(header + 1)
    .filter(isUsable)
    .map(({ cells }) => cells.length);
  // Words parted by blanks are a header only if there is one for each column.
  const isTitle = header >= 0 && separator === BLANKS && rows[header].cells.length > Math.max(...widths);
  if (isTitle && !namesCoordinates(rows[header].cells, options)) header = -1;
  let data = rows.slice(header + 1).filter(({ comment }) => !comment);
  const names = header < 0 ? null : namesOf(rows[header], data, separator);
  const width = names?.length ?? commonest(widths);
  const numeric = numericIn(data.filter(isUsable), width);
  let start = header < 0 ? (rows[0]?.start ?? source.end) : rows[header].next;

  const counted =
    data.length > 0 && isCount(source, data[0], separator) && width > 1 && (!names || rows[header].comment);
  const promised = counted ? Number(data[0].cells[0]) : null;
  const isPreamble = ({ cells, kinds }: SampleRow): boolean =>
    names
      ? cells.some((cell) => UNIT.test(cell)) &&
        numeric.every((is, column) => !is || kinds[column] !== 'number')
      : kinds[0] === 'text' && cells.length !== width;
  // `Scan 12 of 2024` has numbers, but too few for a row.
  const mayBePoint = (row: SampleRow): boolean =>
    isUsable(row) &&
    (names !== null ||
      separator !== BLANKS ||
      !numeric.every(Boolean) ||
      row.kinds.filter((kind) => kind === 'number').length >= width ||
      !/^\p{L}{2,}:?$/u.test(row.cells[0]) ||
      NO_VALUE.test(row.cells[0]));
  let skipped = counted ? 1 : 0;
  while (skipped < data.length && !mayBePoint(data[skipped]) && isPreamble(data[skipped])) skipped++;
  if (skipped > 0) start = data[skipped - 1].next;
  data = data.slice(skipped);
  return { names, numeric, start, data, promised };
}

/** Tells a decimal comma from one between thousands, reading on past the sample until some coordinate shows which. */
function findNotation(source: Source, separator: number, start: number, axes: number[]): Notation {
  const cells = new Cells(source, separator, start);
  const { bytes } = cells;
  const notation = { mark: 0, grouped: false };
  let doubt: { text: string; at: number } | undefined;
  const commas = separator === COMMA || bytes.includes(COMMA, start);
  for (let row = 0; !cells.atEnd; row++) {
    if (row >= SAMPLE_ROWS && (notation.mark !== 0 || !commas || (separator === COMMA && !doubt))) break;
    if ((row & 0xfff) === 0) checkpoint();
    if (cells.commentSign() > 0) {
      cells.skipLine();
      continue;
    }
    cells.split();
    for (const column of axes) {
      let at = cells.starts[column];
      while (at < cells.ends[column] && (bytes[at] | 2) !== POINT) at++;
      if (column >= cells.count || at === cells.ends[column]) continue;
      const text = cells.text(column);
      const [point, comma] = [spelling(text, '.'), spelling(text, ',')];
      if (point && comma) doubt ??= comma === 'plain' ? { text, at } : undefined;
      else if (point || comma) notation.mark ||= point ? POINT : COMMA;
      notation.grouped ||=
        !(point && comma) && text.includes(point ? ',' : '.') && (point ?? comma) === 'grouped';
    }
  }
  if (notation.mark === 0 && doubt && separator !== SEMICOLON && separator !== BLANKS) {
    throw lineProblem(
      source,
      doubt.at,
      `the comma in ${quote(doubt.text)} may be a decimal mark or may part thousands. Save numbers with a decimal point, and no separator between thousands.`,
    );
  }
  return { mark: notation.mark || (doubt ? COMMA : POINT), grouped: notation.grouped };
}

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

function geometryLayout({ separator }: Dialect, { names, numeric, start, data }: Frame): Layout | null {
  const geometry = data.find(({ kinds }) => kinds.includes('geometry'))?.kinds.indexOf('geometry') ?? -1;
  if (geometry < 0) return null;
  const choice = { axes: [], geographic: false, warnings: [] };
  const width = Math.max(numeric.length, names ? 0 : Math.max(...data.map(({ cells }) => cells.length)));
  return {
    ...choice,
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
  const shapes = geometryLayout(dialect, frame);
  // Earth Engine adds a cell of GeoJSON to every table, and leaves it empty where columns hold the coordinates.
  const outranked =
    shapes &&
    frame.names &&
    namesCoordinates(frame.names, {}) &&
    frame.data.some(({ cells }) => startsGeoJson(cells[shapes.geometry] ?? ''));
  if (shapes && !options.columns && !outranked) {
    // Beside a geometry, columns named as coordinates are attributes, such as where its label goes.
    if (frame.names && namesCoordinates(frame.names, {}))
      shapes.warnings = guessed(frame.names, [shapes.geometry]);
    return shapes;
  }

  const { names, numeric, start, promised, data } = frame;
  const { separator } = dialect;
  if (!names && !options.columns) refuseGluedNumbers(source, data);
  const scan = promised !== null || source.format === 'xyz' || source.format === 'pts';
  const choice = chooseColumns(scan ? { ...source, format: 'xyz' } : source, frame, options);
  if (names && mayNumberColumns(dialect.rows)) choice.warnings = [NUMBERED_HEADER];
  if (!names && !options.columns && choice.axes[0] === 0 && numeric.length > 2 && numbersRows(data))
    choice.warnings.push(NUMBERED_ROWS);
  const told =
    (scan && choice.axes.length > 2) || options.dimension !== undefined || options.columns !== undefined;
  const leading = choice.axes.every((column) => column < choice.axes.length);
  // Without a header, rows whose last cells are empty hide the table's width.
  const notes = names ? [] : data.filter(({ kinds }) => !kinds.includes('number', numeric.length) && leading);
  const width = Math.max(numeric.length, ...notes.map(({ cells }) => cells.length));
  const notation = findNotation(source, separator, start, choice.axes);
  return {
    ...choice,
    ...notation,
    separator,
    start,
    names,
    width,
    ragged: !names && told && leading,
    promised,
    geometry: -1,
  };
}
