import fc from 'fast-check';
import { expect, test } from 'vitest';
import { balance, cloudOf } from '../../dist/geometry/cloud.js';
import { Hyperplane } from '../../dist/geometry/exact/hyperplane.js';
import { orient3At } from '../../dist/geometry/exact/predicates.js';
import { det, integerRows, minus, sign } from '../support/exact.js';
import { runs } from '../support/random.js';

function exactSign(points) {
  const [first, ...rest] = integerRows(points).rows;
  return sign(det(rest.map((row) => minus(row, first))));
}

/** d + 1 points, the last of which is a rounded, or exact, affine mix of the others. */
function nearlyFlat(d, coordinate) {
  const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const weights = fc.oneof(list(fc.constantFrom(0, 1, 0.5), d), list(fc.constantFrom(0, 1, 0.1, -0.3), d));
  const scale = fc.constantFrom(1, 1, 2 ** -1060, 1e-160, 1e-100, 1e100, 1e160, 2 ** 990);
  return fc
    .tuple(list(list(coordinate, d), d), weights, scale, fc.constantFrom(0, 0, 5e6))
    .map(([rows, mix, factor, shift]) => {
      const last = rows[0].map((origin, axis) =>
        rows.reduce((sum, row, i) => sum + mix[i] * (row[axis] - origin), origin),
      );
      return [...rows, last].map((row) => row.map((value) => (value + shift) * factor));
    })
    .filter((points) => points.flat().every(Number.isFinite));
}

test.each([2, 3, 4, 5, 6, 8, 12, 16])('the orientation is exact in %i-D', (d) => {
  const coordinates = [
    fc.integer({ min: -3, max: 3 }),
    fc.integer().map((i) => i / 1e9),
    ...(d <= 5 ? [fc.double({ noNaN: true })] : []),
  ];
  const seen = new Set();
  fc.assert(
    fc.property(fc.oneof(...coordinates.map((coordinate) => nearlyFlat(d, coordinate))), (points) => {
      const expected = exactSign(points);
      const flat = () => ({ coordinates: Float64Array.from(points.flat()), dimension: d });
      for (const cloud of [cloudOf(flat()), balance(flat())])
        expect(new Hyperplane(cloud).through([...points.keys()]).side(d)).toBe(expected);
      if (d === 3) expect(orient3At(flat().coordinates, 0, 1, 2, 3)).toBe(expected);
      seen.add(expected);
    }),
    runs(d <= 5 ? 500 : 60),
  );
  expect(seen.size).toBe(3);
});
