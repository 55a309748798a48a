/**
 * The chosen triangles and pieces as a mesh of floats. Points that round alike become one vertex. That can collapse a
 * triangle, or lay two back to back; leaving those out keeps every directed edge matched by its reverse.
 */

import { checkpoint } from '../../base/cancellation.js';
import { ListTable } from '../../base/lists.js';
import { sharedFloats, sharedInts } from '../../base/memory.js';
import { findRoot } from '../../base/union-find.js';
import { setTriangle } from '../half-edges.js';
import type { Arrangement } from './arrangement.js';
import { Verdict } from './classify.js';
import type { Triangles } from './surface.js';

export interface Selection {
  corners: Int32Array;
  /** For each triangle, an input triangle in whose plane it lay before rounding; `~` that, if it faces the other way. */
  planes: Int32Array;
}

export type Boundary = Triangles & Selection;

/** The members in a range that bound the result, wound outward. */
export function selectTriangles(
  { surface, cut, pieces, patches }: Arrangement,
  verdicts: Uint8Array,
  welded: Int32Array,
  start: number,
  end: number,
): Selection {
  const corners = sharedInts(3 * (end - start));
  const planes = sharedInts(end - start);
  let count = 0;
  for (let member = start; member < end; member++) {
    const verdict = verdicts[findRoot(patches, member)];
    if (verdict === Verdict.drop) continue;
    const piece = member - cut.length;
    const source = piece < 0 ? surface.corners : pieces.corners;
    const at = 3 * (piece < 0 ? member : piece);
    const a = welded[source[at]];
    const b = welded[source[at + 1]];
    const c = welded[source[at + 2]];
    if (a === b || b === c || c === a) continue;
    const plane = piece < 0 ? surface.faces[member] : pieces.planes[piece];
    const keep = verdict === Verdict.keep;
    setTriangle(corners, 3 * count, a, keep ? b : c, keep ? c : b);
    planes[count++] = keep ? plane : ~plane;
  }
  return { corners: corners.subarray(0, 3 * count), planes: planes.subarray(0, count) };
}

/** Marks the vertices that stand for more than one exact point, or gives null if none does. */
export function findMerged(welded: Int32Array, same: Int32Array): Uint8Array | null {
  const base = welded.length - same.length;
  let merged: Uint8Array | null = null;
  for (let point = 0; point < same.length; point++) {
    if (welded[base + point] === base + same[point]) continue;
    merged ??= new Uint8Array(welded.length);
    merged[welded[base + point]] = 1;
  }
  return merged;
}

/** Drops the pairs of triangles that rounding has laid back to back. */
export function cancelFlaps({ corners, planes }: Selection, merged: Uint8Array): Selection {
  const table = new ListTable();
  /** For each set of three vertices, its triangles that stand so far, which all turn one way. */
  const standing: { turn: number; triangles: number[] }[] = [];
  const dropped = new Uint8Array(planes.length);
  for (let t = 0; t < planes.length; t++) {
    if ((t & 0xfff) === 0) checkpoint();
    const a = corners[3 * t];
    const b = corners[3 * t + 1];
    const c = corners[3 * t + 2];
    if (!merged[a] && !merged[b] && !merged[c]) continue;
    const turn = Math.sign((a - b) * (b - c) * (c - a));
    const key = table.intern([a, b, c].sort((p, q) => p - q));
    standing[key] ??= { turn, triangles: [] };
    const alike = standing[key];
    const opposite = alike.turn === turn ? undefined : alike.triangles.pop();
    if (opposite === undefined) {
      alike.turn = turn;
      alike.triangles.push(t);
    } else dropped[t] = dropped[opposite] = 1;
  }
  let count = 0;
  for (let t = 0; t < planes.length; t++) {
    if (dropped[t]) continue;
    setTriangle(corners, 3 * count, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]);
    planes[count++] = planes[t];
  }
  return { corners: corners.subarray(0, 3 * count), planes: planes.subarray(0, count) };
}

/** Keeps the points in use, in their order: input vertices, then new ones. */
export function numberVertices(points: Float64Array, { corners, planes }: Selection): Boundary {
  const numbers = sharedInts(points.length / 3);
  for (let at = 0; at < corners.length; at++) numbers[corners[at]] = 1;
  let count = 0;
  for (let point = 0; point < numbers.length; point++) count += numbers[point];
  const xyz = sharedFloats(3 * count);
  for (let point = 0, next = 0; point < numbers.length; point++) {
    if (numbers[point] === 0) continue;
    for (let axis = 0; axis < 3; axis++) xyz[3 * next + axis] = points[3 * point + axis];
    numbers[point] = next++;
  }
  for (let at = 0; at < corners.length; at++) corners[at] = numbers[corners[at]];
  return { xyz, corners, planes };
}
