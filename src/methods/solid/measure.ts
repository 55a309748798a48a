/** The volume and the area of a result. */
import { nearestQuotient } from '../../geometry/exact/nearest.js';
import type { Boundary } from '../../geometry/solid/assemble.js';
import {
  addEstimates,
  addVolumes,
  estimateVolume,
  exactVolume,
  sumAreas,
  TOLERANCE,
} from '../../geometry/solid/measure.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { mapEvenly } from './shares.js';

/** Measures are summed in blocks of this many triangles, however the work is shared out. */
const BLOCK = 8192;

const measureBlocks = defineTask(
  'solids/measure',
  ({ boundary, start, end }: Range & { boundary: Boundary }) =>
    Array.from({ length: end - start }, (_, i) => {
      const first = (start + i) * BLOCK;
      const last = Math.min(first + BLOCK, boundary.planes.length);
      return { ...estimateVolume(boundary, 0, first, last), area: sumAreas(boundary, first, last) };
    }),
);
const sumExactVolume = defineTask(
  'solids/exact-volume',
  ({ boundary, start, end }: Range & { boundary: Boundary }) => exactVolume(boundary, start, end),
);

export async function measure(
  executor: Executor,
  boundary: Boundary,
): Promise<{ volume: number; surfaceArea: number }> {
  const count = Math.ceil(boundary.planes.length / BLOCK);
  const blocks = (await mapEvenly(executor, 'measure', measureBlocks, { boundary }, count, 1)).flat();
  const { sum, error } = blocks.reduce(addEstimates, { sum: 0, error: 0 });
  const surfaceArea = blocks.reduce((total, { area }) => total + area, 0);
  if (error <= TOLERANCE * sum && sum < Infinity) return { volume: sum / 6, surfaceArea };
  const parts = await executor.mapRanges(
    'measure',
    sumExactVolume,
    { boundary },
    boundary.planes.length,
    512,
  );
  const exact = parts.reduce(addVolumes);
  // Rounding can turn a sliver inside out.
  return { volume: Math.max(0, nearestQuotient(exact.sum, 6n, exact.unit)), surfaceArea };
}
