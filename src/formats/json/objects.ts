/** Points as JSON objects such as `{"x": 1, "y": 2}`: in an array, or one a line. Their other members are properties. */
import { FloatList, IntList } from '../../base/growable.js';
import { asBuffer } from '../../base/memory.js';
import { quote } from '../../base/problem.js';
import { ByteWriter } from '../byte-writer.js';
import { joinRecords } from '../records.js';
import { pushAbsent, skippedWarning } from '../skipped.js';
import type { PointSet, ReadOptions, Source } from '../source.js';
import { type Columns, chooseColumns, SAMPLE_ROWS } from '../table/columns.js';
import { cellNumber } from '../table/numbers.js';
import { LF, POINT } from '../text/ascii.js';
import { CLOSE_OBJECT, isSpace, JsonReader, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './reader.js';

const MAX_KEYS = 4096;
const FIRST_LINE_BYTES = 2 ** 20;
const NOTATION = { mark: POINT, grouped: false };

const value = new Float64Array(1);

/** Whether one object ends the first line and another opens the next, which cannot happen within one JSON value. */
export function isJsonLines({ bytes, start, end }: Source): boolean {
  const head = asBuffer(bytes.subarray(start, Math.min(end, start + FIRST_LINE_BYTES)));
  let before = head.indexOf(LF);
  let after = before;
  if (before < 0) return false;
  while (isSpace(head[before])) before--;
  while (isSpace(head[after])) after++;
  return head[before] === CLOSE_OBJECT && head[after] === OPEN_OBJECT;
}

export function holdsObjectRows(source: Source): boolean {
  const reader = new JsonReader(source);
  if (reader.peek() !== OPEN_ARRAY) return reader.peek() === OPEN_OBJECT && isJsonLines(source);
  let more = reader.enterArray();
  for (let row = 0; more && row < SAMPLE_ROWS && reader.literal('null'); row++) more = reader.nextElement();
  return more && reader.peek() === OPEN_OBJECT;
}

/** Takes any value: a number, or a string of one, as APIs often send. All else is NaN. */
function takeNumber(reader: JsonReader): number {
  if (reader.number(value, 0)) return value[0];
  if (reader.peek() === QUOTE) return cellNumber(reader.string().slice(0, 2048), NOTATION);
  reader.skipValue(true);
  return NaN;
}

/** The keys of the first rows. */
function sampleKeys(source: Source): Columns & { names: string[] } {
  const reader = new JsonReader(source);
  const numeric = new Map<string, boolean>();
  const inArray = reader.peek() === OPEN_ARRAY && reader.enterArray();
  for (let row = 0; row < SAMPLE_ROWS; row++) {
    if (reader.peek() === OPEN_OBJECT) {
      for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) {
        const isNumber = !Number.isNaN(takeNumber(reader));
        if (numeric.size < MAX_KEYS) numeric.set(key, isNumber || (numeric.get(key) ?? false));
      }
    } else if (!reader.literal('null')) break;
    if (inArray && !reader.nextElement()) break;
  }
  return { names: [...numeric.keys()], numeric: [...numeric.values()] };
}

class ObjectRows {
  readonly coordinates = new FloatList();
  readonly properties = new ByteWriter();
  readonly ends = new IntList();
  skipped = 0;
  private readonly point: Float64Array;

  constructor(
    private readonly reader: JsonReader,
    private readonly keys: readonly string[],
    private readonly options: ReadOptions,
  ) {
    this.point = new Float64Array(keys.length);
  }

  private coordinate(axis: number): void {
    const { reader, point } = this;
    if (point[axis] !== Infinity)
      throw reader.invalid(`This point has ${quote(this.keys[axis])} twice. Send it once.`);
    reader.peek();
    const start = reader.position;
    const number = takeNumber(reader);
    point[axis] = Number.isFinite(number) ? number : NaN;
    if (Number.isFinite(number) || this.options.invalid === 'skip') return;
    const found = reader.bytes.toString('utf8', start, Math.min(reader.position, start + 40));
    throw reader.invalid(
      `A coordinate must be a finite number, and this is ${found}. Correct it, or set invalid=skip.`,
    );
  }

  read(): void {
    const { reader, keys, point, properties, options } = this;
    const keep = options.attributes !== false;
    // Infinity marks a coordinate not yet seen.
    point.fill(Infinity);
    if (keep) properties.ascii('{');
    if (!reader.literal('null')) {
      let written = 0;
      // A member starts just after the brace or comma that follows `start`.
      for (let start = reader.position, key = reader.enterObject(); key !== null; key = reader.nextKey()) {
        const axis = keys.indexOf(key);
        if (axis >= 0) this.coordinate(axis);
        else reader.skipValue(true);
        if (axis < 0 && keep) properties.separator(written++).bytes(reader.bytes, start + 1, reader.position);
        reader.peek();
        start = reader.position;
      }
    }
    if (keep) this.ends.push(properties.ascii('}').length);
    const missing = point.findIndex((coordinate) => !Number.isFinite(coordinate));
    if (missing < 0) for (const coordinate of point) this.coordinates.push(coordinate);
    else if (options.invalid === 'skip') {
      pushAbsent(this.coordinates, keys.length);
      this.skipped++;
    } else
      throw reader.invalid(`This point has no ${quote(keys[missing])}. Correct it, or set invalid=skip.`);
  }
}

export function readObjectRows(source: Source, options: ReadOptions): PointSet {
  const columns = sampleKeys(source);
  // Members have no order, so where their names do not give one, the alphabet does.
  const order = [...columns.names.keys()];
  if (!options.columns)
    order.sort((a, b) => columns.names[a].localeCompare(columns.names[b], 'en', { numeric: true }));
  const names = order.map((i) => columns.names[i]);
  const { axes, geographic, warnings } = chooseColumns(
    source,
    { names, numeric: order.map((i) => columns.numeric[i]) },
    options,
  );
  const reader = new JsonReader(source);
  const rows = new ObjectRows(
    reader,
    axes.map((column) => names[column]),
    options,
  );
  if (reader.peek() === OPEN_ARRAY) {
    for (let more = reader.enterArray(); more; more = reader.nextElement()) rows.read();
    reader.expectEnd();
  } else reader.eachDocument(() => rows.read());
  const records = { chunks: rows.properties.finish(), ends: rows.ends.view() };
  return {
    coordinates: rows.coordinates.share(),
    dimension: axes.length,
    skipped: rows.skipped,
    geographic,
    attributes: options.attributes === false ? null : joinRecords([records]),
    warnings: [...warnings, ...skippedWarning(rows.skipped)],
  };
}
