/** Planar inputs that are hard for Delaunay and Voronoi code. */
import fc from 'fast-check';
import { seeded } from './random.js';

const turn = ([x, y], angle) => [
  x * Math.cos(angle) - y * Math.sin(angle),
  x * Math.sin(angle) + y * Math.cos(angle),
];

/** Ways to place a small integer grid. */
export const PLACEMENTS = {
  integers: (point) => point,
  decimals: ([x, y]) => [0.1 * x, 0.3 * y],
  turned: (point) => turn(point, 0.3),
  map: (point) => turn(point, 1).map((value, k) => value / 10 + [500000, 5400000][k]),
  'ulps apart': ([x, y]) => [1 + x * 2 ** -52, 3 + y * 2 ** -51],
  'ulps about a power of two': ([x, y]) => [1 + (x - 3) * 2 ** -53, 1 + (y - 3) * 2 ** -53],
  'nearly collinear': ([x, y]) => [0.1 * (7 * x + y), 0.3 * (7 * x + y) + 0.7],
  'nearly cocircular': ([x, y]) => turn([1, 0], 7 * x + y).map((value) => value + 0.7),
  huge: ([x, y]) => [x * 1e300, y * 1e300],
  'the largest': ([x, y]) => [(x - 3) * 3e307, (y - 3) * 3e307],
  tiny: ([x, y]) => [x * 1e-300, y * 1e-300],
  subnormal: ([x, y]) => [x * 5e-324, y * 5e-324],
  'mixed scales': ([x, y]) => [(x - 3) * 10 ** (50 * y - 150), (y - 3) * 10 ** (40 * x - 120)],
};

const gridPoint = (min, max) => fc.tuple(fc.integer({ min, max }), fc.integer({ min, max }));

export const gridPoints = fc.array(gridPoint(0, 6), { minLength: 1, maxLength: 24, size: 'max' });

/** Two grid points that may span a box; it cuts through sites and vertices alike. */
export const gridCorners = fc
  .tuple(gridPoint(-2, 14), gridPoint(-2, 14))
  .map((ends) => ends.map(([x, y]) => [x / 2, y / 2]));

/** The box between two corners, if it has any area. */
export function spanned([[ax, ay], [bx, by]]) {
  const box = [Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by)];
  return box[0] < box[2] && box[1] < box[3] ? box : undefined;
}

/** Lattice points of one circle, exactly: the products of Gaussian primes and their conjugates. */
function latticeCircle(count) {
  const primes = [
    [2, 1],
    [2, 1],
    [2, 1],
    [3, 2],
    [3, 2],
    [4, 1],
    [5, 2],
    [6, 1],
    [5, 4],
    [7, 2],
    [6, 5],
    [8, 3],
    [8, 5],
    [9, 4],
    [10, 1],
    [10, 3],
    [8, 7],
  ];
  let points = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ];
  for (const [a, b] of primes) {
    if (points.length >= count) break;
    const products = points.flatMap(([x, y]) => [b, -b].map((c) => [x * a - y * c, x * c + y * a]));
    points = [...new Map(products.map((point) => [String(point), point])).values()];
  }
  return points.slice(0, count);
}

/** Makers of about `count` sites. */
export function largeInputs(count) {
  const side = Math.ceil(Math.sqrt(count));
  const make = (place) => () => {
    const random = seeded(1);
    return Array.from({ length: count }, (_, i) => place(i, random));
  };
  const cell = (i) => [i % side, Math.floor(i / side)];
  const onCircle = (i) => turn([1, 0], (2 * Math.PI * i) / count);
  return {
    uniform: make((_, random) => [1e4 * random(), 1e4 * random()]),
    sorted: make((i, random) => [i / count, random()]),
    clustered: make((i, random) =>
      turn([random() ** 4 / 10 ** (i % 7), 0], 7 * random()).map(
        (value, k) => value + (((i % 91) * (3 + 4 * k)) % 91),
      ),
    ),
    'all equal': make(() => [1.5, 2.5]),
    'mostly repeats': make((_, random) => [Math.floor(40 * random()), Math.floor(40 * random())]),
    grid: make(cell),
    'decimal grid': make((i) => PLACEMENTS.decimals(cell(i))),
    'turned grid': make((i) => PLACEMENTS.turned(cell(i))),
    'map grid': make((i) => PLACEMENTS.map(cell(i))),
    'ulps apart': make((_, random) =>
      PLACEMENTS['ulps apart']([Math.floor(2 * side * random()), Math.floor(2 * side * random())]),
    ),
    collinear: make((i) => [(i * 7919) % count, 2 * ((i * 7919) % count)]),
    'nearly collinear': make((i) => [0.1 * i, 0.3 * i + 0.7]),
    'two lines': make((i) => [i >> 1, (i & 1) * count]),
    cross: make((i) => (i & 1 ? [i - count / 2, 0] : [0, i - count / 2])),
    cocircular: () => latticeCircle(count),
    'nearly cocircular': make((i) => onCircle(i).map((value) => value + 0.7)),
    wheel: make((i) => (i === 0 ? [0, 0] : onCircle(i))),
  };
}
