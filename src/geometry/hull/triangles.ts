import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import type { Lists } from '../../base/lists.js';
import { sharedBytes, sharedInts } from '../../base/memory.js';
import { normalSign, orient3At } from '../exact/predicates.js';
import { previousEdge, triangleOf } from '../half-edges.js';
import { type Points, pointCount } from '../points.js';
import { convexRing } from './planar.js';

/**
 * A closed surface of triangles, counter-clockwise from outside. Half-edge 3t + i of triangle t leaves
 * `corners[3t + i]`, and `twins` gives the half-edge that runs the other way. A free slot's first corner is -1.
 */
export interface Triangles {
  corners: Int32Array;
  twins: Int32Array;
}

/** An axis on which the normal of a, b, c is not zero, or -1 if they are collinear. */
function normalAxis(xyz: Float64Array, a: number, b: number, c: number): number {
  for (let axis = 0; axis < 3; axis++) if (normalSign(xyz, a, b, c, axis) !== 0) return axis;
  return -1;
}

/** The corners of the convex polygon on `ids`, which lie in the plane of the triangle a, b, c, wound as it is. */
export function windPolygon(
  points: Points,
  ids: ArrayLike<number>,
  a: number,
  b: number,
  c: number,
): Int32Array {
  const axis = normalAxis(points.coordinates, a, b, c);
  const ring = convexRing(points, ids, (axis + 1) % 3, (axis + 2) % 3);
  return normalSign(points.coordinates, a, b, c, axis) > 0 ? ring : ring.reverse();
}

/** Marks the triangles that are coplanar with a neighbour. */
function markCoplanar(xyz: Float64Array, { corners, twins }: Triangles): Uint8Array {
  const marks = sharedBytes(corners.length / 3);
  for (let first = 0; first < corners.length; first += 3) {
    if ((first & 0xffff) === 0) checkpoint();
    if (corners[first] < 0) continue;
    for (let edge = first; edge < first + 3; edge++) {
      const twin = twins[edge];
      if (twin < edge) continue;
      if (
        orient3At(
          xyz,
          corners[first],
          corners[first + 1],
          corners[first + 2],
          corners[previousEdge(twin)],
        ) !== 0
      )
        continue;
      marks[triangleOf(edge)] = 1;
      marks[triangleOf(twin)] = 1;
    }
  }
  return marks;
}

/** Joins a convex surface's coplanar triangles into polygons of extreme points. Triangles of no area are allowed, and vanish. */
export function wholePolygons(points: Points, triangles: Triangles): Lists {
  const { corners, twins } = triangles;
  const xyz = points.coordinates;
  const coplanar = markCoplanar(xyz, triangles);
  const offsets = sharedInts(coplanar.length + 1);
  const items = sharedInts(corners.length);
  let count = 0;
  // Both hold the last seed, plus one, to reach each triangle or point.
  const reached = sharedInts(coplanar.length);
  const listed = sharedInts(pointCount(points));
  const stack = new IntList();
  const members = new IntList();

  for (let seed = 0; seed < coplanar.length; seed++) {
    const a = corners[3 * seed];
    const b = corners[3 * seed + 1];
    const c = corners[3 * seed + 2];
    if (a < 0 || reached[seed] !== 0) continue;
    const at = offsets[count];
    if (!coplanar[seed]) {
      items[at] = a;
      items[at + 1] = b;
      items[at + 2] = c;
      offsets[++count] = at + 3;
      continue;
    }
    if (normalAxis(xyz, a, b, c) < 0) continue;
    checkpoint();
    members.length = 0;
    reached[seed] = seed + 1;
    for (stack.push(seed); stack.length > 0; ) {
      const first = 3 * stack.pop();
      for (let edge = first; edge < first + 3; edge++) {
        if (listed[corners[edge]] !== seed + 1) members.push(corners[edge]);
        listed[corners[edge]] = seed + 1;
        const neighbor = triangleOf(twins[edge]);
        if (
          reached[neighbor] === seed + 1 ||
          orient3At(xyz, a, b, c, corners[previousEdge(twins[edge])]) !== 0
        )
          continue;
        reached[neighbor] = seed + 1;
        stack.push(neighbor);
      }
    }
    const ring = windPolygon(points, members.view(), a, b, c);
    items.set(ring, at);
    offsets[++count] = at + ring.length;
  }
  return { offsets: offsets.subarray(0, count + 1), items: items.subarray(0, offsets[count]) };
}
