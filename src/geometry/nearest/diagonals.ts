/**
 * Bounds across the diagonals, for the Manhattan metric. Sites along a diagonal tie over whole areas, and the corner of
 * their box is nearer than any of them, so boxes alone would leave a query to visit them all.
 * Diagonal k measures x, negated if bit 0 of k is set, plus y, negated if bit 1 is.
 */
import { sharedInts } from '../../base/memory.js';
import { type BoxTree, leafStart } from '../box-tree.js';
import { ROUNDOFF } from '../exact/dyadic.js';
import { sumSign } from './exact-distance.js';

const terms = new Float64Array(8);

/** Sets the first four terms to diagonal k of the way from (x, y) to a site. */
function setWay(xy: Float64Array, site: number, x: number, y: number, k: number): void {
  terms[0] = k & 1 ? -xy[2 * site] : xy[2 * site];
  terms[1] = k & 1 ? x : -x;
  terms[2] = k & 2 ? -xy[2 * site + 1] : xy[2 * site + 1];
  terms[3] = k & 2 ? y : -y;
}

/** For each node and each of the four diagonals, a site that is least along it. */
export function findDiagonalBounds(tree: BoxTree, xy: Float64Array): Int32Array {
  const { ids, leaves } = tree;
  const least = sharedInts(8 * leaves);
  const lesser = (a: number, b: number, k: number): number => {
    setWay(xy, a, xy[2 * b], xy[2 * b + 1], k);
    return sumSign(terms.fill(0, 4)) < 0 ? a : b;
  };
  for (let k = 0; k < 4; k++) {
    for (let leaf = 0; leaf < leaves; leaf++) {
      const stretch = ids.subarray(leafStart(tree, leaf), leafStart(tree, leaf + 1));
      least[4 * (leaves + leaf) + k] = stretch.reduce((a, b) => lesser(a, b, k));
    }
    for (let node = leaves - 1; node > 0; node--)
      least[4 * node + k] = lesser(least[8 * node + k], least[8 * node + 4 + k], k);
  }
  return least;
}

/** No more than the distance from a query to any site of a node. */
export function diagonalGap(least: Int32Array, xy: Float64Array, node: number, query: Float64Array): number {
  let gap = 0;
  for (let k = 0; k < 4; k++) {
    const x = xy[2 * least[4 * node + k]] - query[0];
    const y = xy[2 * least[4 * node + k] + 1] - query[1];
    const bound = (k & 1 ? -x : x) + (k & 2 ? -y : y) - 3 * ROUNDOFF * (Math.abs(x) + Math.abs(y));
    if (bound > gap) gap = bound;
  }
  return gap;
}

/** The exact sign of that bound, less the distance from the query to `held`. */
export function compareDiagonalGap(
  least: Int32Array,
  xy: Float64Array,
  node: number,
  query: Float64Array,
  held: Float64Array,
): number {
  for (let axis = 0; axis < 2; axis++) {
    terms[4 + 2 * axis] = Math.min(held[axis], query[axis]);
    terms[5 + 2 * axis] = -Math.max(held[axis], query[axis]);
  }
  let sign = -1;
  for (let k = 0; k < 4; k++) {
    setWay(xy, least[4 * node + k], query[0], query[1], k);
    sign = Math.max(sign, sumSign(terms));
  }
  return sign;
}
