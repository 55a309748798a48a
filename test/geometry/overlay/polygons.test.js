import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Winding } from '../../../dist/geometry/overlay/rays.js';
import { isValidByGeos } from '../../support/geos.js';
import { checkCover, checkValid, exactArea } from '../../support/overlay.js';
import { box, jitter, mapPoints, multiPolygon, path, rotation, times } from '../../support/overlay-inputs.js';
import { runs, seeded } from '../../support/random.js';
import { combine } from './drive.js';

const OPS = ['union', 'intersection', 'difference', 'xor'];
const union = (...operands) => ({ op: 'union', operands });

/** Combines, and checks all that one result can show. GEOS's own predicates fail at extreme scales. */
function check(request, samples, { geos = true } = {}) {
  const result = combine(request);
  const { geometry, area } = result;
  checkValid(geometry.coordinates);
  if (geos) expect(isValidByGeos(geometry)).toBe(true);
  expect(checkCover(request, geometry.coordinates, samples)).toBeGreaterThan(0);
  const exact = exactArea(geometry.coordinates);
  if (area !== exact) expect(Math.abs(area - exact)).toBeLessThanOrEqual(1e-10 * exact);
  expect(combine(union(geometry)).geometry.coordinates.flat().length).toBe(
    geometry.coordinates.flat().length,
  );
  return result;
}

const point = fc.tuple(fc.integer({ min: -2, max: 3 }), fc.integer({ min: -2, max: 3 }));
const ring = fc.array(point, { minLength: 3, maxLength: 6 });
const shape = fc.array(fc.array(ring, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 2 });
const samplesOf = (random, count = 16) => times(count, () => [5 * random() - 2, 5 * random() - 2]);
const both = (first, second) => (p) => second(first(p));

describe('untidy rings give valid polygons, the right points and areas that add up', () => {
  test.each([
    ['on a small grid', 1, () => (p) => p],
    ['on that grid rotated', 1, (random) => rotation(7 * random())],
    ['shifted by a few ulps', 1, (random) => jitter(random, 3)],
    ['rotated and shifted', 1, (random) => both(rotation(7 * random()), jitter(random, 2))],
    ['on map coordinates', 1e6, (random) => both(rotation(7 * random()), ([x, y]) => [x + 4.5e6, y + 5.4e6])],
  ])('%s', (_, size, mover) =>
    fc.assert(
      fc.property(shape, shape, fc.nat(), (first, second, seed) => {
        const random = seeded(seed);
        const move = mover(random);
        const operands = [first, second].map((rings) => multiPolygon(...mapPoints(rings, move)));
        const samples = samplesOf(random).map(move);
        const [or, and, minus, xor] = OPS.map((op) => check({ op, operands }, samples).area);
        const [a, b] = operands.map((operand) => combine(union(operand)).area);
        for (const gap of [or + and - a - b, minus + and - a, xor + and - or]) {
          expect(Math.abs(gap)).toBeLessThan(1e-12 * size);
        }
      }),
      runs(20),
    ),
  );

  test('with a copy of itself a few ulps away', () =>
    fc.assert(
      fc.property(
        shape,
        fc.constantFrom(...OPS),
        fc.integer({ min: 2, max: 4 }),
        fc.nat(),
        (rings, op, copies, seed) => {
          const random = seeded(seed);
          const turned = mapPoints(rings, rotation(7 * random()));
          const operands = times(copies, () => multiPolygon(...mapPoints(turned, jitter(random, 3))));
          check({ op, operands }, samplesOf(random));
        },
      ),
      runs(20),
    ));

  test('in nested expressions', () => {
    const leaf = shape.map((rings) => multiPolygon(...rings));
    const over = (operand) =>
      fc.record({ op: fc.constantFrom(...OPS), operands: fc.array(operand, { minLength: 1, maxLength: 3 }) });
    fc.assert(
      fc.property(over(fc.oneof(leaf, over(leaf))), fc.nat(), (request, seed) => {
        check(request, samplesOf(seeded(seed), 30));
      }),
      runs(20),
    );
  });

  test.each([1e-305, 1e-160, 1e160, 5e307])('at a scale of %d', (scale) =>
    fc.assert(
      fc.property(shape, shape, fc.constantFrom(...OPS), (first, second, op) => {
        const move = (p) => p.map((value) => value * scale);
        const operands = [first, second].map((rings) => multiPolygon(...mapPoints(rings, move)));
        check({ op, operands }, samplesOf(seeded(1), 4).map(move), { geos: false });
      }),
      runs(3),
    ),
  );
});

