import { sequence } from '../../base/memory.js';
import { checkResultSize, Problem } from '../../base/problem.js';
import type { Source } from '../../formats/source.js';
import { boundsOf, joinBounds, type Points, pointCount } from '../../geometry/points.js';
import { defaultBox } from '../../geometry/voronoi/box.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import { triangulate } from '../../methods/delaunay.js';
import { buildDiagram } from '../../methods/voronoi/plane.js';
import type { Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { decodePoints, requireSomePoints } from '../decode-points.js';
import { type Context, defineOperation } from '../operation.js';
import { invalidOption } from '../options.js';
import type { OutputFormat } from '../output-format.js';
import { pointsInput } from '../schemas.js';
import { clipInput, decodeClip } from './clip.js';
import { ENCODERS } from './encoders.js';
import { type VoronoiInput, type VoronoiOptions, type VoronoiResult, voronoiOptions } from './options.js';
import { voronoiGeoJson, voronoiJson } from './schemas.js';

const LIGHT_SITES = 4096;
const POINTS_A_TASK = 2 ** 16;
/** Repeated cells may hold this many vertices for each result that the server allows. */
const VERTICES_A_RESULT = 16;

const measureBounds = defineTask('voronoi/bounds', (input: Points & Range) =>
  boundsOf(input, input.start, input.end),
);

/** Gives each repeat the cell of the site that it repeats, and counts the vertices that this adds to the output. */
const repeatCells = defineTask(
  'voronoi/repeat',
  ({ duplicateOf, cells: { offsets }, neighbors }: Diagram) => {
    const shown = sequence(0, duplicateOf.length);
    let added = 0;
    for (let site = 0; site < shown.length; site++) {
      const cell = duplicateOf[site];
      if (cell < 0) continue;
      shown[site] = cell;
      added += Math.max(
        offsets[cell + 1] - offsets[cell],
        neighbors ? neighbors.offsets[cell + 1] - neighbors.offsets[cell] : 0,
      );
    }
    return { shown, added };
  },
);

async function decode(
  context: Context<VoronoiOptions>,
  data: ReadonlyMap<string, Source>,
): Promise<VoronoiInput> {
  const { executor, options, warnings } = context;
  if ((options.dimension ?? 2) !== 2)
    throw invalidOption('dimension', 'A Voronoi diagram takes sites in 2 dimensions. Set dimension=2.');
  const source = data.get('points') as Source;
  const sites = await decodePoints(context, source);
  requireSomePoints(sites, source);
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
        'The sites look like longitudes and latitudes, and were taken as plane coordinates: distances are in degrees and areas in square degrees. Project them first, or set surface=plane if that is meant.',
    });
  }
  return { sites, bounds, clip: await decodeClip(executor, data.get('clip')) };
}

async function compute(
  { executor, options, maxResults, warnings }: Context<VoronoiOptions>,
  { sites, bounds }: VoronoiInput,
): Promise<VoronoiResult> {
  const triangulation = await triangulate(executor, sites);
  const diagram = await buildDiagram(
    executor,
    triangulation,
    options.bbox ?? defaultBox(bounds),
    options.include ?? [],
  );
  if (diagram.overflows) {
    warnings.push({
      code: 'measure-overflow',
      message: 'Some areas, or ends of unclipped edges, are too large for float64, and are null.',
    });
  }
  const repeats = options.duplicates === 'repeat' ? await executor.run('order', repeatCells, diagram) : null;
  checkResultSize(repeats?.added ?? 0, VERTICES_A_RESULT * maxResults, 'vertices in repeated cells');
  return { method: 'incremental', diagram, shown: repeats?.shown ?? null };
}

export const voronoi = defineOperation<VoronoiOptions, VoronoiInput, VoronoiResult>({
  name: 'voronoi',
  path: '/v1/voronoi',
  summary: 'Voronoi regions in the plane',
  description:
    'For each site, the part of a box that is nearer to it than to any other. Cell i belongs to site i, the cells tile the box, and each is a valid polygon.',
  data: { points: pointsInput, clip: clipInput },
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
  isHeavy: ({ sites }) => pointCount(sites) > LIGHT_SITES,
  compute,
  encoders: () => ENCODERS,
  formats: Object.keys(ENCODERS) as OutputFormat[],
});
