/** Carries each point's id and properties into a Feature of the result, byte for byte. */
import { checkpoint } from '../../base/cancellation.js';
import { Problem, quote } from '../../base/problem.js';
import type { ByteWriter } from '../byte-writer.js';
import { isSpace, JsonReader, QUOTE } from '../json/reader.js';
import { type Attributes, bareSource } from '../source.js';
import { BACKSLASH, MINUS } from '../text/ascii.js';

/** A name is written once a feature, so one feature's long names must not lengthen it without end. */
const MAX_SUFFIXES = 32;
const CAPITAL_I = 0x49;
const CAPITAL_N = 0x4e;

/** The property names, among a range of points, that are one of `names`, with or without suffixes. */
export function namesTaken(
  { text, spans, records }: Attributes,
  names: readonly string[],
  start: number,
  end: number,
): string[] {
  const pattern = new RegExp(`^(${names.join('|')})(_1){0,${MAX_SUFFIXES}}$`);
  const taken = new Set<string>();
  const reader = new JsonReader(bareSource(text));
  for (let point = start; point < end; point++) {
    if ((point & 0x3ff) === 0) checkpoint();
    const at = 4 * records[point];
    if (spans[at + 2] === spans[at + 3] || (point > 0 && records[point] === records[point - 1])) continue;
    reader.position = spans[at + 2];
    for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) {
      if (pattern.test(key)) taken.add(key);
      reader.skipValue(true);
    }
  }
  return [...taken];
}

/** `name`, with `_1` added until it is none of the user's. */
export function freeName(name: string, taken: readonly string[]): string {
  for (let suffixes = 0; suffixes <= MAX_SUFFIXES; suffixes++) {
    const free = name + '_1'.repeat(suffixes);
    if (!taken.includes(free)) return free;
  }
  throw new Problem(
    'invalid-input',
    `The properties use ${quote(name)} with up to ${MAX_SUFFIXES} of "_1" after it, which leaves no name for the result's. Rename one.`,
  );
}

/** How many bytes of ids and properties a range of points repeats, because they share a feature with the point before. */
export function copiedBytes({ spans, records }: Attributes, start: number, end: number): number {
  let bytes = 0;
  for (let point = Math.max(start, 1); point < end; point++) {
    const at = 4 * records[point];
    if (records[point] === records[point - 1])
      bytes += spans[at + 1] - spans[at] + spans[at + 3] - spans[at + 2];
  }
  return bytes;
}

/** Python writes NaN and Infinity, which are not JSON and so go out as null. Outside strings, only they hold an N or an I. */
function copyMembers(out: ByteWriter, text: Uint8Array, start: number, end: number): ByteWriter {
  let from = start;
  for (let at = start; at < end; at++) {
    const byte = text[at];
    if (byte === QUOTE) {
      for (at++; at < end && text[at] !== QUOTE; at++) if (text[at] === BACKSLASH) at++;
    } else if (byte === CAPITAL_N || byte === CAPITAL_I) {
      out.bytes(text, from, text[at - 1] === MINUS ? at - 1 : at).ascii('null');
      from = at + (byte === CAPITAL_N ? 'NaN' : 'Infinity').length;
      at = from - 1;
    }
  }
  return out.bytes(text, from, end);
}

/** Writes a point's Feature up to where the caller's first property goes. */
export function openFeature(out: ByteWriter, attributes: Attributes | null, point: number): void {
  out.ascii('{"type":"Feature",');
  if (!attributes) {
    out.ascii('"properties":{');
    return;
  }
  const { text, spans, records } = attributes;
  const at = 4 * records[point];
  if (spans[at] < spans[at + 1])
    out
      .ascii('"id":')
      .bytes(text, spans[at], spans[at + 1])
      .ascii(',');
  out.ascii('"properties":{');
  const start = spans[at + 2] + 1;
  let end = spans[at + 3] - 1;
  while (end > start && isSpace(text[end - 1])) end--;
  if (end > start) copyMembers(out, text, start, end).ascii(',');
}
