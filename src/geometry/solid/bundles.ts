/**
 * Long, thin triangles, such as a slanted rod's or a fan's, crowd every cell of any grid. These are sorted into a tree
 * of bundles, each in a box that is turned to lie along it. The boxes are
 * padded past all rounding, so they only ever rule out pairs that are apart.
 */

import { checkpoint } from '../../base/cancellation.js';
import { sortByKey } from '../../base/sort.js';
import { UNDERFLOW } from '../exact/dyadic.js';
import { joinBounds } from '../points.js';
import { cross, norm, tangents, times } from '../vectors.js';
import { triangleIn } from './grid.js';
import { measureTriangle } from './measure.js';
import type { Surface } from './surface.js';

/** Stands for a hub or a face that a bundle's triangles do not have in common. */
export const MIXED = -1;

export interface Bundle {
  /** Its range of the entries. */
  start: number;
  end: number;
  halves: [Bundle, Bundle] | null;
  /** A plain vertex that all its triangles have, and the face that they are all in. */
  hub: number;
  face: number;
  /** Three axes, of unit length and square to each other to within rounding; then its centre; then its half-lengths. */
  box: number[];
  /** Its box along the axes: the least x, y and z, then the greatest. */
  bounds: number[];
}

const CENTRE = 9;
const HALF = 12;
const BUNDLE_SIZE = 8;
/** Hundreds of times what the sums here, and axes that are slightly out of true, can lose. */
const PADDING = 2 ** -42;

const normal = new Float64Array(3);

/** Along a triangle's longest edge, across that, and along its normal. */
function axesOf(surface: Surface, triangle: number): number[] {
  const { xyz, corners } = surface;
  let longest = [0, 0, 0];
  for (let k = 0; k < 3; k++) {
    const a = 3 * corners[3 * triangle + k];
    const b = 3 * corners[3 * triangle + ((k + 1) % 3)];
    const edge = [xyz[b] - xyz[a], xyz[b + 1] - xyz[a + 1], xyz[b + 2] - xyz[a + 2]];
    if (norm(edge) > norm(longest)) longest = edge;
  }
  measureTriangle(surface, triangle, normal);
  const up = [normal[0], normal[1], normal[2]];
  const aside = cross(up, longest);
  const length = norm(aside);
  const across = length > 2 ** -500 && length < Infinity ? times(aside, 1 / length) : tangents(up)[0];
  return [...cross(across, up), ...across, ...up];
}

function boxOf(surface: Surface, entries: Int32Array, start: number, end: number): number[] {
  const { xyz, corners } = surface;
  const box = [...axesOf(surface, triangleIn(entries[(start + end) >> 1])), 0, 0, 0, 0, 0, 0];
  let size = 0;
  for (let k = 0; k < 3; k++) {
    const [x, y, z] = [box[3 * k], box[3 * k + 1], box[3 * k + 2]];
    let low = Infinity;
    let high = -Infinity;
    for (let i = start; i < end; i++) {
      for (let edge = 3 * triangleIn(entries[i]), last = edge + 3; edge < last; edge++) {
        const at = 3 * corners[edge];
        const height = x * xyz[at] + y * xyz[at + 1] + z * xyz[at + 2];
        if (height < low) low = height;
        if (height > high) high = height;
      }
    }
    for (let axis = 0; axis < 3; axis++) box[CENTRE + axis] += (box[3 * k + axis] * (low + high)) / 2;
    box[HALF + k] = (high - low) / 2;
    size += Math.abs(low) + Math.abs(high);
  }
  for (let k = 0; k < 3; k++) box[HALF + k] += PADDING * size + UNDERFLOW;
  return box;
}

function joinBoxes({ boxes }: Surface, entries: Int32Array, start: number, end: number): number[] {
  const bounds = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let i = start; i < end; i++) {
    for (let axis = 0, at = 6 * triangleIn(entries[i]); axis < 3; axis++) {
      bounds[axis] = Math.min(bounds[axis], boxes[at + axis]);
      bounds[3 + axis] = Math.max(bounds[3 + axis], boxes[at + 3 + axis]);
    }
  }
  return bounds;
}

