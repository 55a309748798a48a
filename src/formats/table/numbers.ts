/** Numbers as spreadsheets and people write them. */
import { POINT } from '../text/scanner.js';

/** How a table writes its numbers. */
export interface Notation {
  /** The byte of the decimal mark: a point or a comma. */
  mark: number;
  /** Whether the table is known to use the other of the two between thousands. */
  grouped: boolean;
}

const PLAIN = {
  '.': /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+|d[+-]\d+)?$/i,
  ',': /^[+-]?(\d+(,\d+)?|,\d+)(e[+-]?\d+)?$/i,
};
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([, '’])\d{3}(\1\d{3})*(\.\d+)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’])\d{3}(\1\d{3})*(,\d+)?$/,
};

/** Undoes typography: full-width digits, the true minus sign, no-break spaces and a degree sign. */
function tidy(text: string): string {
  if (!/[^!-~]/.test(text)) return text;
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/\s/g, ' ')
    .trim()
    .replace(/°$/, '');
}

/** Whether the text is a number with this decimal mark, and if so whether it needs separators between thousands to be one. */
export function spelling(text: string, mark: '.' | ','): 'plain' | 'grouped' | null {
  const tidied = tidy(text);
  if (PLAIN[mark].test(tidied)) return 'plain';
  return GROUPED[mark].test(tidied) ? 'grouped' : null;
}

export function isNumber(text: string): boolean {
  return spelling(text, '.') !== null || spelling(text, ',') !== null;
}

/** NaN for what is not a number, and for `1,234` where nothing has shown that the comma parts thousands. */
export function cellNumber(text: string, { mark, grouped }: Notation): number {
  const [own, other] = mark === POINT ? (['.', ','] as const) : ([',', '.'] as const);
  const spelt = spelling(text, own);
  if (spelt === null || (spelt === 'grouped' && !grouped && spelling(text, other) === 'plain')) return NaN;
  return Number(tidy(text).replaceAll(other, '').replace(/[ '’]/g, '').replace(',', '.').replace(/d/i, 'e'));
}
