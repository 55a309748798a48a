/** The Point Cloud Library's PCD: ascii, binary and binary_compressed. NaN marks a point as absent. */
import { FloatList } from '../../base/growable.js';
import { quote } from '../../base/problem.js';
import { isNumberType, type NumberType, readFields, viewOf } from '../binary/fields.js';
import { fileProblem, inflationProblem, requireBytes } from '../faults.js';
import { END } from '../json/reader.js';
import type { PointSet, ReadOptions, Source } from '../source.js';
import { Scanner } from '../text/scanner.js';
import { inflateLzf } from './lzf.js';
import { settle } from './settle.js';

const KEYWORDS = [
  'VERSION',
  'FIELDS',
  'COLUMNS',
  'SIZE',
  'TYPE',
  'COUNT',
  'WIDTH',
  'HEIGHT',
  'VIEWPOINT',
  'POINTS',
  'DATA',
];

interface Header {
  encoding: string;
  count: number;
  /** The values and the bytes in a point. */
  values: number;
  size: number;
  /** Each coordinate's type, and the values and bytes that come before it. */
  axes: { type: NumberType; value: number; byte: number; size: number }[];
}

function readHeader(text: Scanner): Header {
  const lines = new Map<string, string[]>();
  while (!lines.has('DATA')) {
    if (lines.size > 0) text.nextLine();
    if (text.seek() === END) throw text.expected('"DATA" to end the PCD header');
    const [keyword, ...words] = text.words();
    if (!KEYWORDS.includes(keyword)) throw text.problem(`${quote(keyword)} does not belong in a PCD header.`);
    lines.set(keyword, words);
  }
  const names = lines.get('FIELDS') ?? lines.get('COLUMNS') ?? [];
  const entries = (keyword: string, length: number, usual: string): string[] => {
    const words = lines.get(keyword) ?? new Array(length).fill(usual);
    if (words.length === length && (keyword === 'TYPE' || words.every((word) => /^\d{1,15}$/.test(word))))
      return words;
    throw text.problem(
      `the PCD header's ${keyword} should have ${length} entries, and is ${quote(words.join(' '))}.`,
    );
  };
  const sizes = entries('SIZE', names.length, '4').map(Number);
  const counts = entries('COUNT', names.length, '1').map(Number);
  const types = entries('TYPE', names.length, 'F');
  const area = Number(entries('WIDTH', 1, '0')[0]) * Number(entries('HEIGHT', 1, '1')[0]);
  const count = Number(entries('POINTS', 1, String(area))[0]);
  if (area > 0 && area !== count)
    throw text.problem(`the PCD header has ${count} POINTS, but WIDTH times HEIGHT is ${area}.`);

  const header: Header = { encoding: lines.get('DATA')?.[0] ?? '', count, values: 0, size: 0, axes: [] };
  for (const [i, name] of names.entries()) {
    const axis = ['x', 'y', 'z'].indexOf(name.toLowerCase());
    const type = types[i].toLowerCase() + sizes[i];
    if (axis >= 0) {
      if (!isNumberType(type) || counts[i] !== 1)
        throw text.problem(`the PCD field ${name} must be one number.`);
      header.axes[axis] = { type, value: header.values, byte: header.size, size: sizes[i] };
    }
    header.values += counts[i];
    header.size += counts[i] * sizes[i];
  }
  if (!header.axes[0] || !header.axes[1]) throw text.problem('the PCD header needs the FIELDS x, y and z.');
  if (!['ascii', 'binary', 'binary_compressed'].includes(header.encoding)) {
    throw text.problem(`DATA must be ascii, binary or binary_compressed, and is ${quote(header.encoding)}.`);
  }
  text.nextLine();
  return header;
}

function readText(text: Scanner, { count, values, axes }: Header): Float64Array {
  const coordinates = new FloatList();
  for (let point = 0; point < count; point++) {
    text.seekPromised(point, count, 'points');
    coordinates.reserve(axes.length);
    for (let value = 0; value < values; value++) {
      const number = text.number();
      for (let axis = 0; axis < axes.length; axis++) {
        if (axes[axis].value === value) coordinates.data[coordinates.length + axis] = number;
      }
    }
    coordinates.length += axes.length;
    if (!text.atLineEnd()) throw text.expected(`no more than the ${values} values that the header lists`);
  }
  text.expectEnd(`the ${count} points that the header promises`);
  return coordinates.share();
}

/** PCL pads a binary file with zeros, so those may follow the points. */
function readBinary(source: Source, start: number, { count, size, axes }: Header): Float64Array {
  requireBytes(source, start, count * size, `the ${count} points of this PCD`);
  const end = start + count * size;
  if (source.end - end >= size && source.bytes.subarray(end, source.end).some((byte) => byte !== 0)) {
    throw fileProblem(
      source,
      `The PCD's header promises ${count} points, and more follow at byte ${end}. Export it again.`,
    );
  }
  const fields = axes.map(({ type, byte }) => ({ type, little: true, start: start + byte, stride: size }));
  return readFields(source, fields, count, true);
}

/** Once inflated, the data holds each field of all the points before the next field. */
function readCompressed(source: Source, start: number, { count, size, axes }: Header): Float64Array {
  requireBytes(source, start, 8, 'the sizes of the compressed data');
  const view = viewOf(source.bytes);
  const [packed, length] = [view.getUint32(start, true), view.getUint32(start + 4, true)];
  requireBytes(source, start + 8, packed, 'the compressed points of this PCD');
  if (length > (source.maxBytes ?? Infinity)) throw inflationProblem('The compressed PCD');
  const bytes =
    length === count * size && inflateLzf(source.bytes.subarray(start + 8, start + 8 + packed), length);
  if (!bytes) {
    throw fileProblem(
      source,
      `The compressed data from byte ${start} does not inflate to the PCD's ${count} points.`,
    );
  }
  const fields = axes.map((axis) => ({
    type: axis.type,
    little: true,
    start: axis.byte * count,
    stride: axis.size,
  }));
  return readFields({ ...source, bytes }, fields, count, true);
}

export function readPcd(source: Source, options: ReadOptions): PointSet {
  const text = new Scanner(source);
  const header = readHeader(text);
  const dimension = header.axes.length;
  const coordinates =
    header.encoding === 'ascii'
      ? readText(text, header)
      : (header.encoding === 'binary' ? readBinary : readCompressed)(source, text.position, header);
  const infinite =
    options.invalid === 'skip' ? -1 : Math.max(coordinates.indexOf(Infinity), coordinates.indexOf(-Infinity));
  if (infinite >= 0) {
    throw fileProblem(
      source,
      `Point ${Math.floor(infinite / dimension)} has an infinite coordinate. Correct it, or set invalid=skip.`,
    );
  }
  return settle(source, { coordinates, dimension }, options);
}
