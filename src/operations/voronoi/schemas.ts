import { z } from 'zod';
import { index, indices, measure, resultTail } from '../schemas.js';

const point = z.array(z.number()).length(2);
const bbox = z.array(z.number()).length(4);
const farPoint = z
  .array(z.number().nullable())
  .length(2)
  .describe('A coordinate that overflows float64 is null, with a warning.');
const sites = indices.length(2).describe('Ascending. The first is on the left of a segment or a line.');

const edges = z
  .array(
    z.union([
      z.object({ sites, kind: z.literal('segment'), from: farPoint, to: farPoint }),
      z.object({
        sites,
        kind: z.enum(['ray', 'line']),
        from: farPoint,
        direction: point.describe('A unit vector.'),
      }),
    ]),
  )
  .optional()
  .describe('With include=edges: the unclipped diagram, sorted by sites.');

const neighbors = indices
  .optional()
  .describe('With include=neighbors: the sites that share an edge with it inside the region, ascending.');
const centroid = point.nullable().optional().describe('With include=centroids. Null for an empty cell.');
const duplicateOf = index
  .optional()
  .describe('The site that stands for all at this place: the heaviest, and of those the first.');

export const voronoiJson = z.object({
  dimension: z.literal(2),
  pointCount: index,
  bbox,
  vertices: z.array(point),
  cells: z
    .array(
      z.object({
        site: index,
        polygons: z
          .array(z.array(indices))
          .describe(
            "A MultiPolygon's nesting, of indices into vertices. Rings are not closed. A lone site's on the sphere is empty.",
          ),
        area: measure,
        duplicateOf,
        neighbors,
        centroid,
      }),
    )
    .describe('Cell i belongs to site i.'),
  edges,
  ...resultTail,
});

const polygon = z.array(z.array(point).min(4));

export const voronoiGeoJson = z.object({
  type: z.literal('FeatureCollection'),
  bbox,
  features: z.array(
    z.object({
      type: z.literal('Feature'),
      id: z.unknown().optional().describe("The site's own."),
      properties: z
        .record(z.string(), z.unknown())
        .describe(
          "The site's own, then site_index, cell_area, and where they apply duplicate_of, neighbors and centroid. A name that any site already uses gains _1.",
        ),
      geometry: z
        .union([
          z.object({ type: z.literal('Polygon'), coordinates: polygon }),
          z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(polygon) }),
        ])
        .nullable(),
    }),
  ),
  edges,
  ...resultTail,
});
