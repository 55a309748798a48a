import { groupByKey } from '../base/lists.js';
import { sharedInts } from '../base/memory.js';
import { highestBit, lowestBit, timesPowerOfTwo } from './exact/dyadic.js';
import { boundsOf, type Points, pointCount } from './points.js';

/** Points, with the magnitudes that the error bounds of predicates need. */
export interface Cloud extends Points {
  /** No coordinate is larger than this in magnitude. */
  reach: number;
  /** No two points differ by more than this on any axis. */
  extent: number;
  /** Every coordinate is a whole multiple of this power of two; 0 if it is too fine to be of use. */
  grain: number;
}

export function cloudOf(points: Points, bounds = boundsOf(points)): Cloud {
  const { coordinates, dimension } = points;
  let reach = 0;
  let extent = 0;
  for (let axis = 0; axis < dimension; axis++) {
    reach = Math.max(reach, -bounds[axis], bounds[dimension + axis]);
    extent = Math.max(extent, bounds[dimension + axis] - bounds[axis]);
  }
  let finest = 0;
  for (let at = 0; at < coordinates.length && finest > -30; at++) {
    if (coordinates[at] !== 0) finest = Math.min(finest, lowestBit(coordinates[at]));
  }
  return { coordinates, dimension, reach, extent, grain: finest > -30 && extent <= 4 ? 2 ** finest : 0 };
}

/** Multiplies every `stride`th value by 2^exponent, unless one would lose a bit. Says whether it did. */
export function scaleExactly(values: Float64Array, first: number, stride: number, exponent: number): boolean {
  const factor = timesPowerOfTwo(1, exponent);
  const inverse = 1 / factor;
  for (let at = first; at < values.length; at += stride)
    if (values[at] * factor * inverse !== values[at]) return false;
  for (let at = first; at < values.length; at += stride) values[at] *= factor;
  return true;
}

/**
 * Scales each axis, in place and by a power of two, to an extent near 1. No orientation changes,
 * and the float filters then work on huge, tiny and lopsided input.
 */
export function balance(points: Points): Cloud {
  const { coordinates, dimension } = points;
  const bounds = boundsOf(points);
  for (let axis = 0; axis < dimension; axis++) {
    const extent = bounds[dimension + axis] - bounds[axis];
    const exponent = -Math.min(highestBit(extent), 1022);
    if (extent === 0 || exponent === 0 || !scaleExactly(coordinates, axis, dimension, exponent)) continue;
    bounds[axis] = timesPowerOfTwo(bounds[axis], exponent);
    bounds[dimension + axis] = timesPowerOfTwo(bounds[dimension + axis], exponent);
  }
  return cloudOf(points, bounds);
}

/** An order of 3-D points that keeps near ones together: by the cells of a coarse grid, in Morton order, and stably. */
export function localOrder(points: Points): Int32Array {
  const { coordinates } = points;
  const bounds = boundsOf(points);
  const cells = sharedInts(pointCount(points));
  const bits = Math.min(6, Math.floor(Math.log2(cells.length) / 3));
  const spread = new Int32Array(1 << bits);
  for (let i = 1; i < spread.length; i++) spread[i] = (spread[i >> 1] << 3) | (i & 1);
  for (let axis = 0; axis < 3; axis++) {
    const scale = (spread.length - 0.5) / (bounds[3 + axis] - bounds[axis]);
    for (let i = 0; i < cells.length; i++)
      cells[i] |= spread[((coordinates[3 * i + axis] - bounds[axis]) * scale) | 0] << axis;
  }
  return groupByKey(cells, 1 << (3 * bits)).items;
}
