import { fileProblem } from '../../formats/faults.js';
import { readIndexPairs } from '../../formats/json/index-pairs.js';
import type { Source } from '../../formats/source.js';
import { type Points, pointCount } from '../../geometry/points.js';
import { canonicalTriangulation } from '../../methods/triangulation/canonical.js';
import { delaunayTriangulation } from '../../methods/triangulation/delaunay.js';
import { funnelTriangulation } from '../../methods/triangulation/funnel.js';
import { defineTask } from '../../parallel/task.js';
import { decodePoints, requireSomePoints } from '../decode-points.js';
import { type Context, defineOperation } from '../operation.js';
import { invalidOption } from '../options.js';
import type { OutputFormat } from '../output-format.js';
import { pointsInput } from '../schemas.js';
import { encodersFor } from './encoders.js';
import {
  DEFAULT_PARTITIONS,
  type TriangulationInput,
  type TriangulationOptions,
  type TriangulationResult,
  triangulationOptions,
} from './options.js';
import { edgesInput, triangulationGeoJson, triangulationJson } from './schemas.js';

const MOST_DIMENSIONS = 8;
/** By dimension, how many points take only a few milliseconds. */
const LIGHT_POINTS = [0, 0, 4096, 1024, 128, 48, 24, 16, 14];
const LIGHT_PARTITIONS = 64;

const readEdges = defineTask(
  'triangulation/edges',
  ({ source, points }: { source: Source; points: Points }) => readIndexPairs(source, points),
);

async function decode(
  context: Context<TriangulationOptions>,
  data: ReadonlyMap<string, Source>,
): Promise<TriangulationInput> {
  const { executor, options } = context;
  const isFunnel = options.method === 'funnel';
  for (const name of ['partitions', 'funnelMerge'] as const) {
    if (!isFunnel && options[name] !== undefined)
      throw invalidOption(name, `"${name}" applies only to method=funnel. Set that, or leave it out.`);
  }
  const source = data.get('points') as Source;
  const points = await decodePoints(context, source);
  requireSomePoints(points, source);
  const { coordinates, dimension } = points;
  if (dimension > MOST_DIMENSIONS) {
    const detail = `A triangulation takes points in 2 to ${MOST_DIMENSIONS} dimensions, and these have ${dimension}. Set dimension to keep fewer.`;
    if (options.dimension !== undefined) throw invalidOption('dimension', detail);
    throw fileProblem(source, detail);
  }
  const planarOnly = `applies only in the plane, and these points have ${dimension} coordinates. Set dimension=2 to keep x and y.`;
  if (isFunnel && dimension > 2) throw invalidOption('method', `method=funnel ${planarOnly}`);

  const given = data.get('edges');
  const edges =
    given && (await executor.run('decode', readEdges, { source: given, points: { coordinates, dimension } }));
  if (!edges?.length) return { points, edges: null };
  if (isFunnel)
    throw invalidOption('edges', '"edges" applies only to method=delaunay. Set that, or leave it out.');
  if (dimension > 2) throw invalidOption('edges', `"edges" ${planarOnly}`);
  return { points, edges };
}

async function compute(
  { executor, options, maxResults, warnings }: Context<TriangulationOptions>,
  { points, edges }: TriangulationInput,
): Promise<TriangulationResult> {
  const {
    method = 'delaunay',
    partitions = DEFAULT_PARTITIONS,
    funnelMerge = 'local',
    include = [],
  } = options;
  const raw =
    method === 'funnel'
      ? await funnelTriangulation(executor, points, partitions, funnelMerge)
      : await delaunayTriangulation(executor, points, edges, maxResults);
  const result = await canonicalTriangulation(executor, raw, include.includes('neighbors'));
  const { dimension, affineDimension } = result;
  if (affineDimension < dimension) {
    const hint =
      affineDimension >= 2
        ? ` Send them in ${affineDimension} coordinates to triangulate them within their flat.`
        : '';
    warnings.push({
      code: 'flat-input',
      message: `The points span ${affineDimension} of ${dimension} dimensions, so there are no simplices.${hint}`,
    });
  }
  return { method, ...result };
}

export const triangulation = defineOperation<TriangulationOptions, TriangulationInput, TriangulationResult>({
  name: 'triangulation',
  path: '/v1/triangulation',
  summary: 'Delaunay or funnel triangulation',
  description:
    'Simplices that use every distinct point, meet face to face and fill the convex hull. None is flat, and each is positively oriented.',
  data: { points: pointsInput, edges: edgesInput },
  options: triangulationOptions,
  results: { json: triangulationJson, geojson: triangulationGeoJson },
  // biome-ignore format: a member a line
  example: {
    request: { points: [[0, 0], [4, 0], [4, 3], [0, 2], [4, 0]] },
    response: {
      dimension: 2,
      affineDimension: 2,
      pointCount: 5,
      simplices: [[0, 1, 3], [1, 2, 3]],
      duplicates: [[4, 1]],
      method: 'delaunay',
      warnings: [],
    },
  },
  decode,
  isHeavy: ({ points }, { partitions = DEFAULT_PARTITIONS }) =>
    pointCount(points) > LIGHT_POINTS[points.dimension] ||
    Math.min(partitions, pointCount(points)) > LIGHT_PARTITIONS,
  compute,
  encoders: ({ points }) => encodersFor(points.dimension),
  formats: Object.keys({ ...encodersFor(2), ...encodersFor(3) }) as OutputFormat[],
});
