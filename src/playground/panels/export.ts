/** Takes a result out of the page. */
import type { Client } from '../api/client.js';
import type { Call } from '../api/request.js';
import { h } from '../dom.js';
import { bytes } from '../words.js';

const PREVIEW_CHARACTERS = 6000;

/** Both ends of a long text: a response ends with its timing, and a command with its last lines. */
export function preview(text: string): string {
  if (text.length <= PREVIEW_CHARACTERS) return text;
  const half = PREVIEW_CHARACTERS / 2;
  return `${text.slice(0, half)}\n\n… ${bytes(text.length - PREVIEW_CHARACTERS)} not shown …\n\n${text.slice(-half)}`;
}

/** Gives the codes of the format's warnings. */
export async function download(
  client: Client,
  call: Call,
  name: string,
  signal: AbortSignal,
): Promise<string | null> {
  const response = await client.post(call, signal, '*/*');
  const href = URL.createObjectURL(await response.blob());
  h('a', { href, download: `${name}.${call.options.format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return response.headers.get('facetry-warnings');
}

export async function copy(text: string): Promise<void> {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // A page on plain HTTP has no clipboard API unless it is on this machine.
  document.addEventListener(
    'copy',
    (event) => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    },
    { once: true },
  );
  if (!document.execCommand('copy')) throw new Error('The browser would not copy.');
}
