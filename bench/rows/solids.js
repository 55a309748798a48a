/** Solid booleans. */
import initManifold from 'manifold-3d';
import { mapped, moved, sphere } from '../../test/support/solid-inputs.js';
import { close, median, twoWorkers } from '../harness.js';

const PATH = '/v1/solids/boolean';

async function manifoldUnion(operands) {
  const lib = await initManifold();
  lib.setup();
  const meshes = operands.map(
    ({ vertices, faces }) =>
      new lib.Mesh({
        numProp: 3,
        vertProperties: Float32Array.from(vertices.flat()),
        triVerts: Uint32Array.from(faces.flat()),
      }),
  );
  return median(() => {
    const start = performance.now();
    const [a, b] = meshes.map((mesh) => new lib.Manifold(mesh));
    const union = a.add(b);
    union.getMesh();
    const record = { ms: performance.now() - start, volume: union.volume() };
    for (const solid of [a, b, union]) solid.delete();
    return record;
  });
}

async function spheres(server) {
  // 100,352 triangles each, in the float32 that the peer reads.
  const ball = sphere(112);
  const operands = [ball, moved(ball, [0.5, 0.3, 0.2])].map((mesh) =>
    mapped(mesh, (p) => p.map(Math.fround)),
  );
  const body = JSON.stringify({ op: 'union', operands });
  const ours = await server.compute(PATH, body);
  const speedup = await twoWorkers(server, PATH, body);
  const theirs = await manifoldUnion(operands);
  return [
    {
      ours: ours.ms,
      wholeMs: ours.wholeMs,
      against: 'manifold-3d',
      theirs: theirs.ms,
      agree: close(ours.json().volume, theirs.volume),
    },
    { ...speedup, label: 'solids, two workers', target: 1.5 },
  ];
}

export const rows = [{ name: 'solids', target: 1.5, run: spheres }];
