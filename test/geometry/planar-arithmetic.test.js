import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { nearestQuotient } from '../../dist/geometry/exact/nearest.js';
import { inCircleAt, orient2 } from '../../dist/geometry/exact/predicates.js';
import { bisectorAt, circumcentre, nearerSite } from '../../dist/geometry/voronoi/constructions.js';
import { abs, det, dot, integerRows, minus, sign, ulpsAbove } from '../support/exact.js';
import { runs } from '../support/random.js';
import { PLACEMENTS } from '../support/sites.js';

const small = fc.integer({ min: 0, max: 6 });
const four = (point) => fc.array(point, { minLength: 4, maxLength: 4 });
const anyFloat = fc.double({ noNaN: true, noDefaultInfinity: true });
const ordinary = fc.noBias(fc.integer()).map((value) => value / 1234567 + 5000);
const scaled = fc
  .tuple(
    four(fc.tuple(small, small)),
    fc.constantFrom(...['integers', 'decimals', 'turned', 'nearly collinear', 'nearly cocircular', 'map']),
    fc.noBias(fc.integer({ min: -1070, max: 1000 })),
  )
  .map(([points, name, power]) =>
    points.map((point) => PLACEMENTS[name](point).map((value) => value * 2 ** power)),
  );
const placed = fc
  .tuple(four(fc.tuple(small, small)), fc.constantFrom(...Object.values(PLACEMENTS)))
  .map(([points, place]) => points.map(place));
const quadruples = fc.oneof(
  scaled,
  placed,
  four(fc.tuple(anyFloat, anyFloat)),
  four(fc.tuple(ordinary, ordinary)),
);

const holds = (check) =>
  fc.assert(
    fc.property(quadruples, (points) => check(points, Float64Array.from(points.flat()), integerRows(points))),
    runs(1500),
  );
const turn = (a, b, c) => det([minus(b, a), minus(c, a)]);

/** Checks that no float is nearer than `value` to `top / bottom * 2^exponent`, and that a tie went to the even one. */
function expectNearest(value, top, bottom, exponent) {
  const size = Math.min(Math.abs(value), Number.MAX_VALUE);
  const others = [size > 0 && ulpsAbove(size, -1), size < Number.MAX_VALUE && ulpsAbove(size, 1)].filter(
    (other) => other !== false,
  );
  const {
    rows: [floats],
    exponent: unit,
  } = integerRows([[size, ...others]]);
  const least = Math.min(unit, exponent);
  const [own, ...rest] = floats.map((float) =>
    abs(((float * abs(bottom)) << BigInt(unit - least)) - (abs(top) << BigInt(exponent - least))),
  );
  const even = new BigInt64Array(Float64Array.of(size).buffer)[0] % 2n === 0n;
  expect(rest.every((error) => own < error || (own === error && even))).toBe(true);
  if (value !== 0) expect(Math.sign(value)).toBe(sign(top * bottom));
}

describe('signs agree with exact arithmetic at every scale', () => {
  test('orient2', () =>
    holds((points, _, { rows }) => {
      expect(orient2(...points.slice(0, 3).flat())).toBe(sign(turn(...rows)));
    }));

  test('inCircleAt', () =>
    holds((_, xy, { rows }) => {
      const lifted = rows
        .slice(0, 3)
        .map((row) => minus(row, rows[3]))
        .map((row) => [...row, dot(row, row)]);
      expect(inCircleAt(xy, 0, 1, 2, 3)).toBe(sign(det(lifted)));
    }));

  test('nearerSite', () =>
    holds((points, xy, { rows: [a, b, c] }) => {
      expect(nearerSite(xy, null, 0, 1, ...points[2])).toBe(
        sign(dot(minus(b, c), minus(b, c)) - dot(minus(a, c), minus(a, c))),
      );
    }));
});

describe('constructions are the nearest floats', () => {
  test('circumcentre', () =>
    holds((_, xy, { rows: [a, b, c], exponent }) => {
      const area = turn(a, b, c);
      fc.pre(area !== 0n);
      const centre = new Float64Array(2);
      circumcentre(xy, 0, area > 0n ? 1 : 2, area > 0n ? 2 : 1, centre, 0);
      expectNearest(centre[0], det([a, b, c].map((p) => [dot(p, p), p[1], 1n])), 2n * area, exponent);
      expectNearest(centre[1], det([a, b, c].map((p) => [p[0], dot(p, p), 1n])), 2n * area, exponent);
    }));

  test('bisectorAt', () =>
    holds((points, xy, { rows: [a, b, c], exponent }) => {
      fc.pre(a[1] !== b[1]);
      const top = dot(b, b) - dot(a, a) - 2n * c[0] * (b[0] - a[0]);
      expectNearest(bisectorAt(xy, null, 0, 1, 0, points[2][0]), top, 2n * (b[1] - a[1]), exponent);
    }));

  test('a quotient rounds once, at both ends of the range', () => {
    expect([1n, 3n, 5n].map((top) => nearestQuotient(top, 2n, -1074))).toEqual([0, 1e-323, 1e-323]);
    expect(nearestQuotient(2n ** 200n + 1n, 2n ** 201n, -1074)).toBe(5e-324);
    expect(nearestQuotient(2n ** 55n - 3n, 1n, 969)).toBe(Number.MAX_VALUE);
    expect(nearestQuotient(2n ** 54n - 1n, -1n, 970)).toBe(-Infinity);
  });
});
