/** Takes a request's body apart into data and options. */
import { asBuffer } from '../base/memory.js';
import { Problem, quote, type Warning } from '../base/problem.js';
import { refuseForeignJson } from './foreign.js';
import { type Crs, crsOf } from './geojson/crs.js';
import { type Envelope, MAX_OPTION_BYTES, MESH_KEYS, readEnvelope } from './json/envelope.js';
import { isJsonLines } from './json/objects.js';
import { JsonReader, OPEN_OBJECT } from './json/reader.js';
import { holdsNumberRows } from './json/rows.js';
import { isMultipart, type Part, readParts } from './multipart.js';
import { inUtf8, openFile, openString } from './open-file.js';
import { INPUT_FORMATS, type InputFormat, type Source } from './source.js';
import { findDialect } from './table/dialect.js';

export interface BodyInput {
  bytes: Uint8Array;
  contentType: string;
  fileName?: string;
  /** The operation's data keys. A body that is data alone stands for the first. */
  dataKeys: readonly string[];
  /** The `input` option, from the query string. It speaks of the first data key. */
  input: InputFormat | undefined;
  /** Whether the query string gives `dimension`, without which raw float64 cannot be meant. */
  hasDimension: boolean;
  /** The most that the body may hold once its files are inflated. */
  maxBytes: number;
}

export interface Body {
  data: Map<string, Source>;
  /** The options of a JSON body. */
  options: Map<string, unknown>;
  /** The options of a form, which are text as a query string's are. */
  fields: [name: string, text: string][];
  /** Whether the whole body is GeoJSON. */
  geoJson: boolean;
  /** The coordinate system that the first data key names, which a result in GeoJSON must name too. */
  crs?: Crs;
  warnings: Warning[];
}

/** The data key that a form may give more than once. */
export const LIST_KEY = 'operands';

function asInput(value: unknown): InputFormat | undefined {
  return INPUT_FORMATS.find((format) => format === value);
}

function fieldOf({ name, content }: Part): [string, string] {
  return [name, content.length > MAX_OPTION_BYTES ? '(too long)' : asBuffer(content).toString().trim()];
}

function openForm(request: BodyInput, body: Body): void {
  const { dataKeys } = request;
  const parts = readParts(request.bytes, request.contentType);
  // A browser sends an empty part for a file field that was left blank.
  const given = parts.filter(({ fileName, content }) => fileName !== '' || content.length > 0);
  body.fields = given.filter(({ name }) => !dataKeys.includes(name)).map(fieldOf);
  const fields = new Map(body.fields);
  const files = given.filter(({ name }) => dataKeys.includes(name));
  const stray = given.find(({ name, fileName }) => fileName !== undefined && !dataKeys.includes(name));
  if (stray && files.length === 0) {
    const detail = `The form's file is in a part named ${quote(stray.name)}. Name that part "${dataKeys[0]}".`;
    throw new Problem('invalid-option', detail, { pointer: `/${dataKeys[0]}` });
  }
  let spare = request.maxBytes - request.bytes.length;
  for (const { name, fileName, contentType, content } of files) {
    const earlier = body.data.get(name);
    if (earlier && !earlier.parts) {
      throw new Problem('invalid-input', `The form has ${quote(name)} twice. Send it once.`, {
        pointer: `/${name}`,
      });
    }
    const hints = {
      pointer: name === LIST_KEY ? `/${name}/${earlier?.parts?.length ?? 0}` : `/${name}`,
      contentType,
      fileName,
      input: name === dataKeys[0] ? (request.input ?? asInput(fields.get('input'))) : undefined,
      hasDimension: request.hasDimension || fields.has('dimension'),
      dataKeys,
      maxBytes: spare + content.length,
    };
    let source = openFile(content, hints, body.warnings);
    spare -= Math.max(0, source.bytes.length - content.length);
    if (source.format === 'json') source = unwrap(inUtf8(source, contentType, body.warnings), name);
    if (earlier) earlier.parts?.push(source);
    else body.data.set(name, name === LIST_KEY ? { ...source, parts: [source] } : source);
  }
}

function isObject(source: Source): boolean {
  return new JsonReader(source).peek() === OPEN_OBJECT && !isJsonLines(source);
}

/** Second sets of data, and the key under which a file of their kind is saved. */
const SAVED_AS: Readonly<Record<string, string>> = { queries: 'points', others: 'segments' };

/** A file such as `{"points": [...]}`, which is how samples come, stands for its one value. */
function unwrap(source: Source, key: string): Source {
  if (key === LIST_KEY || !isObject(source)) return source;
  const { data, options } = readEnvelope(source, [key, SAVED_AS[key] ?? key]);
  if (data.size === 0) {
    refuseForeignJson(source, options);
    return source;
  }
  const [[name, value]] = data;
  const extra = [...data.keys(), ...options.keys()].at(1);
  // A pointer leads through the part's name, whatever the file calls its value.
  if (extra === undefined) return { ...value, pointer: source.pointer };
  const detail = `The file for ${quote(key)} holds ${quote(extra)} as well as ${quote(name)}. Leave only its ${key} in it, and give the rest separately.`;
  throw new Problem('invalid-input', detail, { pointer: source.pointer });
}

function openJson(source: Source, { dataKeys, contentType }: BodyInput, body: Body): void {
  const split = (whole: Source): Envelope => {
    const envelope = isObject(whole) ? readEnvelope(whole, dataKeys) : null;
    // A mesh, such as an earlier result, is a lone operand and not a request.
    const isMesh = envelope?.data.size === 0 && MESH_KEYS.every((key) => envelope.options.has(key));
    if (isMesh && dataKeys[0] !== LIST_KEY)
      throw new Problem(
        'invalid-input',
        'A mesh in JSON is only for solids. Send it as OBJ or PLY, or send just its vertices.',
      );
    return envelope && !isMesh ? envelope : { data: new Map([[dataKeys[0], whole]]), options: new Map() };
  };
  Object.assign(body, split(source));
  if (body.data.size === 0) refuseForeignJson(source, body.options);
  // Rows of numbers need no pass to check their encoding.
  if ([...body.data.values()].every(holdsNumberRows)) return;
  const text = inUtf8(source, contentType, body.warnings);
  if (text !== source) Object.assign(body, split(text));
  for (const [key, value] of body.data) {
    body.data.set(
      key,
      openString(value, key === dataKeys[0] ? asInput(body.options.get('input')) : undefined),
    );
  }
}

function splitBody(request: BodyInput): Body {
  const { bytes, contentType, fileName, dataKeys, input, hasDimension, maxBytes } = request;
  const body: Body = { data: new Map(), options: new Map(), fields: [], geoJson: false, warnings: [] };
  if (isMultipart(contentType)) {
    openForm(request, body);
    return body;
  }
  const source = openFile(
    bytes,
    { pointer: '', contentType, fileName, input, hasDimension, dataKeys, maxBytes },
    body.warnings,
  );
  if (
    source.format === 'csv' &&
    input === undefined &&
    contentType.includes('json') &&
    !findDialect(source)
  ) {
    throw new JsonReader(source).syntaxError('an object or an array');
  }
  body.geoJson = source.format === 'geojson';
  if (source.format === 'json') openJson(source, request, body);
  else body.data.set(dataKeys[0], source);
  return body;
}

export function openBody(request: BodyInput): Body {
  const body = splitBody(request);
  body.crs = crsOf(body.data.get(request.dataKeys[0]));
  return body;
}
