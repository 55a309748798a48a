/**
 * Long, thin triangles, such as a slanted rod's or a fan's, crowd every cell of any grid. These are sorted into a tree
 * of bundles, each in a box that is turned to lie along it. The boxes are padded past all rounding, so they only ever
 * rule out pairs that are apart.
 */

import { checkpoint } from '../../base/cancellation.js';
import { sortByKey } from '../../base/sort.js';
import { UNDERFLOW } from '../exact/dyadic.js';
import { nextEdge } from '../half-edges.js';
import { joinBounds } from '../points.js';
import { cross, norm, tangents, times } from '../vectors.js';
import { bearingsOf, diverge } from './bearings.js';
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
  /** A vertex that all its triangles have, and the face that they are all in. */
  hub: number;
  face: number;
  /** Three axes, of unit length and square to each other to within rounding; then its centre; then its half-lengths. */
  box: number[];
  /** Its box along the axes: the least x, y and z, then the greatest. */
  bounds: number[];
  /** From its hub, if it has one. */
  bearings: number[] | null;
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
  for (let edge = 3 * triangle, most = 0; edge < 3 * triangle + 3; edge++) {
    const a = 3 * corners[edge];
    const b = 3 * corners[nextEdge(edge)];
    const side = [xyz[b] - xyz[a], xyz[b + 1] - xyz[a + 1], xyz[b + 2] - xyz[a + 2]];
    const square = side[0] ** 2 + side[1] ** 2 + side[2] ** 2;
    if (square <= most) continue;
    longest = side;
    most = square;
  }
  measureTriangle(surface, triangle, normal);
  const up = [normal[0], normal[1], normal[2]];
  const aside = cross(up, longest);
  const length = norm(aside);
  const across = length > 2 ** -500 && length < Infinity ? times(aside, 1 / length) : tangents(up)[0];
  return cross(across, up).concat(across, up);
}

function boxOf(surface: Surface, entries: Int32Array): number[] {
  const { xyz, corners } = surface;
  const box = axesOf(surface, triangleIn(entries[entries.length >> 1])).concat([0, 0, 0, 0, 0, 0]);
  let size = 0;
  for (let k = 0; k < 3; k++) {
    const [x, y, z] = [box[3 * k], box[3 * k + 1], box[3 * k + 2]];
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < entries.length; i++) {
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

function joinBoxes({ boxes }: Surface, entries: Int32Array): number[] {
  const bounds = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let i = 0; i < entries.length; i++) {
    for (let axis = 0, at = 6 * triangleIn(entries[i]); axis < 3; axis++) {
      bounds[axis] = Math.min(bounds[axis], boxes[at + axis]);
      bounds[3 + axis] = Math.max(bounds[3 + axis], boxes[at + 3 + axis]);
    }
  }
  return bounds;
}

function hasCorner(corners: Int32Array, entry: number, vertex: number): boolean {
  const at = 3 * triangleIn(entry);
  return corners[at] === vertex || corners[at + 1] === vertex || corners[at + 2] === vertex;
}

/** The corner of the middle triangle that most of the others have too, and how many have it. */
function findFan({ corners }: Surface, entries: Int32Array): { hub: number; size: number } {
  const fan = { hub: MIXED, size: 0 };
  for (let k = 0; k < 3; k++) {
    const hub = corners[3 * triangleIn(entries[entries.length >> 1]) + k];
    let size = 0;
    for (let i = 0; i < entries.length; i++) size += +hasCorner(corners, entries[i], hub);
    if (size <= fan.size) continue;
    fan.hub = hub;
    fan.size = size;
  }
  return fan;
}

/** Moves the entries that have a vertex to the front, and gives how many they are. */
function partAtHub({ corners }: Surface, entries: Int32Array, hub: number): number {
  let count = 0;
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    if (!hasCorner(corners, entry, hub)) continue;
    entries[i] = entries[count];
    entries[count++] = entry;
  }
  return count;
}