test('output stays valid where floats are so coarse that every crossing moves far', () => {
  const wide = fc.array(fc.tuple(fc.nat(12), fc.nat(12)), { minLength: 3, maxLength: 14, size: 'max' });
  const movers = [(v) => 2 ** 52 + v, (v) => 2 ** 53 - 6 + v, (v) => (v - 6) * 5e-324];
  fc.assert(
    fc.property(wide, wide, fc.constantFrom(...OPS), fc.nat(20), (first, second, op, pick) => {
      const move = (p) => p.map(movers[pick === 20 ? 2 : pick % 2]);
      const operands = [first, second].map((points) => multiPolygon([points.map(move)]));
      checkValid(combine({ op, operands }).geometry.coordinates);
    }),
    runs(120),
  );
});

test('an island is placed rightly when a crossing rounds to below the least of its vertices', () => {
  const next = 1 + 2 ** -52;
  const steep = path(1, 10, next, 0, 5, 5);
  const crosser = path(1, 11, next, -9, 9, -2, 9, 11);
  const operands = [box(-5, -15, 20, 20), steep, crosser].map((points) => multiPolygon([points]));
  for (const op of OPS) check({ op, operands }, path(0, 0, 2, 5, 8, 5, 15, 15, 30, 30));
});

test('a result is its own union, to the bit, and the order of operands does not matter', () =>
  fc.assert(
    fc.property(shape, shape, fc.nat(), (first, second, seed) => {
      const move = both(rotation(7 * seeded(seed)()), (p) => p.map((value) => value + 0));
      const operands = [first, second].map((rings) => multiPolygon(...mapPoints(rings, move)));
      const { geometry } = combine({ op: 'xor', operands });
      expect(combine(union(geometry)).geometry).toEqual(geometry);
      const reversed = operands.map(({ coordinates }) =>
        multiPolygon(...coordinates.map((rings) => rings.map((points) => points.toReversed()))),
      );
      expect(combine({ op: 'xor', operands: reversed.reverse() }).geometry).toEqual(geometry);
    }),
    runs(120),
  ));

