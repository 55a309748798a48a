/** A spherical diagram on the map of longitude and latitude: drawn, cut to a region and measured, on all workers. */
import { includesSorted, type Lists, ListsBuilder, listCount } from '../../base/lists.js';
import { joinFloats, sharedInts } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import { findRoot } from '../../base/union-find.js';
import type { Operands } from '../../geometry/overlay/polygons.js';
import { distinctItems, type SphereDiagram } from '../../geometry/sphere/diagram.js';
import { drawCells, type MapJob, type MapPart } from '../../geometry/sphere/map-cells.js';
import { indexRegion, type Region } from '../../geometry/sphere/region.js';
import { unfold } from '../../geometry/sphere/unfold.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { combinePolygons } from '../overlay/polygons.js';
import { numberVertices } from './number-vertices.js';
import { weldTogether } from './weld.js';

const CELLS_A_TASK = 64;
const POINTS_A_TASK = 2 ** 15;
/** Beyond what the sites and the region account for, a map may hold this many vertices for each result that the server allows. */
const VERTICES_A_RESULT = 4;
const VERTICES_A_SITE = 16;

export type MapCells = Pick<
  Diagram,
  'vertices' | 'cells' | 'areas' | 'centroids' | 'neighbors' | 'multipart'
>;

type Drawing = Omit<MapJob, 'stops'> & { stops: [number, number[]][] | null };

const index = defineTask('sphere-map/index', indexRegion);

const draw = defineTask('sphere-map/draw', ({ start, end, ...job }: Drawing & Range) =>
  drawCells({ ...job, stops: job.stops && new Map(job.stops) }, start, end),
);

const mend = defineTask(
  'sphere-map/unfold',
  ({ diagram, region, limit, folded }: Drawing & { folded: Int32Array[] }) => [
    ...unfold(
      diagram,
      region,
      folded.flatMap((part) => [...part]),
      limit,
    ),
  ],
);

/** The lists end to end. The items of part k that are not negative grow by `shifts[k]`. */
function joinLists(parts: Lists[], shifts: number[] = []): Lists {
  const offsets = sharedInts(parts.reduce((sum, part) => sum + listCount(part), 1));
  const items = sharedInts(parts.reduce((sum, part) => sum + part.items.length, 0));
  let count = 0;
  for (const [k, part] of parts.entries()) {
    const [base, shift] = [offsets[count], shifts[k] ?? 0];
    for (let i = 1; i < part.offsets.length; i++) offsets[++count] = base + part.offsets[i];
    for (let at = 0; at < part.items.length; at++)
      items[base + at] = part.items[at] + (part.items[at] < 0 ? 0 : shift);
  }
  return { offsets, items };
}

const join = defineTask('sphere-map/join', (parts: MapPart[]): Omit<MapCells, 'neighbors'> => {
  const shifts = [0];
  for (const { xy } of parts) shifts.push(shifts[shifts.length - 1] + xy.length / 2);
  return {
    vertices: joinFloats(parts.map((part) => part.xy)),
    cells: joinLists(
      parts.map((part) => part.cells),
      shifts,
    ),
    areas: joinFloats(parts.map((part) => part.areas)),
    centroids: parts[0].centroids && joinFloats(parts.map((part) => part.centroids ?? [])),
    multipart: parts.some((part) => part.multipart),
  };
});

/** An arc that runs along the region's outline has a cell on one side only, and makes no neighbours. */
const pairUp = defineTask('sphere-map/neighbors', (parts: Lists[]) => {
  const beyond = distinctItems(joinLists(parts));
  const mutual = new ListsBuilder(beyond.items.length + 1);
  for (let site = 0; site < listCount(beyond); site++) {
    for (let at = beyond.offsets[site]; at < beyond.offsets[site + 1]; at++)
      if (includesSorted(beyond, beyond.items[at], site)) mutual.push(beyond.items[at]);
    mutual.close();
  }
  return mutual.share();
});

const toRoots = defineTask(
  'sphere-map/roots',
  ({ items, parents, start, end }: Range & { items: Int32Array; parents: Int32Array }) => {
    for (let at = start; at < end; at++) if (items[at] >= 0) items[at] = findRoot(parents, items[at]);
  },
);

/** Gives the points at one place one index, in `cells` itself, and returns the distinct points. */
async function shareVertices(
  executor: Executor,
  points: Float64Array,
  { items }: Lists,
): Promise<Float64Array> {
  const { parents } = await weldTogether(executor, [points]);
  await executor.mapRanges('weld', toRoots, { items, parents }, items.length, POINTS_A_TASK);
  return numberVertices(executor, items, points, new Recycler());
}

async function drawAll(
  executor: Executor,
  diagram: SphereDiagram,
  region: Region | null,
  scale: number,
  maxResults: number,
): Promise<MapPart[]> {
  const count = diagram.areas.length;
  const limit = VERTICES_A_RESULT * maxResults + VERTICES_A_SITE * count + (region?.firsts.length ?? 0);
  const job = { diagram, region, scale, limit, stops: null, drawn: sharedInts(1) };
  const parts = await executor.mapRanges('draw', draw, job, count, CELLS_A_TASK);
  const folded = parts.map((part) => part.folded);
  if (folded.every(({ length }) => length === 0)) return parts;
  const stops = await executor.run('unfold', mend, { ...job, folded });
  executor.count('unfold', { arcs: stops.length });
  return executor.mapRanges('draw', draw, { ...job, stops, drawn: sharedInts(1) }, count, CELLS_A_TASK);
}

/** Whole cells for a flat map. Neighbours have equal vertices, but not the same indices. */
export async function mapCells(
  executor: Executor,
  diagram: SphereDiagram,
  maxResults: number,
): Promise<Pick<MapCells, 'vertices' | 'cells' | 'multipart'>> {
  const parts = await drawAll(executor, diagram, null, 1, maxResults);
  const { vertices, cells, multipart } = await executor.run('draw', join, parts);
  return { vertices, cells, multipart };
}

/** What the cells have of the region that `operands` covers. `scale` is the square of the radius. */
export async function clipCells(
  executor: Executor,
  diagram: SphereDiagram,
  operands: Operands,
  { scale, withNeighbors, maxResults }: { scale: number; withNeighbors: boolean; maxResults: number },
): Promise<MapCells> {
  const { polygons } = await combinePolygons(executor, operands, maxResults);
  const parts = await drawAll(
    executor,
    diagram,
    await executor.run('region', index, polygons),
    scale,
    maxResults,
  );
  executor.count('draw', { overlaid: parts.reduce((sum, part) => sum + part.overlaid, 0) });
  const [joined, neighbors] = await Promise.all([
    executor.run('draw', join, parts),
    withNeighbors
      ? executor.run(
          'neighbors',
          pairUp,
          parts.map((part) => part.beyond),
        )
      : null,
  ]);
  return { ...joined, neighbors, vertices: await shareVertices(executor, joined.vertices, joined.cells) };
}
