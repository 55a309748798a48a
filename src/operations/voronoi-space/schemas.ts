import { z } from 'zod';
import { index, indices, measure, resultTail } from '../schemas.js';

const point = z.array(z.number()).length(3);

export const voronoiSpaceJson = z.object({
  dimension: z.literal(3),
  pointCount: index,
  bbox: z.array(z.number()).length(6),
  vertices: z.array(point).describe('Distinct, and sorted by x, y and z.'),
  cells: z
    .array(
      z.object({
        site: index,
        faces: z.array(indices.min(3)).describe('Indices into vertices, counter-clockwise from outside.'),
        volume: measure,
        duplicateOf: index.optional().describe('The lowest index of a site at the same place.'),
        neighbors: indices
          .optional()
          .describe('With include=neighbors: the sites that share a face with it inside the box, ascending.'),
        centroid: point.nullable().optional().describe('With include=centroids. Null for an empty cell.'),
      }),
    )
    .describe('Cell i belongs to site i.'),
  ...resultTail,
});
