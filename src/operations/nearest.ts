import { z } from 'zod';
import { Problem } from '../base/problem.js';
import { textBytes } from '../formats/byte-writer.js';
import type { PointSet, Source } from '../formats/source.js';
import { METRICS } from '../geometry/nearest/exact-distance.js';
import { boundsOf, type Points, pointCount } from '../geometry/points.js';
import { findNearest, type Matches } from '../methods/nearest.js';
import { defineTask } from '../parallel/task.js';
import { decodePoints, requireSomePoints } from './decode-points.js';
import { defineListTask, encodeList } from './encode-list.js';
import { EARTH_RADIUS, radiusOption, requireLonLat } from './lon-lat.js';
import { type Context, defineOperation, type Encoder } from './operation.js';
import { commonOptions, includeOption, invalidOption, pointOptions } from './options.js';
import { index, pointsInput, resultTail } from './schemas.js';

const nearestOptions = z.object({
  surface: z
    .enum(['plane', 'sphere'])
    .optional()
    .describe(
      'What the points lie on: the plane (the default; with 3-D points, space), or a sphere, as [longitude, latitude] in degrees.',
    ),
  radius: radiusOption,
  metric: z
    .enum(METRICS)
    .optional()
    .describe('How distance is measured in the plane. The default is euclidean.'),
  include: includeOption(),
  ...pointOptions,
  ...commonOptions,
});

type NearestOptions = z.infer<typeof nearestOptions>;

interface NearestInput {
  sites: Points;
  queries: Points;
}

type NearestResult = Matches & { method: string };

const nearestJson = z.object({
  nearest: z
    .array(index.nullable())
    .describe('For each query, its nearest site, and of several the lowest. Null for a skipped query.'),
  distances: z
    .array(z.number().min(0).nullable())
    .describe('Null for a skipped query, and with a warning if it overflows float64.'),
  ...resultTail,
});

const LIGHT_POINTS = 4096;

const inDegrees = defineTask('nearest/in-degrees', (points: Points) =>
  boundsOf(points).every((value, i) => Math.abs(value) <= (i % 2 === 0 ? 180 : 90)),
);

function bare({ coordinates, dimension }: PointSet): Points {
  return { coordinates, dimension };
}

function checkOptions({ surface, radius, metric = 'euclidean' }: NearestOptions): void {
  if (radius !== undefined && surface !== 'sphere')
    throw invalidOption('radius', '"radius" applies only to a sphere. Set surface=sphere, or leave it out.');
  if (metric !== 'euclidean' && surface === 'sphere')
    throw invalidOption('metric', `metric=${metric} applies only in the plane. Leave it out on the sphere.`);
}

function checkDimensions({ metric = 'euclidean' }: NearestOptions, sites: Points, queries: Points): void {
  if (sites.dimension > 3) {
    throw new Problem(
      'invalid-input',
      `The sites have ${sites.dimension} coordinates, and may have 2 or 3. Set dimension to keep the first few.`,
      { pointer: '/points' },
    );
  }
  if (metric !== 'euclidean' && sites.dimension === 3)
    throw invalidOption(
      'metric',
      `metric=${metric} applies only in the plane. Leave it out, or set dimension=2.`,
    );
  if (pointCount(queries) > 0 && queries.dimension !== sites.dimension) {
    throw new Problem(
      'invalid-input',
      `The sites have ${sites.dimension} coordinates and the queries ${queries.dimension}. Send the same number, or set dimension=2.`,
      { pointer: '/queries' },
    );
  }
}

async function decode(
  context: Context<NearestOptions>,
  data: ReadonlyMap<string, Source>,
): Promise<NearestInput> {
  const { executor, options, warnings } = context;
  checkOptions(options);
  const [siteSource, querySource] = [data.get('points'), data.get('queries')] as Source[];
  const sites = await decodePoints(context, siteSource);
  requireSomePoints(sites, siteSource);
  const queries = await decodePoints(context, querySource);
  if (options.surface === 'sphere') {
    await requireLonLat(executor, sites, siteSource, 'Site');
    if (pointCount(queries) > 0) await requireLonLat(executor, queries, querySource, 'Query');
  }
  checkDimensions(options, sites, queries);
  const geographic = (sites.geographic || queries.geographic) && sites.dimension === 2;
  if (geographic && options.surface === undefined && (await executor.run('decode', inDegrees, bare(sites)))) {
    warnings.push({
      code: 'planar-lon-lat',
      message:
        'The points look like longitudes and latitudes, and were taken as plane coordinates: distances are in degrees. Set surface=sphere, or surface=plane if that is meant.',
    });
  }
  return { sites: bare(sites), queries: bare(queries) };
}

async function compute(
  { executor, options, warnings }: Context<NearestOptions>,
  input: NearestInput,
): Promise<NearestResult> {
  const radius = options.surface === 'sphere' ? (options.radius ?? EARTH_RADIUS) : null;
  const { overflows, ...matches } = await findNearest(executor, {
    ...input,
    metric: options.metric ?? 'euclidean',
    radius,
  });
  if (overflows)
    warnings.push({
      code: 'measure-overflow',
      message: 'Some distances are too large for float64, and are null.',
    });
  return { method: 'box-tree', ...matches };
}

const writeSite = defineListTask('nearest/json-sites', (out, sites: Int32Array, i) => {
  if (sites[i] < 0) out.ascii('null');
  else out.integer(sites[i]);
});

const writeDistance = defineListTask('nearest/json-distances', (out, distances: Float64Array, i) => {
  out.number(distances[i]);
});

const encodeJson: Encoder<NearestOptions, NearestInput, NearestResult> = async ({ executor }, result) => {
  const [sites, distances] = await Promise.all([
    encodeList(executor, writeSite, result.nearest, result.nearest.length),
    encodeList(executor, writeDistance, result.distances, result.distances.length),
  ]);
  return [textBytes('"nearest":['), ...sites, textBytes('],"distances":['), ...distances, textBytes(']')];
};

export const nearest = defineOperation<NearestOptions, NearestInput, NearestResult>({
  name: 'nearest',
  path: '/v1/nearest',
  summary: 'The nearest site of each query point',
  description:
    'For each query, the site whose Voronoi region it falls in, and the distance to it: in the plane, in space or on the sphere. Ties go to the lower index.',
  data: { points: pointsInput, queries: pointsInput },
  options: nearestOptions,
  results: { json: nearestJson },
  // biome-ignore format: a member a line
  example: {
    request: { points: [[0, 0], [6, 0]], queries: [[3, 4], [5, 0]] },
    response: { nearest: [0, 1], distances: [5, 1], method: 'box-tree', warnings: [] },
  },
  decode,
  isHeavy: ({ sites, queries }) => pointCount(sites) + pointCount(queries) > LIGHT_POINTS,
  compute,
  encoders: () => ({ json: encodeJson }),
  formats: ['json'],
});
