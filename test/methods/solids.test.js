import fc from 'fast-check';
import initManifold from 'manifold-3d';
import { describe, expect, test } from 'vitest';
import { answerInParts } from '../support/in-parts.js';
import { runs, seeded } from '../support/random.js';
import { answerOf } from '../support/server.js';
import {
  box,
  circle,
  cone,
  mapLeaves,
  mapped,
  moved,
  prism,
  reversed,
  rotation,
  sphere,
} from '../support/solid-inputs.js';
import {
  assertClose,
  COMBINE,
  checkBoolean,
  checkConforming,
  checkPolygons,
  checkSolid,
  measuresOf,
} from '../support/solids.js';

const solve = async (expression, parts = 1) =>
  answerOf(await answerInParts('solidBoolean', { ...expression, include: ['polygons'] }, parts));
const holds = (count, ...rest) => fc.assert(fc.asyncProperty(...rest), runs(count));

const SIDE = 4;
const op = fc.constantFrom(...Object.keys(COMBINE));
const triple = (item) => fc.tuple(item, item, item);
const span = fc.uniqueArray(fc.nat(SIDE), { minLength: 2, maxLength: 2 }).map((ends) => ends.sort());
const integerBox = triple(span).map((spans) => box(...[0, 1].map((end) => spans.map((ends) => ends[end]))));
const termOf = (operand) => fc.record({ op, operands: fc.array(operand, { minLength: 2, maxLength: 3 }) });
const expressionOf = (leaf) => termOf(fc.oneof(leaf, termOf(leaf)));
const chain = fc.tuple(integerBox, fc.array(fc.tuple(op, integerBox), { minLength: 1, maxLength: 5 }));
const nested = ([first, steps]) =>
  steps.reduce((left, [name, right]) => ({ op: name, operands: [left, right] }), first);
const angles = triple(fc.integer({ min: 0, max: 60 }).map((tenths) => tenths / 10));

/** The volume and the area of an expression of integer boxes, by counting. */
function voxels(expression) {
  const filled = (term, cell) =>
    term.op
      ? COMBINE[term.op](term.operands.map((inner) => filled(inner, cell)))
      : cell.every((value, k) => value >= term.vertices[0][k] && value < term.vertices[7][k]);
  const counts = { volume: 0, surfaceArea: 0 };
  for (let i = 0; i < SIDE ** 3; i++) {
    const cell = [i % SIDE, Math.floor(i / SIDE) % SIDE, Math.floor(i / SIDE ** 2)];
    if (!filled(expression, cell)) continue;
    counts.volume++;
    for (let k = 0; k < 6; k++)
      counts.surfaceArea += +!filled(expression, cell.with(k >> 1, cell[k >> 1] + (k & 1 ? 1 : -1)));
  }
  return counts;
}

/** Each result is sent back as the next step's operand. */
async function stepByStep([first, steps], change) {
  let result = change(first);
  for (const [name, right] of steps) {
    result = await solve({ op: name, operands: [result, change(right)] });
    checkSolid(result);
  }
  return result;
}

test('chains of integer boxes match a voxel count exactly, nested or step by step', () =>
  holds(14, chain, async (links) => {
    const expression = nested(links);
    for (const result of [await solve(expression), await stepByStep(links, (mesh) => mesh)]) {
      expect(result).toMatchObject({ ...voxels(expression), warnings: [] });
      checkBoolean(expression, result, 10);
      checkPolygons(result);
      checkConforming(result);
    }
  }));

test('the same chains under a rotation stay closed, and match to 1e-9', () =>
  holds(8, chain, angles, async (links, turns) => {
    const turn = (mesh) => mapped(mesh, rotation(turns));
    const expression = mapLeaves(nested(links), turn);
    const { volume } = voxels(nested(links));
    for (const result of [await solve(expression), await stepByStep(links, turn)]) {
      checkBoolean(expression, result, 10);
      assertClose(result.volume, volume, 'the volume', volume || 1);
    }
  }));

const shear = ([x, y, z]) => [2 * x + y + z, x + 3 * y - z, y - x + 5 * z];

