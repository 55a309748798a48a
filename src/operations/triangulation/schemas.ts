import { z } from 'zod';
import { index, indices, resultTail } from '../schemas.js';

export const edgesInput = z
  .array(indices.length(2))
  .optional()
  .describe(
    'Index pairs that must appear, in the plane. Each is split at any points on it, and no two may cross.',
  );

const neighbors = z.array(z.int().min(-1));

const summary = {
  dimension: z.int().min(2).max(8),
  affineDimension: index.describe('Below dimension if the points are flat, which gives no simplices.'),
  pointCount: index,
  duplicates: z.array(indices.length(2)).describe('[index, keptIndex] for each repeated point, ascending.'),
};

export const triangulationJson = z.object({
  ...summary,
  simplices: z
    .array(indices.min(3))
    .describe(
      'Sorted. Each ascends, except that its last two are swapped if that makes it positively oriented.',
    ),
  neighbors: z
    .array(neighbors)
    .optional()
    .describe('With include=neighbors: the simplex opposite each vertex of each simplex, or -1.'),
  ...resultTail,
});

export const triangulationGeoJson = z.object({
  type: z.literal('FeatureCollection'),
  ...summary,
  features: z.array(
    z.object({
      type: z.literal('Feature'),
      properties: z.object({ vertices: indices.length(3), neighbors: neighbors.length(3).optional() }),
      geometry: z.object({
        type: z.literal('Polygon'),
        coordinates: z.array(z.array(z.array(z.number()).length(2)).length(4)).length(1),
      }),
    }),
  ),
  ...resultTail,
});
