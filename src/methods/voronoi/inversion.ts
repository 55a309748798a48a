/** Chai's route to a Voronoi diagram: the divide-and-conquer hull of the inverted sites, and one side of it. */
import { createSurfaces, LEAST_RUN, type Surfaces } from '../../geometry/hull/divide-conquer.js';
import type { Points } from '../../geometry/points.js';
import { type DistinctSites, distinctSites } from '../../geometry/voronoi/distinct.js';
import type { Primal } from '../../geometry/voronoi/dual.js';
import { LiftedOrientation, meshOfHull } from '../../geometry/voronoi/lifted-hull.js';
import type { Weights } from '../../geometry/voronoi/power.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { defineStepTask, divideAndMerge } from '../hull/divide-conquer.js';

type WeightedPoints = Points & { weights: Weights };

const sort = defineTask('inversion/sort', (points: WeightedPoints) => {
  const distinct = distinctSites(points, points.weights);
  return { distinct, surfaces: createSurfaces(distinct.sites.length) };
});

const step = defineStepTask(
  'inversion/divide',
  (points) => new LiftedOrientation(points.coordinates, (points as WeightedPoints).weights),
);

const project = defineTask(
  'inversion/faces',
  (input: { distinct: DistinctSites; surfaces: Surfaces; farthest: boolean }) =>
    meshOfHull(input.distinct, input.surfaces, input.farthest),
);

/** The mesh that is dual to the diagram: Delaunay, regular if there are weights, or farthest-site. */
export async function triangulateByInversion(
  executor: Executor,
  coordinates: Float64Array,
  weights: Weights,
  farthest: boolean,
): Promise<Primal> {
  const { distinct, surfaces } = await executor.run('sort', sort, { coordinates, dimension: 2, weights });
  executor.count('sort', { distinct: distinct.sites.length });
  const sorted: WeightedPoints = { coordinates: distinct.xy, dimension: 2, weights: distinct.weights };
  if (distinct.sites.length >= LEAST_RUN) await divideAndMerge(executor, step, sorted, surfaces);
  return executor.run('faces', project, { distinct, surfaces, farthest });
}
