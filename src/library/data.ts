/** The caller's arrays as the bytes that the decoders read. */
import { asBuffer, privately } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import { ByteWriter } from '../formats/byte-writer.js';
import type { Source } from '../formats/source.js';
import { invalidOption } from '../operations/options.js';
import type { Coordinates, Expression, PolygonInput, SolidInput } from './types.js';

export type Datum = Pick<Source, 'bytes' | 'format'>;

/** Items that can be written as JSON. They are printed straight from the caller's arrays, with no object an item. */
interface Items {
  count: number;
  write(out: ByteWriter, index: number): void;
}

/** Writes one JSON value. */
type Value = (out: ByteWriter) => void;

function invalid(pointer: string, detail: string): Problem {
  return new Problem('invalid-input', detail, { pointer });
}

/** Checks for a flat array of whole groups of `width` numbers. A typed array would take null for 0 without a word. */
function flat(values: ArrayLike<number>, width: number, pointer: string): Float64Array {
  const name = `"${pointer.slice(pointer.lastIndexOf('/') + 1)}"`;
  // A Buffer is a typed array too, and the bytes of a file would pass for small whole numbers.
  if (Buffer.isBuffer(values))
    throw invalid(
      pointer,
      `${name} is a Buffer. The library takes numbers, as in a Float64Array; the command line and the service read files.`,
    );
  const isFlat = ArrayBuffer.isView(values)
    ? 'length' in values && typeof (values[0] ?? 0) === 'number'
    : Array.isArray(values) && values.findIndex((value) => typeof value !== 'number') < 0;
  if (!isFlat)
    throw invalid(
      pointer,
      `${name} must be a typed array or a flat array of numbers. For rows, use rows.flat().`,
    );
  if (values.length % width !== 0)
    throw invalid(pointer, `${name} has ${values.length} numbers, which is not a multiple of ${width}.`);
  return values instanceof Float64Array ? values : new Float64Array(values);
}

export function floats(values: Coordinates, width: number | undefined, key: string): Datum {
  if (width === undefined)
    throw invalidOption('dimension', '"dimension" is missing. Say how many coordinates a point has.');
  // A width that is no count is refused with the other options.
  const checked = flat(values, Number.isInteger(width) && width > 0 ? width : 1, `/${key}`);
  return { bytes: asBuffer(checked), format: 'f64' };
}

function writeArray(out: ByteWriter, items: Items, start = 0, end = items.count): void {
  out.ascii('[');
  for (let i = start; i < end; i++) items.write(out.separator(i - start), i);
  out.ascii(']');
}

export function json(value: Value | Items): Datum {
  return privately(() => {
    const out = new ByteWriter();
    if (typeof value === 'function') value(out);
    else writeArray(out, value);
    return { bytes: Buffer.concat(out.finish()), format: 'json' };
  });
}

export function numbers(values: ArrayLike<number>, pointer: string): Items {
  const all = flat(values, 1, pointer);
  return { count: all.length, write: (out, i) => out.number(all[i]) };
}

export function rows(values: ArrayLike<number>, width: number, pointer: string): Items {
  const all = flat(values, width, pointer);
  return { count: all.length / width, write: (out, i) => out.numbers(all, width * i, width * (i + 1)) };
}

/** Cuts `items` into the lists that `offsets` give; without those they are one list. */
function grouped(items: Items, offsets: ArrayLike<number> | undefined, pointer: string): Items {
  const cuts = flat(offsets === undefined ? [0, items.count] : offsets, 1, pointer);
  const rises = cuts.every((cut, i) => Number.isInteger(cut) && cut >= (cuts[i - 1] ?? 0));
  if (!rises || cuts[0] !== 0 || cuts.at(-1) !== items.count)
    throw invalid(pointer, `The offsets at ${pointer} must rise from 0 to ${items.count}.`);
  return { count: cuts.length - 1, write: (out, i) => writeArray(out, items, cuts[i], cuts[i + 1]) };
}

/** An object with the members of `plain`, and then those of `arrays`. */
function object(plain: object, arrays: Record<string, Items>): Value {
  return (out) => {
    const members = JSON.stringify(plain).slice(1, -1);
    out.text(members ? `{${members},` : '{');
    for (const [i, [key, items]] of Object.entries(arrays).entries())
      writeArray(out.separator(i).ascii(`"${key}":`), items);
    out.ascii('}');
  };
}

/** Flat polygons as GeoJSON. Anything else is left for the decoder to judge. */
export function polygonsJson(input: PolygonInput, pointer: string): Value {
  if (typeof input !== 'object' || input === null || 'type' in input)
    return (out) => out.text(JSON.stringify(input) ?? 'null');
  const points = rows(input.coordinates, 2, `${pointer}/coordinates`);
  const rings = grouped(points, input.ringOffsets, `${pointer}/ringOffsets`);
  const coordinates = grouped(rings, input.polygonOffsets, `${pointer}/polygonOffsets`);
  return object({ type: 'MultiPolygon' }, { coordinates });
}

export function solidJson(input: SolidInput, pointer: string): Value {
  if (input instanceof Object && 'facets' in input)
    throw invalid(
      pointer,
      'A hull indexes its input. As a solid it is {vertices: points, faces: hull.facets.vertices}.',
    );
  const vertices = rows(input?.vertices, 3, `${pointer}/vertices`);
  const { faces } = input;
  if (!(faces instanceof Object && 'offsets' in faces))
    return object({}, { vertices, faces: rows(faces, 3, `${pointer}/faces`) });
  const corners = numbers(faces.items, `${pointer}/faces/items`);
  return object({}, { vertices, faces: grouped(corners, faces.offsets, `${pointer}/faces/offsets`) });
}

export function operandsJson<Operand>(
  operands: Expression<Operand>['operands'],
  convert: (operand: Operand, pointer: string) => Value,
  pointer = '/operands',
): Items {
  if (!Array.isArray(operands)) throw invalid(pointer, '"operands" must be an array.');
  const values = Array.from(operands, (operand, i) => {
    if (!operand?.operands) return convert(operand, `${pointer}/${i}`);
    const { operands: inner, ...rest } = operand;
    return object(rest, { operands: operandsJson(inner, convert, `${pointer}/${i}/operands`) });
  });
  return { count: values.length, write: (out, i) => values[i](out) };
}
