/** Brings text to UTF-8, which is all that the readers know. */
import { isUtf8 } from 'node:buffer';
import { checkpoint } from '../../base/cancellation.js';
import { MAX_BYTES } from '../../base/limits.js';
import { joinBytes, sharedBytes } from '../../base/memory.js';
import { Problem, quote, type Warning } from '../../base/problem.js';
import { inflationProblem } from '../faults.js';

const SAMPLE_BYTES = 512;
const MAX_STRAYS = 4;
const CHUNK_BYTES = 2 ** 20;
const DOS_END = 0x1a;

/** Where Windows-1252 departs from Latin-1, from 0x80 on. Node 20's TextDecoder gets these wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function isControl(unit: number): boolean {
  return unit < 0x09 || (unit > 0x0d && unit < 0x20 && unit !== DOS_END && unit !== 0x1e);
}

/**
 * Text has no control characters but white space and separators, or a stray few in what is otherwise UTF-8.
 * A float64 may well start with a bracket, but then this fails.
 */
export function looksLikeText(bytes: Uint8Array): boolean {
  let end = Math.min(bytes.length, SAMPLE_BYTES);
  let controls = 0;
  for (let at = 0; at < end; at++) if (isControl(bytes[at])) controls++;
  if (controls === 0 || controls > Math.min(MAX_STRAYS, end / 32)) return controls === 0;
  // The sample may end within a character.
  if (end < bytes.length) while (bytes[end - 1] >= 0x80) end--;
  return isUtf8(bytes.subarray(0, end));
}

/** A byte-order mark is not enough, since one float64 in 65,536 starts with it: much of the text must be ASCII too. */
function isUtf16(bytes: Uint8Array, low: number): boolean {
  const units = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  const marked = bytes[low] === 0xff && bytes[1 - low] === 0xfe;
  // How many units may yet be other than ASCII. The mark is one itself.
  let spare = marked ? 0.75 * units + 1 : 0.25 * units;
  for (let i = 0; i < units && spare > 0; i++) {
    const unit = bytes[2 * i + low] | (bytes[2 * i + 1 - low] << 8);
    if (isControl(unit)) return false;
    if (unit >= 0x80) spare--;
  }
  return spare > 0;
}

function decoderFor(charset: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw new Problem(
      'unknown-format',
      `The charset ${quote(charset)} is not known. Save the file as UTF-8.`,
    );
  }
}

function transcode(bytes: Uint8Array, charset: string): Uint8Array {
  const decoder = decoderFor(charset);
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    checkpoint();
    const stream = at + CHUNK_BYTES < bytes.length;
    try {
      chunks.push(Buffer.from(decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream })));
    } catch {
      const range = `between bytes ${at} and ${Math.min(bytes.length, at + CHUNK_BYTES)}`;
      throw new Problem(
        'invalid-input',
        `The text is not valid ${decoder.encoding} ${range}. Save it as UTF-8.`,
      );
    }
    length += chunks[chunks.length - 1].length;
    if (length > MAX_BYTES) throw inflationProblem('As UTF-8, the text');
  }
  return joinBytes(chunks);
}

/** The length of the UTF-8 sequence that starts with a byte above 0x7f, or 0 if there is none. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const length = 2 + Number(bytes[at] >= 0xe0) + Number(bytes[at] >= 0xf0);
  return (bytes[at + 1] & 0xc0) === 0x80 && isUtf8(bytes.subarray(at, at + length)) ? length : 0;
}

/** Keeps what is UTF-8 already, since files that were pasted together hold both. */
function fromWindows1252(bytes: Uint8Array): Uint8Array {
  const letters = Array.from({ length: 128 }, (_, i) =>
    Buffer.from(WINDOWS_1252[i] ?? String.fromCharCode(128 + i)),
  );
  let room = bytes.length;
  for (let at = 0; at < bytes.length; at++) room += 2 * (bytes[at] >> 7);
  if (room > MAX_BYTES) throw inflationProblem('As UTF-8, the text');
  const out = sharedBytes(room);
  let length = 0;
  for (let at = 0, keepUntil = 0; at < bytes.length; at++) {
    if ((at & 0xfffff) === 0) checkpoint();
    if (bytes[at] >= 0x80 && at >= keepUntil) keepUntil = at + sequenceLength(bytes, at);
    if (bytes[at] < 0x80 || at < keepUntil) out[length++] = bytes[at];
    else for (const byte of letters[bytes[at] - 0x80]) out[length++] = byte;
  }
  return out.subarray(0, length);
}

/** UTF-16 as UTF-8, and anything else as it is. */
export function fromUtf16(bytes: Uint8Array): Uint8Array {
  if (isUtf16(bytes, 0)) return transcode(bytes, 'utf-16le');
  return isUtf16(bytes, 1) ? transcode(bytes, 'utf-16be') : bytes;
}

/** The charset that a Content-Type names, unless that is UTF-8. */
export function charsetOf(contentType: string): string | undefined {
  return /;\s*charset="?(?!"?utf-?8)([\w.:-]+)/i.exec(contentType)?.[1];
}

/** Text that is not UTF-8 is read in the charset of its Content-Type, or else as Windows-1252, with a warning. */
export function fromCodePage(bytes: Uint8Array, contentType: string, warnings: Warning[]): Uint8Array {
  if (isUtf8(bytes)) return bytes;
  const charset = charsetOf(contentType);
  const encoding = charset ? decoderFor(charset).encoding : 'utf-8';
  if (encoding !== 'utf-8' && encoding !== 'windows-1252') return transcode(bytes, encoding);
  if (encoding === 'utf-8') {
    warnings.push({
      code: 'encoding-guessed',
      message:
        'The text is not UTF-8, and was read as Windows-1252. If names look wrong, give the charset in Content-Type.',
    });
  }
  return fromWindows1252(bytes);
}

/** The range of the text without a byte-order mark or DOS's end-of-file mark. */
export function textRange(bytes: Uint8Array): { start: number; end: number } {
  const start = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  return { start, end: bytes[bytes.length - 1] === DOS_END ? bytes.length - 1 : bytes.length };
}
