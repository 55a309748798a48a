/** multipart/form-data (RFC 7578), taken apart in place: a part's content is a view of the body. */
import { asBuffer } from '../base/memory.js';
import { Problem } from '../base/problem.js';

export interface Part {
  name: string;
  fileName: string | undefined;
  contentType: string;
  content: Uint8Array;
}

const MAX_PARTS = 10_000;
const MAX_HEADER_BYTES = 2 ** 14;

function parameter(header: string, name: string): string | undefined {
  for (const [, key, quoted, bare] of header.matchAll(/;\s*([\w*-]+)=(?:"((?:\\.|[^"\\])*)"|([^;\s]*))/g)) {
    if (key.toLowerCase() === name) return quoted ?? bare;
  }
  return undefined;
}

function broken(at: number, fault: string): Problem {
  return new Problem('invalid-input', `The multipart body is broken at byte ${at}: ${fault}.`);
}

function readPart(body: Buffer, start: number, end: number): Part {
  // The blank line's second half may be the line end that opens the next boundary.
  const blank = body.subarray(start, Math.min(end + 2, start + MAX_HEADER_BYTES)).indexOf('\r\n\r\n');
  if (blank < 0) throw broken(start, "no blank line ends the part's headers");
  const headers = body.toString('utf8', start, start + blank);
  const disposition = /^content-disposition:(.*)/im.exec(headers)?.[1] ?? '';
  const name = parameter(disposition, 'name');
  if (name === undefined) throw broken(start, 'the part has no name in a Content-Disposition header');
  const content = body.subarray(start + blank + 4, end);
  return {
    name,
    fileName: parameter(disposition, 'filename'),
    contentType: /^content-type:(.*)/im.exec(headers)?.[1].trim() ?? '',
    // The readers' hot loops are compiled for plain arrays.
    content: new Uint8Array(content.buffer, content.byteOffset, content.length),
  };
}

export function isMultipart(contentType: string): boolean {
  return /^multipart\/form-data/i.test(contentType);
}

export function readParts(bytes: Uint8Array, contentType: string): Part[] {
  const boundary = parameter(contentType, 'boundary');
  if (!boundary) {
    throw new Problem(
      'invalid-input',
      'The multipart Content-Type has no boundary. Let your HTTP client set that header itself.',
    );
  }
  const body = asBuffer(bytes);
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1');
  const first = body.indexOf(delimiter.subarray(2));
  if (first < 0) throw broken(0, 'the boundary that Content-Type gives is not in it');
  const parts: Part[] = [];
  for (let at = first + delimiter.length - 2; body.toString('latin1', at, at + 2) !== '--'; ) {
    const end = body.indexOf(delimiter, at);
    if (end < 0) throw broken(body.length, 'it ends before its closing boundary');
    if (parts.push(readPart(body, at, end)) > MAX_PARTS) throw broken(at, `it has over ${MAX_PARTS} parts`);
    at = end + delimiter.length;
  }
  return parts;
}
