/** Reads a body as the service does, without a server. */
import { openBody } from '../../dist/formats/body.js';
import { readPoints } from '../../dist/formats/points.js';

export function open(
  file,
  { input, dimension, contentType = '', maxBytes = 2 ** 26, dataKeys = ['points'] } = {},
) {
  const bytes = new Uint8Array(Buffer.from(file));
  return openBody({ bytes, contentType, dataKeys, input, hasDimension: dimension !== undefined, maxBytes });
}

export const sourceOf = (file, options) => open(file, options).data.get('points');

export function rowsOf({ coordinates, dimension = 3 }) {
  return Array.from({ length: coordinates.length / dimension }, (_, i) => [
    ...coordinates.subarray(i * dimension, (i + 1) * dimension),
  ]);
}

export function propertiesOf({ attributes }) {
  if (!attributes) return null;
  const { text, spans, records } = attributes;
  const json = (record) =>
    Buffer.from(text.subarray(spans[4 * record + 2], spans[4 * record + 3])).toString();
  return [...records].map((record) => JSON.parse(json(record) || 'null'));
}

/** `{format, rows, properties, warnings, geographic}`, the warnings as their codes. */
export function read(file, options = {}) {
  const body = open(file, options);
  const source = body.data.get('points');
  if (!source) return null;
  const points = readPoints(source, options);
  return {
    format: source.format,
    rows: rowsOf(points),
    properties: propertiesOf(points),
    warnings: [...body.warnings, ...points.warnings].map(({ code }) => code),
    geographic: points.geographic,
  };
}

/** `{code, detail, line, pointer}` of the problem that a call must throw. */
export function problemOf(call) {
  try {
    call();
  } catch (error) {
    if (error.code === undefined || error.place === undefined) throw error;
    return { code: error.code, detail: error.detail, ...error.place };
  }
  throw new Error('It was not refused');
}

export const refusal = (file, options) => problemOf(() => read(file, options));