function commonFace({ faces }: Surface, entries: Int32Array): number {
  const face = faces[triangleIn(entries[0])];
  for (let i = 1; i < entries.length; i++) if (faces[triangleIn(entries[i])] !== face) return MIXED;
  return face;
}

/**
 * Sorts entries by the side of their boxes that spreads most, and gives the place to part them. Centres would not do:
 * they mix a fan's long triangles with the short ones that stand along its rim.
 */
function partBySide({ boxes }: Surface, entries: Int32Array, keys: Float64Array): number {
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
  // A bundle keeps its parent's hub, so that all the bundles of one fan can be compared by it.
  const build = (start: number, end: number, parentHub: number): Bundle => {
    const own = entries.subarray(start, end);
    const fan = parentHub === MIXED ? findFan(surface, own) : { hub: parentHub, size: own.length };
    const hub = fan.size === own.length ? fan.hub : MIXED;
    let halves: Bundle['halves'] = null;
    if (own.length > BUNDLE_SIZE) {
      checkpoint();
      // Each bundle that mixes a fan with other triangles has to be tried against all the rest of the fan.
      const splitsOffFan = hub === MIXED && fan.size > Math.max(BUNDLE_SIZE, own.length / 8);
      const middle = splitsOffFan
        ? partAtHub(surface, own, fan.hub)
        : partBySide(surface, own, keys.subarray(start, end));
      halves = [build(start, start + middle, hub), build(start + middle, end, hub)];
    }
    let bearings: Bundle['bearings'] = null;
    if (hub !== MIXED)
      bearings = halves
        ? joinBounds(halves.map((half) => half.bearings as number[]))
        : bearingsOf(surface, own, hub);
    return {
      start,
      end,
      halves,
      hub,
      face: commonFace(surface, own),
      box: boxOf(surface, own),
      bounds: halves ? joinBounds(halves.map((half) => half.bounds)) : joinBoxes(surface, own),
      bearings,
    };
  };
  return build(0, entries.length, MIXED);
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

function areDisjoint(a: number[], b: ArrayLike<number>): boolean {
  for (let axis = 0; axis < 3; axis++) if (a[axis] > b[3 + axis] || b[axis] > a[3 + axis]) return true;
  return false;
}

/** Whether one bundle's triangles meet the other's at most at a common hub, or as its plain neighbours. */
export function areApart({ xyz, plain }: Surface, a: Bundle, b: Bundle): boolean {
  if (a.bearings && b.bearings && a.hub === b.hub)
    return plain[a.hub] === 1 || areDisjoint(a.bearings, b.bearings);
  if (areDisjoint(a.bounds, b.bounds) || liesBeyond(a.box, b.box) || liesBeyond(b.box, a.box)) return true;
  return a.bearings !== null && b.bearings !== null && diverge(xyz, a.hub, a.bearings, b.hub, b.bearings);
}

/** Whether a ray along an axis misses a bundle. `reach` is a box round the ray. */
export function isMissed({ box, bounds }: Bundle, reach: Float64Array, axis: number): boolean {
  if (areDisjoint(bounds, reach)) return true;
  const u = (axis + 1) % 3;
  const v = (axis + 2) % 3;
  // Seen along the ray, the box is a hexagon whose sides follow its axes.
  for (let k = 0; k < 3; k++) {
    const x = box[3 * k + v];
    const y = -box[3 * k + u];
    let width = Math.abs(x) * (reach[3 + u] - reach[u]) + Math.abs(y) * (reach[3 + v] - reach[v]) + UNDERFLOW;
    for (let j = 0; j < 3; j++) width += box[HALF + j] * Math.abs(x * box[3 * j + u] + y * box[3 * j + v]);
    const gap = Math.abs(x * (reach[u] - box[CENTRE + u]) + y * (reach[v] - box[CENTRE + v]));
    if (gap > width && gap < Infinity) return true;
  }
  return false;
}
