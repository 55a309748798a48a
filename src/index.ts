/** The library. Everything that is exported here is part of the package's contract, and nothing else is. */
import type { FastifyInstance, RegisterOptions } from 'fastify';
import type { FacetryOptions } from './http/plugin.js';

export { Problem, type ProblemCode } from './base/problem.js';
export type { FacetryOptions } from './http/plugin.js';
export {
  hull,
  nearest,
  polygonBoolean,
  segmentIntersections,
  solidBoolean,
  triangulation,
  voronoi,
} from './library/operations.js';
export type {
  BooleanOp,
  Expression,
  Hull,
  HullOptions,
  Lists,
  Nearest,
  NearestOptions,
  PolygonBooleanOptions,
  PolygonInput,
  Polygons,
  SegmentIntersections,
  SegmentIntersectionsOptions,
  Solid,
  SolidBooleanOptions,
  SolidInput,
  Triangulation,
  TriangulationOptions,
  Voronoi,
  VoronoiOptions,
} from './library/types.js';

/**
 * A Fastify plugin that adds the `/v1` routes, with workers of their own that stop when the app closes.
 * The server's libraries load only once it is registered.
 */
export async function fastifyFacetry(
  app: FastifyInstance,
  options: FacetryOptions & RegisterOptions,
): Promise<void> {
  const { facetry } = await import('./http/plugin.js');
  await facetry(app, options);
}
