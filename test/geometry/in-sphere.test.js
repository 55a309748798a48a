import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inSphereAt } from '../../dist/geometry/exact/in-sphere.js';
import { det, dot, integerRows, minus, sign } from '../support/exact.js';
import { runs } from '../support/random.js';

const vector = (most) => fc.array(fc.integer({ min: -most, max: most }), { minLength: 3, maxLength: 3 });
const five = (most) => fc.array(vector(most), { minLength: 5, maxLength: 5 });
const scale = fc.constantFrom(1, 0.1, 4097, 1e-35, 1e35, 1e-63, 3e61, 1e-110, 1e200);

test.each([
  ['on a lattice', five(2)],
  [
    'rounded off a sphere',
    five(9).map((rows) => rows.map((row) => row.map((x) => x / (Math.hypot(...row) || 1)))),
  ],
  [
    'on a small patch of a sphere',
    five(9).map((rows) => rows.map(([x, y]) => [x, y, 4000].map((v) => v / Math.hypot(x, y, 4000)))),
  ],
  [
    'on a cylinder',
    five(1).map((rows) => rows.map(([a, b, z]) => [Math.cos(a + b / 8), Math.sin(a + b / 8), z])),
  ],
])('the in-sphere sign is exact for points %s', (_, shapes) =>
  fc.assert(
    fc.property(shapes, scale, fc.constantFrom(0, 0, 7.3, 1e6), (shape, factor, shift) => {
      const points = shape.map((row) => row.map((x) => (x + shift) * factor));
      const [first, ...rest] = integerRows(points).rows;
      const lifted = rest.map((row) => minus(row, first)).map((row) => [...row, dot(row, row)]);
      expect(inSphereAt(Float64Array.from(points.flat()), 0, 1, 2, 3, 4)).toBe(sign(-det(lifted)));
    }),
    runs(1000),
  ),
);
