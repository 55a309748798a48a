/** Seeded point sets for tests and benchmarks. */
import { checkpoint } from '../base/cancellation.js';
import { sharedFloats } from '../base/memory.js';
import { Random } from '../base/random.js';
import type { Points } from './points.js';

export interface SampleSpec {
  shape: Shape;
  count: number;
  dimension: number;
  seed: number;
  /** For `polytope`. */
  vertices: number;
}

/** Writes point `index` to `point`. Points are made in order. */
type Maker = (point: Float64Array, index: number) => void;

const CLUSTERS = 16;
const CIRCLES = 8;

function onSphere(random: Random, point: Float64Array, radius: number, axes = point.length): void {
  let squared = 0;
  for (let axis = 0; axis < axes; axis++) {
    point[axis] = random.gaussian();
    squared += point[axis] * point[axis];
  }
  for (let axis = 0; axis < axes; axis++) point[axis] = (radius * point[axis]) / Math.sqrt(squared);
}

function each(coordinate: (axis: number, index: number) => number): Maker {
  return (point, index) => {
    for (let axis = 0; axis < point.length; axis++) point[axis] = coordinate(axis, index);
  };
}

/** Uniform between the radii `inner` and 1. */
function shell(random: Random, dimension: number, inner: number): Maker {
  const hollow = inner ** dimension;
  return (point) => onSphere(random, point, (hollow + (1 - hollow) * random.float()) ** (1 / dimension));
}

type ShapeMaker = (random: Random, spec: SampleSpec, made: Float64Array) => Maker;

export const SHAPES = [
  'cube',
  'ball',
  'sphere',
  'annulus',
  'gaussian',
  'clusters',
  'grid',
  'polytope',
  'bipyramid',
  'terraces',
  'circles',
] as const;
export type Shape = (typeof SHAPES)[number];

const MAKERS: Record<Shape, ShapeMaker> = {
  cube: (random) => each(() => random.float()),
  ball: (random, { dimension }) => shell(random, dimension, 0),
  sphere: (random) => (point) => onSphere(random, point, 1),
  annulus: (random, { dimension }) => shell(random, dimension, 0.9),
  gaussian: (random) => each(() => random.gaussian()),

  clusters(random, { dimension }) {
    const centres = Float64Array.from({ length: CLUSTERS * dimension }, () => random.float());
    return each((axis, index) => centres[(index % CLUSTERS) * dimension + axis] + 0.01 * random.gaussian());
  },

  grid(_, { count, dimension }) {
    let side = Math.floor(count ** (1 / dimension));
    while (side ** dimension < count) side++;
    return each((axis, index) => Math.floor(index / side ** (dimension - 1 - axis)) % side);
  },

  // Corners on the unit sphere; the rest are mixtures of a few corners and the corners' mean, so strictly inside.
  polytope(random, { dimension, vertices }, made) {
    const mean = new Float64Array(dimension);
    return (point, index) => {
      if (index < vertices) {
        onSphere(random, point, 1);
        for (let axis = 0; axis < dimension; axis++) mean[axis] += point[axis] / vertices;
        return;
      }
      point.set(mean);
      for (let mixed = 0, total = 0.1; mixed <= dimension; mixed++) {
        const weight = -Math.log(1 - random.float());
        const corner = dimension * random.below(vertices);
        total += weight;
        for (let axis = 0; axis < dimension; axis++)
          point[axis] += (weight / total) * (made[corner + axis] - point[axis]);
      }
    };
  },

  // Two apexes over an equator, so that every point is a vertex and the apexes meet half the facets each.
  bipyramid:
    (random, { count, dimension }) =>
    (point, index) => {
      point.fill(0);
      if (index < 2) point[dimension - 1] = 1 - 2 * index;
      else if (dimension > 3) onSphere(random, point, 1, dimension - 1);
      else
        point.set([
          Math.cos((2 * Math.PI * (index - 2)) / (count - 2)),
          Math.sin((2 * Math.PI * (index - 2)) / (count - 2)),
        ]);
    },

  // Whole numbers on a parabola, so that every point is a vertex and every side is exactly flat.
  terraces(_, { count, dimension }) {
    const corners = 2 ** (dimension - 1);
    const levels = Math.ceil(count / corners);
    return each((axis, index) => {
      const level = Math.floor(index / corners);
      if (axis === dimension - 1) return level * levels;
      return ((index >> axis) & 1 ? 1 : -1) * (axis === 0 ? 2 : 1) * (levels * levels - level * level);
    });
  },

  circles: (random) => (point, index) => {
    onSphere(random, point, 1);
    point[0] += 3 * (index % CIRCLES);
  },
};

export function makeSample(spec: SampleSpec): Points {
  const { count, dimension } = spec;
  const coordinates = sharedFloats(count * dimension);
  const make = MAKERS[spec.shape](new Random(spec.seed), spec, coordinates);
  const point = new Float64Array(dimension);
  for (let index = 0; index < count; index++) {
    if ((index & 0xfff) === 0) checkpoint();
    make(point, index);
    for (let axis = 0; axis < dimension; axis++) coordinates[index * dimension + axis] = point[axis];
  }
  return { coordinates, dimension };
}
