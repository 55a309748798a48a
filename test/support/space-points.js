import { seeded } from './random.js';

export function uniformPoints(count, dimension, seed = 1) {
  const random = seeded(seed);
  return Array.from({ length: count }, () => Array.from({ length: dimension }, random));
}

export function latticePoints(side, dimension, step = 1) {
  return Array.from({ length: side ** dimension }, (_, i) =>
    Array.from({ length: dimension }, (_, axis) => (Math.floor(i / side ** axis) % side) * step),
  );
}

/** Kinds of 3-D input of about `count` points, each hard in its own way. */
export function spaceInputs(count) {
  const side = Math.round(Math.cbrt(count));
  const uniform = () => uniformPoints(count, 3);
  return {
    uniform,
    grid: () => latticePoints(side, 3, 0.1),
    'body-centred': () =>
      latticePoints(Math.round(1.6 * side), 3).filter(([x, y, z]) => x % 2 === y % 2 && y % 2 === z % 2),
    'turned grid': () => latticePoints(side, 3).map(([x, y, z]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z]),
    sphere: () =>
      uniform().map((p) => p.map((value) => (value - 0.5) / Math.hypot(p[0] - 0.5, p[1] - 0.5, p[2] - 0.5))),
    clusters: () =>
      uniform().map((p, i) => p.map((value, axis) => (((i % 7) * (axis + 2)) % 5) + value * 10 ** -(i % 7))),
    terrain: () =>
      uniform().map(([x, y]) => [5e5 + 1e3 * x, 4e6 + 1e3 * y, Math.round(900 * Math.sin(5 * x) * y) / 100]),
    repeats: () => uniform().map((p) => p.map((value) => Math.floor(value * side))),
  };
}
