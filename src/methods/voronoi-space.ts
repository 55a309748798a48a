/**
 * Voronoi cells of 3-D sites in a box, on all workers. A cell clear of the walls is read off the Delaunay tetrahedra;
 * any other is then cut by the walls. Each vertex is the nearest floats to its
 * true place, so one sort both welds the cells and numbers their vertices, whatever ties and splits there were.
 */
import type { Lists } from '../base/lists.js';
import { joinFloats, sharedBytes, sharedFloats, sharedInts, unzeroedFloats } from '../base/memory.js';
import { checkResultSize } from '../base/problem.js';
import { Recycler } from '../base/recycler.js';
import { arrangeVertices } from '../geometry/delaunay/complex.js';
import { allAxes, boundsOf, type Points, pointCount } from '../geometry/points.js';
import { vectorAt } from '../geometry/vectors.js';
import { ITEMS_A_CELL, type SpaceDiagram, traceCells } from '../geometry/voronoi-space/cells.js';
import { clipCells } from '../geometry/voronoi-space/clip.js';
import { type Dual, placeCentres } from '../geometry/voronoi-space/dual.js';
import { consecutiveRanges } from '../parallel/buckets.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';
import { type SortedPoints, sampleSort } from './sample-sort.js';
import { tetrahedralize } from './triangulation/tetrahedralize.js';
import { inSiteOrder } from './voronoi/site-order.js';

const CELLS_A_TASK = 256;
const TETRAHEDRA_A_TASK = 2048;
const POINTS_A_BUCKET = 2 ** 15;

/**
 * Flat sites get a further vertex for each dimension that they lack. They then lie in one face of the hull, where
 * the tetrahedra join them just as their own Delaunay triangulation does.
 */
const arrange = defineTask('voronoi-space/arrange', (points: Points) => {
  const vertices = arrangeVertices(points);
  const { coordinates, sites, duplicateOf, span } = vertices;
  if (span.axes.length === 3) return { xyz: coordinates, simplex: span.simplex, sites, duplicateOf };
  const bounds = boundsOf(vertices);
  const extent = Math.min(
    Number.MAX_VALUE,
    Math.max(...allAxes(3).map((axis) => bounds[3 + axis] - bounds[axis])),
  );
  const first = vectorAt(vertices, 0);
  const apexes = allAxes(3)
    .filter((axis) => !span.axes.includes(axis))
    .map((axis) => {
      const step = Math.max(extent, Math.abs(first[axis])) || 1;
      return first.with(axis, first[axis] > 0 ? first[axis] - step : first[axis] + step);
    });
  const simplex = [...span.simplex, ...apexes.map((_, k) => sites.length + k)];
  return { xyz: joinFloats([coordinates, ...apexes]), simplex, sites, duplicateOf };
});

const place = defineTask('voronoi-space/centres', (input: Range & { dual: Dual }) =>
  placeCentres(input.dual, input.start, input.end),
);
const clip = defineTask('voronoi-space/clip', (input: Range & { dual: Dual; withNeighbors: boolean }) =>
  clipCells(input.dual, input.withNeighbors, input.start, input.end),
);
const join = defineTask('voronoi-space/join', joinFloats);

/** Turns `duplicateOf`, in place, into each point's number among the sorted ones. */
const number = defineTask('voronoi-space/number', ({ sites, duplicateOf }: SortedPoints) => {
  for (let rank = 0; rank < sites.length; rank++) duplicateOf[sites[rank]] = ~rank;
  for (let i = 0; i < duplicateOf.length; i++)
    duplicateOf[i] = duplicateOf[i] < 0 ? ~duplicateOf[i] : duplicateOf[duplicateOf[i]];
});

const trace = defineTask('voronoi-space/trace', traceCells);

/** It stops past `limit` tetrahedra or faces. */
export async function buildSpaceDiagram(
  executor: Executor,
  { coordinates }: Points,
  bbox: number[],
  include: readonly string[],
  limit: number,
): Promise<SpaceDiagram> {
  const points = { coordinates, dimension: 3 };
  const count = pointCount(points);
  const { xyz, simplex, sites, duplicateOf } = await executor.run('sort', arrange, points);
  executor.count('sort', { distinct: sites.length });
  const mesh = await tetrahedralize(executor, xyz, simplex, limit);
  const slots = mesh.corners.length / 4;
  const dual = {
    ...mesh,
    centres: unzeroedFloats(3 * slots),
    box: Float64Array.from(bbox),
    sites,
    places: sharedInts(xyz.length / 3),
    clipped: sharedBytes(xyz.length / 3),
  };
  await executor.mapRanges('centres', place, { dual }, slots, TETRAHEDRA_A_TASK);

  const withNeighbors = include.includes('neighbors');
  const shares = executor
    .split(sites.length, CELLS_A_TASK)
    .map((range) => ({ ...range, dual, withNeighbors }));
  const clipped = await executor.map('clip', clip, shares);
  executor.count('clip', { cells: clipped.reduce((sum, { ends }) => sum + ends.length, 0) });

  const lists = [dual.centres, ...clipped.map((part) => part.points)];
  const all = { coordinates: await executor.run('number', join, lists), dimension: 3 };
  const buckets = Math.min(256, Math.ceil(pointCount(all) / POINTS_A_BUCKET));
  const sorted = await sampleSort(executor, 'number', all, buckets);
  await executor.run('number', number, sorted);
  const [centreNumbers, ...others] = consecutiveRanges(lists.map(({ length }) => length / 3)).map(
    ({ start, end }) => sorted.duplicateOf.subarray(start, end),
  );

  const vertices = sorted.coordinates;
  const measures = {
    volumes: sharedFloats(count),
    centroids: include.includes('centroids') ? sharedFloats(3 * count) : null,
  };
  const memory = new Recycler().give(dual.centres, all.coordinates);
  const traced = await executor.map(
    'cells',
    trace,
    shares.map((share, k) => ({
      ...share,
      clipped: clipped[k],
      vertices,
      centreNumbers,
      clippedNumbers: others[k],
      measures,
      room: memory.ints(ITEMS_A_CELL * (share.end - share.start)),
    })),
  );
  checkResultSize(
    traced.reduce((sum, { faces }) => sum + faces, 0),
    limit,
    'faces',
  );
  const gather = (key: 'cells' | 'neighbors'): Promise<Lists> =>
    inSiteOrder(
      executor,
      'order',
      shares.map(({ start, end }, k) => ({ lists: traced[k][key], sites: sites.subarray(start, end) })),
      count,
    );
  const [cells, neighbors] = await Promise.all([gather('cells'), withNeighbors ? gather('neighbors') : null]);
  return {
    bbox,
    vertices,
    cells,
    neighbors,
    ...measures,
    duplicateOf,
    overflows: traced.some((part) => part.overflows),
  };
}
