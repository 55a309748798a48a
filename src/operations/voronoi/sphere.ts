/** What a request for a diagram on the sphere may ask, and the way to its result. */
import { joinFloats, joinInts, sharedInts } from '../../base/memory.js';
import { pointCount } from '../../geometry/points.js';
import { wrapLongitude } from '../../geometry/sphere/degrees.js';
import { distinctItems, type SphereDiagram } from '../../geometry/sphere/diagram.js';
import { type Diagram, NEXT_POLYGON } from '../../geometry/voronoi/diagram.js';
import { sphereDiagram } from '../../methods/voronoi/sphere.js';
import { clipCells, type MapCells, mapCells } from '../../methods/voronoi/sphere-map.js';
import { defineTask } from '../../parallel/task.js';
import { EARTH_RADIUS } from '../lon-lat.js';
import type { Context } from '../operation.js';
import { invalidOption } from '../options.js';
import { clipRegion } from './clip.js';
import { ENCODERS } from './encoders.js';
import type { VoronoiEncoder, VoronoiInput, VoronoiOptions, VoronoiResult } from './options.js';
import { finishDiagram } from './plane.js';
import { checkSphereBox, describeRegion, spansOf, WORLD } from './sphere-region.js';

/** With `arcs`, the diagram's rings follow great circles, and have yet to be drawn for a flat map. */
type SphereResult = VoronoiResult & { arcs?: SphereDiagram };

/** Drawing one cell can take a tenth of a millisecond. */
const LIGHT_SITES = 128;

export function checkSphereOptions(options: VoronoiOptions, weighted: boolean): void {
  const { metric = 'euclidean', farthest, include, bbox } = options;
  const refuse = (name: string, given: string): never => {
    throw invalidOption(name, `${given} applies only in the plane. Leave it out with surface=sphere.`);
  };
  if (metric !== 'euclidean') refuse('metric', `metric=${metric}`);
  if (farthest) refuse('farthest', 'farthest=true');
  if (weighted) refuse('weights', '"weights"');
  if (include?.includes('edges')) refuse('include', 'include=edges');
  if (bbox) checkSphereBox(bbox);
}

export function isHeavySphere({ sites, clip }: VoronoiInput): boolean {
  return pointCount(sites) > LIGHT_SITES || clip !== null;
}

const keepWhole = defineTask(
  'sphere/whole',
  ({ diagram, withNeighbors }: { diagram: SphereDiagram; withNeighbors: boolean }): MapCells => {
    const { vertices, rings, across, areas, centroids, lone } = diagram;
    const neighbors = withNeighbors ? distinctItems({ offsets: rings.offsets, items: across }) : null;
    // A list of one divider is a polygon of one empty ring.
    const cells =
      lone < 0
        ? rings
        : { offsets: sharedInts(areas.length + 1).fill(1, lone + 1), items: joinInts([[NEXT_POLYGON]]) };
    return { vertices, cells, areas, centroids, neighbors, multipart: false };
  },
);

/** A radius whose square overflows leaves NaN for no area. This also says whether any area is infinite. */
const settleOverflow = defineTask('sphere/overflow', (areas: Float64Array) => {
  for (let site = 0; site < areas.length; site++) areas[site] ||= 0;
  return areas.includes(Infinity);
});

export async function computeSphere(
  context: Context<VoronoiOptions>,
  { sites, clip }: VoronoiInput,
): Promise<SphereResult> {
  const { executor, options, maxResults } = context;
  const { bbox, include = [], radius = EARTH_RADIUS } = options;
  const isWhole = !clip && (bbox ?? WORLD).every((value, i) => value === WORLD[i]);
  const region = isWhole ? null : await executor.run('region', describeRegion, { bbox, clip });
  const method = options.method === 'inversion' ? 'inversion' : 'incremental';
  const scale = radius * radius;
  const withNeighbors = include.includes('neighbors');
  const withCentroids = include.includes('centroids');
  const arcs = await sphereDiagram(executor, { lonLat: sites.coordinates, method, scale, withCentroids });
  const cells = region
    ? await clipCells(executor, arcs, region.operands, { scale, withNeighbors, maxResults })
    : await executor.run('order', keepWhole, { diagram: arcs, withNeighbors });
  // A clip may miss the box, but one that covers nothing at all is refused, as in the plane.
  if (clip && cells.vertices.length === 0) await clipRegion(executor, clip, maxResults);
  const overflows =
    4 * Math.PI * scale === Infinity && (await executor.run('cells', settleOverflow, cells.areas));
  const diagram: Diagram = {
    ...cells,
    bbox: region?.bbox ?? WORLD,
    duplicateOf: arcs.duplicateOf,
    edges: null,
    overflows,
  };
  return { ...(await finishDiagram(context, method, diagram)), arcs: region ? undefined : arcs };
}

/** The same encoder, given cells that are drawn for a flat map. */
function onMap(encode: VoronoiEncoder): VoronoiEncoder {
  return async (context, { arcs, ...result }: SphereResult, input) => {
    if (!arcs) return encode(context, result, input);
    const drawn = await mapCells(context.executor, arcs, context.maxResults);
    // Repeats are counted again, since drawn cells are larger. The warnings have been given already.
    return encode(
      context,
      await finishDiagram({ ...context, warnings: [] }, result.method, { ...result.diagram, ...drawn }),
      input,
    );
  };
}

const wrapSites = defineTask('sphere/wrap-sites', (lonLat: Float64Array) => {
  const wrapped = joinFloats([lonLat]);
  for (let at = 0; at < wrapped.length; at += 2) wrapped[at] = wrapLongitude(wrapped[at]);
  return wrapped;
});

/** A picture needs its box and its sites between -180 and 180. */
function inPicture(encode: VoronoiEncoder): VoronoiEncoder {
  return async (context, result, input) => {
    const { bbox } = result.diagram;
    const sides = spansOf(bbox).flat();
    const diagram = { ...result.diagram, bbox: [sides[0], bbox[1], sides[sides.length - 1], bbox[3]] };
    const coordinates = await context.executor.run('encode', wrapSites, input.sites.coordinates);
    return encode(context, { ...result, diagram }, { ...input, sites: { ...input.sites, coordinates } });
  };
}

export const SPHERE_ENCODERS: typeof ENCODERS = Object.fromEntries(
  Object.entries(ENCODERS).map(([format, encode]) => [
    format,
    format === 'json' ? encode : onMap(format === 'svg' ? inPicture(encode) : encode),
  ]),
);
