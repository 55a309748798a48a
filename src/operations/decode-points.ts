import { joinFloats } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import { holdsNumberRows, readPlainRows, rowWidth } from '../formats/json/rows.js';
import { readPoints } from '../formats/points.js';
import { isTable, type PointSet, type ReadOptions, type Source } from '../formats/source.js';
import { MAX_DIMENSION, MIN_DIMENSION, pointCount } from '../geometry/points.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';
import { decodeTable } from './decode-table.js';
import type { Context } from './operation.js';
import type { OutputFormat } from './output-format.js';

interface Reading {
  source: Source;
  options: ReadOptions;
}

const BYTES_A_TASK = 2 ** 18;

const readAny = defineTask('points/read', ({ source, options }: Reading) => readPoints(source, options));
const readWidth = defineTask('points/width', ({ source, options }: Reading) =>
  holdsNumberRows(source) ? rowWidth(source, options) : 0,
);
const readStretch = defineTask('points/rows', readPlainRows);
const join = defineTask('points/join', joinFloats);

/** A source's bytes in stretches, a task each. */
export function splitSource(executor: Executor, source: Source): Range[] {
  return executor
    .split(source.end - source.start, BYTES_A_TASK)
    .map(({ start, end }) => ({ start: source.start + start, end: source.start + end }));
}

/** Plain rows of numbers, read by all workers at once. Anything else gives null, and is left to the careful reader. */
async function readRowsInParallel(executor: Executor, reading: Reading): Promise<PointSet | null> {
  const { source, options } = reading;
  const width = await executor.run('decode', readWidth, reading);
  const dimension = options.dimension ?? width;
  if (dimension > width || dimension < MIN_DIMENSION || dimension > MAX_DIMENSION) return null;
  const stretches = splitSource(executor, source).map((range) => ({ source, ...range, width, dimension }));
  const parts = await executor.map('decode', readStretch, stretches);
  if (!parts.every((part) => part !== null)) return null;
  const coordinates = parts.length === 1 ? parts[0] : await executor.run('decode', join, parts);
  return { coordinates, dimension, skipped: 0, geographic: false, attributes: null, warnings: [] };
}

/**
 * Reads the points of a source in any format, and passes on its warnings.
 * Without `attributes`, a table's other columns are passed over. By default they are kept if the result may be GeoJSON.
 */
export async function decodePoints(
  { executor, options, warnings }: Context<ReadOptions & { format?: OutputFormat }>,
  source: Source,
  attributes = (options.format ?? 'geojson') === 'geojson',
): Promise<PointSet> {
  const { dimension, invalid, columns } = options;
  const reading = { source, options: { dimension, invalid, columns, attributes } };
  const points =
    (source.format === 'json' && (await readRowsInParallel(executor, reading))) ||
    (isTable(source) && (await decodeTable(executor, source, reading.options, BYTES_A_TASK))) ||
    (await executor.run('decode', readAny, reading));
  warnings.push(...points.warnings);
  return points;
}

export function requireSomePoints(points: PointSet, source: Source): void {
  if (pointCount(points) > points.skipped) return;
  const detail = points.skipped > 0 ? `All ${points.skipped} points were skipped.` : 'There are no points.';
  throw new Problem(
    'invalid-input',
    `${detail} Send at least one.`,
    source.pointer ? { pointer: source.pointer } : {},
  );
}