test('so many boxes that every cell is crowded still match a voxel count', () =>
  holds(1, fc.array(integerBox, { minLength: 56, maxLength: 56 }), async (operands) => {
    const boxes = { op: 'xor', operands };
    expect(await solve(boxes, 5)).toMatchObject(voxels(boxes));
    const result = await solve(mapLeaves(boxes, (mesh) => mapped(mesh, shear)));
    expect(result.volume).toBe(32 * voxels(boxes).volume);
    checkSolid(result);
    checkConforming(result);
  }));

test.each(Object.keys(COMBINE))('boxes that hide one another count rightly under %s', async (name) => {
  const random = seeded(3);
  const inset = () => +(random() < 0.5);
  const nearlyAll = () =>
    box(
      [0, 0, 0].map(inset),
      [0, 0, 0].map(() => SIDE - inset()),
    );
  const crowd = (inner) => ({ op: inner, operands: Array.from({ length: 7 }, nearlyAll) });
  const small = box([1, 1, 1], [2, 2, 3]);
  for (const inner of ['union', 'difference']) {
    for (const operands of [
      [crowd(inner), small],
      [small, crowd(inner)],
    ])
      expect(await solve({ op: name, operands })).toMatchObject(voxels({ op: name, operands }));
  }
});

test('a shear, which keeps shared planes exact, scales the volume by its determinant', () =>
  holds(15, expressionOf(integerBox), async (boxes) => {
    const expression = mapLeaves(boxes, (mesh) => mapped(mesh, shear));
    const result = await solve(expression);
    expect(result.volume).toBe(32 * voxels(boxes).volume);
    checkBoolean(expression, result, 10);
    checkPolygons(result);
  }));

/** A closed mesh with its vertices anywhere on a small lattice: it may be flat, folded, inside out and self-crossing. */
const tangle = fc
  // biome-ignore format: a list a line
  .constantFrom(
  {
    vertices: [0, 1, 2, 3],
    faces: [
      [0, 2, 1],
      [0, 1, 3],
      [0, 3, 2],
      [1, 2, 3],
    ],
  },
  sphere(1),
).chain(({ vertices, faces }) =>
  fc.tuple(...vertices.map(() => triple(fc.nat(2)))).map((places) => ({ vertices: places, faces })),
);

test('tangled meshes on a lattice give the points of positive winding, in any number of parts', () =>
  holds(18, expressionOf(tangle), fc.integer({ min: 2, max: 7 }), async (expression, parts) => {
    const result = await solve(expression);
    checkBoolean(expression, result, 20);
    expect(await solve(expression, parts)).toEqual(result);
    const again = await solve({ op: 'union', operands: [result] });
    checkSolid(again);
    assertClose(again.volume, result.volume, 'the volume sent back', 1);
  }));

test('a ring that is not convex, or crosses itself, bounds what it winds round', () =>
  holds(
    25,
    op,
    fc.array(fc.array(fc.tuple(fc.nat(4), fc.nat(4)), { minLength: 3, maxLength: 9 }), {
      minLength: 1,
      maxLength: 2,
    }),
    async (name, outlines) => {
      const expression = { op: name, operands: outlines.map((outline, i) => prism(outline, 0, 1 + i)) };
      checkBoolean(expression, await solve(expression), 20);
    },
  ));

test('on convex and spiky solids the volume identities hold, and manifold-3d agrees', async () => {
  const manifold = await initManifold();
  manifold.setup();
  const toPeer = ({ vertices, faces }) =>
    new manifold.Manifold(
      new manifold.Mesh({
        numProp: 3,
        vertProperties: Float32Array.from(vertices.flat()),
        triVerts: Uint32Array.from(faces.flat()),
      }),
    );
  await holds(4, fc.nat(), fc.integer({ min: 1, max: 6 }), fc.boolean(), async (seed, n, spiky) => {
    const random = seeded(seed);
    const three = () => [random(), random(), random()];
    // The peer reads float32.
    const operands = [0, 1].map(() => {
      const mesh = mapped(
        sphere(n, () => (spiky ? 0.4 + random() : 1)),
        rotation(three()),
      );
      return mapped(moved(mesh, three()), (p) => p.map(Math.fround));
    });
    const volumes = {};
    for (const name of Object.keys(COMBINE)) {
      const result = await solve({ op: name, operands }, 1 + (seed % 4));
      checkBoolean({ op: name, operands }, result, 10);
      volumes[name] = result.volume;
    }
    const [a, b] = operands.map((mesh) => measuresOf(mesh).volume);
    assertClose(volumes.union + volumes.intersection, a + b, 'union and intersection');
    assertClose(volumes.difference + volumes.intersection, a, 'difference and intersection');
    assertClose(volumes.xor + volumes.intersection, volumes.union, 'xor and intersection');
    for (const name of ['union', 'intersection', 'difference'])
      assertClose(volumes[name], manifold.Manifold[name](operands.map(toPeer)).volume(), name, a);
  });
});

