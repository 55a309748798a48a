/** The caller's arrays as the bytes that the decoders read. */
import { asBuffer } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import type { Source } from '../formats/source.js';
import { invalidOption } from '../operations/options.js';
import type { Coordinates, Expression, PolygonInput, SolidInput } from './types.js';

export type Datum = Pick<Source, 'bytes' | 'format'>;

function invalid(pointer: string, detail: string): Problem {
  return new Problem('invalid-input', detail, { pointer });
}

/** Checks for a flat array of whole groups of `width` numbers. A typed array would take null for 0 without a word. */
export function flat(values: ArrayLike<number>, width: number, pointer: string): ArrayLike<number> {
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
  return values;
}

export function rows(values: ArrayLike<number>, width: number, pointer: string): number[][] {
  flat(values, width, pointer);
  const all: number[][] = [];
  for (let at = 0; at < values.length; ) {
    const row: number[] = [];
    while (row.length < width) row.push(values[at++]);
    all.push(row);
  }
  return all;
}

/** Cuts `items` into the lists that `offsets` give; without those they are one list. */
function grouped<Item>(items: Item[], offsets: ArrayLike<number> | undefined, pointer: string): Item[][] {
  if (offsets === undefined) return [items];
  const cuts = Array.from(flat(offsets, 1, pointer));
  const rises = cuts.every((cut, i) => Number.isInteger(cut) && cut >= (cuts[i - 1] ?? 0));
  if (!rises || cuts[0] !== 0 || cuts.at(-1) !== items.length)
    throw invalid(pointer, `The offsets at ${pointer} must rise from 0 to ${items.length}.`);
  return cuts.slice(1).map((end, i) => items.slice(cuts[i], end));
}

export function floats(values: Coordinates, width: number | undefined, key: string): Datum {
  if (width === undefined)
    throw invalidOption('dimension', '"dimension" is missing. Say how many coordinates a point has.');
  // A width that is no count is refused with the other options.
  flat(values, Number.isInteger(width) && width > 0 ? width : 1, `/${key}`);
  return {
    bytes: asBuffer(values instanceof Float64Array ? values : Float64Array.from(values)),
    format: 'f64',
  };
}

export function json(value: unknown): Datum {
  return { bytes: Buffer.from(JSON.stringify(value)), format: 'json' };
}

/** Flat polygons as GeoJSON. Anything else is left for the decoder to judge. */
export function polygonsJson(input: PolygonInput, pointer: string): unknown {
  if (typeof input !== 'object' || input === null || 'type' in input) return input;
  const points = rows(input.coordinates, 2, `${pointer}/coordinates`);
  const rings = grouped(points, input.ringOffsets, `${pointer}/ringOffsets`);
  return {
    type: 'MultiPolygon',
    coordinates: grouped(rings, input.polygonOffsets, `${pointer}/polygonOffsets`),
  };
}

export function solidJson(input: SolidInput, pointer: string): unknown {
  if (input instanceof Object && 'facets' in input)
    throw invalid(
      pointer,
      'A hull indexes its input. As a solid it is {vertices: points, faces: hull.facets.vertices}.',
    );
  const vertices = rows(input?.vertices, 3, `${pointer}/vertices`);
  const { faces } = input;
  if (!(faces instanceof Object && 'offsets' in faces))
    return { vertices, faces: rows(faces, 3, `${pointer}/faces`) };
  const items = Array.from(flat(faces.items, 1, `${pointer}/faces/items`));
  return { vertices, faces: grouped(items, faces.offsets, `${pointer}/faces/offsets`) };
}

export function operandsJson<Operand>(
  operands: Expression<Operand>['operands'],
  convert: (operand: Operand, pointer: string) => unknown,
  pointer = '/operands',
): unknown[] {
  if (!Array.isArray(operands)) throw invalid(pointer, '"operands" must be an array.');
  return operands.map((operand, i) =>
    operand?.operands
      ? { ...operand, operands: operandsJson(operand.operands, convert, `${pointer}/${i}/operands`) }
      : convert(operand, `${pointer}/${i}`),
  );
}
