/**
 * The Euclidean diagram that is dual to a triangulation, clipped to a box, on all workers. Vertices are the
 * floats nearest to their true places, and all orders come from sites and coordinates. So the result does not depend
 * on the order of the triangles, on how cocircular ties were broken, or on how the work was split.
 */
import type { Lists } from '../../base/lists.js';
import { sharedBytes, sharedFloats, sharedInts } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import { listEdges, listNeighbors, traceCells } from '../../geometry/voronoi/cells.js';
import type { Diagram, Edges } from '../../geometry/voronoi/diagram.js';
import { type Dual, emptyDual, type Primal, placeCentres, placeExits } from '../../geometry/voronoi/dual.js';
import { describeEdges } from '../../geometry/voronoi/edges.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { assembleCells } from './assemble.js';
import { inSiteOrder, type Part } from './site-order.js';

const GRAIN = 4096;

type Share = Range & { dual: Dual };

function partOf({ dual, start, end }: Share, lists: Lists): Part {
  return { lists, sites: dual.sites.subarray(start, end) };
}

const centres = defineTask('voronoi/centres', ({ dual, start, end }: Share) =>
  placeCentres(dual, start, end),
);
const exits = defineTask('voronoi/exits', ({ dual, start, end }: Share) => placeExits(dual, start, end));

const trace = defineTask(
  'voronoi/trace',
  (input: Share & { parents: Int32Array; withCentroids: boolean }) => {
    const traced = traceCells(input.dual, input.parents, input.withCentroids, input.start, input.end);
    return { ...traced, ...partOf(input, traced.lists) };
  },
);

const neighborsOf = defineTask('voronoi/neighbors', (share: Share) =>
  partOf(share, listNeighbors(share.dual, share.start, share.end)),
);
const edgesOf = defineTask('voronoi/edges', (share: Share) =>
  partOf(share, listEdges(share.dual, share.start, share.end)),
);

const describe = defineTask(
  'voronoi/describe-edges',
  (input: Share & { halfEdges: Int32Array; edges: Edges }) =>
    describeEdges(input.dual, input.halfEdges, input.edges, input.start, input.end),
);

async function findNeighbors(executor: Executor, dual: Dual): Promise<Lists> {
  const parts = await executor.mapRanges('neighbors', neighborsOf, { dual }, dual.sites.length, GRAIN);
  return inSiteOrder(executor, 'neighbors', parts, dual.duplicateOf.length);
}

async function findEdges(executor: Executor, dual: Dual): Promise<{ edges: Edges; overflows: boolean }> {
  const parts = await executor.mapRanges('edges', edgesOf, { dual }, dual.sites.length, GRAIN);
  const { items: halfEdges } = await inSiteOrder(executor, 'edges', parts, dual.duplicateOf.length);
  const count = halfEdges.length;
  const edges = {
    sites: sharedInts(2 * count),
    kinds: sharedBytes(count),
    geometry: sharedFloats(4 * count),
  };
  const overflows = await executor.mapRanges('edges', describe, { dual, halfEdges, edges }, count, GRAIN);
  return { edges, overflows: overflows.includes(true) };
}

/** It uses the triangulation up: the result takes over its memory. */
export async function buildDiagram(
  executor: Executor,
  triangulation: Primal,
  bbox: number[],
  include: readonly string[],
): Promise<Diagram> {
  const { sites, duplicateOf } = triangulation;
  const count = duplicateOf.length;
  const dual = emptyDual(triangulation, bbox);
  await executor.mapRanges('centres', centres, { dual }, 2 * sites.length, 2 * GRAIN);
  await executor.mapRanges('clip', exits, { dual }, 2 * sites.length, 2 * GRAIN);
  // These read the points as they are before any mending.
  const neighbors = include.includes('neighbors') ? await findNeighbors(executor, dual) : null;
  const unclipped = include.includes('edges') ? await findEdges(executor, dual) : null;

  const points = dual.points.subarray(0, 2 * dual.used[0]);
  const parents = sharedInts(dual.used[0]);
  const withCentroids = include.includes('centroids');
  const parts = await executor.mapRanges(
    'cells',
    trace,
    { dual, parents, withCentroids },
    sites.length,
    GRAIN,
  );
  const memory = new Recycler().give(dual.corners, dual.xy, dual.twins);
  const tiling = await assembleCells(executor, { parts, points, parents, bbox, count }, memory);
  const overflows = tiling.overflows || (unclipped?.overflows ?? false);
  return { ...tiling, duplicateOf, neighbors, edges: unclipped?.edges ?? null, overflows };
}
