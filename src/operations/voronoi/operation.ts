import { Problem } from '../../base/problem.js';
import type { Source } from '../../formats/source.js';
import { boundsOf, joinBounds, type Points, pointCount } from '../../geometry/points.js';
import type { Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { decodePoints, requireSomePoints } from '../decode-points.js';
import { requireLonLat } from '../lon-lat.js';
import { type Context, defineOperation } from '../operation.js';
import { invalidOption } from '../options.js';
import type { OutputFormat } from '../output-format.js';
import { pointsInput } from '../schemas.js';
import { clipInput, decodeClip } from './clip.js';
import { ENCODERS } from './encoders.js';
import { type VoronoiInput, type VoronoiOptions, type VoronoiResult, voronoiOptions } from './options.js';
import { checkPlaneOptions, computePlane, isHeavyPlane } from './plane.js';
import { voronoiGeoJson, voronoiJson } from './schemas.js';
import { checkSphereOptions, computeSphere, isHeavySphere, SPHERE_ENCODERS } from './sphere.js';
import { findWeights, weighSites } from './weights.js';

const POINTS_A_TASK = 2 ** 16;

const measureBounds = defineTask('voronoi/bounds', (input: Points & Range) =>
  boundsOf(input, input.start, input.end),
);

async function decode(
  context: Context<VoronoiOptions>,
  data: ReadonlyMap<string, Source>,
): Promise<VoronoiInput> {
  const { executor, options, warnings } = context;
  if ((options.dimension ?? 2) !== 2)
    throw invalidOption('dimension', 'A Voronoi diagram takes sites in 2 dimensions. Set dimension=2.');
  const source = data.get('points') as Source;
  const given = await findWeights(executor, data.get('weights'), options.weights);
  const onSphere = options.surface === 'sphere';
  (onSphere ? checkSphereOptions : checkPlaneOptions)(options, given !== null);
  // A list of one may be a name such as 2020.
  const needsProperties = typeof given === 'string' || given?.length === 1;
  const sites = await decodePoints(context, source, needsProperties ? true : undefined);
  requireSomePoints(sites, source);
  if (onSphere) await requireLonLat(executor, sites, source, 'Site');
  const { coordinates, dimension } = sites;
  if (dimension !== 2) {
    throw new Problem(
      'invalid-input',
      `A Voronoi diagram takes sites in 2 dimensions, and these have ${dimension}. Set dimension=2 to keep x and y.`,
      source.pointer ? { pointer: source.pointer } : {},
    );
  }
  const bounds = joinBounds(
    await executor.mapRanges(
      'decode',
      measureBounds,
      { coordinates, dimension },
      pointCount(sites),
      POINTS_A_TASK,
    ),
  );
  const inRange = bounds.every((value, i) => Math.abs(value) <= (i % 2 === 0 ? 180 : 90));
  if (sites.geographic && inRange && options.surface === undefined) {
    warnings.push({
      code: 'planar-lon-lat',
      message:
        'The sites look like longitudes and latitudes, and were taken as plane coordinates: distances are in degrees and areas in square degrees. Set surface=sphere, or surface=plane if that is meant.',
    });
  }
  const weights = given === null ? null : await executor.run('decode', weighSites, { sites, given });
  return { sites, bounds, weights, clip: await decodeClip(executor, data.get('clip')) };
}

export const voronoi = defineOperation<VoronoiOptions, VoronoiInput, VoronoiResult>({
  name: 'voronoi',
  path: '/v1/voronoi',
  summary: 'Voronoi regions in the plane and on the sphere',
  description:
    'For each site, the part of a box or of some polygons that is nearer to it than to any other. Cell i belongs to site i, the cells tile that region, and each is a valid polygon.',
  data: { points: pointsInput, clip: clipInput, weights: voronoiOptions.shape.weights },
  options: voronoiOptions,
  results: { json: voronoiJson, geojson: voronoiGeoJson },
  // biome-ignore format: a member a line
  example: {
    request: { points: [[1, 2], [3, 2], [1, 2]], bbox: [0, 0, 4, 4] },
    response: {
      dimension: 2,
      pointCount: 3,
      bbox: [0, 0, 4, 4],
      vertices: [[0, 0], [2, 0], [2, 4], [0, 4], [4, 0], [4, 4]],
      cells: [
        { site: 0, polygons: [[[0, 1, 2, 3]]], area: 8 },
        { site: 1, polygons: [[[1, 4, 5, 2]]], area: 8 },
        { site: 2, polygons: [], area: 0, duplicateOf: 0 },
      ],
      method: 'incremental',
      warnings: [],
    },
  },
  decode,
  isHeavy: (input, options) => (options.surface === 'sphere' ? isHeavySphere : isHeavyPlane)(input, options),
  compute: (context, input) =>
    (context.options.surface === 'sphere' ? computeSphere : computePlane)(context, input),
  encoders: (_, { surface }) => (surface === 'sphere' ? SPHERE_ENCODERS : ENCODERS),
  formats: Object.keys(ENCODERS) as OutputFormat[],
});