function hubOf({ corners, plain }: Surface, entries: Int32Array, start: number, end: number): number {
  for (let k = 0; k < 3; k++) {
    const hub = corners[3 * triangleIn(entries[start]) + k];
    let i = start;
    for (; i < end; i++) {
      const at = 3 * triangleIn(entries[i]);
      if (corners[at] !== hub && corners[at + 1] !== hub && corners[at + 2] !== hub) break;
    }
    if (i === end && plain[hub]) return hub;
  }
  return MIXED;
}

/**
 * Sorts entries by the side of their boxes that spreads most, and gives the place to part them. Centres would not do:
 * they mix a fan's long triangles with the short ones that stand along its rim.
 */
function part({ boxes }: Surface, entries: Int32Array, keys: Float64Array): number {
  let widest = 0;
  for (let side = 0, width = 0; side < 6; side++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < entries.length; i++) {
      low = Math.min(low, boxes[6 * triangleIn(entries[i]) + side] / 2);
      high = Math.max(high, boxes[6 * triangleIn(entries[i]) + side] / 2);
    }
    if (high - low > width) [widest, width] = [side, high - low];
  }
  for (let i = 0; i < keys.length; i++) keys[i] = boxes[6 * triangleIn(entries[i]) + widest] / 2;
  sortByKey(keys, entries);
  // The widest gap near the middle is apt to lie between one kind of triangle and another.
  let best = keys.length >> 1;
  for (let i = keys.length >> 2; i <= keys.length - (keys.length >> 2); i++)
    if (keys[i] - keys[i - 1] > keys[best] - keys[best - 1]) best = i;
  return best;
}

/** Reorders grid entries, and gives the bundle of them all. */
export function bundleEntries(surface: Surface, entries: Int32Array): Bundle {
  const keys = new Float64Array(entries.length);
  const build = (start: number, end: number): Bundle => {
    let halves: Bundle['halves'] = null;
    if (end - start > BUNDLE_SIZE) {
      checkpoint();
      const middle = start + part(surface, entries.subarray(start, end), keys.subarray(start, end));
      halves = [build(start, middle), build(middle, end)];
    }
    let face = surface.faces[triangleIn(entries[start])];
    for (let i = start + 1; i < end && face !== MIXED; i++)
      if (surface.faces[triangleIn(entries[i])] !== face) face = MIXED;
    return {
      start,
      end,
      halves,
      face,
      hub: hubOf(surface, entries, start, end),
      box: boxOf(surface, entries, start, end),
      bounds: halves
        ? joinBounds([halves[0].bounds, halves[1].bounds])
        : joinBoxes(surface, entries, start, end),
    };
  };
  return build(0, entries.length);
}

/** Whether a face of box a has all of box b beyond it. Overflow gives NaN or an infinite reach, and so no. */
function liesBeyond(a: number[], b: number[]): boolean {
  for (let k = 0; k < 3; k++) {
    const [x, y, z] = [a[3 * k], a[3 * k + 1], a[3 * k + 2]];
    let reach = a[HALF + k];
    for (let j = 0; j < 3; j++)
      reach += b[HALF + j] * Math.abs(x * b[3 * j] + y * b[3 * j + 1] + z * b[3 * j + 2]);
    const gap =
      x * (b[CENTRE] - a[CENTRE]) + y * (b[CENTRE + 1] - a[CENTRE + 1]) + z * (b[CENTRE + 2] - a[CENTRE + 2]);
    if (Math.abs(gap) > reach && Math.abs(gap) < Infinity) return true;
  }
  return false;
}

export function areApart(a: Bundle, b: Bundle): boolean {
  for (let axis = 0; axis < 3; axis++)
    if (a.bounds[axis] > b.bounds[3 + axis] || b.bounds[axis] > a.bounds[3 + axis]) return true;
  return liesBeyond(a.box, b.box) || liesBeyond(b.box, a.box);
}
