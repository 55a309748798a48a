/** From any method's raw result to the one answer, and the extras that can be asked of it. */
import { type Lists, listCount } from '../../base/lists.js';
import { type Box, bestOrientation, boxCandidates, fitBox } from '../../geometry/hull/box.js';
import type { Hull } from '../../geometry/hull/hull.js';
import {
  blockCount,
  describeHull,
  finishSurvey,
  measureFacets,
  type Survey,
  startSurvey,
} from '../../geometry/hull/measure.js';
import { orderHull } from '../../geometry/hull/order.js';
import type { RawHull } from '../../geometry/hull/raw-hull.js';
import { applyTolerance } from '../../geometry/hull/tolerance.js';
import { boundarySimplices, faceLevels, facetNeighbors, type Level } from '../../geometry/hull/topology.js';
import type { Points } from '../../geometry/points.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import type { HullJob } from './job.js';

export const EXTRAS = ['neighbors', 'simplices', 'lattice', 'box'] as const;

export interface Answer {
  hull: Hull;
  neighbors?: Lists;
  simplices?: Int32Array;
  lattice?: Level[];
  box?: Box;
}

/** Blocks of facets times the square of the dimension: a few milliseconds of measuring. */
const WORK_A_TASK = 512;

type Found = HullJob & { raw: RawHull };
type Limited = { hull: Hull; limit: number };

const describe = defineTask('hull/describe', ({ points, raw, limit }: Found) =>
  describeHull(points, raw, limit),
);
const order = defineTask('hull/order', ({ points, raw, limit }: Found) =>
  startSurvey(orderHull(points, raw), limit),
);
const measure = defineTask('hull/measure', (input: Range & { survey: Survey; exact: boolean }) =>
  measureFacets(input.survey, input.start, input.end, input.exact),
);
const total = defineTask('hull/total', finishSurvey);
const coarsen = defineTask('hull/coarsen', (input: { points: Points; hull: Hull; tolerance: number }) =>
  applyTolerance(input.points, input.hull, input.tolerance),
);
const neighborsTask = defineTask('hull/neighbors', facetNeighbors);
const simplicesTask = defineTask('hull/simplices', ({ hull, limit }: Limited) =>
  boundarySimplices(hull, limit),
);
const latticeTask = defineTask('hull/lattice', ({ hull, limit }: Limited) => faceLevels(hull, limit));
const candidatesTask = defineTask('hull/box-candidates', boxCandidates);
const orientTask = defineTask('hull/box-orient', (input: Range & { hull: Hull; candidates: Int32Array }) =>
  bestOrientation(input.hull, input.candidates.subarray(input.start, input.end)),
);
const fitTask = defineTask('hull/box-fit', ({ hull, axes }: { hull: Hull; axes: number[][] }) =>
  fitBox(hull, axes),
);

async function measuredHull(executor: Executor, found: Found): Promise<Hull> {
  const { raw } = found;
  const count = blockCount(raw.affineDimension === 2 ? raw.vertices.length : listCount(raw.facets));
  const grain = WORK_A_TASK / found.points.dimension ** 2;
  if (executor.split(count, grain).length === 1) return executor.run('canonical', describe, found);
  const survey = await executor.run('canonical', order, found);
  const measureAll = async (exact: boolean): Promise<Hull | null> => {
    await executor.mapRanges('canonical', measure, { survey, exact }, count, grain);
    return executor.run('canonical', total, survey);
  };
  return (await measureAll(false)) ?? ((await measureAll(true)) as Hull);
}

async function findBox(executor: Executor, hull: Hull): Promise<Box> {
  const candidates = await executor.run('box', candidatesTask, hull);
  const tried = await executor.mapRanges('box', orientTask, { hull, candidates }, candidates.length, 64);
  const { axes } = tried.reduce((best, next) => (next.volume < best.volume ? next : best));
  return executor.run('box', fitTask, { hull, axes });
}

export async function canonicalAnswer(
  executor: Executor,
  job: HullJob,
  raw: RawHull,
  { tolerance = 0, include = [] }: { tolerance?: number; include?: readonly string[] },
): Promise<Answer> {
  const exact = await measuredHull(executor, { raw, ...job });
  const hull =
    tolerance > 0
      ? await executor.run('tolerance', coarsen, { points: job.points, hull: exact, tolerance })
      : exact;
  if (include.length === 0) return { hull };
  const limited = { hull, limit: hull.affineDimension > 3 ? job.limit : Infinity };
  const [neighbors, simplices, lattice, box] = await Promise.all([
    include.includes('neighbors') ? executor.run('neighbors', neighborsTask, hull) : undefined,
    include.includes('simplices') ? executor.run('simplices', simplicesTask, limited) : undefined,
    include.includes('lattice') ? executor.run('faces', latticeTask, limited) : undefined,
    // The box holds every point, so it goes by the exact hull.
    include.includes('box') ? findBox(executor, exact) : undefined,
  ]);
  return { hull, neighbors, simplices, lattice, box };
}
