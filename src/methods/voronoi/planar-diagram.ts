/** Chooses the route to a planar diagram in a box. */
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import type { Executor } from '../../parallel/executor.js';
import { triangulate } from '../delaunay.js';
import { triangulateByInversion } from './inversion.js';
import { buildDiagram } from './plane.js';
import { atModerateScale, type Layout } from './rescale.js';
import { buildSquareDiagram } from './square.js';

/** `incremental` takes neither weights nor `farthest`, and the last two are each the one method of their metric. */
export type Route = 'incremental' | 'inversion' | 'manhattan' | 'chebyshev';

export interface PlanarJob {
  layout: Layout;
  /** The bounds of the sites. */
  bounds: number[];
  route: Route;
  farthest: boolean;
  include: readonly string[];
}

export function planarDiagram(
  executor: Executor,
  { layout, bounds, route, farthest, include }: PlanarJob,
): Promise<Diagram> {
  return atModerateScale(executor, layout, bounds, async ({ coordinates, weights, bbox }) => {
    if (route === 'manhattan' || route === 'chebyshev')
      return buildSquareDiagram(executor, coordinates, route === 'manhattan', bbox, include);
    const mesh =
      route === 'inversion'
        ? await triangulateByInversion(executor, coordinates, weights, farthest)
        : { ...(await triangulate(executor, { coordinates, dimension: 2 })), weights: null, farthest: false };
    return buildDiagram(executor, mesh, bbox, include);
  });
}
