/** NumPy's .npy, versions 1 to 3: an array of shape (points, coordinates), or of records with named fields. */
import { asBuffer } from '../../base/memory.js';
import { quote } from '../../base/problem.js';
import { MAX_DIMENSION, MIN_DIMENSION } from '../../geometry/points.js';
import { type Field, isNumberType, readFields, sizeOf, viewOf } from '../binary/fields.js';
import { fileProblem, requireBytes } from '../faults.js';
import type { PointSet, ReadOptions, Source } from '../source.js';
import { chooseColumns } from '../table/columns.js';
import { settle } from './settle.js';

const MAX_HEADER_BYTES = 2 ** 16;
const MAX_COLUMNS = 2 ** 16;

interface Table {
  names: string[] | null;
  /** Null for a field that is not a number. */
  fields: (Field | null)[];
  /** The bytes in a row. */
  size: number;
}

/** The header is a Python literal. It is only ever matched, and the objects of a pickle are never read. */
function readHeader(source: Source): { text: string; start: number } {
  const bytes = asBuffer(source.bytes);
  requireBytes(source, 0, 12, 'the header of a .npy file');
  if (bytes.toString('latin1', 0, 6) !== '\x93NUMPY' || bytes[6] < 1 || bytes[6] > 3) {
    throw fileProblem(
      source,
      'The file does not start as .npy of version 1 to 3 does. Write it with numpy.save.',
    );
  }
  const view = viewOf(bytes);
  const [from, length] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  requireBytes(source, from, length, 'the header of this .npy file');
  const text = bytes.toString(
    bytes[6] === 3 ? 'utf8' : 'latin1',
    from,
    from + Math.min(length, MAX_HEADER_BYTES),
  );
  return { text: text.replaceAll('"', "'"), start: from + length };
}

function fieldOf(dtype: string, start: number, stride: number): Field | null {
  const type = dtype.slice(1);
  return isNumberType(type) && '<>|='.includes(dtype[0])
    ? { type, little: dtype[0] !== '>', start, stride }
    : null;
}

function recordTable(source: Source, list: string, start: number): Table {
  const pattern = /\('([^']*)', *'([<>|=]([a-zA-Z])(\d+))(?:\[\w+\])?'\),? */g;
  if (list.replace(pattern, '') !== '') {
    throw fileProblem(source, 'The records of this .npy file hold arrays or objects. Save plain numbers.');
  }
  const members = [...list.matchAll(pattern)];
  const offsets = [0];
  for (const [, , , kind, size] of members)
    offsets.push(offsets[offsets.length - 1] + Number(size) * (kind === 'U' ? 4 : 1));
  const size = offsets[members.length];
  return {
    names: members.map(([, name]) => name),
    fields: members.map((m, i) => fieldOf(m[2], start + offsets[i], size)),
    size,
  };
}

function plainTable(
  source: Source,
  dtype: string,
  [count, width]: number[],
  byColumn: boolean,
  start: number,
): Table {
  const first = fieldOf(dtype, start, 0);
  if (!first)
    throw fileProblem(source, `The array's dtype is ${quote(dtype)}. Save it as float64, or as integers.`);
  const size = sizeOf(first.type);
  const [step, stride] = byColumn ? [count * size, size] : [size, width * size];
  const fields = Array.from({ length: Math.min(width, MAX_COLUMNS) }, (_, i) => ({
    ...first,
    start: start + i * step,
    stride,
  }));
  return { names: null, fields, size: width * size };
}

export function readNpy(source: Source, options: ReadOptions): PointSet {
  const { text, start } = readHeader(source);
  const [, dtype, list] = /'descr': *(?:'([^']+)'|\[(.*)\])/.exec(text) ?? [];
  const order = /'fortran_order': *(True|False)/.exec(text)?.[1];
  const shape = /'shape': *\(([\d, L]*)\)/.exec(text)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!order || !(dtype || list))
    throw fileProblem(source, `The .npy header is broken: ${quote(text.trim())}.`);
  // An organised cloud (rows, columns, 3) and OpenCV's contour (n, 1, 2) are rows already, unless in Fortran's order.
  const leading = list ? shape : shape.slice(0, -1);
  const count = leading.reduce((product, length) => product * length, 1);
  const stored = shape[shape.length - 1];
  const width = options.columns?.length ?? options.dimension ?? stored;
  const isRows = leading.length === 1 || (leading.length > 1 && order === 'False');
  if (
    !isRows ||
    !Number.isSafeInteger(count) ||
    (!list && (stored < MIN_DIMENSION || width > MAX_DIMENSION))
  ) {
    throw fileProblem(
      source,
      `The array's shape is (${shape.join(', ')}). Save a row for each point, of ${MIN_DIMENSION} to ${MAX_DIMENSION} coordinates.`,
    );
  }
  const { names, fields, size } = list
    ? recordTable(source, list, start)
    : plainTable(source, dtype, [count, stored], order === 'True', start);
  requireBytes(source, start, count * size, `the ${count} rows of this array`);
  if (start + count * size < source.end) {
    throw fileProblem(
      source,
      `The .npy file goes on at byte ${start + count * size}, after its array. Send one array.`,
    );
  }
  const columns = { names, numeric: fields.map((field) => field !== null) };
  const dimension = options.dimension ?? (names || options.columns ? undefined : width);
  const { axes, geographic, warnings } = chooseColumns(source, columns, { ...options, dimension });
  if (!list && !options.columns && !options.dimension && (count === 2 || count === 3) && stored > 3) {
    const message = `Took the array as ${count} points of ${stored} coordinates. If each row is an axis, save its transpose.`;
    warnings.push({ code: 'columns-guessed', message });
  }
  const chosen = axes.flatMap((column) => fields[column] ?? []);
  if (chosen.length < axes.length)
    throw fileProblem(source, 'A coordinate of these records is not a number.');
  const coordinates = readFields(source, chosen, count, options.invalid === 'skip');
  const points = settle(source, { coordinates, dimension: axes.length }, {});
  return { ...points, geographic, warnings: [...warnings, ...points.warnings] };
}
