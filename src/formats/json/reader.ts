import { checkpoint } from '../../base/cancellation.js';
import { asBuffer } from '../../base/memory.js';
import { Problem, quote } from '../../base/problem.js';
import { lineAt } from '../faults.js';
import { parseNumber } from '../parse-number.js';
import type { Source } from '../source.js';
import { BACKSLASH } from '../text/ascii.js';
import { decodeWord } from './words.js';

export const MAX_NESTING = 64;

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const RECORD_SEPARATOR = 0x1e;
/** What `peek` gives at the end. */
export const END = -1;

const ESCAPE = /^(["\\/bfnrt]|u[0-9a-fA-F]{4})/;
const WIDE_ESCAPE = 'an escape (if the text is in Shift_JIS, GBK or Big5, give that charset in Content-Type)';
/** A longer array needs the checkpoints of the careful reading. */
const MAX_PLAIN_NUMBERS = 64;
const discarded = new Float64Array(1);

export function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

export function skipSpace(bytes: Uint8Array, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at] <= 0x20 && isSpace(bytes[at])) at++;
  return at;
}

function escapeStep(step: string): string {
  return step.includes('~') || step.includes('/') ? step.replaceAll('~', '~0').replaceAll('/', '~1') : step;
}

/**
 * A cursor over JSON bytes that builds no tree. It checks the syntax of all that it passes, and knows the pointer
 * of where it is:
 *
 *     for (let more = reader.enterArray(); more; more = reader.nextElement()) ...
 *     for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) ...
 */
export class JsonReader {
  readonly bytes: Buffer;
  position: number;
  /** The index or key within each open array or object. */
  private readonly path: (number | string)[] = [];

  constructor(private readonly source: Omit<Source, 'format'>) {
    this.bytes = asBuffer(source.bytes, Math.min(source.end, source.bytes.length));
    this.position = source.start;
  }

  /** The next byte that is not white space, which it moves up to but does not take. */
  peek(): number {
    const { bytes } = this;
    while (this.position < bytes.length && isSpace(bytes[this.position])) this.position++;
    return this.position < bytes.length ? bytes[this.position] : END;
  }

  pointer(): string {
    return this.path.reduce<string>(
      (pointer, step) => `${pointer}/${escapeStep(`${step}`)}`,
      this.source.pointer,
    );
  }

  /** The value at the cursor, as a source for a reader of its own. */
  here(): Omit<Source, 'format'> {
    this.peek();
    const { bytes, end, depth } = this.source;
    return { bytes, start: this.position, end, pointer: this.pointer(), depth: depth + this.path.length };
  }

  /** A problem with the value at the cursor, or with the one at `suffix` below it. */
  invalid(detail: string, suffix = ''): Problem {
    const pointer = this.pointer() + suffix;
    return new Problem('invalid-input', detail, pointer ? { pointer } : {});
  }

  syntaxError(expected: string): Problem {
    const { bytes, position } = this;
    const line = lineAt(bytes, position);
    const found =
      position < bytes.length ? quote(bytes.toString('utf8', position, position + 12)) : 'the end';
    const pointer = this.pointer();
    const detail = `The JSON is broken at byte ${position}: expected ${expected}, found ${found}.`;
    return new Problem('invalid-input', detail, pointer ? { pointer, line } : { line });
  }

  /** The kind of value at the cursor, in words for a message. It passes the value, so broken JSON is reported as that. */
  describe(): string {
    const first = String.fromCharCode(this.peek());
    const start = this.position;
    this.skipValue();
    if (first === '[') return 'an array';
    if (first === '{') return 'an object';
    const text = this.bytes.toString('utf8', start, Math.min(this.position, start + 40));
    return first === '"' ? `the string ${text}` : text;
  }

  private enter(open: number, close: number, name: string): boolean {
    if (this.peek() !== open) throw this.invalid(`Expected ${name}, found ${this.describe()}.`);
    if (this.source.depth + this.path.length >= MAX_NESTING) {
      throw this.invalid(`The JSON nests more than ${MAX_NESTING} deep. Send flatter data.`);
    }
    this.position++;
    if (this.peek() !== close) return true;
    this.position++;
    return false;
  }

  private advance(close: number): boolean {
    const byte = this.peek();
    if (byte !== COMMA && byte !== close) throw this.syntaxError(`"," or "${String.fromCharCode(close)}"`);
    this.position++;
    return byte === COMMA;
  }

  /** Says whether the array has a first element. */
  enterArray(): boolean {
    if (!this.enter(OPEN_ARRAY, CLOSE_ARRAY, 'an array')) return false;
    this.path.push(0);
    return true;
  }

  nextElement(): boolean {
    const more = this.advance(CLOSE_ARRAY);
    const { path } = this;
    const index = (path[path.length - 1] as number) + 1;
    if ((index & 0xfff) === 0) checkpoint();
    if (more) path[path.length - 1] = index;
    else path.pop();
    return more;
  }

