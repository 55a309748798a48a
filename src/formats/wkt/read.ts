/** Well-known text (OGC Simple Features 1.2.1), with PostGIS's extensions: `SRID=4326;`, `POINTM`, and an unmarked z. */
import { COMMA, END, MAX_NESTING } from '../json/reader.js';
import { parseNumber } from '../parse-number.js';
import { ShapeKind, type ShapesBuilder } from '../shapes.js';
import {
  CLOSE_PAREN,
  EQUALS,
  isCapital,
  MINUS,
  OPEN_PAREN,
  POINT,
  SEMICOLON,
  SPACE,
  toCapital,
} from '../text/ascii.js';
import type { Scanner } from '../text/scanner.js';
import { appendPosition, CURVES_ADVICE, GEOGRAPHIC_SRIDS, GEOMETRY_TYPES } from './geometry.js';

const CURVES = 'CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE';
const NAMES = GEOMETRY_TYPES.map(({ name }) => name).join('|');
const OPENING = new RegExp(
  `^(SRID=-?\\d+;\\s*)?(${NAMES}|${CURVES})\\s*(Z?M?\\s*)(\\(\\s*([-+.\\d(]|[A-Z]{3})|EMPTY\\b)`,
  'i',
);
const TAG = new RegExp(`^(${NAMES})(Z?M?)$`);
const EXTRAS = ['ZM', 'Z', 'M'];

const values = new Float64Array(5);

export function startsWkt(text: string): boolean {
  return OPENING.test(text.slice(0, 200));
}

export class WktReader {
  /** How many values each position of the current geometry has; 0 until a tag or the first position tells. */
  private width = 0;
  private measured = false;

  constructor(
    private readonly text: Scanner,
    private readonly shapes: ShapesBuilder,
    private readonly skip: boolean,
  ) {}

  /** Appends the geometry at the cursor, without ending its feature. */
  read(): void {
    const { text } = this;
    if (this.takeWord('SRID')) {
      this.expect(EQUALS);
      const end = parseNumber(text.bytes, text.position, values, 0, POINT);
      if (end < 0) throw text.expected('the number of an SRID');
      text.position = end;
      this.shapes.geographic ||= GEOGRAPHIC_SRIDS.includes(values[0]);
      this.expect(SEMICOLON);
    }
    this.geometry(0);
  }

  /** Passes what may stand between two geometries, and says whether another follows. */
  more(): boolean {
    if (!this.take(SEMICOLON)) this.take(COMMA);
    return this.text.seek() !== END;
  }

  private letters(): string {
    const { text } = this;
    text.seek();
    const { bytes, position } = text;
    let end = position;
    while (end < bytes.length && end < position + 32 && isCapital(toCapital(bytes[end]))) end++;
    return end === position ? '' : bytes.toString('latin1', position, end).toUpperCase();
  }

  private takeWord(word: string): boolean {
    if (toCapital(this.text.seek()) !== word.charCodeAt(0) || this.letters() !== word) return false;
    this.text.position += word.length;
    return true;
  }

  private take(byte: number): boolean {
    if (this.text.seek() !== byte) return false;
    this.text.position++;
    return true;
  }

  private expect(byte: number): void {
    if (!this.take(byte)) throw this.broken(`"${String.fromCharCode(byte)}"`);
  }

  private broken(what: string): Error {
    return this.text.expected(`${what} in the WKT at byte ${this.text.position}`);
  }

  private nextItem(): boolean {
    if (this.take(COMMA)) return true;
    if (this.take(CLOSE_PAREN)) return false;
    throw this.broken('"," or ")"');
  }

  private geometry(depth: number): void {
    const { text } = this;
    const word = this.letters();
    const [, name, joined] = TAG.exec(word) ?? [];
    const type = GEOMETRY_TYPES.find((candidate) => candidate.name === name);
    if (!type) {
      if (new RegExp(`^(${CURVES})`).test(word)) throw text.problem(`this is a ${word}. ${CURVES_ADVICE}`);
      throw this.broken('a geometry such as POINT or POLYGON');
    }
    if (depth >= MAX_NESTING)
      throw text.problem(`the WKT nests more than ${MAX_NESTING} deep. Send flatter data.`);
    text.position += word.length;
    const extra = joined || (EXTRAS.find((letters) => this.takeWord(letters)) ?? '');
    this.width = extra ? 2 + extra.length : 0;
    const measured = extra === 'M' || (extra === '' && depth > 0 && this.measured);
    this.measured = measured;
    if (!type.multiple) this.shape(type.kind, false);
    else if (!this.takeWord('EMPTY')) {
      this.expect(OPEN_PAREN);
      do {
        if (type.kind === ShapeKind.absent) this.geometry(depth + 1);
        else this.shape(type.kind, true);
        this.measured = measured;
      } while (this.nextItem());
    }
  }

  private shape(kind: number, member: boolean): void {
    if (this.takeWord('EMPTY')) return;
    if (kind === ShapeKind.point) {
      // The points of a MULTIPOINT come with and without their own brackets.
      const bare = member && this.text.seek() !== OPEN_PAREN;
      if (!bare) this.expect(OPEN_PAREN);
      this.position();
      if (!bare) this.expect(CLOSE_PAREN);
      this.shapes.endPath();
    } else if (kind === ShapeKind.line) this.path();
    else {
      this.expect(OPEN_PAREN);
      do this.path();
      while (this.nextItem());
    }
    this.shapes.endShape(kind);
  }

  private path(): void {
    if (!this.takeWord('EMPTY')) {
      this.expect(OPEN_PAREN);
      do this.position();
      while (this.nextItem());
    }
    this.shapes.endPath();
  }

  private value(index: number): boolean {
    const { text } = this;
    const first = text.seek();
    if (first === COMMA || first === CLOSE_PAREN) return false;
    const end = parseNumber(text.bytes, text.position, values, index, POINT);
    if (end < 0) {
      values[index] = NaN;
      this.take(MINUS);
      if (['NAN', 'INF', 'INFINITY'].some((word) => this.takeWord(word))) return true;
      throw this.broken(index < 2 ? 'a number' : '"," or ")"');
    }
    const next = end < text.bytes.length ? text.bytes[end] : SPACE;
    if (next > SPACE && next !== COMMA && next !== CLOSE_PAREN) throw this.broken('a number');
    text.position = end;
    return true;
  }

  private position(): void {
    let width = 0;
    while (width < values.length && this.value(width)) width++;
    if (width < 2) throw this.broken('a number');
    this.width ||= Math.min(width, 4);
    if (width !== this.width) {
      throw this.text.problem(
        `the position before byte ${this.text.position} has ${width} numbers, where ${this.width} belong. Is a comma missing?`,
      );
    }
    const fault = appendPosition(this.shapes, values, this.measured ? 2 : Math.min(width, 3), this.skip);
    if (fault) throw this.text.problem(fault);
  }
}
