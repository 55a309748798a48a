/**
 * Segment intersection on a uniform grid, after chapter 6 of Narayanaswami's thesis: bucket-sort the (cell, edge)
 * tuples, test pairs within cells, and sort what is found. Linear in edges plus intersections on most data.
 */
import { sharedInts } from '../../base/memory.js';
import type { Findings } from '../../geometry/overlay/findings.js';
import type { Edges } from '../../geometry/overlay/frame.js';
import { type Grid, planGrid } from '../../geometry/overlay/grid.js';
import {
  findIntersections,
  type Intersections,
  type PairRules,
  sortIntersections,
} from '../../geometry/overlay/intersections.js';
import type { Quota } from '../../geometry/overlay/pair-search.js';
import { type Executor, type Range, splitEvenly } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { dealtIfFew, EDGES_A_PASS, fillGrid, rangePerWorker } from './fill-grid.js';

const plan = defineTask('segments/plan', (edges: Edges) => dealtIfFew({ edges, frame: planGrid(edges) }));
const find = defineTask('segments/find', (input: { grid: Grid; rules: PairRules; quota: Quota }) =>
  findIntersections(input.grid, input.rules, input.quota),
);
const sort = defineTask('segments/sort', (input: { xy: Float64Array; found: Findings[] } & Range) =>
  sortIntersections(input.xy, input.found, input.start, input.end),
);

/** The intersections in order, in consecutive parts. */
export async function intersectSegments(
  executor: Executor,
  edges: Edges,
  rules: PairRules,
  maxResults: number,
): Promise<Intersections[]> {
  const planned = await executor.run('grid', plan, edges);
  const { frame } = planned;
  const shares = await fillGrid(executor, 'grid', planned);
  const quota = { used: sharedInts(1), limit: maxResults };
  const found = await executor.map(
    'intersect',
    find,
    shares.map((share) => ({ ...share, rules, quota })),
  );
  executor.count('grid', { edges: edges.ids.length, columns: frame.columns, rows: frame.rows });
  executor.count('intersect', { intersections: quota.used[0] });

  const parts = rangePerWorker(executor, quota.used[0], EDGES_A_PASS).length;
  const ranges = splitEvenly(rules.boundary || edges.xy.length / 2, parts);
  return executor.map(
    'sort',
    sort,
    ranges.map((range) => ({ xy: edges.xy, found: found.flat(), ...range })),
  );
}
