/** From a file's bytes to a `Source`: inflated, in UTF-8 if it is text, and of a known format. */
import { gunzipSync } from 'node:zlib';
import { joinBytes } from '../base/memory.js';
import type { Warning } from '../base/problem.js';
import { couldBeFloat64, detectBinary, detectText } from './detect.js';
import { fileProblem, inflationProblem } from './faults.js';
import { refuseForeign } from './foreign.js';
import { isGeoJson } from './geojson/read.js';
import { isGzip, isSurelyPast } from './gzip.js';
import { takeSource } from './json/envelope.js';
import { END, JsonReader, OPEN_ARRAY, OPEN_OBJECT, QUOTE, RECORD_SEPARATOR } from './json/reader.js';
import { mayBeBinaryStl } from './mesh/stl.js';
import { INPUT_FORMATS, type InputFormat, type Source } from './source.js';
import { charsetOf, fromCodePage, fromUtf16, looksLikeText, textRange } from './text/encoding.js';

/** What the request says about a file. Content outranks all of it but `input`. */
export interface FileHints {
  pointer: string;
  contentType: string;
  fileName?: string;
  input: InputFormat | undefined;
  /** Whether `dimension` is given, without which raw float64 cannot be meant. */
  hasDimension: boolean;
  /** Keys that show an object to be the request's own, and not GeoJSON. */
  dataKeys: readonly string[];
  maxBytes: number;
}

const ALWAYS_BINARY: readonly InputFormat[] = ['f64', 'las', 'laz', 'npy'];
const MAYBE_BINARY: readonly InputFormat[] = ['ply', 'stl', 'pcd'];
/** A table's `[x],[y]`, or an instrument's `[Data]` above one. */
const BRACKETED_NAME = /^\[(?!null|true|false|NaN|Infinity)[A-Za-z][\w ]*\]/;

function inflate(bytes: Uint8Array, hints: FileHints): Uint8Array {
  if (isSurelyPast(bytes, hints.maxBytes)) throw inflationProblem('The gzip file');
  try {
    return joinBytes([
      gunzipSync(bytes, { maxOutputLength: Math.max(1, hints.maxBytes), chunkSize: 2 ** 18 }),
    ]);
  } catch (error) {
    if (error instanceof RangeError) throw inflationProblem('The gzip file');
    throw fileProblem(hints, `The gzip file is broken: ${(error as Error).message}.`);
  }
}

function extensionOf({ fileName = '' }: FileHints): string | undefined {
  return /\.(\w+)(\.gz)?$/.exec(fileName.toLowerCase())?.[1];
}

/** The format of binary data that has no signature. */
function guessBinary(bytes: Uint8Array, hints: FileHints): InputFormat {
  refuseForeign(hints, bytes);
  if (extensionOf(hints) === 'stl' || mayBeBinaryStl(bytes, hints.hasDimension)) return 'stl';
  if (hints.hasDimension || hints.contentType.startsWith('application/octet-stream')) return 'f64';
  throw fileProblem(
    hints,
    `The data holds bytes that text does not, and is in none of the formats ${INPUT_FORMATS.join(', ')}. For raw float64, add ?dimension=3, say.`,
    'unknown-format',
  );
}

/** Moves `start` up to the first value if the text is JSON. */
function detectJson(source: Source, hints: FileHints): InputFormat | undefined {
  const reader = new JsonReader(source);
  const first = reader.peek();
  if (first === END)
    throw fileProblem(hints, `The ${hints.pointer ? 'file' : 'body'} is empty. Send some data.`);
  if (first === RECORD_SEPARATOR) return 'geojson';
  if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return undefined;
  if (BRACKETED_NAME.test(reader.bytes.toString('latin1', reader.position, reader.position + 64)))
    return undefined;
  source.start = reader.position;
  return first === OPEN_OBJECT && isGeoJson(source, hints.dataKeys) ? 'geojson' : 'json';
}

/** The source again, with its text in UTF-8. */
export function inUtf8(source: Source, contentType: string, warnings: Warning[]): Source {
  const bytes = fromCodePage(source.bytes, contentType, warnings);
  return bytes === source.bytes ? source : { ...source, bytes, ...textRange(bytes) };
}

/** Plain JSON is left in the encoding it came in, since it is mostly numbers: see `inUtf8`. */
export function openFile(file: Uint8Array, hints: FileHints, warnings: Warning[]): Source {
  const { pointer, input, maxBytes } = hints;
  const raw = isGzip(file) ? inflate(file, hints) : file;
  const binary = (format: InputFormat): Source => ({
    bytes: raw,
    start: 0,
    end: raw.length,
    pointer,
    depth: 0,
    format,
    maxBytes,
  });
  if (input && ALWAYS_BINARY.includes(input)) return binary(input);
  const signed = detectBinary(raw);
  if (signed && (input ?? signed) === signed) return binary(signed);

  const bytes = fromUtf16(raw);
  if (input === undefined) {
    const floats = hints.hasDimension && bytes === raw && couldBeFloat64(raw);
    if (floats || !looksLikeText(bytes)) return binary(guessBinary(raw, hints));
  } else if (MAYBE_BINARY.includes(input) && !looksLikeText(bytes)) return binary(input);

  const text: Source = { bytes, ...textRange(bytes), pointer, depth: 0, format: 'json', maxBytes };
  // In Shift_JIS and its kin, half of a letter may look like a backslash, so not even the format can be told before this.
  const source = charsetOf(hints.contentType) ? inUtf8(text, hints.contentType, warnings) : text;
  const json = input === undefined || input === 'json' ? detectJson(source, hints) : undefined;
  source.format = json ?? input ?? detectText(source);
  if (source.format === 'json') return source;
  if (input === undefined) refuseForeign(hints, source.bytes.subarray(source.start));
  if (source.format === 'csv' && input === undefined) {
    const named = extensionOf(hints);
    if (named === 'xyz' || named === 'pts' || named === 'obj' || named === 'off') source.format = named;
  }
  return inUtf8(source, hints.contentType, warnings);
}

/** A JSON string stands for the text file that it holds. Any other source is returned as it is. */
export function openString(source: Source, input?: InputFormat): Source {
  if (source.format !== 'json') return source;
  const reader = new JsonReader(source);
  if (reader.peek() !== QUOTE) return source;
  const { pointer, maxBytes = source.end } = source;
  const hints = { pointer, contentType: '', input, hasDimension: false, dataKeys: [], maxBytes };
  return openFile(joinBytes([Buffer.from(reader.string())]), hints, []);
}

/** The items of a key that holds a list, such as `operands`: the elements of a JSON array, or the parts of a form. */
export function listSources(source: Source): Source[] {
  if (source.parts) return source.parts.flatMap(listSources);
  const reader = new JsonReader(source);
  if (source.format !== 'json' || reader.peek() !== OPEN_ARRAY) return [source];
  const items: Source[] = [];
  for (let more = reader.enterArray(); more; more = reader.nextElement()) items.push(takeSource(reader));
  reader.expectEnd();
  return items;
}
