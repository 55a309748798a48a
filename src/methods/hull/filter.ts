import { joinInts } from '../../base/memory.js';
import { isWorthSifting, runPilot } from '../../geometry/hull/pilot.js';
import { idsOf, type Selection, selectionOf, sizeOf } from '../../geometry/hull/selection.js';
import type { Sieve } from '../../geometry/hull/sieve.js';
import { sift } from '../../geometry/hull/sift.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { type HullJob, stretchesOf } from './job.js';

const pilotTask = defineTask('hull/pilot', ({ points, selection }: HullJob) => runPilot(points, selection));
const siftTask = defineTask('hull/sift', ({ job, sieve }: { job: HullJob; sieve: Sieve }) =>
  sift(job.points, job.selection, sieve),
);

/** A job whose points come in ascending pieces, which the next task joins. */
export interface SiftedJob extends Omit<HullJob, 'selection'> {
  pieces: Selection[];
}

export function joinPieces({ pieces }: SiftedJob): Int32Array {
  return pieces.length === 1 ? idsOf(pieces[0]) : joinInts(pieces.map(idsOf));
}

/** Drops most interior points, on all workers, with the hull of a sample. */
export async function filterInterior(executor: Executor, job: HullJob): Promise<SiftedJob> {
  const { points, selection, limit } = job;
  const sieve = isWorthSifting(points, selection) && (await executor.run('pilot', pilotTask, job));
  if (!sieve) return { points, limit, pieces: [selection] };
  const survivors = await executor.map(
    'filter',
    siftTask,
    stretchesOf(executor, job).map((stretch) => ({ job: stretch, sieve })),
  );
  const pieces = survivors.map(selectionOf);
  executor.count('filter', {
    points: sizeOf(selection),
    survivors: pieces.reduce((sum, piece) => sum + sizeOf(piece), 0),
  });
  return { points, limit, pieces };
}
