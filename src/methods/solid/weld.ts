import { sharedInts } from '../../base/memory.js';
import { type Welding, weldPart } from '../../geometry/solid/weld.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { oneEach } from './shares.js';

/** Each share hashes every point, so sharing pays only once the table outgrows the cache. */
const POINTS_A_WELD = 2 ** 17;

const weldTask = defineTask(
  'solids/weld',
  (input: { xyz: Float64Array; earlier: Welding | null; welded: Int32Array; part: number; parts: number }) =>
    weldPart(input.xyz, input.earlier, input.welded, input.part, input.parts),
);

/** The tables that it gives hold only the points that were not welded `earlier`. */
export async function weld(
  executor: Executor,
  phase: string,
  xyz: Float64Array,
  earlier: Welding | null,
): Promise<Welding> {
  const welded = sharedInts(xyz.length / 3);
  const shares = oneEach(executor, welded.length - (earlier?.welded.length ?? 0), POINTS_A_WELD);
  const tables = await executor.map(
    phase,
    weldTask,
    shares.map((_, part) => ({ xyz, earlier, welded, part, parts: shares.length })),
  );
  return { welded, tables };
}
