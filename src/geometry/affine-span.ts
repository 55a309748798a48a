import { checkpoint } from '../base/cancellation.js';
import type { Cloud } from './cloud.js';
import { Hyperplane } from './exact/hyperplane.js';
import { allAxes } from './points.js';

/** The least flat that holds some points. Dropping the other axes maps it one to one, and exactly. */
export interface Span {
  /** Affinely independent points, one more than the flat has dimensions. */
  simplex: number[];
  axes: number[];
}

/** Points tried for a roomy simplex. */
const SAMPLE = 32;

/** A point off the plane, far from it if the sample has one; -1 if there is none. */
function pointOff(plane: Hyperplane, ids: ArrayLike<number>): number {
  let best = -1;
  let farthest = plane.bound;
  for (let i = 0; i < ids.length; i += Math.ceil(ids.length / SAMPLE)) {
    const distance = Math.abs(plane.height(ids[i]));
    if (distance <= farthest || !(distance > plane.bound)) continue;
    farthest = distance;
    best = ids[i];
  }
  for (let i = 0; best < 0 && i < ids.length; i++) {
    if ((i & 0xfff) === 0xfff) checkpoint();
    if (plane.side(ids[i]) !== 0) best = ids[i];
  }
  return best;
}

/**
 * Takes the axes in turn. Seen along those kept so far and the next, the simplex is a hyperplane: either some
 * point lies off it and joins the simplex, or that axis is a function of the others.
 */
export function affineSpan(cloud: Cloud, ids: ArrayLike<number>, among = allAxes(cloud.dimension)): Span {
  const plane = new Hyperplane(cloud);
  const simplex = [ids[0]];
  const axes: number[] = [];
  for (const axis of among) {
    axes.push(axis);
    const point = pointOff(plane.through(simplex, 0, axes), ids);
    if (point >= 0) simplex.push(point);
    else axes.pop();
  }
  return { simplex, axes };
}
