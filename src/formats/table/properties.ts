/** A table's other columns, as JSON properties that say what was typed. */
import { IntList } from '../../base/growable.js';
import { MAX_BYTES } from '../../base/limits.js';
import { ByteWriter, textBytes } from '../byte-writer.js';
import { COMMA, QUOTE } from '../json/reader.js';
import { parseNumber } from '../parse-number.js';
import { checkRecordBytes, type Records } from '../records.js';
import { BACKSLASH, POINT, SPACE } from '../text/ascii.js';
import type { Cells } from './cells.js';
import type { Layout } from './layout.js';
import { DataRows, type Stretch } from './rows.js';

/** What a column holds. Of two stretches, the greater kind stands. */
const ColumnKind = { empty: 0, numbers: 1, text: 2 } as const;

/** A longer whole number is a code, which a float64 might not keep. */
const MAX_INTEGER_DIGITS = 15;
/** How many times its own size a stretch's properties may take. */
const MAX_GROWTH = 64;

const digits = new Uint8Array(40);
const value = new Float64Array(1);

export function otherColumns({ width, axes, geometry }: Layout): number[] {
  return [...Array(width).keys()].filter((column) => column !== geometry && !axes.includes(column));
}

/** Puts a cell in `digits` as a JSON number and gives its length; or 0 if that would not say the same, as for `007`. */
function asJsonNumber({ bytes, starts, ends }: Cells, column: number, mark: number): number {
  const length = ends[column] - starts[column];
  if (length >= digits.length) return 0;
  let whole = true;
  for (let i = 0; i < length; i++) {
    const byte = bytes[starts[column] + i];
    if (byte === POINT && mark === COMMA) return 0;
    digits[i] = byte === mark ? POINT : byte;
    whole &&= byte !== mark;
  }
  digits[length] = SPACE;
  if (parseNumber(digits, 0, value, 0) !== length || !Number.isFinite(value[0])) return 0;
  return whole && length > MAX_INTEGER_DIGITS ? 0 : length;
}

function isEmpty({ count, starts, ends }: Cells, column: number): boolean {
  return column >= count || starts[column] === ends[column];
}

/** The `ColumnKind` of each of the other columns. */
export function columnKinds(stretch: Stretch): number[] {
  const columns = otherColumns(stretch.layout);
  const kinds: number[] = columns.map(() => ColumnKind.empty);
  for (const rows = new DataRows(stretch); kinds.some((kind) => kind !== ColumnKind.text) && rows.next(); ) {
    for (let i = 0; i < columns.length; i++) {
      if (kinds[i] === ColumnKind.text || isEmpty(rows, columns[i])) continue;
      kinds[i] =
        asJsonNumber(rows, columns[i], stretch.layout.mark) > 0 ? ColumnKind.numbers : ColumnKind.text;
    }
  }
  return kinds;
}

/** A column with no name is `column_3`, and a name that repeats gains `_1`. */
function propertyNames(names: readonly string[] | null, columns: readonly number[]): string[] {
  const taken = new Set(columns.map((column) => names?.[column]));
  const uses = new Map<string, number>();
  return columns.map((column) => {
    const own = names?.[column];
    const stem = own || `column_${column}`;
    let name = stem;
    let suffix = uses.get(stem) ?? 0;
    if (suffix > 0 || !own) while (taken.has(name)) name = `${stem}_${suffix > 0 ? suffix++ : ++suffix}`;
    uses.set(stem, Math.max(suffix, 1));
    taken.add(name);
    return name;
  });
}

function writeString(out: ByteWriter, cells: Cells, column: number): void {
  const { bytes } = cells;
  const start = cells.starts[column];
  const end = cells.ends[column];
  let at = start;
  while (at < end && bytes[at] >= SPACE && bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) at++;
  if (at === end) out.byte(QUOTE).bytes(bytes, start, end).byte(QUOTE);
  else {
    checkRecordBytes(end - start, 2 ** 26);
    out.text(JSON.stringify(cells.text(column, end - start)));
  }
}

/** A column is of numbers only if every cell in it is one, so that a property has one type in all features. */
export function writeProperties(stretch: Stretch, kinds: readonly number[]): Records {
  const { layout } = stretch;
  const columns = otherColumns(layout);
  const keys = propertyNames(layout.names, columns).map((name) => textBytes(`${JSON.stringify(name)}:`));
  const limit = Math.min(MAX_BYTES, 2 ** 24 + MAX_GROWTH * (stretch.end - stretch.start));
  const out = new ByteWriter();
  const ends = new IntList();
  for (const rows = new DataRows(stretch); rows.next(); ) {
    out.ascii('{');
    for (let i = 0, written = 0; i < columns.length; i++) {
      const column = columns[i];
      if (kinds[i] === ColumnKind.empty && !layout.names?.[column]) continue;
      out.separator(written++).bytes(keys[i]);
      if (isEmpty(rows, column)) out.ascii(kinds[i] === ColumnKind.numbers ? 'null' : '""');
      else if (kinds[i] === ColumnKind.text) writeString(out, rows, column);
      else out.bytes(digits, 0, asJsonNumber(rows, column, layout.mark));
    }
    checkRecordBytes(out.ascii('}').length, limit);
    ends.push(out.length);
  }
  return { chunks: out.finish(), ends: ends.share() };
}
