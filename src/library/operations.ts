/** The operations as functions. Each is async throughout, so that bad input rejects and never throws. */

import type { Intersections as RawIntersections } from '../geometry/overlay/intersections.js';
import type { Answer } from '../methods/hull/canonical.js';
import type { Matches } from '../methods/nearest.js';
import type { Overlay } from '../methods/overlay/polygons.js';
import type { OrderedTriangulation } from '../methods/triangulation/canonical.js';
import { findOperation } from '../operations/catalogue.js';
import type { Segments } from '../operations/overlay/read-segments.js';
import type { VoronoiResult } from '../operations/voronoi/options.js';
import type { SpaceResult } from '../operations/voronoi-space/space.js';
import { floats, json, numbers, operandsJson, polygonsJson, rows, solidJson } from './data.js';
import { copyHull, copyIntersections, copyRegions, copySolid, copySpace } from './results.js';
import { run } from './run.js';
import type * as Api from './types.js';

/** The convex hull, in 2 to 16 dimensions. */
export async function hull<Dimension extends number>(
  points: Api.Coordinates,
  options: Api.HullOptions<Dimension>,
): Promise<Api.Hull<Dimension>> {
  const data = { points: floats(points, options?.dimension, 'points') };
  const result: Api.Hull = await run({
    operation: findOperation('hull'),
    data,
    options,
    copy: (raw: Answer) => copyHull(raw),
  });
  // The dimension decides between area and volume, which the compiler cannot follow.
  return result as unknown as Api.Hull<Dimension>;
}

/** Voronoi cells in the plane, on the sphere or in space. */
export async function voronoi<Dimension extends 2 | 3>(
  points: Api.Coordinates,
  options: Api.VoronoiOptions<Dimension>,
): Promise<Api.Voronoi<Dimension>> {
  const sites = floats(points, options?.dimension, 'points');
  const { clip, weights, bbox, ...rest } = options;
  const result: Api.Voronoi = await run({
    operation: findOperation('voronoi'),
    data: {
      points: sites,
      clip: clip == null ? undefined : json(polygonsJson(clip, '/clip')),
      weights: weights == null ? undefined : json(numbers(weights, '/weights')),
    },
    options: { ...rest, bbox: bbox && Array.from(bbox) },
    copy: (raw: VoronoiResult | SpaceResult) =>
      'space' in raw ? copySpace(raw.space) : copyRegions(raw.diagram),
  });
  return result as Api.Voronoi<Dimension>;
}

/** The Delaunay triangulation in 2 to 8 dimensions, constrained by `edges` in the plane. */
export async function triangulation(
  points: Api.Coordinates,
  options: Api.TriangulationOptions,
): Promise<Api.Triangulation> {
  const sites = floats(points, options?.dimension, 'points');
  const { edges, ...rest } = options;
  return run({
    operation: findOperation('triangulation'),
    data: { points: sites, edges: edges == null ? undefined : json(rows(edges, 2, '/edges')) },
    options: rest,
    copy: ({ affineDimension, simplices, neighbors, duplicates }: OrderedTriangulation) => ({
      affineDimension,
      simplices: simplices.slice(),
      duplicates: duplicates.slice(),
      ...(neighbors && { neighbors: neighbors.slice() }),
    }),
  });
}

/** For each query, the nearest of `points`, and of several the first. */
export async function nearest(
  points: Api.Coordinates,
  queries: Api.Coordinates,
  options: Api.NearestOptions,
): Promise<Api.Nearest> {
  return run({
    operation: findOperation('nearest'),
    data: {
      points: floats(points, options?.dimension, 'points'),
      queries: floats(queries, options.dimension, 'queries'),
    },
    options,
    copy: (raw: Matches) => ({ nearest: raw.nearest.slice(), distances: raw.distances.slice() }),
  });
}

/** Every pair of segments that meet. A segment is four numbers: x and y of one end, and then of the other. */
export async function segmentIntersections(
  segments: Api.Coordinates,
  { others, ...options }: Api.SegmentIntersectionsOptions = {},
): Promise<Api.SegmentIntersections> {
  return run({
    operation: findOperation('segmentIntersections'),
    data: {
      segments: floats(segments, 4, 'segments'),
      others: others == null ? undefined : floats(others, 4, 'others'),
    },
    options: { dimension: 2, ...options },
    copy: ({ parts }: { parts: RawIntersections[] }, { labels }: Segments) =>
      copyIntersections(parts, labels),
  });
}

/** The union, intersection, difference or xor of polygons. A result is an operand too. */
export async function polygonBoolean(
  op: Api.BooleanOp,
  operands: Api.Expression<Api.PolygonInput>['operands'],
  options: Api.PolygonBooleanOptions = {},
): Promise<Api.Polygons> {
  return run({
    operation: findOperation('polygonBoolean'),
    data: { operands: json(operandsJson(operands, polygonsJson)) },
    options: { ...options, op },
    copy: ({ polygons, area }: Overlay) => ({
      coordinates: polygons.xy.slice(),
      ringOffsets: polygons.ringOffsets.slice(),
      polygonOffsets: polygons.polygonOffsets.slice(),
      area,
    }),
  });
}

/** The union, intersection, difference or xor of closed meshes. A result is an operand too. */
export async function solidBoolean(
  op: Api.BooleanOp,
  operands: Api.Expression<Api.SolidInput>['operands'],
  options: Api.SolidBooleanOptions = {},
): Promise<Api.Solid> {
  return run({
    operation: findOperation('solidBoolean'),
    data: { operands: json(operandsJson(operands, solidJson)) },
    options: { ...options, op },
    copy: copySolid,
  });
}
