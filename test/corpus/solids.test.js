import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { mapped, moved, rotation } from '../support/solid-inputs.js';
import { assertClose, checkBoolean, checkSolid } from '../support/solids.js';

const PATH = '/v1/solids/boolean';
const server = useServer();
const read = (name) => readFileSync(join(process.env.CORPUS, 'trimesh', name));

function formOf(op, ...names) {
  const form = new FormData();
  form.append('op', op);
  for (const name of names) form.append('operands', new Blob([read(name)]), name);
  return form;
}

test.each([
  ['a', 'union', 'ballA.off'],
  ['b', 'union', 'ballB.off'],
  ...['union', 'intersection', 'difference'].map((op) => [op, op, 'ballA.off', 'ballB.off']),
])("the balls give trimesh's volume for %s", async (key, op, ...names) => {
  const result = await server.ok(PATH, formOf(op, ...names));
  checkSolid(result);
  // Its figures went through float32 meshes.
  expect(Math.abs(result.volume / JSON.parse(read('boolean.json'))[key] - 1)).toBeLessThan(1e-6);
});

const CLOSED = [
  '20mm-xyz-cube.stl',
  '7_8ths_cube.stl',
  'angle_block.STL',
  'cube.OBJ',
  'featuretype.STL',

  'unit_cube.STL',
  'fuze.ply',
];

test.each(CLOSED)('%s combines with itself, a slid copy and a turned one', async (name) => {
  const part = await server.ok(PATH, formOf('union', name));
  checkSolid(part);
  expect(part.volume).toBeGreaterThan(0);
  for (const op of ['union', 'intersection'])
    assertClose((await server.ok(PATH, formOf(op, name, name))).volume, part.volume, op);
  for (const op of ['difference', 'xor'])
    expect((await server.ok(PATH, formOf(op, name, name))).faces).toEqual([]);

  const [low, high] = [Math.min, Math.max].map((end) =>
    [0, 1, 2].map((k) => end(...part.vertices.map((p) => p[k]))),
  );
  const middle = low.map((value, k) => (value + high[k]) / 2);
  const centred = moved(
    part,
    middle.map((value) => -value),
  );
  const copies = [
    ...[0, 1, 2].map((k) => moved(part, [0, 0, 0].with(k, (high[k] - low[k]) / 8))),
    ...[
      [0.3, 0.5, 0.7],
      [0, 0, Math.PI / 2],
    ].map((angles) => moved(mapped(centred, rotation(angles)), middle)),
  ];
  for (const copy of copies) {
    const volumes = {};
    for (const op of ['union', 'intersection', 'difference']) {
      const expression = { op, operands: [part, copy] };
      const result = await server.ok(PATH, expression);
      checkBoolean(expression, result, 10);
      volumes[op] = result.volume;
      if (op === 'difference')
        assertClose(
          (await server.ok(PATH, { op: 'union', operands: [result] })).volume,
          result.volume,
          'sent back',
          part.volume,
        );
    }
    assertClose(volumes.union + volumes.intersection, 2 * part.volume, 'union and intersection');
    assertClose(volumes.difference + volumes.intersection, part.volume, 'difference and intersection');
  }
});

test.each([
  ['teapot.stl', /is open/],
  ['multibody.stl', /wound inconsistently/],
])('%s is refused', async (name, fault) => {
  const { body } = await server.post(PATH, formOf('union', name));
  expect(body).toMatchObject({ status: 422, code: 'not-a-solid', detail: expect.stringMatching(fault) });
});
