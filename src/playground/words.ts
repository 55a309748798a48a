/** Numbers and values as a reader wants them. */

const PREVIEW_CHARACTERS = 6000;

export function number(value: number | null, digits = 6): string {
  if (value === null) return 'too large';
  const size = Math.abs(value);
  if (size !== 0 && (size >= 1e9 || size < 1e-4)) return Number(value.toPrecision(digits)).toExponential();
  return (value + 0).toLocaleString(
    'en',
    size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits },
  );
}

export function duration(ms: number): string {
  return ms < 1000 ? `${number(ms, 3)} ms` : `${number(ms / 1000, 3)} s`;
}

export function bytes(count: number): string {
  if (count < 1e3) return `${count} B`;
  return count < 1e6 ? `${number(count / 1e3, 3)} kB` : `${number(count / 1e6, 3)} MB`;
}

export function counted(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Both ends of a long text: a response ends with its timing, and a command with its last lines. */
export function preview(text: string): string {
  if (text.length <= PREVIEW_CHARACTERS) return text;
  const half = PREVIEW_CHARACTERS / 2;
  return `${text.slice(0, half)}\n\n… ${bytes(text.length - PREVIEW_CHARACTERS)} not shown …\n\n${text.slice(-half)}`;
}

/** Whole numbers may be identifiers or years, so they are not grouped. */
export function value(item: unknown): string {
  if (typeof item === 'number') return String(Number.isInteger(item) ? item : Number(item.toPrecision(9)));
  if (Array.isArray(item)) return item.slice(0, 16).map(value).join(', ') + (item.length > 16 ? ', …' : '');
  return typeof item === 'string' ? item : JSON.stringify(item);
}
