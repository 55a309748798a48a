/**
 * How threads share one mesh without locks, after Marot, Pellerin and Remacle, "One machine, one minute, three billion
 * tetrahedra". A thread has a territory of vertices, and owns the tetrahedra with three or four corners in it. It walks
 * through and replaces only those. Whatever else it reads has two corners in its territory, so no other thread owns that.
 * Every tetrahedron that it makes is its own again.
 */
import { sharedInts } from '../../base/memory.js';
import { isReal } from './tetrahedra.js';

/** Each anchor serves 2 to this power vertices. */
export const BLOCK_BITS = 5;

/** About this many tetrahedra are looked at for each anchor. */
const TRIES_AN_ANCHOR = 24;

/** The vertices from `low` up to `high`, and those below `wrap`: one stretch of the curve, with its ends joined. */
export interface Territory {
  low: number;
  high: number;
  wrap: number;
}

/** From vertex `from` round to `to`, of `count`. If they are the same, it is all. */
export function territoryBetween(from: number, to: number, count: number): Territory {
  return from < to ? { low: from, high: to, wrap: 0 } : { low: from, high: count, wrap: to };
}

export function isOwned(corners: Int32Array, at: number, { low, high, wrap }: Territory): boolean {
  let strangers = 0;
  for (let k = at; k < at + 4; k++) {
    const vertex = corners[k];
    strangers += (((vertex - low) | (high - 1 - vertex)) & (vertex | (wrap - 1 - vertex))) >>> 31;
  }
  return strangers < 2;
}

/**
 * For each block of the `count` vertices, a real tetrahedron that the territory owns there, or -1. A walk that is cut off
 * starts again from one of these. Whatever later takes its slot is the same thread's, and is seldom far away.
 */
export function findAnchors(corners: Int32Array, territory: Territory, count: number): Int32Array {
  const anchors = sharedInts((count >> BLOCK_BITS) + 1).fill(-1);
  const look = (step: number): void => {
    for (let at = 0; at < corners.length; at += 4 * step)
      if (isReal(corners, at) && isOwned(corners, at, territory))
        anchors[corners[at + 3] >> BLOCK_BITS] = at >> 2;
  };
  look(Math.ceil(corners.length / (4 * TRIES_AN_ANCHOR * anchors.length)));
  // With none, the thread could not start.
  if (!anchors.some((anchor) => anchor >= 0)) look(1);
  return anchors;
}
