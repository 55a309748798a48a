/** What the methods on a uniform grid share: the parallel bucket sort, and the sharing out of bands. */
import type { Lists } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import type { Edges, Frame } from '../../geometry/overlay/frame.js';
import { bandCount, dealEdges, type Grid } from '../../geometry/overlay/grid.js';
import { type Executor, type Range, splitEvenly } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

/** Edges, and the frame chosen for them. */
export interface Plan {
  edges: Edges;
  frame: Frame;
  /** The edges by band, if the task that made the plan has dealt them. */
  deals?: Lists[];
}

/** Less work than this is not worth a trip to a worker, for a step that only passes over its edges. */
export const EDGES_A_PASS = 2 ** 15;
const EDGES_A_SEARCH = 2 ** 9;

const deal = defineTask('grid/deal', ({ edges: { xy, ids }, frame, start, end }: Plan & Range) =>
  dealEdges({ xy, ids: ids.subarray(start, end) }, frame),
);

/** For the end of a task that makes a plan: edges too few to share out are dealt at once, which saves a trip. */
export function dealtIfFew<Planned extends Plan>(plan: Planned): Planned & Plan {
  return plan.edges.ids.length < 2 * EDGES_A_PASS
    ? { ...plan, deals: [dealEdges(plan.edges, plan.frame)] }
    : plan;
}

/** At most one range a worker, for steps whose cost is even or that each read all that the last step found. */
export function rangePerWorker(executor: Executor, count: number, grain: number): Range[] {
  return splitEvenly(count, Math.min(executor.workers, executor.split(count, grain).length));
}

/** Deals the edges into bands, and gives an input for each task that is to work on them. */
export async function fillGrid(executor: Executor, phase: string, plan: Plan): Promise<{ grid: Grid }[]> {
  const { edges, frame } = plan;
  const runs = rangePerWorker(executor, edges.ids.length, EDGES_A_PASS).map((range) => ({
    edges,
    frame,
    ...range,
  }));
  const deals = plan.deals ?? (await executor.map(phase, deal, runs));
  const grid = { xy: edges.xy, frame, deals, claimed: sharedInts(1) };
  return rangePerWorker(executor, edges.ids.length, EDGES_A_SEARCH)
    .slice(0, bandCount(frame))
    .map(() => ({ grid }));
}
