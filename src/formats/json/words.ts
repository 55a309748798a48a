/** The same few keys and type names fill a JSON file, and decoding one costs several times as much as recognising it. */

const LONGEST_WORD = 32;
/** The last short ASCII text with each hash. */
const recent: string[] = new Array(256).fill('');

function spells(word: string, bytes: Buffer, start: number): boolean {
  for (let i = 0; i < word.length; i++) if (word.charCodeAt(i) !== bytes[start + i]) return false;
  return true;
}

/** A range of UTF-8 as a string. */
export function decodeWord(bytes: Buffer, start: number, end: number): string {
  const length = end - start;
  if (length > LONGEST_WORD) return bytes.toString('utf8', start, end);
  const slot = (31 * length + 7 * bytes[start] + bytes[end - 1]) & 255;
  if (recent[slot].length === length && spells(recent[slot], bytes, start)) return recent[slot];
  const word = bytes.toString('utf8', start, end);
  if (word.length === length) recent[slot] = word;
  return word;
}