  /** The object's first key, or null if it has none. */
  enterObject(): string | null {
    return this.enter(OPEN_OBJECT, CLOSE_OBJECT, 'an object') ? this.key() : null;
  }

  nextKey(): string | null {
    const more = this.advance(CLOSE_OBJECT);
    this.path.pop();
    return more ? this.key() : null;
  }

  /** Forgets the innermost open array or object, for a caller that looked ahead and will move the cursor back. */
  abandon(): void {
    this.path.pop();
  }

  private key(): string {
    if (this.peek() !== QUOTE) throw this.syntaxError('a key in double quotes');
    const key = this.string();
    if (this.peek() !== COLON) throw this.syntaxError('":"');
    this.position++;
    this.path.push(key);
    return key;
  }

  string(): string {
    if (this.peek() !== QUOTE) throw this.invalid(`Expected a string, found ${this.describe()}.`);
    const start = this.position;
    if (this.skipString()) return JSON.parse(this.bytes.toString('utf8', start, this.position));
    return decodeWord(this.bytes, start + 1, this.position - 1);
  }

  /** Says whether the string has escapes. */
  private skipString(): boolean {
    const { bytes } = this;
    let escaped = false;
    let at = this.position + 1;
    while (at < bytes.length && bytes[at] >= 0x20) {
      const byte = bytes[at++];
      if (byte !== QUOTE && byte !== BACKSLASH) continue;
      this.position = at;
      if (byte === QUOTE) return escaped;
      if (!ESCAPE.test(bytes.toString('latin1', at, at + 5)))
        throw this.syntaxError(bytes[at - 2] < 0x80 ? 'an escape' : WIDE_ESCAPE);
      escaped = true;
      at++;
    }
    this.position = at;
    throw this.syntaxError('a closing quote');
  }

  /** Takes the number at the cursor into `out[index]`, if there is one. It may be infinite, as 1e999 is. */
  number(out: Float64Array, index: number): boolean {
    this.peek();
    const end = parseNumber(this.bytes, this.position, out, index);
    if (end >= 0) this.position = end;
    return end >= 0;
  }

  /**
   * The fast path for an array of finite numbers: takes it, puts the first `most` in `out` from `index` on, and gives
   * how many it has. Any other value gives 0, and is left for a careful reading.
   */
  numbers(out: Float64Array, index: number, most: number): number {
    if (this.peek() !== OPEN_ARRAY || this.source.depth + this.path.length >= MAX_NESTING) return 0;
    const { bytes } = this;
    for (let at = this.position, count = 0; count < MAX_PLAIN_NUMBERS; ) {
      const target = count < most ? out : discarded;
      const slot = count < most ? index + count : 0;
      at = parseNumber(bytes, skipSpace(bytes, at + 1), target, slot);
      if (at < 0 || !Number.isFinite(target[slot])) break;
      count++;
      at = skipSpace(bytes, at);
      if (bytes[at] === COMMA) continue;
      if (bytes[at] !== CLOSE_ARRAY) break;
      this.position = at + 1;
      return count;
    }
    return 0;
  }

  /** Takes `word` if it is at the cursor. */
  literal(word: string): boolean {
    if (this.peek() !== word.charCodeAt(0)) return false;
    if (this.bytes.toString('latin1', this.position, this.position + word.length) !== word) return false;
    this.position += word.length;
    return true;
  }

  /** Takes NaN or an infinity. They are not JSON, but Python and others write them. */
  nonFinite(): string | undefined {
    return ['NaN', 'Infinity', '-Infinity'].find((word) => this.literal(word));
  }

  /** With `isData`, it passes NaN too, and leaves that to the reader of the data, which can name the point or skip it. */
  skipValue(isData = false): void {
    const byte = this.peek();
    if (byte === QUOTE) this.skipString();
    else if (byte === OPEN_ARRAY)
      for (let more = this.enterArray(); more; more = this.nextElement()) this.skipValue(isData);
    else if (byte === OPEN_OBJECT)
      for (let key = this.enterObject(); key !== null; key = this.nextKey()) this.skipValue(isData);
    else if (
      !this.number(discarded, 0) &&
      !this.literal('null') &&
      !this.literal('true') &&
      !this.literal('false') &&
      !(isData && this.nonFinite())
    ) {
      throw this.syntaxError('a value');
    }
  }

  /** Calls `read` for the one value in the source, or for each of a sequence. A fault in a sequence gets its line. */
  eachDocument(read: () => void): void {
    for (let count = 0; ; count++) {
      if (this.peek() === RECORD_SEPARATOR) this.position++;
      const first = this.peek();
      if (count > 0 && first !== OPEN_OBJECT && first !== OPEN_ARRAY) break;
      if ((count & 0xfff) === 0xfff) checkpoint();
      const start = this.position;
      try {
        read();
      } catch (error) {
        if (count > 0 && error instanceof Problem) error.place.line ??= lineAt(this.bytes, start);
        throw error;
      }
    }
    this.expectEnd();
  }

  expectEnd(): void {
    if (this.peek() !== END) throw this.syntaxError('nothing more');
  }
}
