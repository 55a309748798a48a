import { z } from 'zod';
import type { PointSet } from '../../formats/source.js';
import type { OrderedTriangulation } from '../../methods/triangulation/canonical.js';
import { FUNNEL_MERGES } from '../../methods/triangulation/funnel.js';
import type { Encoder } from '../operation.js';
import { commonOptions, includeOption, pointOptions } from '../options.js';

export const DEFAULT_PARTITIONS = 8;

export const triangulationOptions = z.object({
  method: z
    .enum(['delaunay', 'funnel'])
    .optional()
    .describe(
      'delaunay (the default) works in 2 to 8 dimensions. funnel is planar, and its triangles are thin.',
    ),
  partitions: z
    .int()
    .min(1)
    .max(4096)
    .optional()
    .describe(`With method=funnel: the number of slabs. The default is ${DEFAULT_PARTITIONS}.`),
  funnelMerge: z
    .enum(FUNNEL_MERGES)
    .optional()
    .describe(
      'With method=funnel: how the funnels are filled. Both give the same triangles. The default is local.',
    ),
  include: includeOption('neighbors'),
  ...pointOptions,
  ...commonOptions,
});

export type TriangulationOptions = z.infer<typeof triangulationOptions>;

export interface TriangulationInput {
  points: PointSet;
  /** Pairs of indices; null if there are none. */
  edges: Int32Array | null;
}

export type TriangulationResult = OrderedTriangulation & { method: string };

export type TriangulationEncoder = Encoder<TriangulationOptions, TriangulationInput, TriangulationResult>;
