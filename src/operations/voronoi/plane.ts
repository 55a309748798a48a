/** What a request for a diagram in the plane may ask, and the way to its result. */
import { sequence } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { pointCount } from '../../geometry/points.js';
import { defaultBox } from '../../geometry/voronoi/box.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import { clipDiagram } from '../../methods/voronoi/clip.js';
import { planarDiagram, type Route } from '../../methods/voronoi/planar-diagram.js';
import { defineTask } from '../../parallel/task.js';
import type { Context } from '../operation.js';
import { invalidOption } from '../options.js';
import { clipRegion } from './clip.js';
import type { VoronoiInput, VoronoiOptions, VoronoiResult } from './options.js';

/** About a few milliseconds of work by each route. */
const LIGHT_SITES: Record<Route, number> = {
  incremental: 4096,
  inversion: 1024,
  manhattan: 256,
  chebyshev: 256,
};
const LIGHT_CLIPPED = 256;
/** Repeated cells may hold this many vertices for each result that the server allows. */
const VERTICES_A_RESULT = 16;

/** Gives each repeat the cell of the site that it repeats, and counts the vertices that this adds to the output. */
const repeatCells = defineTask(
  'voronoi/repeat',
  ({ duplicateOf, cells: { offsets }, neighbors }: Diagram) => {
    const shown = sequence(0, duplicateOf.length);
    let added = 0;
    for (let site = 0; site < shown.length; site++) {
      const cell = duplicateOf[site];
      if (cell < 0) continue;
      shown[site] = cell;
      added += Math.max(
        offsets[cell + 1] - offsets[cell],
        neighbors ? neighbors.offsets[cell + 1] - neighbors.offsets[cell] : 0,
      );
    }
    return { shown, added };
  },
);

export function checkPlaneOptions(options: VoronoiOptions, weighted: boolean): void {
  const { metric = 'euclidean', method = 'auto', farthest, include } = options;
  const refuse = (name: string, given: string, other: string, advice = 'Leave one of them out.'): never => {
    throw invalidOption(name, `${given} does not combine with ${other}. ${advice}`);
  };
  if (options.radius !== undefined)
    refuse('radius', '"radius"', 'the plane', 'Set surface=sphere, or leave it out.');
  if (options.bbox?.some((max, i, box) => 2 * i >= box.length && box[i - box.length / 2] >= max))
    throw invalidOption(
      'bbox',
      '"bbox" lists the minimum of each coordinate, then the maximum of each. Each minimum must be below its maximum.',
    );
  if (metric !== 'euclidean') {
    const other = `metric=${metric}: it applies to Euclidean diagrams`;
    if (weighted) refuse('weights', '"weights"', other);
    if (farthest) refuse('farthest', 'farthest=true', other);
    if (method !== 'auto') refuse('method', `method=${method}`, other);
    if (include?.includes('edges')) refuse('include', 'include=edges', other);
  }
  if (farthest && weighted) refuse('weights', '"weights"', 'farthest=true');
  if (method === 'incremental' && (farthest || weighted))
    refuse(
      'method',
      'method=incremental',
      farthest ? 'farthest=true' : '"weights"',
      'Use auto or inversion.',
    );
}

function routeOf(
  { weights }: VoronoiInput,
  { metric = 'euclidean', method, farthest }: VoronoiOptions,
): Route {
  if (metric !== 'euclidean') return metric;
  return method === 'inversion' || farthest || weights ? 'inversion' : 'incremental';
}

export function isHeavyPlane(input: VoronoiInput, options: VoronoiOptions): boolean {
  if (input.clip && pointCount(input.clip) + pointCount(input.sites) > LIGHT_CLIPPED) return true;
  return pointCount(input.sites) > LIGHT_SITES[routeOf(input, options)];
}

export async function computePlane(
  context: Context<VoronoiOptions>,
  input: VoronoiInput,
): Promise<VoronoiResult> {
  const { executor, options, maxResults } = context;
  const { sites, bounds, weights, clip } = input;
  const { farthest = false, include = [] } = options;
  const route = routeOf(input, options);
  const region = clip && (await clipRegion(executor, clip, maxResults));
  const layout = {
    coordinates: sites.coordinates,
    weights,
    bbox: options.bbox ?? region?.bounds ?? defaultBox(bounds),
  };
  const boxed = await planarDiagram(executor, { layout, bounds, route, farthest, include });
  const diagram = region ? await clipDiagram(executor, boxed, region.polygons, maxResults) : boxed;
  return finishDiagram(
    context,
    route === 'manhattan' || route === 'chebyshev' ? 'empty-squares' : route,
    diagram,
  );
}

/** Warns of overflow, and gives repeats their cells. */
export async function finishDiagram(
  { executor, options, maxResults, warnings }: Context<VoronoiOptions>,
  method: string,
  diagram: Diagram,
): Promise<VoronoiResult> {
  if (diagram.overflows) {
    warnings.push({
      code: 'measure-overflow',
      message: 'Some areas, or ends of unclipped edges, are too large for float64, and are null.',
    });
  }
  const repeats = options.duplicates === 'repeat' ? await executor.run('order', repeatCells, diagram) : null;
  checkResultSize(repeats?.added ?? 0, VERTICES_A_RESULT * maxResults, 'vertices in repeated cells');
  return { method, diagram, shown: repeats?.shown ?? null };
}