describe('crowded data', () => {
  const random = seeded(3 + runs(1).seed);
  const spoke = (i, count, x, y) => [
    x + Math.cos((2 * Math.PI * i) / count),
    y + Math.sin((2 * Math.PI * i) / count),
  ];
  const each = (count, make) => times(count, (i) => multiPolygon([make(i)]));

  test('the slices of a pie dissolve into one ring of the input vertices', () => {
    const slices = each(500, (i) => [
      [0.3, 0.1],
      spoke(i, 500, 0.3, 0.1),
      spoke((i + 1) % 500, 500, 0.3, 0.1),
    ]);
    const [[rim, ...holes], ...rest] = combine(union(...slices)).geometry.coordinates;
    expect([holes, rest]).toEqual([[], []]);
    expect(rim.slice(1).sort()).toEqual(times(500, (i) => spoke(i, 500, 0.3, 0.1)).sort());
  });

  test.each([
    [
      'slices that share only their tips',
      each(70, (i) => [[0, 0], spoke(i, 70, 0, 0), spoke(i + 0.5, 70, 0, 0)]),
    ],
    [
      'bow ties through nearly one point',
      each(12, (i) => [0, 12, 12.5, 0.5].map((k) => spoke(i + k, 24, 0.3, 0.7))),
    ],
    ['bow ties through the origin', each(8, (i) => [0, 8, 8.5, 0.5].map((k) => spoke(i + k, 16, 0, 0)))],
    [
      'many copies of one ring',
      [...each(101, () => path(0, 0, 3, 1, 1, 2.5)), multiPolygon([box(1, -1, 2, 3)])],
    ],
    [
      'diagonal strips',
      each(90, (i) => path(i / 45, -2, i / 45 + 0.01, -2, i / 45 + 2.01, 3, i / 45 + 2, 3)),
    ],
    ['nested squares', each(70, (i) => box(-i / 30, -i / 30, i / 30, i / 30))],
    [
      'a cluster of islands in a lake',
      [
        multiPolygon([box(-2, -2, 3, 3)]),
        ...each(80, () => box(0, 0, 1e-5, 1e-5).map(rotation(random()))).map(({ coordinates }) => {
          const [dx, dy] = [1e-3 * random(), 1e-3 * random()];
          return multiPolygon(...mapPoints(coordinates, ([x, y]) => [x + dx, y + dy]));
        }),
      ],
    ],
  ])('%s', (_, operands) => {
    check({ op: 'xor', operands }, samplesOf(random, 30));
  });

  test('a shared border that a third polygon crosses leaves no sliver', () => {
    for (let i = 0; i < 50; i++) {
      const [a, b, c, d] = box(-1, -1, 2, 2).map(rotation(random()));
      const crossers = each(6, () => [jitter(random, 2)(a), jitter(random, 2)(c), b]);
      const halves = [multiPolygon([[a, b, c]]), multiPolygon([[a, c, d]])];
      const inner = multiPolygon([box(0, 0, 1, 1)]);
      const { geometry } = combine({
        op: 'difference',
        operands: [inner, ...halves, { op: 'intersection', operands: crossers }],
      });
      expect(geometry.coordinates).toEqual([]);
    }
  });
});

test('winding numbers agree with the rule that made the polygons', () => {
  const random = seeded(9);
  const boxes = times(300, (i) => {
    const scale = i % 2 ? 1 : 1e-3;
    const [x, y] = [random() * scale, random() * scale];
    return [x, y, x + 0.05 * scale, y + 0.05 * scale];
  });
  const winding = new Winding(
    combine({ op: 'xor', operands: boxes.map((b) => multiPolygon([box(...b)])) }).polygons,
  );
  const points = times(3000, (i) =>
    [random(), random()].map((value) => (1.2 * value - 0.1) * (i % 2 ? 1 : 1e-3)),
  );
  const corners = boxes.flatMap((b) => box(...b));
  for (const [x, y] of [...points, ...corners]) {
    const depth = boxes.filter((b) => x > b[0] && x <= b[2] && y >= b[1] && y < b[3]).length;
    expect(winding.at(x, y)).toBe(depth % 2);
  }
  expect(new Winding(combine(union(multiPolygon())).polygons).at(0, 0)).toBe(0);
});

test.each([
  ['a bow tie', [[path(0, 0, 4, 0, 0, 3, 1, 3, 0, 0)]], 'cross'],
  ['a clockwise shell', [[box(0, 0, 1, 1).reverse()]], 'wound'],
  ['a ring that touches itself', [[path(0, 0, 4, 0, 4, 4, 2, 0, 0, 4, 0, 0)]], 'itself'],
  ['a hole outside', [[box(0, 0, 1, 1), box(2, 2, 3, 3).reverse()]], 'out of place'],
  ['a hole that cuts', [[box(0, 0, 4, 4), path(0, 2, 2, 3, 4, 2, 0, 2)]], 'connected'],
  ['nested shells', [[box(0, 0, 4, 4)], [box(1, 1, 2, 2)]], 'overlap'],
])('the checker refuses %s', (_, coordinates, reason) => {
  expect(() => checkValid(coordinates)).toThrow(reason);
});
