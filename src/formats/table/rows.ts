/** The coordinates of a table's rows. */
import { checkpoint } from '../../base/cancellation.js';
import { sharedFloats } from '../../base/memory.js';
import { quote } from '../../base/problem.js';
import { lineProblem } from '../faults.js';
import { QUOTE } from '../json/reader.js';
import { parseNumber } from '../parse-number.js';
import type { Source } from '../source.js';
import { CR, HASH, isCapital, LF, PERCENT, POINT, SLASH, SPACE, TAB } from '../text/ascii.js';
import { BLANKS, Cells } from './cells.js';
import { columnLabel } from './columns.js';
import type { Layout } from './layout.js';
import { cellNumber, isNumber } from './numbers.js';

/** A stretch of a table, cut anywhere. It owns the rows that start within it. */
export interface Stretch {
  source: Source;
  layout: Layout;
  start: number;
  end: number;
}

export interface StretchRows {
  coordinates: Float64Array;
  skipped: number;
  /** The sum of the counts that PTS gives between its scans. */
  promised: number;
  /**
   * Where its first row starts, and where the row after its last one does. A cut inside a quoted cell of several lines
   * makes the first wrong, which shows as a mismatch with the stretch before.
   */
  first: number;
  next: number;
}

/** The rows of data in a stretch: not its comments, empty rows or decoration. */
export class DataRows extends Cells {
  promised = 0;
  private lineCount = 0;

  constructor(private readonly stretch: Stretch) {
    super(stretch.source, stretch.layout.separator, stretch.start);
    if (stretch.start > stretch.layout.start) this.skipLine(stretch.start - 1);
  }

  /** `#1 Store,3,4` and a spreadsheet's `#N/A,4` are rows, which must not vanish as comments. */
  private takeComment(): boolean {
    const { axes, separator, geometry } = this.stretch.layout;
    const sign = this.commentSign();
    if (sign === 0) return false;
    const start = this.position;
    const after = this.bytes[start + sign];
    const hash = this.bytes[start + sign - 1] === HASH;
    const opensCell = axes.includes(0) || geometry === 0 ? hash && isCapital(after) : !hash || after > SPACE;
    if (separator !== BLANKS && opensCell) {
      this.split();
      const fits = (column: number): boolean =>
        isNumber(this.text(column)) || /^#[A-Z]/.test(this.text(column));
      this.position = start;
      if (geometry < 0 ? axes.every(fits) : geometry > 0 && this.count > geometry) return false;
    }
    this.skipLine();
    return true;
  }

  /** Reads one line, or one row of several, and says whether it is data. */
  take(): boolean {
    if ((++this.lineCount & 0x3fff) === 0) checkpoint();
    if (this.takeComment()) return false;
    this.split();
    if (this.count === 0 || this.isDecoration()) return false;
    if (this.count > 1 || this.stretch.layout.promised === null || !/^\d+$/.test(this.text(0))) return true;
    this.promised += Number(this.text(0));
    return false;
  }

  next(): boolean {
    while (this.position < this.stretch.end) if (this.take()) return true;
    return false;
  }

  /** Cells that have shifted would be misread, so no option excuses them. */
  checkWidth(): void {
    const { width, ragged, names, separator, axes } = this.stretch.layout;
    const shifted =
      separator === BLANKS && this.count < width && axes.some((column) => column >= axes.length);
    if (!shifted && (ragged || this.count <= width)) return;
    const advice = names
      ? 'Put quotes round a cell that holds the separator'
      : 'Correct it, or set dimension';
    const others = names ? 'the header has' : 'the others have';
    throw lineProblem(
      this.source,
      this.rowStart,
      `the row has ${this.count} cells, and ${others} ${width}. ${advice}.`,
    );
  }
}

/** Reads the row just split, whatever is in it. Says whether it has all its coordinates. */
function readCarefully(
  rows: DataRows,
  layout: Layout,
  skip: boolean,
  out: Float64Array,
  length: number,
): boolean {
  const { axes, names, mark } = layout;
  rows.checkWidth();
  for (let axis = 0; axis < axes.length; axis++) {
    const column = axes[axis];
    const end =
      column < rows.count
        ? parseNumber(rows.source.bytes, rows.starts[column], out, length + axis, mark)
        : -1;
    if (end === rows.ends[column] && rows.bytes[end - 1] !== mark && Number.isFinite(out[length + axis]))
      continue;
    const text = rows.text(column);
    const value = cellNumber(text, layout);
    out[length + axis] = value;
    if (Number.isFinite(value)) continue;
    const misspelt = Number.isNaN(value) && isNumber(text);
    if (skip && !misspelt) return false;
    const fault = misspelt
      ? `holds ${quote(text)}, and other rows have a decimal ${mark === POINT ? 'point' : 'comma'}. Write all numbers alike.`
      : `${text ? `holds ${quote(text)}, which is not a finite number` : 'is empty'}. Correct it, or set invalid=skip.`;
    throw lineProblem(rows.source, rows.rowStart, `column ${columnLabel(names, column)} ${fault}`);
  }
  return true;
}

