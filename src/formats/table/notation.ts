import { checkpoint } from '../../base/cancellation.js';
import { quote } from '../../base/problem.js';
import { lineProblem } from '../faults.js';
import { COMMA } from '../json/reader.js';
import type { Source } from '../source.js';
import { POINT, SEMICOLON } from '../text/ascii.js';
import { BLANKS, Cells } from './cells.js';
import { SAMPLE_ROWS } from './columns.js';
import { type Notation, spelling } from './numbers.js';

/** Tells a decimal comma from one between thousands, reading on past the sample until some coordinate shows which. */
export function findNotation(source: Source, separator: number, start: number, axes: number[]): Notation {
  const cells = new Cells(source, separator, start);
  const { bytes } = cells;
  const notation = { mark: 0, grouped: false };
  let doubt: { text: string; at: number } | undefined;
  const commas = separator === COMMA || bytes.includes(COMMA, start);
  for (let row = 0; !cells.atEnd; row++) {
    if (row >= SAMPLE_ROWS && (notation.mark !== 0 || !commas || (separator === COMMA && !doubt))) break;
    if ((row & 0xfff) === 0) checkpoint();
    if (cells.commentSign() > 0) {
      cells.skipLine();
      continue;
    }
    cells.split();
    for (const column of axes) {
      let at = cells.starts[column];
      while (at < cells.ends[column] && bytes[at] !== POINT && bytes[at] !== COMMA) at++;
      if (column >= cells.count || at === cells.ends[column]) continue;
      const text = cells.text(column);
      const [point, comma] = [spelling(text, '.'), spelling(text, ',')];
      if (point && comma) doubt ??= comma === 'plain' ? { text, at } : undefined;
      else if (point || comma) notation.mark ||= point ? POINT : COMMA;
      notation.grouped ||=
        !(point && comma) && text.includes(point ? ',' : '.') && (point ?? comma) === 'grouped';
    }
  }
  if (notation.mark === 0 && doubt && separator !== SEMICOLON && separator !== BLANKS) {
    throw lineProblem(
      source,
      doubt.at,
      `the comma in ${quote(doubt.text)} may be a decimal mark or may part thousands. Save numbers with a decimal point, and no separator between thousands.`,
    );
  }
  return { mark: notation.mark || (doubt ? COMMA : POINT), grouped: notation.grouped };
}
