/** A whole table, on one thread or from stretches that were read side by side. */
import { joinFloats } from '../../base/memory.js';
import { fileProblem } from '../faults.js';
import { joinRecords } from '../records.js';
import { type Shapes, ShapesBuilder, shapePoints } from '../shapes.js';
import { skippedWarning } from '../skipped.js';
import type { Attributes, PointSet, ReadOptions, Source } from '../source.js';
import { appendGeometry } from '../wkt/cell.js';
import { findLayout, type Layout } from './layout.js';
import { columnKinds, otherColumns, writeProperties } from './properties.js';
import { DataRows, readStretch, type Stretch, type StretchRows } from './rows.js';
import { endsInTotals } from './totals.js';

const TOTALS_SKIPPED = {
  code: 'points-skipped',
  message: 'Skipped the last row, which holds the totals of the others.',
};

function wholeOf(source: Source, layout: Layout): Stretch {
  return { source, layout, start: layout.start, end: source.end };
}

function readAttributes(whole: Stretch): Attributes | null {
  return otherColumns(whole.layout).length > 0
    ? joinRecords([writeProperties(whole, columnKinds(whole))])
    : null;
}

/** A feature a row, from its cell of WKT or WKB. */
export function readGeometryTable(source: Source, layout: Layout, options: ReadOptions): Shapes {
  const whole = wholeOf(source, layout);
  const shapes = new ShapesBuilder(options.dimension ?? 2);
  const attributes = readAttributes(whole);
  for (let rows = new DataRows(whole), row = 0; rows.next(); row++) {
    rows.checkWidth();
    const [start, end] = [rows.starts[layout.geometry], rows.ends[layout.geometry]];
    const absent = layout.geometry >= rows.count || /^(\\N|null)$/i.test(rows.text(layout.geometry, 5));
    if (!absent) appendGeometry({ ...source, start, end }, shapes, options);
    shapes.endFeature(0, 0, attributes?.spans[4 * row + 2], attributes?.spans[4 * row + 3]);
  }
  return shapes.finish(attributes?.text ?? source.bytes);
}

/** The points of consecutive stretches that cover the table. */
export function joinStretches(source: Source, layout: Layout, parts: readonly StretchRows[]): PointSet {
  const { axes, geographic, warnings } = layout;
  const coordinates =
    parts.length === 1 ? parts[0].coordinates : joinFloats(parts.map((part) => part.coordinates));
  const count = coordinates.length / axes.length;
  const promised = parts.reduce((sum, part) => sum + part.promised, layout.promised ?? count);
  if (promised !== count) {
    throw fileProblem(
      source,
      `The file promises ${promised} points, and has ${count}. Send all of it, or correct the count.`,
    );
  }
  const skipped = parts.reduce((sum, part) => sum + part.skipped, 0);
  const totals = endsInTotals(source, layout, coordinates) ? [TOTALS_SKIPPED] : [];
  if (totals.length > 0) coordinates.fill(NaN, -axes.length);
  return {
    coordinates,
    dimension: axes.length,
    skipped: skipped + totals.length,
    geographic,
    attributes: null,
    warnings: [...warnings, ...skippedWarning(skipped), ...totals],
  };
}

export function readTable(source: Source, options: ReadOptions): PointSet {
  const layout = findLayout(source, options);
  if (layout.geometry >= 0) {
    const positions = shapePoints(readGeometryTable(source, layout, options));
    return { ...positions, warnings: [...layout.warnings, ...positions.warnings] };
  }
  const whole = wholeOf(source, layout);
  const points = joinStretches(source, layout, [readStretch(whole, options.invalid === 'skip')]);
  return { ...points, attributes: options.attributes === false ? null : readAttributes(whole) };
}
