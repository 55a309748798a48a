import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { orient2At } from '../exact/predicates.js';
import { setTriangle } from '../half-edges.js';

/** The sign of a point's turn when it lies beyond the upper, and the lower, chain. Chains are indexed in this order. */
export const OUTWARD = [1, -1] as const;

/** Writes the triangle a, b, c, which turns the way of `turn`, counter-clockwise. */
export function putTriangle(
  corners: Int32Array,
  at: number,
  a: number,
  b: number,
  c: number,
  turn: number,
): void {
  setTriangle(corners, at, a, turn > 0 ? b : c, turn > 0 ? c : b);
}

/**
 * Hulls and triangulates distinct vertices in (x, y) order in one scan: each point is joined to the hull edges that it
 * sees. Triangles go into `corners` from `6 * start` on, and -1 fills the rest up to `6 * end`. It gives the upper and
 * lower chains, left to right, with the points that lie within their edges; those of collinear vertices are the same.
 */
export function scanSlab(xy: Float64Array, corners: Int32Array, start: number, end: number): Int32Array[] {
  let at = 6 * start;
  const chains = OUTWARD.map((outward) => {
    const chain = new IntList();
    for (let p = start; p < end; p++) {
      if ((p & 0xffff) === 0) checkpoint();
      const { data } = chain;
      let top = chain.length;
      for (; top > 1 && orient2At(xy, data[top - 2], data[top - 1], p) === outward; top--, at += 3)
        putTriangle(corners, at, data[top - 2], data[top - 1], p, outward);
      chain.length = top;
      chain.push(p);
    }
    return chain.share();
  });
  corners.fill(-1, at, 6 * end);
  return chains;
}
