/**
 * The 2-D grid hull, from Narayanaswami, "Parallel Processing for Geometric Applications": drop the cells that
 * others surround, sort the survivors about a pivot, scan chains in parallel, and mend their joints.
 */
import { joinInts } from '../../base/memory.js';
import * as steps from '../../geometry/hull/grid-hull.js';
import { type RawHull, ringHull } from '../../geometry/hull/raw-hull.js';
import { sampleOf, selectionOf, sizeOf } from '../../geometry/hull/selection.js';
import { comparePoints, type Points } from '../../geometry/points.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { findBounds, type HullJob, stretchesOf } from './job.js';

interface AboutPivot {
  points: Points;
  pivot: number;
  pieces: Int32Array[];
}

const SAMPLES_A_SECTOR = 64;
const POINTS_A_SECTOR = 2 ** 15;

const occupy = defineTask('hull/occupy', (job: HullJob & { grid: steps.Grid }) =>
  steps.markOccupied(job.points, job.selection, job.grid),
);
const dominate = defineTask('hull/dominate', steps.markInterior);
const compact = defineTask('hull/compact', (job: HullJob & { grid: steps.Grid }) =>
  steps.keepOuter(job.points, job.selection, job.grid),
);

/** The splitters of a sample sort. */
const pickSplitters = defineTask(
  'hull/splitters',
  ({ points, pivot, pieces, sectors }: AboutPivot & { sectors: number }) => {
    const survivors = selectionOf(joinInts(pieces));
    const drawn = sampleOf(survivors, Math.min(sizeOf(survivors), sectors * SAMPLES_A_SECTOR));
    const sample = drawn.filter((point) => comparePoints(points, point, pivot) !== 0);
    steps.sortAbout(points, pivot, sample);
    return new Int32Array(sample.length > 0 ? sectors - 1 : 0).map(
      (_, i) => sample[Math.floor(((i + 1) * sample.length) / sectors)],
    );
  },
);
const deal = defineTask(
  'hull/sectors',
  ({ points, pivot, pieces, splitters }: AboutPivot & { splitters: Int32Array }) =>
    steps.dealSectors(points, pivot, splitters, pieces[0]),
);
const sort = defineTask('hull/sort-sector', ({ points, pivot, pieces }: AboutPivot) => {
  const ids = joinInts(pieces);
  steps.sortAbout(points, pivot, ids);
  return ids;
});
const scan = defineTask('hull/scan', ({ points, pivot, pieces }: AboutPivot) =>
  steps.scanChain(points, pivot, pieces[0]),
);
const mend = defineTask('hull/mend', ({ points, pivot, pieces }: AboutPivot) => {
  const { ring, rounds } = steps.mendJoints(points, pivot, pieces);
  return { hull: ringHull(ring), rounds };
});

export async function grid(executor: Executor, job: HullJob): Promise<RawHull> {
  const { points } = job;
  const cells = steps.createGrid(await findBounds(executor, job), sizeOf(job.selection));
  const stretches = stretchesOf(executor, job).map((stretch) => ({ ...stretch, grid: cells }));
  await executor.map('occupy', occupy, stretches);
  const interiorCells = await executor.run('dominance', dominate, cells);
  executor.count('dominance', { cells: cells.side ** 2, interiorCells });
  const outer = (await executor.map('compact', compact, stretches)).filter(({ least }) => least >= 0);
  const pieces = outer.map(({ ids }) => ids);
  const survivors = pieces.reduce((sum, piece) => sum + piece.length, 0);
  executor.count('compact', { points: sizeOf(job.selection), survivors });

  // The pivot is a vertex, since a point strictly inside may have no float64 coordinates.
  const pivot = outer.map(({ least }) => least).reduce((a, b) => (comparePoints(points, b, a) < 0 ? b : a));
  const sectors = Math.max(2, executor.workers, Math.min(64, Math.ceil(survivors / POINTS_A_SECTOR)));
  const splitters = await executor.run('sort', pickSplitters, { points, pivot, pieces, sectors });
  const dealt = await executor.map(
    'sort',
    deal,
    pieces.map((piece) => ({ points, pivot, splitters, pieces: [piece] })),
  );
  const chains = await Promise.all(
    dealt[0].map(async (_, sector) => {
      const sorted = await executor.run('sort', sort, {
        points,
        pivot,
        pieces: dealt.map((hand) => hand[sector]),
      });
      return executor.run('scan', scan, { points, pivot, pieces: [sorted] });
    }),
  );
  executor.count('scan', { chains: chains.map((chain) => chain.length) });
  const { hull, rounds } = await executor.run('mend', mend, { points, pivot, pieces: chains });
  executor.count('mend', { rounds });
  return hull;
}
