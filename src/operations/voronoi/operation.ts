import { fileProblem } from '../../formats/faults.js';
import type { Source } from '../../formats/source.js';
import { boundsOf, joinBounds, type Points, pointCount } from '../../geometry/points.js';
import type { Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { decodePoints, requireSomePoints } from '../decode-points.js';
import { requireLonLat } from '../lon-lat.js';
import { type Context, defineOperation, type Encoder } from '../operation.js';
import { invalidOption } from '../options.js';
import type { OutputFormat } from '../output-format.js';
import { pointsInput } from '../schemas.js';
import { SPACE_ENCODERS } from '../voronoi-space/encoders.js';
import { voronoiSpaceJson } from '../voronoi-space/schemas.js';
import {
  checkDimensionOptions,
  computeSpace,
  isHeavySpace,
  type SpaceResult,
} from '../voronoi-space/space.js';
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
  if ((options.dimension ?? 2) > 3)
    throw invalidOption(
      'dimension',
      'A Voronoi diagram takes sites in 2 or 3 dimensions. Set dimension to either.',
    );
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
  if (dimension > 3) {
    throw fileProblem(
      source,
      `A Voronoi diagram takes sites in 2 or 3 dimensions, and these have ${dimension}. Set dimension=2 to keep x and y, or dimension=3.`,
    );
  }
  const clip = await decodeClip(executor, data.get('clip'));
  checkDimensionOptions(options, { weighted: given !== null, clipped: clip !== null }, dimension);
  const bounds = joinBounds(
    await executor.mapRanges(
      'decode',
      measureBounds,
      { coordinates, dimension },
      pointCount(sites),
      POINTS_A_TASK,
    ),
  );
  const inRange = bounds.every((value, i) => Math.abs(value) <= ([180, 90][i % dimension] ?? Infinity));
  if (sites.geographic && inRange && options.surface === undefined) {
    warnings.push({
      code: 'planar-lon-lat',
      message:
        'The sites look like longitudes and latitudes, and were taken as plane coordinates: distances are in degrees and areas in square degrees. Set surface=sphere, or surface=plane if that is meant.',
    });
  }
  const weights = given === null ? null : await executor.run('decode', weighSites, { sites, given });
  return { sites, bounds, weights, clip };
}

const PLANE = { isHeavy: isHeavyPlane, compute: computePlane, encoders: ENCODERS };
const SPHERE = { isHeavy: isHeavySphere, compute: computeSphere, encoders: SPHERE_ENCODERS };
const SPACE = { isHeavy: isHeavySpace, compute: computeSpace, encoders: SPACE_ENCODERS };

function variantOf({ sites }: VoronoiInput, { surface }: VoronoiOptions): typeof PLANE | typeof SPACE {
  if (sites.dimension === 3) return SPACE;
  return surface === 'sphere' ? SPHERE : PLANE;
}

/** One variant gives both the kind of result and its encoders. */
type Encoders = Partial<
  Record<OutputFormat, Encoder<VoronoiOptions, VoronoiInput, VoronoiResult | SpaceResult>>
>;

export const voronoi = defineOperation<VoronoiOptions, VoronoiInput, VoronoiResult | SpaceResult>({
  name: 'voronoi',
  path: '/v1/voronoi',
  summary: 'Voronoi regions in the plane, on the sphere and in 3-D',
  description:
    'For each site, the part of a box or of some polygons that is nearer to it than to any other. Cell i belongs to site i, the cells tile that region, and each is a valid polygon.',
  data: { points: pointsInput, clip: clipInput, weights: voronoiOptions.shape.weights },
  options: voronoiOptions,
  results: { json: voronoiJson.or(voronoiSpaceJson), geojson: voronoiGeoJson },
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
  isHeavy: (input, options) => variantOf(input, options).isHeavy(input, options),
  compute: (context, input) => variantOf(input, context.options).compute(context, input),
  encoders: (input, options) => variantOf(input, options).encoders as Encoders,
  formats: Object.keys({ ...ENCODERS, ...SPACE_ENCODERS }) as OutputFormat[],
});
