/** Curved boundaries, on which wrapping prunes by slabs. Here many points are within rounding of a tangent. */
import { describe, expect, test } from 'vitest';
import { giftWrapHull, prepareWrapping } from '../../../dist/geometry/hull/gift-wrap.js';
import { incrementalHull } from '../../../dist/geometry/hull/incremental.js';
import { describeHull } from '../../../dist/geometry/hull/measure.js';
import { seeded } from '../../support/random.js';

const COUNT = 1000;
const turned = ([x, y, z]) => [
  0.8 * x - 0.6 * y,
  0.36 * x + 0.48 * y - 0.8 * z,
  0.48 * x + 0.64 * y + 0.6 * z,
];

describe.each([
  ['as it is', (value) => value],
  ['far from the origin', (value) => 2 ** 40 + value],
  ['near overflow', (value) => value * 2 ** 1020],
])('wrapping agrees with insertion, %s', (_, warp) => {
  test.each([
    ['a circle', (u) => [Math.cos(7 * u), Math.sin(7 * u)]],
    ['a slanted square', (u, v) => turned(v < 0.5 ? [u, +(v < 0.25), 0] : [+(v < 0.75), u, 0]).slice(0, 2)],
    ['a paraboloid', (u, v) => turned([u, v, (u * u + v * v) / 4])],
    ['two slanted planes', (u, v, w) => turned([u, v, +(w < 0.5)])],
  ])('on %s', (_, place) => {
    const random = seeded(1);
    const rows = Array.from({ length: COUNT }, () => place(random(), random(), random()).map(warp));
    const points = { coordinates: Float64Array.from(rows.flat()), dimension: rows[0].length };
    const ids = Int32Array.from(rows.keys());
    expect(prepareWrapping(points, ids, Infinity).slabs).not.toBeNull();
    const [wrapped, inserted] = [giftWrapHull, incrementalHull].map((kernel) => {
      const { vertices, facets } = describeHull(points, kernel(points, ids, Infinity));
      return [vertices, facets.items].join(';');
    });
    expect(wrapped).toBe(inserted);
  });
});
