/** Cuts a planar diagram to a region. Only the cells near its outline go through the overlay. */
import { sharedBytes } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import type { BoxTree } from '../../geometry/box-tree.js';
import type { Polygons } from '../../geometry/overlay/polygons.js';
import {
  allotFaces,
  type CutRings,
  type Cutting,
  cutCells,
  gatherRings,
} from '../../geometry/voronoi/cut-cells.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import {
  type Clipping,
  indexOutline,
  keepInside,
  placeCells,
  Standing,
} from '../../geometry/voronoi/region.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { rangePerWorker } from '../overlay/fill-grid.js';
import { type Arrangement, arrangeRings } from '../overlay/polygons.js';
import { areasOverflow } from './assemble.js';
import { numberVertices } from './number-vertices.js';
import { inSiteOrder, measuresInSiteOrder } from './site-order.js';
import { weldTogether } from './weld.js';

const SITES_A_TASK = 4096;
const CUTS_A_TASK = 64;

const index = defineTask('clip/index', indexOutline);
const place = defineTask('clip/place', (input: Clipping & Range & { outline: BoxTree }) =>
  placeCells(input, input.outline, input.start, input.end),
);
const gather = defineTask('clip/gather', (input: Clipping & { all: boolean }) => {
  if (input.all) input.standings.fill(Standing.cut);
  return gatherRings(input);
});
const allot = defineTask('clip/allot', (input: Arrangement & { rings: CutRings; bbox: number[] }) =>
  allotFaces(input.graph, input.faces, input.hits, input.rings, input.bbox),
);
const cut = defineTask('clip/cut', (input: Cutting & Range) => cutCells(input, input.start, input.end));
const keep = defineTask('clip/keep', (input: Clipping & Range) => keepInside(input, input.start, input.end));

/** With `all`, no cell is left out, and nothing can go wrong. */
async function overlayCells(
  executor: Executor,
  clipping: Clipping,
  maxResults: number,
  all: boolean,
): Promise<Cutting> {
  const rings = await executor.run('cut', gather, { ...clipping, all });
  const arrangement = await arrangeRings(executor, rings, maxResults);
  const allotment = await executor.run('cut', allot, { ...arrangement, rings, bbox: clipping.diagram.bbox });
  if (!allotment) return overlayCells(executor, clipping, maxResults, true);
  return { ...clipping, ...arrangement, ...allotment, sites: rings.sites };
}

/** `region` is the result of an overlay, and not empty. */
export async function clipDiagram(
  executor: Executor,
  diagram: Diagram,
  region: Polygons,
  maxResults: number,
): Promise<Diagram> {
  const count = diagram.duplicateOf.length;
  const clipping = { diagram, region, standings: sharedBytes(count) };
  const outline = await executor.run('locate', index, region);
  const ranges = rangePerWorker(executor, count, SITES_A_TASK);
  await executor.map(
    'locate',
    place,
    ranges.map((range) => ({ ...clipping, ...range, outline })),
  );
  const cutting = await overlayCells(executor, clipping, maxResults, false);
  executor.count('cut', { cells: cutting.sites.length });
  const [pieces, whole] = await Promise.all([
    executor.mapRanges('cut', cut, cutting, cutting.sites.length, CUTS_A_TASK),
    executor.mapRanges('order', keep, clipping, count, SITES_A_TASK),
  ]);

  const { points, parents, firsts } = await weldTogether(executor, [
    diagram.vertices,
    ...pieces.map(({ xy }) => xy),
  ]);
  const parts = [...whole, ...pieces.map((piece, k) => ({ ...piece, first: firsts[k + 1] }))];
  const adjacent = parts.map(({ sites, neighbors }) => ({ sites, lists: neighbors }));
  const [cells, measures, neighbors] = await Promise.all([
    inSiteOrder(executor, 'order', parts, count, parents),
    executor.run('order', measuresInSiteOrder, { parts, count }),
    diagram.neighbors && inSiteOrder(executor, 'neighbors', adjacent, count),
  ]);
  return {
    ...diagram,
    ...measures,
    vertices: await numberVertices(executor, cells.items, points, new Recycler()),
    cells,
    neighbors,
    multipart: parts.some((part) => part.multipart),
    overflows:
      (await areasOverflow(executor, diagram.bbox, measures.areas)) ||
      (diagram.overflows && diagram.edges !== null),
  };
}