describe('fans whose hubs meet', () => {
  const SIDES = 400;
  const unit = cone([0, 0, 0], circle(0, 0, 1, SIDES), 1);
  const below = (x) => reversed(cone([x, 0, 0], circle(0, 0, 1, SIDES), -1));
  const volume = (SIDES * Math.sin((2 * Math.PI) / SIDES)) / 6;

  test.each([
    ['tip to tip', 'union', below(0), 2],
    ['with their tips a hair apart', 'union', below(1e-17), 2],
    ['one inside the other', 'difference', cone([0, 0, 0], circle(0, 0, 0.5, SIDES), 1), 0.75],
    ['both the same', 'intersection', unit, 1],
  ])('two cones %s do not cost their size squared', async (_, name, other, share) => {
    const result = await answerInParts('solidBoolean', { op: name, operands: [unit, other] }, 1);
    assertClose(result.volume, share * volume, 'the volume');
    expect(result.timing.phases.find((phase) => phase.name === 'intersect').counts.pairs).toBeLessThan(
      SIDES ** 2 / 4,
    );
  });

  test.each([0, 1e-17, 1e-3])('cones that cross, with tips %d apart, are cut all the way', async (gap) => {
    const operands = [cone([0, 0, 0], circle(0, 0, 1, 160), 1), cone([gap, 0, 0], circle(1.5, 0, 2, 160), 2)];
    const expression = { op: 'difference', operands };
    checkBoolean(expression, await solve(expression), 10);
  });
});

test.each([-1060, -500, -70, 70, 330, 1020])('scaling by 2^%i changes only the scale', async (exponent) => {
  const scale = (mesh) => mapped(mesh, (p) => p.map((value) => value * 2 ** exponent));
  const expression = {
    op: 'xor',
    operands: [box([-1, -1, -1], [1, 1, 1]), mapped(sphere(1), (p) => p.map((value) => 1.5 * value))],
  };
  const plain = await solve(expression);
  const result = await solve(mapLeaves(expression, scale));
  checkSolid(result);
  expect(result).toMatchObject({ ...scale(plain), polygons: plain.polygons });
});

test('the largest and the smallest floats can be in one request', async () => {
  const huge = mapped(sphere(1), (p) => p.map((value) => value * Number.MAX_VALUE));
  const tiny = box([0, 0, 0], [5e-324, 5e-324, 5e-324]);
  const half = box([-1.7e308, -1.7e308, 0], [1.7e308, 1.7e308, 1.7e308]);
  const result = await solve({ op: 'difference', operands: [half, huge, tiny] });
  checkSolid(result);
  expect(result.warnings).toMatchObject([{ code: 'measure-overflow' }]);
  const kept = await solve({ op: 'intersection', operands: [half, huge, tiny] });
  expect(kept.vertices.toSorted()).toEqual(tiny.vertices.toSorted());
  expect(kept.polygons).toHaveLength(6);
});

test('the checker refuses a hole, a wrong solid and a wrong measure', async () => {
  const expression = { op: 'union', operands: [box([0, 0, 0]), box([0.1, 0.1, 0.1])] };
  const result = await solve(expression);
  expect(() => checkSolid({ ...result, faces: result.faces.slice(1) })).toThrow(/reverse/);
  expect(() => checkSolid({ ...result, volume: 2 })).toThrow(/volume/);
  expect(() => checkBoolean({ ...expression, op: 'xor' }, result)).toThrow(/winding/);
});
