import { asBuffer } from '../../base/memory.js';
import { lineProblem } from '../faults.js';
import { QUOTE } from '../json/reader.js';
import type { Source } from '../source.js';
import { CR, HASH, isDigit, LF, MINUS, PERCENT, SLASH, SPACE, TAB } from '../text/ascii.js';
import { Scanner } from '../text/scanner.js';

/** As a separator: any run of spaces and tabs. */
export const BLANKS = SPACE;

/** A spreadsheet has no more. */
const MAX_COLUMNS = 2 ** 14;
/** Names and numbers are short. Of a longer cell, the start is enough to tell what it is. */
const MAX_TEXT_BYTES = 2048;

/** Rules under a header, the row counts of SQL clients, and the fences of Markdown. */
const DECORATION =
  /^((?=.*(---|===))[-=+|:\s]+|\(\d+ \p{L}+( affected)?\)|\d+ rows? (in set \(.*\)|selected\.)|```\w*)$/u;
const DECORATION_STARTS = [...Buffer.from('-=+|:(`')];

/** Splits the rows of a table into cells, quoted as in RFC 4180 and trimmed. It reads whatever line it is put on. */
export class Cells {
  readonly bytes: Buffer;
  /** Where the next row starts. */
  position: number;
  rowStart = 0;
  /** How many cells the row has, not counting empty ones at its end. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** Whether each cell was in quotes, so that its own are doubled. */
  readonly quoted: boolean[] = [];
  private readonly lines: Scanner;

  constructor(
    readonly source: Source,
    readonly separator: number,
    start = source.start,
  ) {
    this.bytes = asBuffer(source.bytes.subarray(0, source.end));
    this.lines = new Scanner(source);
    this.position = start;
  }

  get atEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  private skipBlanks(start: number): number {
    const { bytes } = this;
    let at = start;
    while (at < bytes.length && (bytes[at] === SPACE || (bytes[at] === TAB && this.separator !== TAB))) at++;
    return at;
  }

  private endsCell(at: number): boolean {
    if (at >= this.bytes.length) return true;
    const byte = this.bytes[at];
    return (
      byte === this.separator || byte === LF || byte === CR || (byte === TAB && this.separator === BLANKS)
    );
  }

  /** Moves to the start of the line after the one that holds `position`. */
  skipLine(position = this.position): void {
    this.lines.position = position;
    this.lines.nextLine();
    this.position = this.lines.position;
  }

  /** The length of the blanks and the sign, `#`, `//` or `% `, that open the next line as a comment; else 0. */
  commentSign(): number {
    const { bytes } = this;
    const at = this.skipBlanks(this.position);
    if (bytes[at] === HASH || (bytes[at] === PERCENT && bytes[at + 1] <= SPACE))
      return at + 1 - this.position;
    return bytes[at] === SLASH && bytes[at + 1] === SLASH ? at + 2 - this.position : 0;
  }

  /** Whether a line opens as `12 rows` does. */
  private countsRows(start: number): boolean {
    const { bytes } = this;
    let at = start;
    while (isDigit(bytes[at])) at++;
    return bytes[at] === SPACE && bytes[at + 1] === 'r'.charCodeAt(0);
  }

  /** Whether the row just split only dresses the table. */
  isDecoration(): boolean {
    const { bytes } = this;
    const start = this.skipBlanks(this.rowStart);
    const negative = bytes[start] === MINUS && isDigit(bytes[start + 1]);
    if (negative || !(DECORATION_STARTS.includes(bytes[start]) || this.countsRows(start))) return false;
    return DECORATION.test(bytes.toString('utf8', start, Math.min(this.position, start + 2 ** 14)).trim());
  }

  /** The closing quote of the cell that opens at `start`, or -1 if the quotes are only part of its text. */
  private closingQuote(start: number): number {
    const { bytes } = this;
    let at = start + 1;
    for (; at < bytes.length; at++) if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) break;
    if (at >= bytes.length && (at === start + 1 || bytes[at - 1] !== QUOTE)) {
      throw lineProblem(
        this.source,
        start,
        'a quoted cell never ends. Close it, and double any quote inside it.',
      );
    }
    return this.endsCell(at) || this.endsCell(this.skipBlanks(at)) ? at - 1 : -1;
  }

  /** Splits the row at `position`, and moves past it. */
  split(): void {
    const { bytes, separator, starts, ends } = this;
    this.rowStart = this.position;
    this.count = 0;
    let at = this.position;
    for (let cell = 0; ; cell++) {
      at = this.skipBlanks(at);
      if (separator === BLANKS && bytes[at] === HASH && cell > 0 && !(bytes[at + 1] > SPACE)) break;
      if (cell >= MAX_COLUMNS) throw lineProblem(this.source, at, `the row has over ${MAX_COLUMNS} cells.`);
      const close = bytes[at] === QUOTE ? this.closingQuote(at) : -1;
      starts[cell] = close < 0 ? at : at + 1;
      if (close >= 0) at = close + 1;
      while (!this.endsCell(at)) at++;
      let end = close < 0 ? at : close;
      if (close < 0) while (end > starts[cell] && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
      ends[cell] = end;
      this.quoted[cell] = close >= 0;
      if (end > starts[cell]) this.count = cell + 1;
      if (at >= bytes.length || bytes[at] === LF || bytes[at] === CR) break;
      at++;
    }
    this.skipLine(at);
  }

  /** A cell's text, cut short if it is long; empty beyond the row's end. */
  text(cell: number, limit = MAX_TEXT_BYTES): string {
    if (cell >= this.count) return '';
    const start = this.starts[cell];
    const text = this.bytes.toString('utf8', start, Math.min(this.ends[cell], start + limit));
    return this.quoted[cell] ? text.replaceAll('""', '"') : text;
  }
}
