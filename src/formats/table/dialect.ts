/** Finds what parts a table's cells, by trying each separator on its first rows. */
import { checkpoint } from '../../base/cancellation.js';
import { asBuffer } from '../../base/memory.js';
import { Problem } from '../../base/problem.js';
import { CLOSE_OBJECT, COMMA } from '../json/reader.js';
import type { ReadOptions, Source } from '../source.js';
import { BAR, CLOSE_PAREN, OPEN_PAREN, SEMICOLON, SPACE, TAB } from '../text/ascii.js';
import { startsWkb } from '../wkt/binary.js';
import { startsGeoJson } from '../wkt/cell.js';
import { startsWkt } from '../wkt/read.js';
import { BLANKS, Cells } from './cells.js';
import { namesCoordinates, SAMPLE_ROWS } from './columns.js';
import { isNumber } from './numbers.js';

const SAMPLE_BYTES = 2 ** 18;

export type CellKind = 'empty' | 'number' | 'geometry' | 'text';

export interface SampleRow {
  start: number;
  /** Where the row after it starts. */
  next: number;
  cells: string[];
  kinds: CellKind[];
  /** Whether it opens with a comment sign, which `cells` then leaves out. NumPy and CloudCompare write headers so. */
  comment: boolean;
}

export interface Dialect {
  separator: number;
  rows: SampleRow[];
}

/** One whole geometry: not a label such as `Point (3)`, nor several cells that a wrong separator left together. */
function isWkt({ bytes, starts, ends }: Cells, cell: number, text: string): boolean {
  if (!startsWkt(text)) return false;
  if (/^[^(,]*EMPTY$/i.test(text)) return true;
  if (!/[\d.]\s+[-+.\d]|EMPTY|\bNAN\b/i.test(text)) return false;
  // A cell that never closes is left to the reader, which names the fault.
  for (let at = starts[cell], depth = 0; at < ends[cell] - 1; at++) {
    if (bytes[at] === OPEN_PAREN) depth++;
    else if (bytes[at] === CLOSE_PAREN && --depth === 0) return false;
  }
  return bytes[ends[cell] - 1] === CLOSE_PAREN;
}

function kindOf(cells: Cells, cell: number, text: string): CellKind {
  if (text === '') return 'empty';
  if (startsWkb(text) && text.length >= 18 && !/^\d{18,41}$/.test(text)) return 'geometry';
  if (isNumber(text)) return 'number';
  if (startsGeoJson(text) && cells.bytes[cells.ends[cell] - 1] === CLOSE_OBJECT) return 'geometry';
  return isWkt(cells, cell, text) ? 'geometry' : 'text';
}

function textsOf(cells: Cells, comment: boolean): string[] {
  const texts = Array.from({ length: cells.count }, (_, cell) => cells.text(cell).trim());
  // A header in a comment need not use the rows' separator.
  if (comment && texts.length === 1) return texts[0].split(/[\s,;]+/);
  // `X (m) Y (m)` is two names.
  const isUnit = (text: string): boolean => cells.separator === BLANKS && /^[([]\D+[)\]]$/.test(text);
  return texts.some(isUnit) && namesCoordinates(texts, {}) ? texts.filter((text) => !isUnit(text)) : texts;
}

function sampleRows(source: Source, separator: number, from: number): SampleRow[] {
  const cells = new Cells(source, separator, from);
  const rows: SampleRow[] = [];
  for (let lines = 1, size = 0; !cells.atEnd && rows.length < SAMPLE_ROWS && size < SAMPLE_BYTES; lines++) {
    if ((lines & 0xfff) === 0) checkpoint();
    const start = cells.position;
    const sign = cells.commentSign();
    // Of a long run of comments, the first few and the last are enough.
    if (sign > 0 && rows.length > SAMPLE_ROWS / 2) {
      cells.skipLine();
      if (cells.commentSign() > 0) continue;
    }
    cells.position = start + sign;
    try {
      cells.split();
    } catch (error) {
      // Either this is not the separator, or the reading of the rows will meet the fault again and report it.
      if (!(error instanceof Problem)) throw error;
      if (sign === 0) break;
      cells.skipLine(start);
      continue;
    }
    if (cells.count === 0 || cells.isDecoration()) continue;
    const texts = textsOf(cells, sign > 0);
    const kinds = texts.map((text, cell) => kindOf(cells, cell, text));
    rows.push({ start, next: cells.position, cells: texts, kinds, comment: sign > 0 });
    if (sign === 0) size += Math.min(cells.position - start, SAMPLE_BYTES / 8);
  }
  return rows;
}

/** Whether the row could give a point. */
export function isUsable({ kinds, comment }: SampleRow): boolean {
  return !comment && (kinds.includes('geometry') || kinds.indexOf('number') < kinds.lastIndexOf('number'));
}

const GLUED = /^([([{]+[-+]?[\d.]+$|[-+]?[\d.]+([,;]|[)\]}]+[,;]?$))/;

/** A cell in which a number is stuck to a bracket or to another separator. */
export function gluedCell({ cells, kinds }: SampleRow): string | undefined {
  return cells.find((cell, column) => kinds[column] === 'text' && GLUED.test(cell));
}

/** Excel's first line `sep=;`. */
function declaredDialect(source: Source): Dialect | null {
  const line = /^"?sep=([^"\r\n])"?[\r\n]/i.exec(
    asBuffer(source.bytes).toString('latin1', source.start, source.start + 8),
  );
  if (!line) return null;
  const separator = line[1].charCodeAt(0);
  return { separator, rows: sampleRows(source, separator, source.start + line[0].length) };
}

