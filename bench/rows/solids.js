/** Solid booleans. */
import initManifold from 'manifold-3d';
import { mapped, moved, sphere } from '../../test/support/solid-inputs.js';
import { close, median } from '../harness.js';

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
  // In turns, so that neither side runs on warmer code or a quieter machine.
  const turns = await median(async () => {
    const one = await server.post(`${PATH}?workers=1`, body);
    const two = await server.post(PATH, body);
    return { ms: two.computeMs / one.computeMs, one, two };
  });
  const theirs = await manifoldUnion(operands);
  const [two, one] = [ours.json(), turns.one.json()].map(({ timing: _timing, ...answer }) => answer);
  return [
    {
      ours: ours.ms,
      wholeMs: ours.wholeMs,
      against: 'manifold-3d',
      theirs: theirs.ms,
      agree: close(two.volume, theirs.volume),
    },
    {
      label: 'solids, two workers',
      ours: turns.two.computeMs,
      against: 'one worker',
      theirs: turns.one.computeMs,
      target: 1.5,
      agree: JSON.stringify(one) === JSON.stringify(two),
    },
  ];
}

export const rows = [{ name: 'solids', target: 1.5, run: spheres }];