/** Passes a cell that holds no coordinate. Gives -1 if it has quotes within quotes, or might open a comment. */
function skipCell(bytes: Uint8Array, start: number, separator: number): number {
  let at = start;
  const first = at < bytes.length ? bytes[at] : LF;
  if (first === QUOTE) {
    for (at++; at < bytes.length; at++) if (bytes[at] === QUOTE) return at + 1;
    return -1;
  }
  if (first === HASH || first === SLASH || first === PERCENT || (first === TAB && separator !== TAB))
    return -1;
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    if (
      byte === separator ||
      (byte <= CR && (byte === LF || byte === CR || (byte === TAB && separator === BLANKS)))
    )
      break;
  }
  return at;
}

/**
 * The fast path: reads a row of the full width whose coordinates are plain numbers, and returns where the next starts.
 * Any other row gives -1. `axisOf` has each column's axis, or -1.
 */
function readPlainRow(
  bytes: Uint8Array,
  start: number,
  separator: number,
  mark: number,
  axisOf: Int32Array,
  out: Float64Array,
  length: number,
): number {
  const end = bytes.length;
  const padding = separator === BLANKS ? TAB : SPACE;
  let at = start;
  for (let column = 0; column < axisOf.length; column++) {
    if (column > 0) {
      if (at >= end || (bytes[at] !== separator && (separator !== BLANKS || bytes[at] !== TAB))) return -1;
      at++;
    }
    while (at < end && (bytes[at] === SPACE || bytes[at] === padding)) at++;
    const axis = axisOf[column];
    if (axis < 0) {
      const from = at;
      at = skipCell(bytes, at, separator);
      if (at < 0 || (at === from && separator === BLANKS)) return -1;
      continue;
    }
    const quoted = at < end && bytes[at] === QUOTE;
    // A comma that parts cells is a decimal mark only inside quotes.
    at = parseNumber(bytes, quoted ? at + 1 : at, out, length + axis, mark);
    if (at < 0 || !Number.isFinite(out[length + axis]) || (mark === separator && !quoted)) return -1;
    if (mark !== POINT && bytes[at - 1] === mark) return -1;
    if (quoted && bytes[at++] !== QUOTE) return -1;
    if (separator !== BLANKS) while (at < end && bytes[at] === SPACE) at++;
  }
  while (at < end && (bytes[at] === separator || bytes[at] === padding)) at++;
  if (at >= end) return end;
  if (bytes[at] === LF) return at + 1;
  if (bytes[at] !== CR) return -1;
  return at + 1 < end && bytes[at + 1] === LF ? at + 2 : at + 1;
}

export function readStretch(stretch: Stretch, skip: boolean): StretchRows {
  const { source, layout, end } = stretch;
  const { axes, separator, mark, width } = layout;
  const dimension = axes.length;
  const bytes = source.bytes.subarray(0, source.end);
  const axisOf = new Int32Array(width).fill(-1);
  for (const [axis, column] of axes.entries()) axisOf[column] = axis;

  const rows = new DataRows(stretch);
  const first = rows.position;
  // Room for cells of eight bytes each; shorter ones make it grow.
  let out = sharedFloats((Math.floor((end - stretch.start) / (8 * width)) + 1) * dimension);
  let length = 0;
  let skipped = 0;
  let at = first;
  for (let row = 1; at < end; row++) {
    if ((row & 0xffff) === 0) checkpoint();
    if (length + dimension > out.length) {
      const larger = sharedFloats(2 * out.length);
      larger.set(out);
      out = larger;
    }
    const next = readPlainRow(bytes, at, separator, mark, axisOf, out, length);
    if (next >= 0) {
      at = next;
      length += dimension;
      continue;
    }
    rows.position = at;
    if (rows.take()) {
      if (!readCarefully(rows, layout, skip, out, length)) {
        out.fill(NaN, length, length + dimension);
        skipped++;
      }
      length += dimension;
    }
    at = rows.position;
  }
  return { coordinates: out.subarray(0, length), skipped, promised: rows.promised, first, next: at };
}
