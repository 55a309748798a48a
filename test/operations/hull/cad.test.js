/** `tolerance` and `include=box`. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { degeneratePoints } from '../../support/degenerate-points.js';
import { runs, seeded } from '../../support/random.js';
import { assertSameAnswer, useServer } from '../../support/server.js';

const server = useServer();

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const minus = (a, b) => a.map((value, i) => value - b[i]);
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const spread = (values) => Math.max(...values) - Math.min(...values);

/** Turns points about each axis, moves them, and stores them as float32. */
function placed(points, random) {
  const angles = many(3, () => 6 * random());
  return points.map((point) => {
    const p = [...point];
    for (const [axis, angle] of angles.slice(0, p.length === 2 ? 1 : 3).entries()) {
      const [a, b] = [axis, (axis + 1) % p.length];
      [p[a], p[b]] = [
        p[a] * Math.cos(angle) - p[b] * Math.sin(angle),
        p[a] * Math.sin(angle) + p[b] * Math.cos(angle),
      ];
    }
    return p.map((value) => Math.fround(value + 10));
  });
}

/** The corners of a box, then points on its edges and faces. */
function boxSurface(size, random) {
  const corners = many(2 ** size.length, (i) => size.map((side, axis) => side * ((i >> axis) & 1)));
  const free = (i, axis) =>
    axis === i % size.length || (size.length === 3 && i % 5 > 0 && axis === (i + 1) % 3);
  return [
    ...corners,
    ...many(3000, (i) =>
      size.map((side, axis) => side * (free(i, axis) ? 0.01 + 0.98 * random() : Math.round(random()))),
    ),
  ];
}

