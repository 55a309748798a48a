/** Finds the header and the start of the data among a table's first rows. */
import type { ReadOptions, Source } from '../source.js';
import { BLANKS } from './cells.js';
import { type Columns, namesCoordinates } from './columns.js';
import { type Dialect, isUsable, type SampleRow } from './dialect.js';

export interface Frame extends Columns {
  /** Where the data starts. */
  start: number;
  /** The sampled rows from there on, less comments. */
  data: SampleRow[];
  /** In PTS, a line of one integer says how many rows follow. This is the first such count; null in other tables. */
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
export function mayNumberColumns([first, ...rest]: SampleRow[]): boolean {
  const isFloats = ({ cells }: SampleRow): boolean =>
    cells.slice(0, 2).every((cell) => /^$|\d[.,e]/.test(cell));
  return (
    isUsable(first) &&
    first.cells.every((cell, i) => cell === String(i)) &&
    rest.length > 2 &&
    rest.every(isFloats)
  );
}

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

/** Whether a row between the header and the data gives the columns' units. */
function isUnits(row: SampleRow, numeric: boolean[]): boolean {
  return (
    !isUsable(row) &&
    row.cells.some((cell) => UNIT.test(cell)) &&
    numeric.every((is, column) => !is || row.kinds[column] !== 'number')
  );
}

/** Whether a row above the data of a table with no header is a title. */
function isTitle(row: SampleRow, numeric: boolean[], separator: number): boolean {
  const { cells, kinds } = row;
  if (kinds[0] !== 'text' || cells.length === numeric.length) return false;
  if (!isUsable(row)) return true;
  // `Scan 12 of 2024` has numbers, but too few for a row.
  return (
    separator === BLANKS &&
    numeric.every(Boolean) &&
    kinds.filter((kind) => kind === 'number').length < numeric.length &&
    /^\p{L}{2,}:?$/u.test(cells[0]) &&
    !NO_VALUE.test(cells[0])
  );
}

export function findFrame(source: Source, { rows, separator }: Dialect, options: ReadOptions): Frame {
  let header = findHeader(rows, options);
  const widths = rows
    .slice(header + 1)
    .filter(isUsable)
    .map(({ cells }) => cells.length);
  // Words parted by blanks are a header only if there is one for each column.
  const isTooWide = header >= 0 && separator === BLANKS && rows[header].cells.length > Math.max(...widths);
  if (isTooWide && !namesCoordinates(rows[header].cells, options)) header = -1;
  const below = rows.slice(header + 1).filter(({ comment }) => !comment);
  const names = header < 0 ? null : namesOf(rows[header], below, separator);
  const width = names?.length ?? commonest(widths);
  const numeric = numericIn(below.filter(isUsable), width);

  const counted =
    below.length > 0 && isCount(source, below[0], separator) && width > 1 && (!names || rows[header].comment);
  const isPreamble = (row: SampleRow): boolean =>
    names ? isUnits(row, numeric) : isTitle(row, numeric, separator);
  let skipped = counted ? 1 : 0;
  while (skipped < below.length && isPreamble(below[skipped])) skipped++;
  const lastAbove = below[skipped - 1] ?? rows[header];
  return {
    names,
    numeric,
    start: lastAbove?.next ?? rows[0]?.start ?? source.end,
    data: below.slice(skipped),
    promised: counted ? Number(below[0].cells[0]) : null,
  };
}
