/** The ways to split points among parts, from Eyoh, "Exploiting Parallelism in n-D Convex Hull Algorithms". */
import { scramble } from '../../base/random.js';
import { sortByKey } from '../../base/sort.js';
import { comparePoints, type Points } from '../points.js';
import { idsOf, type Selection } from './selection.js';

export const PARTITIONERS = [
  'contiguous',
  'lexicographic',
  'random',
  'bucket',
  'shell',
  'equal-volume-shell',
] as const;
export type Partitioner = (typeof PARTITIONERS)[number];

/** Sorts the selected points, and gives the order as positions in the selection. */
export function sortLexicographically(points: Points, ids: Int32Array): Int32Array {
  const keys = new Float64Array(ids.length);
  const order = new Int32Array(ids.length);
  for (let i = 0; i < ids.length; i++) {
    keys[i] = points.coordinates[ids[i] * points.dimension];
    order[i] = i;
  }
  sortByKey(keys, order, (a, b) => comparePoints(points, ids[a], ids[b]));
  return order;
}

/** `lexicographic`: sort, then deal round-robin, so that each part is spread over the whole input. */
export function dealSorted(points: Points, selection: Selection, parts: number, colours: Int32Array): void {
  const order = sortLexicographically(points, idsOf(selection));
  for (let rank = 0; rank < order.length; rank++) colours[order[rank]] = rank % parts;
}

/** `random`: a colour seeded by the point's index. */
export function colourRandomly(selection: Selection, parts: number, colours: Int32Array): void {
  const ids = idsOf(selection);
  for (let i = 0; i < ids.length; i++) colours[i] = scramble(ids[i]) % parts;
}

function centreOf(bounds: number[]): number[] {
  return bounds
    .slice(0, bounds.length / 2)
    .map((low, axis, { length }) => low / 2 + bounds[length + axis] / 2);
}

/** `bucket`: the orthants about the centre of the bounds, folded onto the parts. */
export function colourByOrthant(
  points: Points,
  selection: Selection,
  bounds: number[],
  parts: number,
  colours: Int32Array,
): void {
  const { coordinates, dimension } = points;
  const centre = centreOf(bounds);
  const ids = idsOf(selection);
  for (let i = 0; i < ids.length; i++) {
    let orthant = 0;
    for (let axis = 0; axis < dimension; axis++)
      if (coordinates[ids[i] * dimension + axis] > centre[axis]) orthant |= 1 << axis;
    colours[i] = orthant % parts;
  }
}

/** Writes each point's distance from the centre of the bounds, in a unit that keeps it finite, and returns the greatest. */
export function measureRadii(
  points: Points,
  selection: Selection,
  bounds: number[],
  radii: Float64Array,
): number {
  const { coordinates, dimension } = points;
  const centre = centreOf(bounds);
  const unit = Math.max(...centre.map((middle, axis) => middle - bounds[axis]), 1e-300);
  const ids = idsOf(selection);
  let greatest = 0;
  for (let i = 0; i < ids.length; i++) {
    let squared = 0;
    for (let axis = 0; axis < dimension; axis++)
      squared += ((coordinates[ids[i] * dimension + axis] - centre[axis]) / unit) ** 2;
    radii[i] = Math.sqrt(squared);
    if (radii[i] > greatest) greatest = radii[i];
  }
  return greatest;
}

/** `shell` takes equal steps of radius, with `power` 1; `equal-volume-shell` has the dimension for its power. */
export function colourByRadius(
  radii: Float64Array,
  greatest: number,
  power: number,
  parts: number,
  colours: Int32Array,
): void {
  for (let i = 0; i < radii.length; i++)
    colours[i] = Math.min(parts - 1, parts * (radii[i] / greatest) ** power) | 0;
}