/** Null if no separator makes a table of the text. */
export function findDialect(source: Source, options: ReadOptions = {}): Dialect | null {
  const declared = declaredDialect(source);
  if (declared) return declared;
  const trial = (separator: number): Dialect => ({
    separator,
    rows: sampleRows(source, separator, source.start),
  });
  if (source.format === 'tsv') return trial(TAB);

  const blanks = trial(BLANKS);
  const seen = asBuffer(source.bytes).subarray(source.start, blanks.rows.at(-1)?.next ?? source.end);
  // From the rarest in other text to the commonest. A bar also serves for a table of one column.
  const marked = [TAB, SEMICOLON, BAR, COMMA]
    .filter((byte) => byte === BAR || seen.includes(byte))
    .map(trial);
  const dialects = seen.includes(SPACE) || seen.includes(TAB) ? [...marked, blanks] : marked;
  const usable = ({ rows }: Dialect): number => rows.filter(isUsable).length;
  const most = Math.max(...dialects.map(usable));
  const likely = dialects.filter((dialect) => 2 * usable(dialect) > most);

  const isNamed = ({ rows }: Dialect): boolean => rows.some(({ cells }) => namesCoordinates(cells, options));
  // Blanks win where they part nothing but numbers: `1,5 2,5` is not three cells, nor `1 2\t3\t4`.
  const allNumbers = blanks.rows.filter(
    (row) => isUsable(row) && row.kinds.every((kind) => kind === 'number'),
  );
  const tabbed = likely.find(({ separator }) => separator === TAB);
  const holdsSpaces = tabbed?.rows.some(
    (row) => isUsable(row) && row.cells.some((cell) => cell.includes(' ')),
  );
  const padded = tabbed?.rows.filter(isUsable).every(({ kinds }) => kinds.includes('empty'));
  const blanksWin = 2 * allNumbers.length > most && (!tabbed || holdsSpaces || padded);
  // In `1.5,2.5,a|7|8` the bars part numbers too, but only by leaving others stuck together.
  const isClean = ({ rows }: Dialect): boolean => !rows.some((row) => isUsable(row) && gluedCell(row));
  const isEven = ({ rows }: Dialect): boolean =>
    rows.every(({ cells }) => cells.length === rows[0].cells.length);
  const fullest = marked.filter((dialect) => usable(dialect) === most);
  const best = fullest.find(isClean) ?? fullest.find(isEven);
  const first = likely.length > 0 && !isClean(likely[0]) ? (best ?? likely[0]) : likely[0];
  return likely.find(isNamed) ?? (blanksWin ? blanks : first) ?? dialects.find(isNamed) ?? null;
}
