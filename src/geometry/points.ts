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

/** Writes the points `ids` to `picked`, in that order and with only the given axes. */
export function copyPoints(
  points: Points,
  ids: ArrayLike<number>,
  picked: Float64Array,
  axes = allAxes(points.dimension),
): void {
  const { coordinates, dimension } = points;
  const width = axes.length;
  if (width < 2) {
    for (let i = 0; i < width * ids.length; i++) picked[i] = coordinates[ids[i] * dimension + axes[0]];
    return;
  }
  // With the usual axes unrolled, more of the reads that miss the cache are under way at once.
  const x = axes[0];
  const y = axes[1];
  const last = axes[width - 1];
  for (let i = 0, to = 0; i < ids.length; i++, to += width) {
    const from = ids[i] * dimension;
    picked[to] = coordinates[from + x];
    picked[to + 1] = coordinates[from + y];
    for (let k = 2; k < width - 1; k++) picked[to + k] = coordinates[from + axes[k]];
    picked[to + width - 1] = coordinates[from + last];
  }
}

/** A copy of the points `ids`, in that order, that keeps only the given axes. */
export function pickPoints(points: Points, ids: ArrayLike<number>, axes = allAxes(points.dimension)): Points {
  const coordinates = sharedFloats(ids.length * axes.length);
  copyPoints(points, ids, coordinates, axes);
  return { coordinates, dimension: axes.length };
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

/** In the plane: whether point a comes before point b by the coordinate `axis`, and then by the other. */
export function precedes(xy: Float64Array, a: number, b: number, axis = 0): boolean {
  const p = xy[2 * a + axis];
  const q = xy[2 * b + axis];
  return p === q ? xy[2 * a + 1 - axis] < xy[2 * b + 1 - axis] : p < q;
}
