import { quote } from '../../base/problem.js';
import type { NumberType } from '../binary/fields.js';
import { END } from '../json/reader.js';
import { CR, LF } from '../text/ascii.js';
import type { Scanner } from '../text/scanner.js';

export interface PlyProperty {
  name: string;
  type: NumberType;
  /** The type of a list's length; null for a single value. */
  lengthType: NumberType | null;
}

export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

export interface PlyHeader {
  encoding: string;
  elements: PlyElement[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

const TYPES = new Map<string, NumberType>(
  Object.entries({
    i1: ['char', 'int8'],
    u1: ['uchar', 'uint8'],
    i2: ['short', 'int16'],
    u2: ['ushort', 'uint16'],
    i4: ['int', 'int32'],
    u4: ['uint', 'uint32'],
    i8: ['int64'],
    u8: ['uint64'],
    f4: ['float', 'float32'],
    f8: ['double', 'float64'],
  }).flatMap(([type, names]) => names.map((name) => [name, type as NumberType] as const)),
);

function readType(text: Scanner): NumberType {
  const name = text.word();
  const type = TYPES.get(name);
  if (!type) throw text.problem(`${quote(name)} is not a type of PLY.`);
  return type;
}

/** Leaves the cursor on the first byte of the data. */
export function readPlyHeader(text: Scanner): PlyHeader {
  text.seek();
  if (!text.take('ply')) throw text.expected('"ply"');
  const loneReturn = text.peek() === CR && text.bytes[text.position + 1] !== LF;
  const header: PlyHeader = { encoding: '', elements: [] };
  for (text.nextLine(); text.seek() === END || !text.take('end_header'); text.nextLine()) {
    if (text.take('format')) header.encoding = text.word();
    else if (text.take('element')) {
      header.elements.push({ name: text.word(), count: text.count('a count'), properties: [] });
    } else if (header.elements.length > 0 && text.take('property')) {
      const lengthType = text.take('list') ? readType(text) : null;
      const type = readType(text);
      header.elements[header.elements.length - 1].properties.push({
        name: text.word().toLowerCase(),
        type,
        lengthType,
      });
    } else if (!text.take('comment') && !text.take('obj_info') && !text.take('created')) {
      throw text.expected('"element", "property" or "end_header" in the PLY header');
    }
  }
  if (!ENCODINGS.includes(header.encoding)) {
    throw text.problem(`the PLY header needs a format line with one of ${ENCODINGS.join(', ')}.`);
  }
  // Binary data may well start with the byte of a line feed.
  if (loneReturn && text.peek() === CR) text.position++;
  else text.nextLine();
  return header;
}
