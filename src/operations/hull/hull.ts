import type { PointSet, Source } from '../../formats/source.js';
import { selectionOf } from '../../geometry/hull/selection.js';
import { pointCount, presentIds } from '../../geometry/points.js';
import type { Answer } from '../../methods/hull/canonical.js';
import { convexHull, ONLY_DIMENSION } from '../../methods/hull/hull.js';
import { defineTask } from '../../parallel/task.js';
import { decodePoints, requireSomePoints } from '../decode-points.js';
import { defineOperation } from '../operation.js';
import { invalidOption } from '../options.js';
import { pointsInput } from '../schemas.js';
import { HULL_FORMATS, hullEncoders } from './encoders.js';
import { type HullOptions, hullFeature, hullOptions, hullResult } from './schemas.js';

const present = defineTask('hull/present', presentIds);

/** By dimension, the most points that one worker hulls in a few milliseconds. Beyond the list, a few more than a simplex. */
const LIGHT_POINTS = [0, 0, Infinity, Infinity, 500, 80, 32];

function checkOptions(options: HullOptions): void {
  for (const name of ['partitions', 'partitioner', 'merge', 'kernel'] as const) {
    if (options[name] === undefined || options.method === 'partition') continue;
    throw invalidOption(name, `"${name}" applies only with method=partition. Set that, or leave it out.`);
  }
  if (options.include?.includes('neighbors') && options.exclude?.includes('facets')) {
    throw invalidOption(
      'exclude',
      'include=neighbors adds to the facets, which exclude=facets leaves out. Drop one of them.',
    );
  }
}

function checkDimension({ method = 'auto', tolerance, include }: HullOptions, dimension: number): void {
  const only = ONLY_DIMENSION[method] ?? dimension;
  const found = `and these are ${dimension}-D`;
  if (only !== dimension)
    throw invalidOption('method', `method=${method} is for ${only}-D points, ${found}. Use auto.`);
  if (dimension <= 3) return;
  if (tolerance)
    throw invalidOption('tolerance', `"tolerance" is for 2-D and 3-D points, ${found}. Leave it out.`);
  if (include?.includes('box'))
    throw invalidOption('include', `include=box is for 2-D and 3-D points, ${found}. Leave it out.`);
}

function overflows({ hull, box }: Answer): boolean {
  return [
    [hull.volume, hull.surfaceArea, hull.flat?.measure ?? 0],
    box?.size ?? [],
    hull.measures,
    hull.offsets,
  ].some(
    // A native search, so it does not hold up the event loop.
    (values) => values.includes(Infinity) || values.includes(-Infinity),
  );
}

export const hull = defineOperation<HullOptions, PointSet, Answer & { method: string }>({
  name: 'hull',
  path: '/v1/hull',
  summary: 'Convex hull in 2 to 16 dimensions',
  description:
    'The extreme points and whole facets of a point set, decided exactly. Repeated, coplanar and flat input is no error. ' +
    'Every method and worker count gives the same answer.',
  data: { points: pointsInput },
  options: hullOptions,
  results: { json: hullResult, geojson: hullFeature },
  formats: HULL_FORMATS,
  example: {
    request: {
      points: [
        [0, 0],
        [2, 0],
        [1, 0.5],
        [2, 1],
        [0, 1],
      ],
    },
    response: {
      dimension: 2,
      affineDimension: 2,
      pointCount: 5,
      vertices: [0, 1, 3, 4],
      coordinates: [
        [0, 0],
        [2, 0],
        [2, 1],
        [0, 1],
      ],
      facets: [
        { vertices: [0, 1], normal: [0, -1], offset: 0, measure: 2 },
        { vertices: [1, 3], normal: [1, 0], offset: -2, measure: 1 },
        { vertices: [3, 4], normal: [0, 1], offset: -1, measure: 2 },
        { vertices: [4, 0], normal: [-1, 0], offset: 0, measure: 1 },
      ],
      area: 2,
      perimeter: 6,
      flat: null,
      method: 'incremental',
      warnings: [],
    },
  },

  async decode(context, data) {
    checkOptions(context.options);
    const source = data.get('points') as Source;
    const points = await decodePoints(context, source, false);
    requireSomePoints(points, source);
    checkDimension(context.options, points.dimension);
    return points;
  },

  isHeavy(points, { include, partitions = 1 }) {
    const count = pointCount(points);
    const manyFaces = points.dimension > 8 && (include?.includes('lattice') ?? false);
    const manyBoxes = count > 200 && (include?.includes('box') ?? false);
    return (
      count > (LIGHT_POINTS[points.dimension] ?? points.dimension + 4) ||
      manyFaces ||
      manyBoxes ||
      partitions > 64
    );
  },

  async compute({ executor, options, maxResults, warnings, farm }, input) {
    const points = { coordinates: input.coordinates, dimension: input.dimension };
    const selection =
      input.skipped > 0
        ? selectionOf(await executor.run('present', present, points))
        : { ids: null, start: 0, end: pointCount(points) };
    // `auto` partitions only where that is quick in shared memory, which sending the parts away would undo.
    const choices = options.method === 'partition' ? { ...options, farm } : options;
    const answer = await convexHull(executor, { points, selection, limit: maxResults }, choices);
    if (overflows(answer))
      warnings.push({
        code: 'measure-overflow',
        message: 'A measure is too large for float64, and is given as null.',
      });
    return answer;
  },

  encoders: hullEncoders,
});
