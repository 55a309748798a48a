/**
 * How threads share one mesh without locks, after Marot, Pellerin and Remacle, "One machine, one minute, three billion
 * tetrahedra". A thread has a range of vertices, and owns the tetrahedra with three or four corners in it. It walks
 * through and replaces only those. Whatever else it reads has two corners in its range, so no other thread owns that.
 * Every tetrahedron that it makes is its own again.
 */
import { sharedInts } from '../../base/memory.js';
import { isReal } from './tetrahedra.js';

/** Each anchor serves 2 to this power vertices. */
export const BLOCK_BITS = 5;

export function isOwned(corners: Int32Array, at: number, low: number, high: number): boolean {
  let strangers = 0;
  for (let k = at; k < at + 4; k++) strangers += ((corners[k] - low) | (high - 1 - corners[k])) >>> 31;
  return strangers < 2;
}

/**
 * For each block of vertices in a range, a real tetrahedron that the range owns there, or -1. A walk that is cut off
 * starts again from one of these. Whatever later takes its slot is the same thread's, and is seldom far away.
 */
export function findAnchors(corners: Int32Array, low: number, high: number): Int32Array {
  const anchors = sharedInts(((high - low) >> BLOCK_BITS) + 1).fill(-1);
  for (let at = 0; at < corners.length; at += 4) {
    const vertex = corners[at + 3];
    if (vertex >= low && vertex < high && isReal(corners, at) && isOwned(corners, at, low, high))
      anchors[(vertex - low) >> BLOCK_BITS] = at >> 2;
  }
  return anchors;
}
