/**
 * CAD programs often write one corner as 0 in one triangle and as 3e-16 in the next. A mesh that would otherwise be
 * refused has such corners welded, and its sender is told. A closed mesh never comes here.
 */

import { checkpoint } from '../../base/cancellation.js';
import { groupByKey, listAt } from '../../base/lists.js';
import { joinFloats } from '../../base/memory.js';
import { sortByKey } from '../../base/sort.js';
import { largestMagnitude } from './scale.js';
import type { Solids } from './solids.js';

/** The widest crack, on each axis, as a share of the operand's largest coordinate. */
const CRACK = 1e-12;

export interface Mending {
  /** The first operand that had a vertex moved, how many had, and the furthest that a coordinate moved. */
  operand: number;
  operands: number;
  shift: number;
}

/** Visits the runs of vertices that lie within `width` of each other on every axis from `axis` on. */
function forEachCluster(
  xyz: Float64Array,
  vertices: Int32Array,
  width: number,
  axis: number,
  visit: (cluster: Int32Array) => void,
): void {
  if (vertices.length < 2) return;
  if (axis === 3) {
    visit(vertices);
    return;
  }
  checkpoint();
  const keys = Float64Array.from(vertices, (vertex) => xyz[3 * vertex + axis]);
  sortByKey(keys, vertices);
  for (let start = 0, end = 1; start < keys.length; start = end++) {
    while (end < keys.length && keys[end] - keys[start] <= width) end++;
    forEachCluster(xyz, vertices.subarray(start, end), width, axis + 1, visit);
  }
}

/**
 * Moves the ends of open edges that are a crack apart to one place. `loose` holds pairs of an operand and such an end,
 * as welded. Gives null if none is that near another.
 */
export function closeCracks(
  { xyz: given, operandVertices }: Solids,
  welded: Int32Array,
  loose: Int32Array,
): { xyz: Float64Array; mending: Mending } | null {
  const xyz = joinFloats([given]);
  const mending = { operand: -1, operands: 0, shift: 0 };
  const owners = new Int32Array(loose.length / 2).map((_, i) => loose[2 * i]);
  const byOperand = groupByKey(owners, operandVertices.length - 1);
  const nonZeros = (vertex: number): number =>
    given.subarray(3 * vertex, 3 * vertex + 3).filter((value) => value !== 0).length;
  for (let operand = 0; operand + 1 < operandVertices.length; operand++) {
    const ends = listAt(byOperand, operand)
      .map((i) => loose[2 * i + 1])
      .sort()
      .filter((end, i, all) => i === 0 || end !== all[i - 1]);
    const own = given.subarray(3 * operandVertices[operand], 3 * operandVertices[operand + 1]);
    const width = CRACK * largestMagnitude(own);
    const targets = new Map<number, number>();
    forEachCluster(given, ends, width, 0, (cluster) => {
      // Noise is most often about zero, so the vertex with most zeros is the one that was meant.
      const target = cluster.reduce((best, next) => (nonZeros(next) < nonZeros(best) ? next : best));
      for (const vertex of cluster) targets.set(vertex, target);
    });
    if (targets.size === 0) continue;
    if (mending.operands++ === 0) mending.operand = operand;
    for (let vertex = operandVertices[operand]; vertex < operandVertices[operand + 1]; vertex++) {
      const target = targets.get(welded[vertex]) ?? vertex;
      for (let axis = 0; axis < 3; axis++) {
        xyz[3 * vertex + axis] = given[3 * target + axis];
        mending.shift = Math.max(
          mending.shift,
          Math.abs(given[3 * target + axis] - given[3 * vertex + axis]),
        );
      }
    }
  }
  return mending.operands === 0 ? null : { xyz, mending };
}
