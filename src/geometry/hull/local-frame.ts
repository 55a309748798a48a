import { sharedFloats } from '../../base/memory.js';
import { highestBit, timesPowerOfTwo } from '../exact/dyadic.js';
import { boundsOf, type Points } from '../points.js';
import { vectorAt } from '../vectors.js';

/** Points as `origin + unit * local`, where floats lose nothing to a far origin and cannot overflow. */
export interface LocalFrame {
  local: Points;
  origin: number[];
  /** A power of two near the points' extent. */
  unit: number;
}

export function localFrame(points: Points): LocalFrame {
  const { coordinates, dimension } = points;
  const bounds = boundsOf(points);
  const origin = vectorAt(points, 0);
  const extent = Math.max(...origin.map((_, axis) => bounds[dimension + axis] - bounds[axis]));
  const unit = extent === 0 ? 1 : timesPowerOfTwo(1, Math.min(highestBit(extent), 1022));
  const local = sharedFloats(coordinates.length);
  for (let at = 0; at < local.length; at++) {
    const from = origin[at % dimension];
    local[at] = unit > 1 ? coordinates[at] / unit - from / unit : (coordinates[at] - from) / unit;
  }
  return { local: { coordinates: local, dimension }, origin, unit };
}
