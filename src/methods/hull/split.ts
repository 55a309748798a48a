import { groupByKey, listAt } from '../../base/lists.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
import * as partitioners from '../../geometry/hull/partitioners.js';
import { idsOf, type Selection, selectionOf, sizeOf, slice } from '../../geometry/hull/selection.js';
import { type Executor, splitEvenly } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { findBounds, type HullJob, stretchesOf } from './job.js';

/** A stretch of the points, and where their colours and radii go. */
interface Stretch extends HullJob {
  parts: number;
  colours: Int32Array;
  radii: Float64Array;
  bounds: number[];
}

const deal = defineTask('hull/deal', (s: Stretch) =>
  partitioners.dealSorted(s.points, s.selection, s.parts, s.colours),
);
const random = defineTask('hull/random', (s: Stretch) =>
  partitioners.colourRandomly(s.selection, s.parts, s.colours),
);
const orthants = defineTask('hull/orthants', (s: Stretch) =>
  partitioners.colourByOrthant(s.points, s.selection, s.bounds, s.parts, s.colours),
);
const radii = defineTask('hull/radii', (s: Stretch) =>
  partitioners.measureRadii(s.points, s.selection, s.bounds, s.radii),
);
const shells = defineTask('hull/shells', (s: Stretch & { greatest: number; power: number }) =>
  partitioners.colourByRadius(s.radii, s.greatest, s.power, s.parts, s.colours),
);
const group = defineTask('hull/group', ({ selection, colours, parts }: Stretch) => {
  const ids = idsOf(selection);
  const groups = groupByKey(colours, parts);
  for (let at = 0; at < ids.length; at++) groups.items[at] = ids[groups.items[at]];
  return groups;
});

/** Splits a job's points into parts, some of which may be empty. */
export async function splitPoints(
  executor: Executor,
  job: HullJob,
  partitioner: partitioners.Partitioner,
  parts: number,
): Promise<Selection[]> {
  const count = sizeOf(job.selection);
  if (partitioner === 'contiguous')
    return splitEvenly(count, parts).map((range) => slice(job.selection, range));

  const byRadius = partitioner === 'shell' || partitioner === 'equal-volume-shell';
  const bounds = byRadius || partitioner === 'bucket' ? await findBounds(executor, job) : [];
  const whole: Stretch = {
    ...job,
    parts,
    bounds,
    colours: sharedInts(count),
    radii: sharedFloats(byRadius ? count : 0),
  };
  const stretches = stretchesOf(executor, job).map(({ selection }) => {
    const range = [selection.start - job.selection.start, selection.end - job.selection.start];
    return {
      ...whole,
      selection,
      colours: whole.colours.subarray(...range),
      radii: whole.radii.subarray(...range),
    };
  });
  if (partitioner === 'lexicographic') await executor.run('split', deal, whole);
  else if (!byRadius) await executor.map('split', partitioner === 'random' ? random : orthants, stretches);
  else {
    const greatest = Math.max(...(await executor.map('split', radii, stretches)));
    const power = partitioner === 'shell' ? 1 : job.points.dimension;
    await executor.map(
      'split',
      shells,
      stretches.map((stretch) => ({ ...stretch, greatest, power })),
    );
  }
  const groups = await executor.run('split', group, whole);
  return Array.from({ length: parts }, (_, part) => selectionOf(listAt(groups, part)));
}
