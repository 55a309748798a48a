import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntList } from '../../dist/base/growable.js';
import { cloudOf } from '../../dist/geometry/cloud.js';
import { Gauge } from '../../dist/geometry/hull/gauge.js';
import { incrementalHull } from '../../dist/geometry/hull/incremental.js';
import { finishSurvey, measureFacets, startSurvey } from '../../dist/geometry/hull/measure.js';
import { orderHull } from '../../dist/geometry/hull/order.js';
import { SimplexPlanes } from '../../dist/geometry/hull/simplex-planes.js';
import { SimplexStore } from '../../dist/geometry/hull/simplex-store.js';
import { makeSample } from '../../dist/geometry/samples.js';
import { det, integerRows, minus, sign } from '../support/exact.js';
import { runs, seeded } from '../support/random.js';

const upTo = (count) => [...Array(count).keys()];
const cloudFrom = (rows) =>
  cloudOf({ coordinates: Float64Array.from(rows.flat()), dimension: rows[0].length });

test('a cone is rightly linked even if all its keys collide', () => {
  // The cone from point 4 over the boundary of the tetrahedron 0, 1, 2, 3. No keys have been drawn.
  const store = new SimplexStore(4, 5);
  const cone = new IntList();
  store.reserve(4);
  for (const omitted of upTo(4)) {
    cone.push(store.take());
    store.cells.set([...upTo(4).filter((point) => point !== omitted), 4], omitted << store.shift);
  }
  store.linkCone(cone);
  const { cells, shift } = store;
  for (const simplex of upTo(4)) {
    for (const k of upTo(3)) {
      const across = cells[(simplex << shift) + 4 + k];
      expect([across >> shift, cells[across - 4]]).toEqual([cells[(simplex << shift) + k], simplex]);
    }
  }
});

test('a blended plane gives the exact side, also for points rounded off it', () => {
  const property = (seed, d, flatness, nearness) => {
    const random = seeded(seed);
    // Points near one tilted plane make the two parents nearly parallel, and the heights over them small.
    const point = () => {
      const row = upTo(d - 1).map(random);
      return [...row, row.reduce((sum, x) => sum + x / 3, 0) + flatness * random()];
    };
    const ridge = upTo(d - 1).map(point);
    const [first, second, far] = upTo(3).map(point);
    const along = (to, share) => ridge[0].map((x, axis) => x + share * (to[axis] - x));
    // An apex near the ridge fixes the plane poorly, which shows far from both.
    const apex = along(far, nearness);
    const onPlane = upTo(8).map(() => along(apex, random() / nearness));
    const rows = [...ridge, first, second, apex, ...onPlane];
    const whole = integerRows(rows).rows;
    const sideOf = (corners, p) =>
      sign(det([...corners.slice(1), p].map((i) => minus(whole[i], whole[corners[0]]))));
    const facing = (last, p, side) => {
      const corners = [...upTo(d - 1), last];
      return sideOf(corners, p) === side ? corners : [1, 0, ...corners.slice(2)];
    };
    // As on a hull, each parent has the other's last corner below it.
    const visible = facing(d - 1, d, -1);
    const hidden = facing(d, d - 1, -1);
    fc.pre(sideOf(visible, d + 1) > 0 && sideOf(hidden, d + 1) < 0);
    const raised = visible.with(d - 1, d + 1);

    const store = new SimplexStore(d, rows.length);
    const planes = new SimplexPlanes(cloudFrom(rows), store);
    store.reserve(3);
    planes.keepUp();
    for (const [simplex, corners] of [visible, hidden, raised].entries())
      store.cells.set(corners, simplex << store.shift);
    for (const parent of [0, 1]) {
      planes.compute(parent);
      planes.side(parent, d + 1);
    }
    for (const p of upTo(rows.length)) {
      planes.blend(2, 0, 1);
      expect(planes.side(2, p)).toBe(sideOf(raised, p));
    }
  };
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 4, max: 7 }),
      fc.constantFrom(1, 1e-3, 1e-9, 1e-14),
      fc.constantFrom(1, 1e-3, 1e-6),
      property,
    ),
    runs(200),
  );
});

test('the measure of a simplex in floats is within its slack of the exact one', () => {
  const property = (seed, d, thinness) => {
    const random = seeded(seed);
    const rows = upTo(d + 1).map(() => upTo(d).map(random));
    rows[1] = rows[1].map((x, axis) => (rows[2][axis] + rows[3][axis]) / 2 + thinness * x);
    const [rough, exact] = [false, true].map((exactly) => new Gauge(cloudFrom(rows), 0, exactly));
    for (const gauge of [rough, exact]) gauge.measure(upTo(d + 1), 1);
    expect(Math.abs(rough.area - exact.area)).toBeLessThanOrEqual(rough.areaSlack);
    expect(Math.abs(rough.cone - exact.cone)).toBeLessThanOrEqual(rough.coneSlack);
  };
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 4, max: 16 }), fc.constantFrom(1, 1e-2, 1e-5, 1e-12), property),
    runs(150),
  );
});

test('floats are enough to measure an ordinary hull in 16-D', () => {
  const points = makeSample({ shape: 'sphere', count: 20, dimension: 16, seed: 1 });
  const hull = orderHull(points, incrementalHull(points, Int32Array.from(upTo(20)), Infinity));
  const survey = startSurvey(hull, Infinity);
  measureFacets(survey, 0, survey.sums.length / 4, false);
  expect(finishSurvey(survey)?.volume).toBeGreaterThan(0);
});
