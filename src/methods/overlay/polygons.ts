/**
 * Polygon booleans on a uniform grid, after chapter 4 of Narayanaswami's thesis: find where edges meet, split them,
 * class the pieces, select and trace. All operands go through together. A piece is classed from its neighbours
 * round a node, and what touches nothing else by a ray through the grid.
 */
import { sharedInts } from '../../base/memory.js';
import { classifyFaces, type Faces, findFaces } from '../../geometry/overlay/classify.js';
import type { Expression } from '../../geometry/overlay/expression.js';
import { type Graph, joinChains, NONE, sortStars } from '../../geometry/overlay/graph.js';
import type { Grid } from '../../geometry/overlay/grid.js';
import { allEdges, closeRings, joinLinework, type Linework } from '../../geometry/overlay/linework.js';
import { areaOf, type Operands, type Polygons } from '../../geometry/overlay/polygons.js';
import { planRayGrid, shootRays } from '../../geometry/overlay/rays.js';
import { firstRound } from '../../geometry/overlay/rounds.js';
import { tracePolygons } from '../../geometry/overlay/trace-rings.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { cutFully } from './cut-linework.js';
import { EDGES_A_PASS, fillGrid, type Plan } from './fill-grid.js';

export interface Overlay {
  polygons: Polygons;
  area: number;
}

const prepare = defineTask('polygons/prepare', (operands: Omit<Operands, 'expression'>) => {
  const rings = closeRings(operands);
  return { ...firstRound(rings.linework), leaves: rings.leaves };
});

interface Joined {
  linework: Linework;
  graph: Graph;
}

/** The faces, and the grid for the rays that place the graph's separate parts, if it has several. */
interface Survey {
  faces: Faces;
  hits: Int32Array;
  rays: Plan | null;
}

function surveyFaces({ graph, linework }: Joined): Survey {
  const faces = findFaces(graph);
  const hits = sharedInts(faces.origins.length).fill(NONE);
  const edges = hits.length > 1 ? allEdges(linework) : null;
  return { faces, hits, rays: edges && { edges, frame: planRayGrid(edges, hits.length) } };
}

/** A graph too small to share out is sorted and surveyed at once, which saves two trips. */
const join = defineTask('polygons/join', ({ parts, leaves }: { parts: Linework[]; leaves: Int32Array }) => {
  const linework = joinLinework(parts);
  const graph = joinChains(linework, leaves);
  const nodes = graph.stars.offsets.length - 1;
  const isSmall = nodes < 2 * EDGES_A_PASS;
  if (isSmall) sortStars(graph, 0, nodes);
  return { linework, graph, nodes, surveyed: isSmall ? surveyFaces({ graph, linework }) : null };
});

const sort = defineTask('polygons/stars', ({ graph, start, end }: { graph: Graph } & Range) =>
  sortStars(graph, start, end),
);

const survey = defineTask('polygons/faces', surveyFaces);

const shoot = defineTask('polygons/rays', (input: { grid: Grid; origins: Int32Array; hits: Int32Array }) =>
  shootRays(input.grid, input.origins, input.hits),
);

const trace = defineTask(
  'polygons/trace',
  (input: { graph: Graph; faces: Faces; hits: Int32Array; expression: Expression }): Overlay => {
    const { graph, faces, hits, expression } = input;
    const polygons = tracePolygons(graph, faces, classifyFaces(graph, faces, hits, expression));
    return { polygons, area: areaOf(polygons) };
  },
);

/** The plane graph of some rings, its faces, and the edge west of each connected part. */
export interface Arrangement {
  graph: Graph;
  faces: Faces;
  hits: Int32Array;
}

export async function arrangeRings(
  executor: Executor,
  rings: Omit<Operands, 'expression'>,
  maxResults: number,
): Promise<Arrangement> {
  const first = await executor.run('grid', prepare, rings);
  executor.count('grid', {
    edges: first.edges.ids.length,
    columns: first.frame.columns,
    rows: first.frame.rows,
  });
  const parts = await cutFully(executor, first, maxResults);

  const { linework, graph, nodes, surveyed } = await executor.run('classify', join, {
    parts,
    leaves: first.leaves,
  });
  if (!surveyed) await executor.mapRanges('classify', sort, { graph }, nodes, EDGES_A_PASS);
  const { faces, hits, rays } = surveyed ?? (await executor.run('classify', survey, { graph, linework }));
  executor.count('classify', { nodes, components: hits.length });
  if (rays) {
    const shares = await fillGrid(executor, 'classify', rays);
    const volleys = shares.map((share) => ({ ...share, origins: faces.origins, hits }));
    await executor.map('classify', shoot, volleys);
  }
  return { graph, faces, hits };
}

export async function combinePolygons(
  executor: Executor,
  operands: Operands,
  maxResults: number,
): Promise<Overlay> {
  const arrangement = await arrangeRings(executor, operands, maxResults);
  return executor.run('trace', trace, { ...arrangement, expression: operands.expression });
}
