import { checkpoint } from '../base/cancellation.js';
import { unzeroedBytes } from '../base/memory.js';
import { viewOf } from './binary/fields.js';
import { MAX_NUMBER_BYTES, printAscii, printInteger, printNumber } from './print-number.js';

const FIRST_CHUNK = 2 ** 12;
const LARGEST_CHUNK = 2 ** 19;
const COMMA = 0x2c;
const OPEN = 0x5b;
const CLOSE = 0x5d;

const utf8 = new TextEncoder();
const single = new Float64Array(1);

/** ASCII text that is written for every element of a list, ready to be copied four bytes at a time. */
export class Phrase {
  readonly length: number;
  readonly words: Int32Array;

  constructor(text: string) {
    this.length = text.length;
    this.words = new Int32Array(Math.ceil(text.length / 4));
    for (let i = 0; i < text.length; i++) this.words[i >> 2] |= text.charCodeAt(i) << (8 * (i & 3));
  }
}

/** Output as a list of chunks in shared memory, so that no result needs one string or one buffer. */
export class ByteWriter {
  private readonly full: Uint8Array[] = [];
  private chunk: Uint8Array;
  private view: DataView;
  private at = 0;
  private fullLength = 0;

  constructor(expectedBytes = FIRST_CHUNK) {
    this.chunk = unzeroedBytes(Math.min(expectedBytes, LARGEST_CHUNK));
    this.view = viewOf(this.chunk);
  }

  /** How many bytes have been written. */
  get length(): number {
    return this.fullLength + this.at;
  }

  private reserve(length: number): void {
    if (this.at + length > this.chunk.length) this.nextChunk(length);
  }

  private nextChunk(length: number): void {
    checkpoint();
    this.full.push(this.chunk.subarray(0, this.at));
    this.fullLength += this.at;
    this.chunk = unzeroedBytes(Math.max(length, FIRST_CHUNK, Math.min(2 * this.chunk.length, LARGEST_CHUNK)));
    this.view = viewOf(this.chunk);
    this.at = 0;
  }

  byte(value: number): this {
    this.reserve(1);
    this.chunk[this.at++] = value;
    return this;
  }

  /** Our own text, which is ASCII. */
  ascii(text: string): this {
    this.reserve(text.length);
    this.at = printAscii(this.view, this.at, text);
    return this;
  }

  phrase({ length, words }: Phrase): this {
    this.reserve(4 * words.length);
    const { view, at } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i], true);
    this.at = at + length;
    return this;
  }

  /** Any text, as UTF-8. The caller escapes it for its format. */
  text(text: string): this {
    return this.bytes(utf8.encode(text));
  }

  bytes(source: Uint8Array, start = 0, end = source.length): this {
    this.reserve(end - start);
    // A view costs more than copying a few bytes.
    if (end - start > 48) this.chunk.set(source.subarray(start, end), this.at);
    else for (let i = start; i < end; i++) this.chunk[this.at + i - start] = source[i];
    this.at += end - start;
    return this;
  }

  integer(value: number): this {
    this.reserve(MAX_NUMBER_BYTES);
    this.at = printInteger(this.view, this.at, value);
    return this;
  }

  /** A number that parses back to the same float64, or `null` if it is not finite. */
  number(value: number): this {
    single[0] = value;
    this.reserve(MAX_NUMBER_BYTES);
    this.at = printNumber(this.view, this.at, single, 0);
    return this;
  }

  /** A JSON array of integers. */
  integers(values: Int32Array, start = 0, end = values.length): this {
    this.byte(OPEN);
    for (let i = start; i < end; i++) {
      this.reserve(MAX_NUMBER_BYTES + 1);
      this.at = printInteger(this.view, this.at, values[i]);
      this.chunk[this.at++] = COMMA;
    }
    return this.close(end > start);
  }

  /** A JSON array of numbers. */
  numbers(values: Float64Array, start = 0, end = values.length): this {
    this.byte(OPEN);
    for (let i = start; i < end; i++) {
      this.reserve(MAX_NUMBER_BYTES + 1);
      this.at = printNumber(this.view, this.at, values, i);
      this.chunk[this.at++] = COMMA;
    }
    return this.close(end > start);
  }

  /** A JSON array of the integers that a range of `places` picks from `values`. */
  picked(values: Int32Array, places: Int32Array, start: number, end: number): this {
    this.byte(OPEN);
    for (let i = start; i < end; i++) {
      this.reserve(MAX_NUMBER_BYTES + 1);
      this.at = printInteger(this.view, this.at, values[places[i]]);
      this.chunk[this.at++] = COMMA;
    }
    return this.close(end > start);
  }

  private close(afterComma: boolean): this {
    if (afterComma) this.at--;
    return this.byte(CLOSE);
  }

  /** The comma before every element of an array but the first. */
  separator(index: number): this {
    return index > 0 ? this.byte(COMMA) : this;
  }

  finish(): Uint8Array[] {
    return [...this.full, this.chunk.subarray(0, this.at)];
  }
}

export function textBytes(text: string): Uint8Array {
  return Buffer.from(text);
}
