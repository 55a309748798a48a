import { asBuffer } from '../base/memory.js';

/** Options stand before the data or after it. */
const WINDOW_BYTES = 2 ** 16;
const NAME = '"timeoutMs"';
const FORM_FIELD = /\r\ncontent-disposition: *form-data; *name="timeoutMs"\r\n(?:.+\r\n)*\r\n(\d+)\r\n/i;
const MEMBER = /"timeoutMs"\s*:\s*[\d.eE+]+(?=\s*[,}])/;

/** Text that closes into an object holds the member at the top level, and not inside the data. */
function timeoutOf(object: string): unknown {
  try {
    return JSON.parse(object).timeoutMs;
  } catch {
    return undefined;
  }
}

function search(bytes: Uint8Array, close: (text: string, start: number, end: number) => string): unknown {
  if (!asBuffer(bytes).includes(NAME)) return undefined;
  const text = asBuffer(bytes).toString();
  const member = MEMBER.exec(text);
  if (member) return timeoutOf(close(text, member.index, member.index + member[0].length));
  return Number(FORM_FIELD.exec(text)?.[1]) || undefined;
}

/**
 * The `timeoutMs` near either end of a JSON body or a form, found without reading the data. It stands in for the
 * option until a worker has read the body, which on a busy server may be later than that deadline.
 */
export function peekTimeout(body: Uint8Array): number | undefined {
  const found =
    search(body.subarray(0, WINDOW_BYTES), (text, _, end) => `${text.slice(0, end)}}`) ??
    search(body.subarray(-WINDOW_BYTES), (text, start) => `{${text.slice(start)}`);
  return typeof found === 'number' && Number.isInteger(found) && found >= 1 ? found : undefined;
}
