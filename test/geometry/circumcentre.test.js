import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isCentreBeyond, writeCircumcentre } from '../../dist/geometry/exact/circumcentre.js';
import { abs, det, dot, integerRows, minus, ulpsAbove } from '../support/exact.js';
import { runs, seeded } from '../support/random.js';

function quickCentre(points) {
  const out = new Float64Array(3);
  return (
    writeCircumcentre(Float64Array.from(points.flat()), Int32Array.of(0, 1, 2, 3), 0, out, 0) && [...out]
  );
}

/** By Cramer's rule in integers: neither float beside a coordinate is nearer the true centre. */
function expectNearest(points, centre) {
  const beside = [-1, 1].map((step) => centre.map((x) => Math.sign(x) * ulpsAbove(Math.abs(x), step)));
  const { rows } = integerRows([...points, centre, ...beside]);
  const edges = rows.slice(1, 4).map((row) => minus(row, rows[0]));
  for (const axis of [0, 1, 2]) {
    const top = det(edges.map((edge) => edge.with(axis, dot(edge, edge))));
    const [own, ...others] = rows
      .slice(4)
      .map((row) => abs(2n * det(edges) * (row[axis] - rows[0][axis]) - top));
    expect(others.every((other) => other > own)).toBe(true);
  }
}

test('random points have their centre proved', () => {
  const random = seeded(1);
  for (let i = 0; i < 200; i++) {
    const points = Array.from({ length: 4 }, () => [random(), random(), random()]);
    expectNearest(points, quickCentre(points));
  }
});

test('a centre that is called nearest is so, on slivers and lattices at any scale', () => {
  const vector = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 3, maxLength: 3 });
  const four = fc.array(vector, { minLength: 4, maxLength: 4 });
  const scale = fc.constantFrom(1, 0.1, Math.PI, 1e-29, 1e28, 1e-110);
  const squash = fc.constantFrom(1, 1e-5, 1e-9, 1e-13);
  let proved = 0;
  fc.assert(
    fc.property(four, scale, squash, fc.constantFrom(0, 7.3, 1e6), (shape, factor, thin, shift) => {
      const points = shape.map(([x, y, z]) => [x, y, x + y + thin * z].map((v) => (v + shift) * factor));
      const centre = quickCentre(points);
      if (!centre) return;
      proved++;
      expectNearest(points, centre);
    }),
    runs(1000),
  );
  expect(proved).toBeGreaterThan(200);
});

test('a centre that is called beyond a reach is so, and most centres of points rounded off a plane are', () => {
  const random = seeded(2);
  let flatCalled = 0;
  for (let i = 0; i < 600; i++) {
    const scale = [1, 1e-29, 1e28][i % 3];
    const isRing = i % 2 === 0;
    const points = Array.from({ length: 4 }, () => {
      const angle = 7 * random();
      const [x, y] = isRing ? [Math.cos(angle), Math.sin(angle)] : [random(), random()];
      return [x, y, 0.3 * x + 0.7 * y].map((value) => value * scale);
    });
    const reach = scale * 10 ** (isRing ? 18 * random() : 3);
    if (!isCentreBeyond(Float64Array.from(points.flat()), Int32Array.of(0, 1, 2, 3), 0, reach)) continue;
    flatCalled += +!isRing;
    const { rows } = integerRows([...points, [reach, 0, 0]]);
    const edges = rows.slice(1, 4).map((row) => minus(row, rows[0]));
    const tops = [0, 1, 2].map((axis) => abs(det(edges.map((edge) => edge.with(axis, dot(edge, edge))))));
    expect(tops.some((top) => top > 2n * abs(det(edges)) * rows[4][0])).toBe(true);
  }
  expect(flatCalled).toBeGreaterThan(280);
});