/** The promises of the contract. */
function checkTolerance(points, hull, tolerance) {
  const reach = tolerance + 1e-12 * Math.max(...points.flat().map(Math.abs));
  const edges = new Set();
  for (const { vertices, normal, offset } of hull.facets) {
    expect(Math.hypot(...normal)).toBeCloseTo(1, 12);
    expect(Math.max(...vertices.map((v) => Math.abs(dot(normal, points[v]) + offset)))).toBeLessThanOrEqual(
      reach,
    );
    expect(Math.max(...points.map((point) => dot(normal, point) + offset))).toBeLessThanOrEqual(reach);
    for (const [i, v] of vertices.entries()) edges.add(`${v} ${vertices.at(i - 1)}`);
  }
  if (hull.affineDimension < 3) return;
  expect([...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')))).toEqual([]);
  expect(hull.vertices.length - edges.size / 2 + hull.facets.length).toBe(2);
  expect(hull.volume).toBeGreaterThan(0);
}

const moderate = (dimension) =>
  degeneratePoints(dimension, 40).filter((points) =>
    points.flat().every((v) => v === 0 || (Math.abs(v) < 1e20 && Math.abs(v) > 1e-20)),
  );

describe('tolerance', () => {
  test.each(many(12, (i) => i + 1))(
    'a rotated box in float32 has 8 vertices and 6 facets (seed %i)',
    async (seed) => {
      const random = seeded(seed);
      const points = placed(boxSurface([1, 2, 3], random), random);
      expect((await server.ok('/v1/hull', points)).facets.length).toBeGreaterThan(20);
      const hull = await server.ok('/v1/hull?tolerance=1e-4&include=lattice', points);
      expect(hull).toMatchObject({
        vertices: many(8, (i) => i),
        lattice: { fVector: [8, 12, 6] },
        volume: expect.closeTo(6, 4),
        surfaceArea: expect.closeTo(22, 3),
      });
      checkTolerance(points, hull, 1e-4);
    },
  );

  test.each([0.02, 0.05, 0.1, 0.2])(
    'a box keeps its true corners at the coarse tolerance %d',
    async (tolerance) => {
      const corners = many(8, (i) => [i & 1, (i >> 1) & 1, i >> 2]);
      const grid = many(21 ** 3, (i) =>
        [i % 21, Math.floor(i / 21) % 21, Math.floor(i / 441)].map((step) => step / 20),
      );
      for (const points of [[...corners, ...grid], boxSurface([1, 2, 3], seeded(7))]) {
        const hull = await server.ok('/v1/hull', { points: placed(points, seeded(8)), tolerance });
        expect([hull.vertices, hull.facets.length]).toEqual([many(8, (i) => i), 6]);
      }
    },
  );

  test('a rotated rectangle has 4 vertices', async () => {
    const points = placed(boxSurface([1, 2], seeded(1)), seeded(2));
    expect(await server.ok('/v1/hull?tolerance=1e-4', points)).toMatchObject({
      vertices: [0, 1, 3, 2],
      area: expect.closeTo(2, 4),
    });
  });

  test('a fine cylinder keeps its caps and stays round', async () => {
    const points = placed(
      many(2000, (i) => [
        Math.cos((i >> 1) * 0.002 * Math.PI),
        Math.sin((i >> 1) * 0.002 * Math.PI),
        3 * (i & 1),
      ]),
      seeded(3),
    );
    const hull = await server.ok('/v1/hull?tolerance=0.002', points);
    checkTolerance(points, hull, 0.002);
    const caps = hull.facets.filter(({ measure }) => measure > 3);
    expect(caps.map(({ vertices }) => new Set(vertices.map((v) => v & 1)).size)).toEqual([1, 1]);
    expect(hull.facets.length).toBeLessThan(120);
    expect(hull.volume).toBeGreaterThan(3 * Math.PI * 0.998 ** 2);
    assertSameAnswer(await server.ok('/v1/hull?tolerance=0.002&method=lattice', points), hull);
  });

  test('a noisy planar scan is flat, and a noisy line is a segment', async () => {
    const random = seeded(4);
    const noise = () => 0.0099 * (2 * random() - 1);
    const scan = placed(
      many(2000, () => [4 * random(), 5 * random(), noise()]),
      random,
    );
    const flat = await server.ok('/v1/hull?tolerance=0.01', scan);
    expect(flat).toMatchObject({ affineDimension: 2, volume: 0, flat: { measure: expect.closeTo(19.8, 0) } });
    checkTolerance(scan, flat, 0.01);
    expect((await server.ok('/v1/hull?tolerance=0.009', scan)).affineDimension).toBe(3);
    const line = placed(
      many(500, (i) => [i / 100, 0.7 * noise(), 0.7 * noise()]),
      random,
    );
    expect(await server.ok('/v1/hull?tolerance=0.01', line)).toMatchObject({
      affineDimension: 1,
      flat: { measure: expect.closeTo(4.99, 1) },
    });
  });

  test.each([2, 3])('holds on degenerate %i-D input, at any coarseness', (dimension) =>
    fc.assert(
      fc.asyncProperty(
        moderate(dimension),
        fc.constantFrom(1e-13, 1e-3, 0.05, 0.2, 0.45, 2),
        async (points, share) => {
          const tolerance = share * (spread(points.map(([x]) => x)) || 1);
          checkTolerance(
            points,
            await server.ok('/v1/hull?include=neighbors,simplices,lattice', { points, tolerance }),
            tolerance,
          );
        },
      ),
      runs(150),
    ),
  );
});

describe('include=box', () => {
  test.each([[[3, 1]], [[3, 2, 1]]])('finds a rotated box of size %j', async (size) => {
    const { box } = await server.ok('/v1/hull?include=box', placed(boxSurface(size, seeded(5)), seeded(6)));
    expect(box.size).toEqual(size.map((side) => expect.closeTo(side, 4)));
  });

  /** The least rectangle about some 2-D points, by trying every pair's direction. */
  function leastArea(points) {
    const areas = points
      .flatMap((a) => points.map((b) => minus(b, a)))
      .filter(([x, y]) => Math.hypot(x, y) > 1e-9);
    return Math.min(
      ...areas.map(
        ([x, y]) =>
          (spread(points.map((p) => dot(p, [x, y]))) * spread(points.map((p) => dot(p, [-y, x])))) /
          (x * x + y * y),
      ),
    );
  }

  test.each([2, 3])('holds the points, and is no larger than any flush with a facet, in %i-D', (dimension) =>
    fc.assert(
      fc.asyncProperty(moderate(dimension), async (points) => {
        const { box, facets, coordinates, affineDimension } = await server.ok('/v1/hull?include=box', points);
        const error = 1e-12 * Math.max(...points.flat().map(Math.abs));
        for (const [k, axis] of box.axes.entries()) {
          expect(box.axes.map((other) => dot(axis, other))).toEqual(
            box.axes.map((_, j) => expect.closeTo(Number(j === k), 12)),
          );
          expect(
            Math.max(...points.map((point) => Math.abs(dot(axis, minus(point, box.center))))),
          ).toBeLessThanOrEqual(box.size[k] / 2 + error);
        }
        const volume = box.size.reduce((a, b) => a * b);
        if (affineDimension < dimension) {
          expect(volume).toBe(0);
          return;
        }
        const local = coordinates.map((point) => minus(point, coordinates[0]));
        const flush = ({ normal: n }) => {
          const u = Math.abs(n[0]) < 0.7 ? [0, n[2], -n[1]] : [-n[2], 0, n[0]];
          const v = [n[1] * u[2] - n[2] * u[1], n[2] * u[0] - n[0] * u[2], n[0] * u[1] - n[1] * u[0]];
          return (
            (leastArea(local.map((p) => [dot(p, u), dot(p, v)])) / dot(u, u)) *
            spread(local.map((p) => dot(p, n)))
          );
        };
        const best = dimension === 2 ? leastArea(local) : Math.min(...facets.map(flush));
        expect(volume).toBeLessThanOrEqual(best + 1e-9 * box.size[0] ** dimension);
      }),
      runs(80),
    ),
  );
});
