/** Tells what a request's body is, and takes it apart into data and options. */
import { Problem } from '../base/problem.js';
import { isGeoJson } from './geojson/read.js';
import { readEnvelope } from './json/envelope.js';
import { END, JsonReader, OPEN_ARRAY, OPEN_OBJECT } from './json/reader.js';
import { INPUT_FORMATS, type InputFormat, type Source } from './source.js';

export interface BodyInput {
  bytes: Uint8Array;
  contentType: string;
  /** The operation's data keys. A body that is data alone stands for the first. */
  dataKeys: readonly string[];
  /** The `input` option, from the query string. */
  input: InputFormat | undefined;
  /** Whether the query string gives `dimension`, without which raw float64 cannot be meant. */
  hasDimension: boolean;
}

export interface Body {
  data: Map<string, Source>;
  options: Map<string, unknown>;
  /** Whether the whole body is one GeoJSON object. */
  geoJson: boolean;
}

/** Text has no control characters but white space. A float64 may well start with a bracket, but then this fails. */
function looksLikeText(bytes: Uint8Array): boolean {
  const end = Math.min(bytes.length, 512);
  for (let at = 0; at < end; at++)
    if (bytes[at] < 0x09 || (bytes[at] > 0x0d && bytes[at] < 0x20)) return false;
  return true;
}

export function openBody({ bytes, contentType, dataKeys, input, hasDimension }: BodyInput): Body {
  const whole: Source = { bytes, start: 0, end: bytes.length, pointer: '', depth: 0, format: 'json' };
  const alone = (source: Source): Body => ({
    data: new Map([[dataKeys[0], source]]),
    options: new Map(),
    geoJson: source.format === 'geojson',
  });
  const text = looksLikeText(bytes);
  const saysBinary = contentType.startsWith('application/octet-stream');
  if (input === 'f64' || (input === undefined && !text && (hasDimension || saysBinary))) {
    return alone({ ...whole, format: 'f64' });
  }

  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) whole.start = 3;
  const reader = new JsonReader(whole);
  const first = reader.peek();
  whole.start = reader.position;
  if (first === END)
    throw new Problem('invalid-input', `The body is empty. Send JSON with "${dataKeys[0]}".`);
  if (input === 'geojson' || (first === OPEN_OBJECT && isGeoJson(whole, dataKeys)))
    return alone({ ...whole, format: 'geojson' });
  if (first === OPEN_OBJECT) return { ...readEnvelope(whole, dataKeys), geoJson: false };
  if (first === OPEN_ARRAY) return alone(whole);
  if (input === 'json' || contentType.includes('json')) throw reader.syntaxError('an object or an array');
  if (saysBinary && hasDimension) return alone({ ...whole, start: 0, format: 'f64' });
  throw new Problem(
    'unknown-format',
    `The body is in none of the formats ${INPUT_FORMATS.join(', ')}. For raw float64, add ?dimension=3, say.`,
  );
}
