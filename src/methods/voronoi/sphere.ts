/**
 * The Voronoi diagram on the sphere, as the dual of the sites' hull, on all workers. The hull comes from the planar
 * triangulation of their stereographic images, by either method, closed over the centre of projection.
 */
import { joinInts, sharedFloats, sharedInts } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import type { Mesh, Triangulation } from '../../geometry/delaunay/mesh.js';
import { type Rings, ringsOfFew, traceRings } from '../../geometry/sphere/cells.js';
import { closeMesh } from '../../geometry/sphere/close-mesh.js';
import type { SphereDiagram } from '../../geometry/sphere/diagram.js';
import { projectRange } from '../../geometry/sphere/stereographic.js';
import { findOddArcs, type Globe, placeCentres, settleVertices } from '../../geometry/sphere/vertices.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { triangulate } from '../delaunay.js';
import { triangulateByInversion } from './inversion.js';
import { numberVertices } from './number-vertices.js';
import { inSiteOrder, measuresInSiteOrder } from './site-order.js';

const GRAIN = 4096;

export interface SphereJob {
  /** [longitude, latitude] in degrees, of which at least one is not skipped. */
  lonLat: Float64Array;
  method: 'incremental' | 'inversion';
  /** The square of the radius. */
  scale: number;
  withCentroids: boolean;
}

type Share = Range & { globe: Globe };
type Measuring = Pick<SphereJob, 'scale' | 'withCentroids'>;

const project = defineTask('sphere/project', (input: Range & { lonLat: Float64Array; uv: Float64Array }) =>
  projectRange(input.lonLat, input.uv, input.start, input.end),
);

const close = defineTask('sphere/close', (mesh: Mesh) => {
  closeMesh(mesh);
  const triangles = mesh.corners.length / 3;
  return {
    leaving: sharedInts(triangles / 2),
    normals: sharedFloats(3 * triangles),
    places: sharedFloats(2 * triangles),
  };
});

const centres = defineTask('sphere/centres', ({ globe, start, end }: Share) =>
  placeCentres(globe, start, end),
);
const survey = defineTask('sphere/odd-arcs', ({ globe, start, end }: Share) =>
  findOddArcs(globe, start, end),
);
const settle = defineTask('sphere/settle', ({ globe, odd }: { globe: Globe; odd: Int32Array[] }) =>
  settleVertices(globe, joinInts(odd)),
);

const trace = defineTask(
  'sphere/trace',
  ({ globe, scale, withCentroids, start, end }: Share & Measuring) => ({
    ...traceRings(globe, scale, withCentroids, start, end),
    sites: globe.sites.subarray(start, end),
  }),
);

const traceFew = defineTask(
  'sphere/few',
  ({ mesh, scale, withCentroids }: Measuring & { mesh: Triangulation }) =>
    ringsOfFew(mesh, scale, withCentroids),
);

async function traceAll(
  executor: Executor,
  mesh: Triangulation,
  measuring: Measuring,
): Promise<{ parts: (Rings & { sites: Int32Array })[]; places: Float64Array }> {
  const { sites } = mesh;
  if (sites.length < 3) {
    const { places, ...rings } = await executor.run('cells', traceFew, { mesh, ...measuring });
    return { parts: [{ ...rings, sites }], places };
  }
  let globe: Globe = { ...mesh, ...(await executor.run('close', close, mesh)), parents: null, middles: null };
  await executor.mapRanges('centres', centres, { globe }, 2 * sites.length, 2 * GRAIN);
  const odd = await executor.mapRanges('centres', survey, { globe }, 2 * sites.length, 8 * GRAIN);
  if (odd.some(({ length }) => length > 0)) globe = await executor.run('settle', settle, { globe, odd });
  const parts = await executor.mapRanges('cells', trace, { globe, ...measuring }, sites.length, GRAIN);
  return { parts, places: globe.places };
}

export async function sphereDiagram(
  executor: Executor,
  { lonLat, method, ...measuring }: SphereJob,
): Promise<SphereDiagram> {
  const count = lonLat.length / 2;
  const uv = sharedFloats(2 * count);
  await executor.mapRanges('project', project, { lonLat, uv }, count, 4 * GRAIN);
  const mesh =
    method === 'inversion'
      ? await triangulateByInversion(executor, uv, null, false)
      : await triangulate(executor, { coordinates: uv, dimension: 2 });
  const { parts, places } = await traceAll(executor, mesh, measuring);
  const beyond = parts.map(({ lists, across, sites }) => ({
    lists: { offsets: lists.offsets, items: across },
    sites,
  }));
  const [rings, across, measures] = await Promise.all([
    inSiteOrder(executor, 'order', parts, count),
    inSiteOrder(executor, 'order', beyond, count),
    executor.run('order', measuresInSiteOrder, { parts, count }),
  ]);
  const vertices = await numberVertices(
    executor,
    rings.items,
    places,
    new Recycler().give(mesh.xy, mesh.corners, mesh.twins),
  );
  const lone = mesh.sites.length === 1 ? mesh.sites[0] : -1;
  return { lonLat, vertices, rings, across: across.items, ...measures, duplicateOf: mesh.duplicateOf, lone };
}
