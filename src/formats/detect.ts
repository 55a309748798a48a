/** Tells a file's format from its content. */
import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../base/memory.js';
import { isBinaryStl } from './mesh/stl.js';
import { bareSource, type InputFormat, type Source } from './source.js';
import { CR, HASH, LF, SPACE } from './text/ascii.js';
import { looksLikeText } from './text/encoding.js';
import { startsWkb } from './wkt/binary.js';
import { startsWkt } from './wkt/read.js';

const SAMPLE_BYTES = 2 ** 16;

function startsWith(bytes: Uint8Array, magic: string, at = 0): boolean {
  for (let i = 0; i < magic.length; i++) if (bytes[at + i] !== magic.charCodeAt(i)) return false;
  return true;
}

/** The start of the text, from its first line that is neither blank nor a comment. */
function opening({ bytes, start, end }: Omit<Source, 'format'>): string {
  let at = start;
  for (let comment = false; at < end; at++) {
    if (bytes[at] === LF || bytes[at] === CR) comment = false;
    else if (bytes[at] === HASH) comment = true;
    else if (!comment && bytes[at] > SPACE) break;
  }
  return asBuffer(bytes).toString('latin1', at, Math.min(end, at + SAMPLE_BYTES));
}

/** The formats that may hold binary data, all of which can be told for certain. */
export function detectBinary(bytes: Uint8Array): InputFormat | undefined {
  if (isBinaryStl(bytes)) return 'stl';
  if (startsWith(bytes, 'LASF') && !looksLikeText(bytes)) return 'las';
  if (startsWith(bytes, '\x93NUMPY')) return 'npy';
  if (startsWith(bytes, 'ply') && (bytes[3] === LF || bytes[3] === CR || startsWith(bytes, ' \n', 3)))
    return 'ply';
  if (bytes[0] !== HASH && !startsWith(bytes, 'VERSION') && !startsWith(bytes, 'FIELDS')) return undefined;
  return isPcd(opening(bareSource(bytes))) ? 'pcd' : undefined;
}

function isPcd(text: string): boolean {
  return /^(VERSION|FIELDS|COLUMNS)\s/.test(text) && /^(SIZE|POINTS|DATA)\s/m.test(text);
}

/** Qhull's dimension and count: on a line each, or on one if that cannot be a row of the table below it. */
function isQhull(text: string): boolean {
  if (/^\d{1,2}([ \t]+[^\s\d+.-].*)?[ \t]*[\r\n]\s*\d+([ \t]+#.*)?[ \t]*([\r\n]|$)/.test(text)) return true;
  const [, dimension, row] = /^(\d{1,2})[ \t]+\d+[ \t]*[\r\n]\s*([-+.\d].*)/.exec(text) ?? [];
  return Number(dimension) > 2 && row.trim().split(/\s+/).length === Number(dimension);
}

/** Any text that is not JSON. What nothing else claims is a table, whose reader finds the separator. */
export function detectText(source: Omit<Source, 'format'>): InputFormat {
  const text = opening(source);
  if (/^ply\s+(format|comment)\s/.test(text)) return 'ply';
  if (/^solid(?![\w,;|])/i.test(text) && /\b(facet|endsolid)\b/i.test(text)) return 'stl';
  if (/^(ST)?C?N?4?n?OFF(\s|\d|$)/.test(text)) return 'off';
  if (/^(v|vn|vt|o|g|s|mtllib|usemtl)\s/.test(text) && /^[ \t]*v[ \t]+[-+.\d]/m.test(text)) return 'obj';
  // An empty mesh is only its name.
  if (/^o empty\s*$/.test(text)) return 'obj';
  if (isPcd(text)) return 'pcd';
  // JSON under a comment or a code fence is broken JSON, and not a table.
  if (/^((\/\/|```).*\s+|\/\*[^*]*\*\/\s*)[[{]/.test(text)) return 'json';
  // A misspelt tag is still WKT, and must not be taken for a row's label.
  if (startsWkt(text) || /^[a-z]+\s*\(+\s*-?[\d.]+ -?\d/i.test(text)) return 'wkt';
  if (startsWkb(text)) return 'wkb';
  return isQhull(text.slice(0, 2048)) ? 'qhull' : 'csv';
}

/** A few float64 values may happen to hold no control character. They are still not UTF-8, and spell no numbers. */
export function couldBeFloat64(bytes: Uint8Array): boolean {
  if (bytes.length % 8 !== 0) return false;
  const sample = asBuffer(bytes).subarray(0, SAMPLE_BYTES);
  if (/^\{\s*"\w+"/.test(sample.toString('latin1', 0, 64))) return false;
  return !isUtf8(sample) && !/\d"?[,;|\s]+"?[-+.]?\d/.test(sample.toString('latin1'));
}
