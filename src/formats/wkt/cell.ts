import { END } from '../json/reader.js';
import type { ShapesBuilder } from '../shapes.js';
import type { ReadOptions, Source } from '../source.js';
import { Scanner } from '../text/scanner.js';
import { WkbReader } from './binary.js';
import { WktReader } from './read.js';

/** Appends the one geometry, in WKT or hex WKB, that fills a table's cell or a JSON string. A blank one appends nothing. */
export function appendGeometry(cell: Source, shapes: ShapesBuilder, { invalid }: ReadOptions): void {
  const text = new Scanner(cell);
  const first = text.seek();
  if (first === END) return;
  const hexadecimal = first === 0x30 || first === 0x5c;
  new (hexadecimal ? WkbReader : WktReader)(text, shapes, invalid === 'skip').read();
  text.expectEnd('the geometry');
}
