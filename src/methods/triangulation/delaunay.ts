/** The Delaunay triangulation in any dimension, by the kernel that suits it, and with forced edges in the plane. */
import { checkpoint } from '../../base/cancellation.js';
import { Problem } from '../../base/problem.js';
import { arrangeVertices } from '../../geometry/delaunay/complex.js';
import { Constrainer, NO_EDGE } from '../../geometry/delaunay/constrain.js';
import type { Triangulation } from '../../geometry/delaunay/mesh.js';
import { delaunaySimplices } from '../../geometry/delaunay/simplices.js';
import type { Points } from '../../geometry/points.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { triangulate } from '../delaunay.js';
import type { RawTriangulation } from './canonical.js';
import { tetrahedralize } from './tetrahedralize.js';

const arrange = defineTask('delaunay/arrange', arrangeVertices);

const insert = defineTask(
  'delaunay/simplices',
  (input: { points: Points; simplex: number[]; limit: number }) =>
    delaunaySimplices(input.points, input.simplex, input.limit),
);

const constrain = defineTask(
  'delaunay/constrain',
  ({ mesh, edges }: { mesh: Triangulation; edges: Int32Array }) => {
    const { corners, sites, duplicateOf } = mesh;
    let real = 0;
    while (real < corners.length && (corners[real] | corners[real + 1] | corners[real + 2]) < 0) real += 3;
    if (real === corners.length) return;
    const vertexOf = new Int32Array(duplicateOf.length);
    for (let vertex = 0; vertex < sites.length; vertex++) vertexOf[sites[vertex]] = vertex;
    const vertexAt = (at: number): number =>
      vertexOf[duplicateOf[edges[at]] < 0 ? edges[at] : duplicateOf[edges[at]]];
    const describe = (edge: number): string =>
      `${edge} (points ${edges[2 * edge]} and ${edges[2 * edge + 1]})`;
    const constrainer = new Constrainer(mesh);
    for (let edge = 0; 2 * edge < edges.length; edge++) {
      if ((edge & 0x3f) === 0) checkpoint();
      const crossed = constrainer.insert(vertexAt(2 * edge), vertexAt(2 * edge + 1), edge);
      if (crossed === NO_EDGE) continue;
      throw new Problem(
        'invalid-input',
        `Edge ${describe(edge)} crosses edge ${describe(crossed)}. Split both at a new point there, or drop one.`,
        { pointer: `/edges/${edge}` },
      );
    }
  },
);

/** `edges` holds pairs of indices of points that are there. Above the plane, it stops past `limit` simplices. */
export async function delaunayTriangulation(
  executor: Executor,
  { coordinates, dimension }: Points,
  edges: Int32Array | null,
  limit: number,
): Promise<RawTriangulation> {
  if (dimension === 2) {
    const mesh = await triangulate(executor, { coordinates, dimension });
    if (edges) await executor.run('constrain', constrain, { mesh, edges });
    return {
      dimension,
      affineDimension: null,
      parts: [mesh.corners],
      sites: mesh.sites,
      duplicateOf: mesh.duplicateOf,
      spent: [mesh.twins],
    };
  }
  const { sites, duplicateOf, span, ...points } = await executor.run('sort', arrange, {
    coordinates,
    dimension,
  });
  executor.count('sort', { distinct: sites.length });
  const { simplex, axes } = span;
  const raw = { dimension, affineDimension: axes.length, sites, duplicateOf };
  if (axes.length < dimension) return { ...raw, parts: [] };
  if (dimension > 3)
    return { ...raw, parts: [await executor.run('insert', insert, { points, simplex, limit })] };
  const { corners, twins } = await tetrahedralize(executor, points.coordinates, simplex, limit);
  return { ...raw, parts: [corners], spent: [twins] };
}
