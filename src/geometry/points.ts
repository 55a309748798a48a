import { sharedFloats, sharedInts } from '../base/memory.js';

export const MIN_DIMENSION = 2;
export const MAX_DIMENSION = 16;

/** Point i is `coordinates` from `i * dimension` up to `(i + 1) * dimension`. */
export interface Points {
  coordinates: Float64Array;
  dimension: number;
}

export function pointCount({ coordinates, dimension }: Points): number {
  return coordinates.length / dimension;
}

export function allAxes(dimension: number): number[] {
  const axes: number[] = [];
  for (let axis = 0; axis < dimension; axis++) axes.push(axis);
  return axes;
}

/** A copy of the points `ids`, in that order, that keeps only the given axes. */
export function pickPoints(points: Points, ids: ArrayLike<number>, axes = allAxes(points.dimension)): Points {
  const { coordinates, dimension } = points;
  const picked = sharedFloats(ids.length * axes.length);
  if (axes.length === 3) {
    // Unrolled, more of the reads that miss the cache are under way at once.
    const [x, y, z] = axes;
    for (let i = 0; i < ids.length; i++) {
      const from = ids[i] * dimension;
      picked[3 * i] = coordinates[from + x];
      picked[3 * i + 1] = coordinates[from + y];
      picked[3 * i + 2] = coordinates[from + z];
    }
  } else {
    for (let i = 0, to = 0; i < ids.length; i++) {
      const from = ids[i] * dimension;
      for (let k = 0; k < axes.length; k++) picked[to++] = coordinates[from + axes[k]];
    }
  }
  return { coordinates: picked, dimension: axes.length };
}

/** The ascending indices of the points that are there. A skipped point keeps its place as a row of NaN. */
export function presentIds(points: Points): Int32Array {
  const ids = sharedInts(pointCount(points));
  let count = 0;
  for (let i = 0; i < ids.length; i++)
    if (!Number.isNaN(points.coordinates[i * points.dimension])) ids[count++] = i;
  return ids.subarray(0, count);
}

/** The least value on each axis, then the greatest, over a range of points. Skipped points do not count. */
export function boundsOf(points: Points, start = 0, end = pointCount(points)): number[] {
  const { coordinates, dimension } = points;
  const bounds: number[] = new Array(2 * dimension);
  for (let axis = 0; axis < dimension; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = start * dimension + axis; at < end * dimension; at += dimension) {
      if (coordinates[at] < low) low = coordinates[at];
      if (coordinates[at] > high) high = coordinates[at];
    }
    bounds[axis] = low;
    bounds[dimension + axis] = high;
  }
  return bounds;
}

/** The bounds that hold all the given bounds. */
export function joinBounds(parts: number[][]): number[] {
  return parts.reduce((whole, part) =>
    whole.map((value, i) => (2 * i < whole.length ? Math.min(value, part[i]) : Math.max(value, part[i]))),
  );
}

/** Lexicographic order of two points; 0 if they are equal. */
export function comparePoints({ coordinates, dimension }: Points, a: number, b: number): number {
  for (let axis = 0; axis < dimension; axis++) {
    const p = coordinates[a * dimension + axis];
    const q = coordinates[b * dimension + axis];
    if (p !== q) return p < q ? -1 : 1;
  }
  return 0;
}
