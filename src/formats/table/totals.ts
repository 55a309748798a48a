import { asBuffer } from '../../base/memory.js';
import type { Source } from '../source.js';
import { CR, LF, SPACE } from '../text/ascii.js';
import type { Layout } from './layout.js';

const LABEL = /^((grand )?totale?s?|sum(me|a)?|somme|gesamt\w*|итого|合計|合计|합계):?$/iu;
/** A spreadsheet rounds what it shows, so its sum may differ a little from ours. */
const ROUNDING = 1e-3;

function lastLabel(source: Source, { start, separator }: Layout): string {
  const bytes = asBuffer(source.bytes);
  let at = source.end;
  while (at > start && (bytes[at - 1] <= SPACE || bytes[at - 1] === separator)) at--;
  while (at > start && bytes[at - 1] !== LF && bytes[at - 1] !== CR) at--;
  const [label] = bytes.toString('utf8', at, at + 40).split(String.fromCharCode(separator));
  return label.replaceAll('"', '').trim();
}

/** Whether the last row is a spreadsheet's totals. A place may be named Total, so it must also be the sum of the others. */
export function endsInTotals(source: Source, layout: Layout, coordinates: Float64Array): boolean {
  const dimension = layout.axes.length;
  const last = coordinates.length - dimension;
  if (last < 2 * dimension || !LABEL.test(lastLabel(source, layout))) return false;
  return layout.axes.every((_, axis) => {
    let sum = 0;
    for (let at = axis; at < last; at += dimension) sum += coordinates[at] || 0;
    return Math.abs(sum - coordinates[last + axis]) <= ROUNDING * Math.abs(sum);
  });
}
