import { z } from 'zod';
import type { Shapes } from '../../formats/shapes.js';
import type { PointSet } from '../../formats/source.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import { radiusOption } from '../lon-lat.js';
import type { Encoder } from '../operation.js';
import { commonOptions, includeOption, pointOptions } from '../options.js';

export const voronoiOptions = z.object({
  surface: z
    .enum(['plane', 'sphere'])
    .optional()
    .describe(
      'What the sites lie on: the plane (the default), or a sphere, as [longitude, latitude] in degrees.',
    ),
  radius: radiusOption,
  bbox: z
    .array(z.number())
    .refine(
      ({ length }) => length === 4 || length === 6,
      'it must be [minX, minY, maxX, maxY], or six numbers in 3-D',
    )
    .optional()
    .describe(
      "[minX, minY, maxX, maxY], or six numbers in 3-D, which the cells tile. The default is the bounds of clip, or else the sites' bounds, grown on every side by a tenth of the longest. On the sphere it is the whole, and west may exceed east.",
    ),
  method: z
    .enum(['auto', 'incremental', 'inversion'])
    .optional()
    .describe('How the triangles of a Euclidean diagram are found. The default is auto.'),
  metric: z
    .enum(['euclidean', 'manhattan', 'chebyshev'])
    .optional()
    .describe('The default is euclidean. Ground equally near two sites goes to the lower index.'),
  farthest: z
    .boolean()
    .optional()
    .describe('Give each site the ground that is further from it than from any other.'),
  weights: z
    .union([z.array(z.number()), z.string()])
    .optional()
    .describe(
      "A number for each site, or a property's name. Ground goes to the least squared distance minus weight.",
    ),
  duplicates: z
    .enum(['first', 'repeat'])
    .optional()
    .describe(
      'What a repeated site gets: an empty cell (first, the default), or the same cell again (repeat).',
    ),
  include: includeOption('neighbors', 'centroids', 'edges'),
  ...pointOptions,
  ...commonOptions,
});

export type VoronoiOptions = z.infer<typeof voronoiOptions>;

export interface VoronoiInput {
  sites: PointSet;
  /** The bounds of the sites that are not skipped. */
  bounds: number[];
  weights: Float64Array | null;
  clip: Shapes | null;
}

export interface VoronoiResult {
  method: string;
  diagram: Diagram;
  /** For each site, the site whose cell it shows; null if that is always its own. */
  shown: Int32Array | null;
}

export type VoronoiEncoder = Encoder<VoronoiOptions, VoronoiInput, VoronoiResult>;
