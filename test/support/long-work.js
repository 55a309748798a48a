/** For each operation, a body of modest size that is a great deal of work. */
import { makeSample } from '../../dist/geometry/samples.js';

function points(shape, count, dimension, seed = 1) {
  const { coordinates } = makeSample({ shape, count, dimension, seed });
  return Array.from({ length: count }, (_, i) => [
    ...coordinates.subarray(i * dimension, (i + 1) * dimension),
  ]);
}

const groups = (list, size) =>
  Array.from({ length: list.length / size }, (_, i) => list.slice(i * size, (i + 1) * size));

const TETRAHEDRON = [
  [0, 2, 1],
  [0, 1, 3],
  [1, 2, 3],
  [0, 3, 2],
];

export const LONG_WORK = {
  hull: () => ({ points: points('sphere', 5000, 8) }),
  voronoi: () => ({
    points: Array.from({ length: 6000 }, (_, i) => [i / 6000, (i / 6000) ** 2, (i / 6000) ** 3]),
  }),
  triangulation: () => ({ points: points('cube', 3000, 8) }),
  nearest: () => ({
    points: points('sphere', 10_000, 2),
    queries: Array.from({ length: 20_000 }, (_, i) => [i * 1e-20, 0]),
  }),
  segmentIntersections: () => ({ segments: groups(points('cube', 24_000, 2), 2) }),
  polygonBoolean: () => ({
    op: 'union',
    operands: [{ type: 'Polygon', coordinates: [points('cube', 8000, 2)] }],
  }),
  solidBoolean: () => ({
    op: 'xor',
    operands: [1, 2].map((seed) => ({
      vertices: points('cube', 1200, 3, seed),
      faces: Array.from({ length: 300 }, (_, i) =>
        TETRAHEDRON.map((face) => face.map((corner) => 4 * i + corner)),
      ).flat(),
    })),
  }),
};
