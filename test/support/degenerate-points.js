/** fast-check arbitraries for the point sets that break geometry code. */
import fc from 'fast-check';
import { ulpsAbove } from './exact.js';

/** Each maps a small whole number on an axis to a coordinate. */
const WARPS = [
  (i) => i,
  (i) => (i === 1 ? -0 : i - 1),
  (i) => i * 0.1,
  (i) => ulpsAbove(1, i),
  (i, axis) => ulpsAbove(axis ? 0.3 : 7e15, i),
  (i, axis) => [500_000.1, 4_649_776.22, 310.7][axis % 3] + i * 0.01,
  (i) => (i + 0.1) * 1e150,
  (i) => (i - 1.3) * 1e-160,
  (i) => i * 5e-324,
  (i) => (i / 4 - 0.6) * 1.7e308,
  (i, axis) => i * (axis % 2 ? 1e-200 : 1e200),
  (i) => [0, 1e-300, 1, 1e30, 1e300, -1e-30, -3][i],
];

function grid(dimension, maxLength) {
  const rows = (top) =>
    fc.array(fc.array(fc.nat(top), { minLength: dimension, maxLength: dimension }), {
      minLength: 1,
      maxLength,
      size: 'max',
    });
  return fc.constantFrom(1, 2, 3, 6).chain(rows);
}

/** Small grids under every warp, and grids of fewer or as many dimensions under a linear map, exact or rounded. */
export function degeneratePoints(dimension, maxLength) {
  const warped = fc
    .tuple(grid(dimension, maxLength), fc.constantFrom(...WARPS))
    .map(([rows, warp]) => rows.map((row) => row.map(warp)));
  const mapped = fc.integer({ min: 1, max: dimension }).chain((rank) => {
    const vector = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: rank, maxLength: rank });
    const matrix = fc.array(vector, { minLength: dimension, maxLength: dimension });
    return fc.tuple(grid(rank, maxLength), matrix, fc.constantFrom(1, 1, 0.1, Math.SQRT2));
  });
  return fc.oneof(
    warped,
    mapped.map(([rows, matrix, factor]) =>
      rows.map((row) => matrix.map((weights) => weights.reduce((sum, w, i) => sum + w * factor * row[i], 0))),
    ),
  );
}

/** JSON that keeps -0. */
export function pointsJson(points) {
  return `[${points.map((row) => `[${row.map((value) => (Object.is(value, -0) ? '-0' : value))}]`)}]`;
}
