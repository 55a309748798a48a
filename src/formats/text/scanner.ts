import { checkpoint } from '../../base/cancellation.js';
import type { FloatList } from '../../base/growable.js';
import { asBuffer } from '../../base/memory.js';
import { type Problem, quote } from '../../base/problem.js';
import { lineProblem } from '../faults.js';
import { COMMA, END } from '../json/reader.js';
import { parseNumber } from '../parse-number.js';
import type { Source } from '../source.js';
import { CR, HASH, LF, POINT, SPACE, TAB, toCapital } from './ascii.js';

/** How C, Python, R and Microsoft's runtime print what is not finite. */
const NON_FINITE = /^[+-]?(nan(\(\w*\))?|na|inf(inity)?|1\.#(inf|ind|qnan)0*)$/i;

const LONGEST_WORD = 256;
const value = new Float64Array(1);

/** A cursor over text made of words and numbers, in lines that end in LF, CRLF or CR. */
export class Scanner {
  readonly bytes: Buffer;
  position: number;
  private steps = 0;

  constructor(readonly source: Source) {
    this.bytes = asBuffer(source.bytes.subarray(0, source.end));
    this.position = source.start;
  }

  problem(detail: string): Problem {
    return lineProblem(this.source, this.position, detail);
  }

  expected(what: string): Problem {
    const ending = this.peek() === END ? 'the end of the file' : 'the end of the line';
    return this.problem(`expected ${what}, found ${this.atLineEnd() ? ending : quote(this.word())}.`);
  }

  /** The next byte on this line that is not a blank, which it moves up to but does not take. */
  peek(): number {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
    this.position = at;
    return at < bytes.length ? bytes[at] : END;
  }

  /** Whether nothing but a comment is left on this line. */
  atLineEnd(): boolean {
    const byte = this.peek();
    return byte === LF || byte === CR || byte === HASH || byte === END;
  }

  nextLine(): void {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    if (at + 1 < bytes.length && bytes[at] === CR && bytes[at + 1] === LF) at++;
    this.position = Math.min(at + 1, bytes.length);
  }

  /** Passes blanks, line ends and comments, and gives the byte that follows them. */
  seek(): number {
    if ((++this.steps & 0x3fff) === 0) checkpoint();
    while (this.atLineEnd() && this.position < this.bytes.length) this.nextLine();
    return this.peek();
  }

  private endsWord(at: number): boolean {
    return at >= this.bytes.length || this.bytes[at] <= SPACE || this.bytes[at] === HASH;
  }

  /** The next word on this line; empty at the line's end. */
  word(): string {
    const { bytes } = this;
    const first = this.peek();
    if (first === LF || first === CR || first === END) return '';
    const start = this.position++;
    while (this.position < bytes.length && bytes[this.position] > SPACE) this.position++;
    return bytes.toString('utf8', start, Math.min(this.position, start + LONGEST_WORD));
  }

  /** The words left on this line. */
  words(): string[] {
    const words: string[] = [];
    while (!this.atLineEnd() && words.length < 2 ** 16) words.push(this.word());
    return words;
  }

  /** Takes the next word if it is `keyword`, which is given in lower case and matches any. */
  take(keyword: string): boolean {
    this.peek();
    const { bytes, position } = this;
    if (position + keyword.length > bytes.length) return false;
    for (let i = 0; i < keyword.length; i++) {
      if (toCapital(bytes[position + i]) !== toCapital(keyword.charCodeAt(i))) return false;
    }
    if (!this.endsWord(position + keyword.length)) return false;
    this.position += keyword.length;
    return true;
  }

  /** The next number on this line, which may be NaN or infinite. Exporters in some locales write a decimal comma. */
  number(): number {
    this.peek();
    const { bytes, position } = this;
    let end = parseNumber(bytes, position, value, 0, POINT);
    if (end >= 0 && end < bytes.length && bytes[end] === COMMA)
      end = parseNumber(bytes, position, value, 0, COMMA);
    if (
      end >= 0 &&
      (end === bytes.length || bytes[end] <= SPACE || (bytes[end] === HASH && bytes[end - 1] !== POINT))
    ) {
      this.position = end;
      return value[0];
    }
    const word = this.word();
    if (NON_FINITE.test(word)) return /inf/i.test(word) ? Infinity : NaN;
    this.position = position;
    throw this.expected('a number');
  }

  /** The next number on this line, which must be whole and not negative. */
  count(what: string): number {
    this.peek();
    const end = parseNumber(this.bytes, this.position, value, 0, POINT);
    if (end < 0 || !this.endsWord(end) || !Number.isSafeInteger(value[0]) || value[0] < 0)
      throw this.expected(what);
    this.position = end;
    return value[0];
  }

  /** The next number on this line, which must be finite unless `skip`. */
  coordinate(skip: boolean): number {
    const number = this.number();
    if (skip || Number.isFinite(number)) return number;
    throw this.problem('a coordinate is not a finite number. Correct it, or set invalid=skip.');
  }

  vertex(out: FloatList, skip: boolean): void {
    for (let axis = 0; axis < 3; axis++) out.push(this.coordinate(skip));
  }

  /** Moves to the next of `count` things that a header promised, of which `done` are read. */
  seekPromised(done: number, count: number, things: string): void {
    if (this.seek() !== END) return;
    throw this.problem(
      `the file ends after ${done} of the ${count} ${things} that its header promises. Send all of it.`,
    );
  }

  expectEnd(after: string): void {
    if (this.seek() !== END) throw this.expected(`nothing after ${after}`);
  }
}
