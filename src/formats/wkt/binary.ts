/** Well-known binary in hexadecimal: ISO's type codes, and the flags and SRID of PostGIS's extended form. */
import { checkpoint } from '../../base/cancellation.js';
import { MAX_NESTING } from '../json/reader.js';
import { ShapeKind, type ShapesBuilder } from '../shapes.js';
import { SPACE } from '../text/ascii.js';
import type { Scanner } from '../text/scanner.js';
import { appendPosition, CURVES_ADVICE, GEOGRAPHIC_SRIDS, GEOMETRY_TYPES } from './geometry.js';

const HAS_Z = 0x80000000;
const HAS_M = 0x40000000;
const HAS_SRID = 0x20000000;
const PIECE_BYTES = 2 ** 24;

const values = new Float64Array(4);

/** A byte order, a plausible type, and at least a count. */
export function startsWkb(text: string): boolean {
  return /^(\\{1,2}x|0x)?(01[\da-f]{3}[037b]00[\da-f]0|00[\da-f]0000[037b][\da-f]{2})[\da-f]{8,}(\s|$)/i.test(
    text.slice(0, 200),
  );
}

export class WkbReader {
  private data: Buffer = Buffer.alloc(0);
  private at = 0;
  private little = true;

  constructor(
    private readonly text: Scanner,
    private readonly shapes: ShapesBuilder,
    private readonly skip: boolean,
  ) {}

  /** Appends the geometry at the cursor, without ending its feature. */
  read(): void {
    const { text } = this;
    const { bytes } = text;
    text.seek();
    const prefix =
      /^(\\{1,2}x|0x)?/i.exec(bytes.toString('latin1', text.position, text.position + 3))?.[0] ?? '';
    const start = text.position + prefix.length;
    let end = start;
    while (end < bytes.length && bytes[end] > SPACE) end++;
    this.data = Buffer.allocUnsafe((end - start) >> 1);
    this.at = 0;
    for (let from = start; from < end; from += PIECE_BYTES) {
      const digits = bytes.toString('latin1', from, Math.min(end, from + PIECE_BYTES));
      this.at += this.data.write(digits, this.at, 'hex');
      if (2 * this.at !== from - start + digits.length)
        throw this.broken('it is not in pairs of hexadecimal digits');
    }
    this.at = 0;
    this.geometry(0, ShapeKind.absent);
    if (this.at < this.data.length) throw this.broken('it goes on after its geometry');
    text.position = end;
  }

  private broken(fault: string): Error {
    return this.text.problem(`the WKB is broken at its byte ${this.at}: ${fault}.`);
  }

  private advance(length: number): number {
    if (this.at + length > this.data.length) throw this.broken('it ends too soon');
    this.at += length;
    return this.at - length;
  }

  private integer(): number {
    return this.little ? this.data.readUInt32LE(this.advance(4)) : this.data.readUInt32BE(this.advance(4));
  }

  private geometry(depth: number, wanted: number): void {
    if (depth >= MAX_NESTING) throw this.broken(`it nests more than ${MAX_NESTING} deep`);
    const order = this.data[this.advance(1)];
    if (order > 1) throw this.broken(`the byte order is ${order}, and must be 0 or 1`);
    this.little = order === 1;
    const word = this.integer();
    const code = (word & 0x1fffffff) % 1000;
    const extra = Math.floor((word & 0x1fffffff) / 1000);
    const type = GEOMETRY_TYPES.find((candidate) => candidate.code === code);
    if (code >= 8 && code <= 14) throw this.text.problem(`the WKB holds a curve. ${CURVES_ADVICE}`);
    if (!type || extra > 3 || (wanted !== ShapeKind.absent && type.kind !== wanted)) {
      throw this.broken(`the type ${word} does not belong here`);
    }
    if (word & HAS_SRID && GEOGRAPHIC_SRIDS.includes(this.integer())) this.shapes.geographic = true;
    const spatial = word & HAS_Z || extra & 1 ? 3 : 2;
    const width = spatial + (word & HAS_M || extra & 2 ? 1 : 0);

    const count = type.code === 1 ? 1 : this.integer();
    if (type.multiple) {
      for (let i = 0; i < count; i++) this.geometry(depth + 1, type.kind);
    } else if (type.kind === ShapeKind.polygon) {
      for (let i = 0; i < count; i++) this.path(this.integer(), width, spatial);
      if (count > 0) this.shapes.endShape(type.kind);
    } else if (count > 0 && !(type.code === 1 && this.takeEmptyPoint(width))) {
      this.path(count, width, spatial);
      this.shapes.endShape(type.kind);
    }
  }

  private readValues(width: number): void {
    const { data } = this;
    const start = this.advance(8 * width);
    for (let k = 0; k < width; k++) {
      values[k] = this.little ? data.readDoubleLE(start + 8 * k) : data.readDoubleBE(start + 8 * k);
    }
  }

  /** POINT EMPTY is written as NaN. */
  private takeEmptyPoint(width: number): boolean {
    this.readValues(width);
    if (Number.isNaN(values[0]) && Number.isNaN(values[1])) return true;
    this.at -= 8 * width;
    return false;
  }

  private path(count: number, width: number, spatial: number): void {
    for (let i = 0; i < count; i++) {
      if ((i & 0xffff) === 0xffff) checkpoint();
      this.readValues(width);
      const fault = appendPosition(this.shapes, values, spatial, this.skip);
      if (fault) throw this.text.problem(fault);
    }
    this.shapes.endPath();
  }
}
