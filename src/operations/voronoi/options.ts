import { z } from 'zod';
import type { Shapes } from '../../formats/shapes.js';
import type { PointSet } from '../../formats/source.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import type { Encoder } from '../operation.js';
import { commonOptions, includeOption, pointOptions } from '../options.js';

export const voronoiOptions = z.object({
  surface: z
    .enum(['plane'])
    .optional()
    .describe(
      'What the sites lie on. Set it to confirm that longitudes and latitudes are meant as plane coordinates.',
    ),
  bbox: z
    .array(z.number())
    .length(4, 'it must be [minX, minY, maxX, maxY]')
    .refine(
      ([minX, minY, maxX, maxY]) => minX < maxX && minY < maxY,
      'in [minX, minY, maxX, maxY], each minimum must be below its maximum',
    )
    .optional()
    .describe(
      "[minX, minY, maxX, maxY], which the cells tile. The default is the sites' bounds, grown on every side by a tenth of the longest.",
    ),
  method: z
    .enum(['auto', 'incremental'])
    .optional()
    .describe('How the Delaunay triangles are found. The default is auto.'),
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
  clip: Shapes | null;
}

export interface VoronoiResult {
  method: string;
  diagram: Diagram;
  /** For each site, the site whose cell it shows; null if that is always its own. */
  shown: Int32Array | null;
}

export type VoronoiEncoder = Encoder<VoronoiOptions, VoronoiInput, VoronoiResult>;
