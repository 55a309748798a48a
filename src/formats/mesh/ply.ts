/** PLY, in text and in both byte orders: the x, y and z of its vertices, and the corners of its faces. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';
import { ListsBuilder } from '../../base/lists.js';
import { type NumberType, readFields, readNumber, sizeOf, viewOf } from '../binary/fields.js';
import { fileProblem, requireBytes } from '../faults.js';
import type { Source } from '../source.js';
import { SPACE } from '../text/ascii.js';
import { Scanner } from '../text/scanner.js';
import type { Mesh } from './mesh.js';
import { type PlyElement, readPlyHeader } from './ply-header.js';

const AXES = ['x', 'y', 'z'];
const CORNER_LISTS = ['vertex_indices', 'vertex_index'];

/** The values of the records, one after another, in either encoding. */
interface Values {
  startRecord(element: PlyElement, index: number): void;
  next(type: NumberType): number;
  endRecord(isVertex: boolean): void;
  problem(detail: string): Error;
  finish(): void;
}

class TextValues implements Values {
  constructor(private readonly text: Scanner) {}

  startRecord({ name, count }: PlyElement, index: number): void {
    this.text.seekPromised(index, count, name === 'vertex' ? 'vertices' : 'records');
  }

  next(): number {
    return this.text.number();
  }

  /** MeshLab writes more values after a face than its header lists. After a vertex, they could mean a shifted column. */
  endRecord(isVertex: boolean): void {
    if (!isVertex) while (!this.text.atLineEnd()) this.text.number();
    if (!this.text.atLineEnd()) throw this.text.expected('no more values than the header lists');
  }

  problem(detail: string): Error {
    return this.text.problem(detail);
  }

  finish(): void {
    this.text.expectEnd('the records that the header promises');
  }
}

class BinaryValues implements Values {
  private readonly view: DataView;

  constructor(
    private readonly source: Source,
    private at: number,
    private readonly little: boolean,
  ) {
    this.view = viewOf(source.bytes);
  }

  startRecord(_: PlyElement, index: number): void {
    if ((index & 0xffff) === 0) checkpoint();
  }

  next(type: NumberType): number {
    const { at } = this;
    requireBytes(this.source, at, sizeOf(type), 'the next value of this PLY');
    this.at += sizeOf(type);
    return readNumber(this.view, at, type, this.little);
  }

  endRecord(): void {}

  /** All the records of an element that has no lists, as rows of the properties numbered `wanted`. */
  table({ count, properties }: PlyElement, wanted: number[], skip: boolean): Float64Array {
    const { source, at, little } = this;
    const offset = (end: number): number =>
      properties.slice(0, end).reduce((sum, { type }) => sum + sizeOf(type), 0);
    const stride = offset(properties.length);
    requireBytes(source, at, count * stride, `the ${count} vertices of this PLY`);
    this.at += count * stride;
    const fields = wanted.map((i) => ({ type: properties[i].type, little, start: at + offset(i), stride }));
    return readFields(source, fields, count, skip);
  }

  problem(detail: string): Error {
    return fileProblem(this.source, `Before byte ${this.at}: ${detail}`);
  }

  finish(): void {
    if (this.source.bytes.subarray(this.at, this.source.end).every((byte) => byte <= SPACE)) return;
    throw fileProblem(
      this.source,
      `The PLY goes on at byte ${this.at}, after the records that its header promises. Export it again.`,
    );
  }
}

class PlyReader {
  readonly faces = new ListsBuilder();

  constructor(
    private readonly values: Values,
    private readonly vertexCount: number,
    private readonly skip: boolean,
  ) {}

  /** Reads an element record by record, and gives the rows of its properties numbered `wanted`. */
  element(element: PlyElement, wanted: number[]): Float64Array {
    const { values } = this;
    const { name, count, properties } = element;
    const corners =
      name === 'face' ? properties.findIndex((property) => CORNER_LISTS.includes(property.name)) : -1;
    const record = new Float64Array(properties.length);
    const rows = new FloatList();
    for (let index = 0; index < count && properties.length > 0; index++) {
      values.startRecord(element, index);
      for (let i = 0; i < properties.length; i++) {
        const { type, lengthType } = properties[i];
        if (lengthType === null) record[i] = values.next(type);
        else this.list(values.next(lengthType), type, i === corners);
      }
      for (let axis = 0; axis < wanted.length; axis++) {
        const value = record[wanted[axis]];
        if (!this.skip && !Number.isFinite(value)) {
          throw values.problem(
            `point ${index} has a coordinate that is not finite. Correct it, or set invalid=skip.`,
          );
        }
        rows.push(value);
      }
      values.endRecord(wanted.length > 0);
    }
    return rows.share();
  }

  private list(length: number, type: NumberType, isFace: boolean): void {
    const { values, faces, vertexCount } = this;
    if (!Number.isInteger(length) || length < 0) throw values.problem(`a list cannot have ${length} items.`);
    for (let i = 0; i < length; i++) {
      const vertex = values.next(type);
      if (!isFace) continue;
      if (!Number.isInteger(vertex) || vertex < 0 || vertex >= vertexCount) {
        throw values.problem(`a face names vertex ${vertex}, and the last is ${vertexCount - 1}.`);
      }
      faces.push(vertex);
    }
    if (isFace) faces.close();
  }
}

/** `dimension` is 2 for a file without z. */
export function readPly(source: Source, skip: boolean): Mesh & { dimension: number } {
  const text = new Scanner(source);
  const { encoding, elements } = readPlyHeader(text);
  const [vertices, again] = elements.filter(({ name }) => name === 'vertex');
  const axes = AXES.map((axis) =>
    vertices ? vertices.properties.findIndex(({ name, lengthType }) => name === axis && !lengthType) : -1,
  );
  if (axes[0] < 0 || axes[1] < 0 || again) {
    throw fileProblem(source, 'The PLY header needs one element "vertex", with the properties x, y and z.');
  }
  if (axes[2] < 0) axes.pop();

  const little = encoding === 'binary_little_endian';
  const values =
    encoding === 'ascii' ? new TextValues(text) : new BinaryValues(source, text.position, little);
  const reader = new PlyReader(values, vertices.count, skip);
  let coordinates: Float64Array = new Float64Array(0);
  for (const element of elements) {
    if (element !== vertices) reader.element(element, []);
    else if (values instanceof BinaryValues && element.properties.every(({ lengthType }) => !lengthType)) {
      coordinates = values.table(element, axes, skip);
    } else coordinates = reader.element(element, axes);
  }
  values.finish();
  return { coordinates, dimension: axes.length, faces: reader.faces.share() };
}
