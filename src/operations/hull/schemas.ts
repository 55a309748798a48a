import { z } from 'zod';
import { PARTITIONERS } from '../../geometry/hull/partitioners.js';
import { EXTRAS } from '../../methods/hull/canonical.js';
import { HULL_METHODS } from '../../methods/hull/hull.js';
import { KERNELS } from '../../methods/hull/partition.js';
import { FAN_INS } from '../../parallel/fan-in.js';
import { commonOptions, includeOption, pointOptions } from '../options.js';
import { index, indices, measure, resultTail, vector } from '../schemas.js';

export const hullOptions = z.object({
  method: z
    .enum(['auto', ...HULL_METHODS])
    .optional()
    .describe('All give the same answer. The default is auto. grid is for 2-D and divide-conquer for 3-D.'),
  partitions: z.int().min(1).max(4096).optional().describe('With method=partition: the number of parts.'),
  partitioner: z
    .enum(PARTITIONERS)
    .optional()
    .describe('With method=partition: how points are split. The default is contiguous.'),
  merge: z
    .enum(FAN_INS)
    .optional()
    .describe('With method=partition: how sub-hulls are joined. The default is tree.'),
  kernel: z
    .enum(KERNELS)
    .optional()
    .describe('With method=partition: what hulls each part. The default is incremental.'),
  tolerance: z
    .number()
    .min(0)
    .optional()
    .describe(
      'In 2-D and 3-D, the distance within which facets merge and input is flat. The default, 0, is exact.',
    ),
  include: includeOption(...EXTRAS),
  exclude: z
    .array(z.enum(['facets', 'coordinates']))
    .optional()
    .describe('Parts of the result to leave out.'),
  ...pointOptions,
  ...commonOptions,
});

export type HullOptions = z.infer<typeof hullOptions>;

const facet = z.object({
  vertices: indices.describe(
    "A polygon's edge is [from, to]. A 3-D solid's facet is counter-clockwise from outside. Others ascend.",
  ),
  normal: vector.describe('The outward unit vector.'),
  offset: z.number().nullable().describe('Inside, normal . x + offset <= 0.'),
  measure,
  neighbors: indices
    .optional()
    .describe('With include=neighbors: the facets that share a ridge with this one.'),
});

const summary = {
  dimension: index,
  affineDimension: index,
  pointCount: index,
  vertices: indices.describe('The extreme points: ascending, or round a polygon.'),
  coordinates: z.array(vector).optional(),
  facets: z.array(facet).optional(),
  area: measure.optional().describe('In 2-D.'),
  perimeter: measure.optional().describe('In 2-D.'),
  volume: measure.optional().describe('Above 2-D.'),
  surfaceArea: measure.optional().describe('Above 2-D.'),
  flat: z
    .object({ origin: vector, basis: z.array(vector), measure })
    .nullable()
    .describe(
      'Where the input does not fill its space: an orthonormal frame of its flat, and its measure there.',
    ),
  simplices: z
    .array(indices)
    .optional()
    .describe('With include=simplices: the boundary, triangulated and wound outward.'),
  lattice: z
    .object({ fVector: indices, faces: z.array(z.array(z.object({ vertices: indices, children: indices }))) })
    .optional()
    .describe('With include=lattice: faces[k] lists the k-faces, whose children index faces[k - 1].'),
  box: z
    .object({ center: vector, axes: z.array(vector), size: z.array(measure) })
    .optional()
    .describe('With include=box: an oriented bounding box, longest side first.'),
};

export const hullResult = z.object({ ...summary, ...resultTail }).meta({ id: 'Hull' });

export const hullFeature = z
  .object({
    type: z.literal('Feature'),
    geometry: z.object({
      type: z.enum(['Polygon', 'LineString', 'Point']),
      coordinates: z.array(z.unknown()),
    }),
    properties: z
      .object(summary)
      .omit({ coordinates: true, facets: true })
      .extend({ facets: summary.facets })
      .describe('The JSON result less its coordinates. It has facets only with include=neighbors.'),
    ...resultTail,
  })
  .meta({ id: 'HullFeature' });
