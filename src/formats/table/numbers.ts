/** Numbers as spreadsheets and people write them. */
import { POINT } from '../text/ascii.js';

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

const ANGLE =
  /^([NSEW+-]?) ?(\d+(?:\.\d+)?) ?[°º] ?(?:([0-5]?\d(?:\.\d+)?) ?['’′] ?(?:([0-5]?\d(?:\.\d+)?) ?(?:["”″]|'') ?)?)?([NSEW]?)$/;

/** Degrees with minutes or a hemisphere, as in `48°51'24"N` or `2.35° W`; else NaN. The degree sign tells it from a label. */
function angle(text: string): number {
  if (text.length > 40 || !/[°º]./.test(text)) return NaN;
  const match = ANGLE.exec(text.replaceAll(',', '.').replace(/\s+/g, ' ').replace('\u2212', '-').trim());
  if (!match) return NaN;
  const [, before, degrees, minutes, seconds, after] = match;
  if ((before && after) || (minutes && degrees.includes('.')) || (seconds && minutes.includes('.')))
    return NaN;
  const size = minutes
    ? (3600 * Number(degrees) + 60 * Number(minutes) + Number(seconds ?? 0)) / 3600
    : Number(degrees);
  return /[SW-]/.test(before + after) ? -size : size;
}

export function isNumber(text: string): boolean {
  return spelling(text, '.') !== null || spelling(text, ',') !== null || !Number.isNaN(angle(text));
}

/** NaN for what is not a number, and for `1,234` where nothing has shown that the comma parts thousands. */
export function cellNumber(text: string, { mark, grouped }: Notation): number {
  const [own, other] = mark === POINT ? (['.', ','] as const) : ([',', '.'] as const);
  const spelt = spelling(text, own);
  if (spelt === null) return angle(text);
  if (spelt === 'grouped' && !grouped && spelling(text, other) === 'plain') return NaN;
  return Number(tidy(text).replaceAll(other, '').replace(/[ '’]/g, '').replace(',', '.').replace(/d/i, 'e'));
}
