/**
 * Polygon booleans on a uniform grid, after chapter 4 of Narayanaswami's thesis: find where edges meet, split them,
 * class the pieces, select and trace. All operands go through together. A piece is classed from its neighbours
 * round a node, and what touches nothing else by a ray through the grid.
 */
import { sharedInts } from '../../base/memory.js';
import { classifyFaces, type Faces, findFaces } from '../../geometry/overlay/classify.js';
import type { Expression } from '../../geometry/overlay/expression.js';
import { countChains, emptyGraph, type Graph, NONE, trimGraph } from '../../geometry/overlay/graph.js';
import type { Grid } from '../../geometry/overlay/grid.js';
import { allEdges, closeRings, joinLinework, type Linework } from '../../geometry/overlay/linework.js';
import { areaOf, type Operands, type Polygons } from '../../geometry/overlay/polygons.js';
import { planRayGrid, shootRays } from '../../geometry/overlay/rays.js';
import { firstRound } from '../../geometry/overlay/rounds.js';
import { linkStars } from '../../geometry/overlay/stars.js';
import { tracePolygons } from '../../geometry/overlay/trace-rings.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { cutFully } from './cut-linework.js';
import { dealtIfFew, fillGrid, type Plan, rangePerWorker } from './fill-grid.js';

export interface Overlay {
  polygons: Polygons;
  area: number;
}

const prepare = defineTask('polygons/prepare', (operands: Omit<Operands, 'expression'>) => {
  const rings = closeRings(operands);
  return dealtIfFew({ ...firstRound(rings.linework), leaves: rings.leaves });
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
  return { faces, hits, rays: edges && dealtIfFew({ edges, frame: planRayGrid(edges, hits.length) }) };
}

const join = defineTask('polygons/join', (parts: Linework[]) => {
  const linework = joinLinework(parts);
  return { linework, chains: countChains(linework) };
});

const link = defineTask(
  'polygons/stars',
  (input: Joined & { leaves: Int32Array; part: number; parts: number }) =>
    linkStars(input.graph, input.linework, input.leaves, input.part, input.parts),
);

/** Below this many points, room for a chain a point is cheaper than a trip to count them. */
const FEW_POINTS = 2 ** 17;
const CHAINS_A_TASK = 2 ** 13;

async function buildGraph(executor: Executor, pieces: Linework[], leaves: Int32Array): Promise<Joined> {
  const { linework, chains } =
    pieces.length === 1 && pieces[0].flags.length < FEW_POINTS
      ? { linework: pieces[0], chains: pieces[0].flags.length }
      : await executor.run('classify', join, pieces);
  const graph = emptyGraph(linework, chains);
  const shares = rangePerWorker(executor, chains, CHAINS_A_TASK).map((_, part, { length }) => ({
    graph,
    linework,
    leaves,
    part,
    parts: length,
  }));
  return { linework, graph: trimGraph(graph, await executor.map('classify', link, shares)) };
}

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

  const { linework, graph } = await buildGraph(executor, parts, first.leaves);
  const { faces, hits, rays } = await executor.run('classify', survey, { graph, linework });
  executor.count('classify', { nodes: graph.nodeCount, components: hits.length });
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
