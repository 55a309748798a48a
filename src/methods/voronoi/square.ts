/** Manhattan and Chebyshev diagrams. Workers trace cells apart, from one tree; equal corners then become one vertex. */
import { collectRings, type Rings } from '../../geometry/voronoi/cells.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import { type DistinctSites, distinctSites } from '../../geometry/voronoi/distinct.js';
import { type SquareCells, traceSquareCells } from '../../geometry/voronoi/square-cells.js';
import {
  buildSquareTree,
  type Ranking,
  rankAlong,
  type SquareSpace,
  type SquareTree,
  squareSpace,
} from '../../geometry/voronoi/square-tree.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { assembleCells } from './assemble.js';
import { inSiteOrder, type Part } from './site-order.js';
import { weldTogether } from './weld.js';

const CELLS_A_TASK = 256;

const sort = defineTask(
  'square/sort',
  (input: { coordinates: Float64Array; bbox: number[]; turned: boolean }) => {
    const distinct = distinctSites({ coordinates: input.coordinates, dimension: 2 }, null);
    return { distinct, space: squareSpace(distinct.xy, input.bbox, input.turned) };
  },
);

const rank = defineTask('square/rank', (input: { xy: Float64Array; space: SquareSpace; axis: number }) =>
  rankAlong(input.xy, input.space, input.axis),
);

const index = defineTask(
  'square/tree',
  (input: { distinct: DistinctSites; space: SquareSpace; axes: Ranking[] }) =>
    buildSquareTree(input.distinct, input.space, input.axes),
);

const trace = defineTask('square/trace', (input: Range & { tree: SquareTree; bbox: number[] }) =>
  traceSquareCells(input.tree, input.bbox, input.start, input.end),
);

interface Checking extends SquareCells {
  /** Where these cells' corners start among all `points`. */
  first: number;
  points: Float64Array;
  parents: Int32Array;
  withCentroids: boolean;
}

const check = defineTask(
  'square/rings',
  ({ sites, offsets, first, points, parents, withCentroids }: Checking): Part & Rings => ({
    sites,
    ...collectRings(points, sites, parents, withCentroids, (i, ring) => {
      ring.length = 0;
      for (let at = offsets[i]; at < offsets[i + 1]; at++) ring.push(first + at);
    }),
  }),
);

/** `turned` asks for Manhattan's metric, which is Chebyshev's turned by 45 degrees. */
export async function buildSquareDiagram(
  executor: Executor,
  coordinates: Float64Array,
  turned: boolean,
  bbox: number[],
  include: readonly string[],
): Promise<Diagram> {
  const { distinct, space } = await executor.run('sort', sort, { coordinates, bbox, turned });
  const axes = await executor.map(
    'sort',
    rank,
    [0, 1].map((axis) => ({ xy: distinct.xy, space, axis })),
  );
  const tree = await executor.run('tree', index, { distinct, space, axes });
  const traced = await executor.mapRanges('squares', trace, { tree, bbox }, tree.sites.length, CELLS_A_TASK);

  const { points, parents, firsts } = await weldTogether(
    executor,
    traced.map(({ xy }) => xy),
  );
  const withCentroids = include.includes('centroids');
  const checks = traced.map((cells, k) => ({ ...cells, first: firsts[k], points, parents, withCentroids }));
  const parts = await executor.map('cells', check, checks);
  const { duplicateOf } = distinct;
  const count = duplicateOf.length;
  const lists = traced.map(({ sites, neighbors }) => ({ sites, lists: neighbors }));
  const neighbors = include.includes('neighbors')
    ? await inSiteOrder(executor, 'neighbors', lists, count)
    : null;
  const tiling = await assembleCells(executor, { parts, points, parents, bbox, count });
  return { ...tiling, duplicateOf, neighbors, edges: null };
}
