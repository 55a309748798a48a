/** Unites the points at one place, on all workers. */
import { joinFloats } from '../../base/memory.js';
import { emptyWelding, type Welding, weldPoints } from '../../geometry/voronoi/weld.js';
import { consecutiveRanges } from '../../parallel/buckets.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

const POINTS_A_TASK = 2 ** 15;

const join = defineTask('weld/join', (parts: Float64Array[]) =>
  emptyWelding(parts.length === 1 ? parts[0] : joinFloats(parts)),
);
const weld = defineTask('weld/unite', (input: Welding & Range) => weldPoints(input, input.start, input.end));

/** Joins arrays of points first. `firsts` says where each array starts. */
export async function weldTogether(
  executor: Executor,
  parts: Float64Array[],
): Promise<Welding & { firsts: number[] }> {
  const welding = await executor.run('weld', join, parts);
  await executor.mapRanges('weld', weld, welding, welding.parents.length, POINTS_A_TASK);
  const firsts = consecutiveRanges(parts.map(({ length }) => length / 2)).map(({ start }) => start);
  return { ...welding, firsts };
}
