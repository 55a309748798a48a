/** Points as a JSON array of arrays. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';
import { asBuffer, sharedFloats } from '../../base/memory.js';
import { MAX_DIMENSION, MIN_DIMENSION } from '../../geometry/points.js';
import { parseNumber } from '../parse-number.js';
import { skippedWarning } from '../skipped.js';
import type { PointSet, ReadOptions, Source } from '../source.js';
import { readPosition } from './position.js';
import { CLOSE_ARRAY, COMMA, JsonReader, OPEN_ARRAY, skipSpace } from './reader.js';

/** Rows that may be skipped cannot set the dimension alone, so it is the commonest width among this many. */
const WIDTH_SAMPLE = 100;

/** Whether the rows come one after another, as in JSON Lines, with no array round them. */
function isRowSequence(source: Source): boolean {
  const reader = new JsonReader(source);
  if (reader.peek() !== OPEN_ARRAY || !reader.enterArray() || !reader.number(new Float64Array(1), 0))
    return false;
  while (reader.nextElement()) reader.skipValue(true);
  return reader.peek() === OPEN_ARRAY;
}

/** How many coordinates the rows have, going by the first. An empty array counts as 2-D. */
export function rowWidth(source: Source, { invalid }: ReadOptions): number {
  const reader = new JsonReader(source);
  const widths: number[] = [];
  const sample = invalid === 'skip' ? WIDTH_SAMPLE : 1;
  const sequence = isRowSequence(source);
  const next = (): boolean => (sequence ? reader.peek() === OPEN_ARRAY : reader.nextElement());
  for (let more = sequence || reader.enterArray(); more; more = widths.length < sample && next()) {
    const width = readPosition(reader, new FloatList(), 0, true);
    if (width > 0) widths.push(width);
    else if (sample === 1) break;
  }
  const votes = (width: number): number => widths.filter((other) => other === width).length;
  return widths.sort((a, b) => votes(b) - votes(a) || b - a)[0] ?? MIN_DIMENSION;
}

/** Reads any array of rows, and names the first fault. */
export function readRows(source: Source, options: ReadOptions): PointSet {
  const reader = new JsonReader(source);
  const dimension = options.dimension ?? rowWidth(source, options);
  if (dimension < MIN_DIMENSION || dimension > MAX_DIMENSION) {
    const hint = dimension > MAX_DIMENSION ? ' Set dimension to keep only the first few.' : '';
    throw reader.invalid(
      `Points need ${MIN_DIMENSION} to ${MAX_DIMENSION} coordinates, and these have ${dimension}.${hint}`,
      '/0',
    );
  }
  const coordinates = new FloatList();
  let skipped = 0;
  const readRow = (): void => {
    const width = readPosition(reader, coordinates, dimension, options.invalid === 'skip');
    if (width < 0) skipped++;
    if (width > dimension && options.dimension === undefined) {
      throw reader.invalid(
        `This point has ${width} coordinates, and those before it have ${dimension}. Correct it, or set dimension=${dimension}.`,
      );
    }
  };
  if (isRowSequence(source)) reader.eachDocument(readRow);
  else for (let more = reader.enterArray(); more; more = reader.nextElement()) readRow();
  reader.expectEnd();
  const warnings = skippedWarning(skipped);
  return {
    coordinates: coordinates.share(),
    dimension,
    skipped,
    geographic: false,
    attributes: null,
    warnings,
  };
}

/** A stretch of an array of rows, cut anywhere. It owns the rows that open within it. */
export interface RowStretch {
  source: Source;
  start: number;
  end: number;
  width: number;
  dimension: number;
}

/** Whether a source opens as an array of arrays does, or as an empty array. */
export function holdsNumberRows({ bytes, start, format }: Source): boolean {
  const first = skipSpace(bytes, start);
  const second = bytes[skipSpace(bytes, first + 1)];
  return (
    format === 'json' && bytes[first] === OPEN_ARRAY && (second === OPEN_ARRAY || second === CLOSE_ARRAY)
  );
}

/**
 * The fast path: reads a stretch whose rows are all `width` finite numbers, or returns null.
 * Each row is checked up to the opening of the next or the end of the array, so if no stretch
 * returns null the whole array is sound.
 */
export function readPlainRows({ source, start, end, width, dimension }: RowStretch): Float64Array | null {
  const { bytes } = source;
  let at = start === source.start ? skipSpace(bytes, start + 1) : asBuffer(bytes).indexOf(OPEN_ARRAY, start);
  if (start === source.start && bytes[at] !== OPEN_ARRAY) return null;
  // Room for numbers of eight bytes each; shorter ones make it grow.
  let out = sharedFloats(((end - start) >> 3) + width);
  let length = 0;
  for (let row = 1; at >= 0 && at < end; row++) {
    if ((row & 0xffff) === 0) checkpoint();
    if (length + width > out.length) {
      const larger = sharedFloats(2 * out.length + width);
      larger.set(out);
      out = larger;
    }
    for (let axis = 0; axis < width; axis++) {
      at = parseNumber(bytes, skipSpace(bytes, at + 1), out, length + axis);
      if (at < 0 || !Number.isFinite(out[length + axis])) return null;
      at = skipSpace(bytes, at);
      if (bytes[at] !== (axis + 1 < width ? COMMA : CLOSE_ARRAY)) return null;
    }
    length += dimension;
    at = skipSpace(bytes, at + 1);
    if (bytes[at] === CLOSE_ARRAY)
      return skipSpace(bytes, at + 1) >= source.end && at < source.end ? out.subarray(0, length) : null;
    if (bytes[at] !== COMMA) return null;
    at = skipSpace(bytes, at + 1);
    if (bytes[at] !== OPEN_ARRAY) return null;
  }
  return out.subarray(0, length);
}
