/** A large table, read by all workers at once. */
import { Problem } from '../base/problem.js';
import { joinRecords } from '../formats/records.js';
import type { Attributes, PointSet, ReadOptions, Source } from '../formats/source.js';
import { findLayout, type Layout } from '../formats/table/layout.js';
import { columnKinds, otherColumns, writeProperties } from '../formats/table/properties.js';
import { joinStretches } from '../formats/table/read.js';
import { readStretch, type Stretch, type StretchRows } from '../formats/table/rows.js';
import type { Executor } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';

const layOut = defineTask('table/layout', ({ source, options }: { source: Source; options: ReadOptions }) =>
  findLayout(source, options),
);
/** A fault gives null: it may come of a cut inside quotes, and if it is real, it may not be the file's first. */
const readRows = defineTask('table/rows', ({ skip, ...stretch }: Stretch & { skip: boolean }) => {
  try {
    return readStretch(stretch, skip);
  } catch (error) {
    if (error instanceof Problem && error.code === 'invalid-input') return null;
    throw error;
  }
});
const joinRows = defineTask('table/join', (whole: { source: Source; layout: Layout; parts: StretchRows[] }) =>
  joinStretches(whole.source, whole.layout, whole.parts),
);
const findKinds = defineTask('table/kinds', columnKinds);
const writeRecords = defineTask('table/properties', ({ kinds, ...stretch }: Stretch & { kinds: number[] }) =>
  writeProperties(stretch, kinds),
);
const joinProperties = defineTask('table/join-properties', joinRecords);

async function decodeAttributes(executor: Executor, stretches: Stretch[]): Promise<Attributes> {
  const found = await executor.map('decode', findKinds, stretches);
  const kinds = found.reduce((all, part) => all.map((kind, i) => Math.max(kind, part[i])));
  const parts = await executor.map(
    'decode',
    writeRecords,
    stretches.map((stretch) => ({ ...stretch, kinds })),
  );
  return executor.run('decode', joinProperties, parts);
}

/** Gives null for a table that is left to the reader on one thread. */
export async function decodeTable(
  executor: Executor,
  source: Source,
  options: ReadOptions,
  bytesATask: number,
): Promise<PointSet | null> {
  if (executor.split(source.end - source.start, bytesATask).length === 1) return null;
  const layout = await executor.run('decode', layOut, { source, options });
  if (layout.geometry >= 0) return null;
  const stretches = executor
    .split(source.end - layout.start, bytesATask)
    .map(({ start, end }) => ({ source, layout, start: layout.start + start, end: layout.start + end }));
  const skip = options.invalid === 'skip';
  const parts = await executor.map(
    'decode',
    readRows,
    stretches.map((stretch) => ({ ...stretch, skip })),
  );
  if (
    !parts.every((part) => part !== null) ||
    parts.some((part, i) => i > 0 && part.first !== parts[i - 1].next)
  )
    return null;
  const points = await executor.run('decode', joinRows, { source, layout, parts });
  if (options.attributes === false || otherColumns(layout).length === 0) return points;
  return { ...points, attributes: await decodeAttributes(executor, stretches) };
}
