import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isValidByGeos } from '../../support/geos.js';
import { checkCover, checkValid } from '../../support/overlay.js';
import {
  box,
  jitter,
  multiPolygon,
  path,
  rectanglesInRow,
  rotation,
  times,
} from '../../support/overlay-inputs.js';
import { runs, seeded } from '../../support/random.js';
import { combine } from './drive.js';

const OPS = ['union', 'intersection', 'difference', 'xor'];
const shapesOf = (rings, move = (p) => p) => rings.map((ring) => multiPolygon([ring.slice(0, 4).map(move)]));
const both = (first, second) => (p) => second(first(p));

describe('many edges along one line', () => {
  const COUNT = 60;
  /** Welding them takes about 2 k² cuts. Cutting them where they cross takes many times more. */
  const QUOTA = 3 * COUNT ** 2;

  test.each([
    ['rotated', 1, (random) => rotation(7 * random())],
    ['turned by an eighth, and shifted', 1, (random) => both(rotation(Math.PI / 4), jitter(random, 3))],
    ['level but for a few ulps', 1, (random) => both(([x, y]) => [x, y + 3], jitter(random, 3))],
    ['upright but for a few ulps', 1, (random) => both(([x, y]) => [y + 3, x], jitter(random, 3))],
    [
      'printed to 15 digits',
      1,
      (random) => both(rotation(7 * random()), (p) => p.map((v) => +v.toPrecision(15))),
    ],
    ['on map coordinates', 1e6, (random) => both(rotation(7 * random()), ([x, y]) => [x + 4.5e6, y + 5.4e6])],
  ])('%s: the cuts are quadratic, and the result is that of the exact line', (_, size, mover) =>
    fc.assert(
      fc.property(fc.constantFrom(...OPS), fc.nat(), (op, seed) => {
        const random = seeded(seed);
        const move = mover(random);
        const rings = [...rectanglesInRow(random, COUNT), box(0.9, -1, 1.1, 2)];
        const request = { op, operands: shapesOf(rings, move) };
        const { geometry, area } = combine(request, QUOTA);
        expect(isValidByGeos(geometry)).toBe(true);
        const exact = combine({ op, operands: shapesOf(rings) });
        expect(Math.abs(area - exact.area)).toBeLessThan(1e-12 * size);
        const samples = times(5, () => move([2 * random(), random()]));
        expect(checkCover(request, geometry.coordinates, samples)).toBeGreaterThan(0);
      }),
      runs(2),
    ),
  );

  test('the welded border has just the input vertices, bit for bit, in any order of operands', () => {
    const rings = rectanglesInRow(seeded(1), COUNT).map(([[left], [right]]) => box(left, 0, right, 1));
    const operands = shapesOf(rings, rotation(0.3));
    const { geometry } = combine({ op: 'union', operands }, QUOTA);
    checkValid(geometry.coordinates);
    const given = operands.flatMap(({ coordinates }) => coordinates[0][0]);
    expect(geometry.coordinates.flat().map((ring) => ring.slice(1).sort())).toEqual([given.sort()]);
    const reversed = shapesOf(rings.map((ring) => ring.toReversed()).reverse(), rotation(0.3));
    expect(combine({ op: 'union', operands: reversed }).geometry).toEqual(geometry);
    expect(combine({ op: 'union', operands: [geometry] }).geometry).toEqual(geometry);
  });

  test('a weld leaves a gap of 1e-11, and a tiny polygon beside it, as they are', () => {
    const row = [...rectanglesInRow(seeded(2), COUNT), box(0, 0, 2, 1)];
    const below = box(0.5, -1, 1.5, -1e-11).map(rotation(0.3));
    const tiny = path(-3e-20, 0, -2e-20, 0, -3e-20, 1e-20, -3e-20, 0);
    const operands = [...shapesOf(row, rotation(0.3)), multiPolygon([below], [tiny])];
    const { coordinates } = combine({ op: 'union', operands }, QUOTA).geometry;
    expect(coordinates).toHaveLength(3);
    expect(coordinates).toContainEqual([tiny]);
    expect(coordinates[2][0].slice(1).sort()).toEqual(below.slice(1).sort());
  });

  test('the cuts of a weld, and those copied to equal edges, count towards the limit', () => {
    const row = shapesOf(rectanglesInRow(seeded(3), COUNT), rotation(0.3));
    expect(() => combine({ op: 'union', operands: row }, COUNT ** 2 / 2)).toThrow('limit');
    const bars = shapesOf(
      times(300, (i) => box(0.99 + i / 2e4, -1, 0.99 + (i + 0.5) / 2e4, 0.05)),
      rotation(0.3),
    );
    expect(() => combine({ op: 'union', operands: [...row, ...bars] }, QUOTA)).toThrow('limit');
  });
});

test('dozens of untidy copies, each a few ulps away, give a valid result with the right area', () => {
  const ring = fc.array(fc.tuple(fc.nat(4), fc.nat(4)), { minLength: 3, maxLength: 6 });
  fc.assert(
    fc.property(ring, fc.constantFrom(...OPS), fc.nat(), (points, op, seed) => {
      const random = seeded(seed);
      const turned = points.map(rotation(7 * random()));
      const operands = times(41, () => multiPolygon([turned.map(jitter(random, 3))]));
      const { geometry, area } = combine({ op, operands });
      checkValid(geometry.coordinates);
      const whole = combine({ op: 'union', operands: [multiPolygon([points])] }).area;
      expect(Math.abs(area - (op === 'difference' ? 0 : whole))).toBeLessThan(1e-12);
    }),
    runs(6),
  );
});
