/** Numbers at fixed places in binary records. */
import { checkpoint } from '../../base/cancellation.js';
import { sharedFloats } from '../../base/memory.js';
import { fileProblem } from '../faults.js';
import type { Source } from '../source.js';
import { ZERO } from '../text/ascii.js';

/** Signed, unsigned or floating, and the size in bytes, as NumPy spells them. */
const READERS = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
} satisfies Record<string, (view: DataView, at: number, little: boolean) => number>;

export type NumberType = keyof typeof READERS;

/** One coordinate of every point: the first is at the byte `start`, and each next one `stride` further. */
export interface Field {
  type: NumberType;
  little: boolean;
  start: number;
  stride: number;
}

function halfFloat(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return NaN;
  const size = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return bits >> 15 ? -size : size;
}

export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(READERS, name);
}

export function sizeOf(type: NumberType): number {
  return type.charCodeAt(1) - ZERO;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function readNumber(view: DataView, at: number, type: NumberType, little: boolean): number {
  return READERS[type](view, at, little);
}

export function notFinite(source: Source, point: number, byte: number): Error {
  return fileProblem(
    source,
    `Point ${point} has a coordinate that is not finite, at byte ${byte}. Correct it, or set invalid=skip.`,
  );
}

/** A row of the fields for each of `count` points, which must be finite unless `skip`. The caller has checked the length. */
export function readFields(
  source: Source,
  fields: readonly Field[],
  count: number,
  skip: boolean,
): Float64Array {
  const view = viewOf(source.bytes);
  const width = fields.length;
  const values = sharedFloats(count * width);
  // In blocks, so that the records are still in the cache for each further field.
  for (let first = 0; first < count; first += 4096) {
    checkpoint();
    const last = Math.min(count, first + 4096);
    for (let axis = 0; axis < width; axis++) {
      const { type, little, start, stride } = fields[axis];
      const read = READERS[type];
      for (let point = first, at = start + first * stride; point < last; point++, at += stride) {
        // The common types are spelt out, since a call that cannot be inlined boxes its result.
        let value: number;
        if (type === 'f4') value = view.getFloat32(at, little);
        else if (type === 'f8') value = view.getFloat64(at, little);
        else value = read(view, at, little);
        if (!skip && !Number.isFinite(value)) throw notFinite(source, point, at);
        values[point * width + axis] = value;
      }
    }
  }
  return values;
}
