/** What the triangulations in three and more dimensions have in common. */
import { joinFloats, sequence, sharedInts } from '../../base/memory.js';
import { affineSpan, type Span } from '../affine-span.js';
import { balance } from '../cloud.js';
import { orientExactly } from '../exact/predicates.js';
import { comparePoints, type Points, pickPoints, pointCount, presentIds } from '../points.js';
import { sortAlongCurve } from './hilbert.js';
import { INFINITE } from './mesh.js';

/**
 * Positively oriented simplices of w corners each. Face `w s + k` of simplex s lies opposite `corners[w s + k]`, and
 * `twins` gives the same face in the simplex across it. Outside each hull face lies a ghost with one corner at
 * `INFINITE`, which stands for a point beyond that face. A slot whose first two corners are equal is unused.
 */
export interface Complex {
  corners: Int32Array;
  twins: Int32Array;
}

/** The distinct points of a request, along a Hilbert curve. */
export interface Vertices extends Points {
  /** Each vertex's index in the input. */
  sites: Int32Array;
  /** For each input point, the lowest index of an equal point before it, or -1. */
  duplicateOf: Int32Array;
  span: Span;
}

export function arrangeVertices(points: Points): Vertices {
  const order = presentIds(points);
  const scratch = new Int32Array(3 * order.length);
  const keys = scratch.subarray(2 * order.length);
  sortAlongCurve(points.coordinates, order, keys, scratch, points.dimension);
  const duplicateOf = sharedInts(pointCount(points)).fill(-1);
  let count = 1;
  for (let i = 1; i < order.length; i++) {
    if (comparePoints(points, order[i], order[count - 1]) === 0) duplicateOf[order[i]] = order[count - 1];
    else order[count++] = order[i];
  }
  const sites = order.subarray(0, count);
  const { coordinates, dimension } = pickPoints(points, sites);
  const span = affineSpan(balance({ coordinates: joinFloats([coordinates]), dimension }), sequence(0, count));
  return { coordinates, dimension, sites, duplicateOf, span };
}

/** Fills the first d + 2 slots with one simplex and its ghosts. */
export function seed({ corners, twins }: Complex, points: Points, simplex: number[]): void {
  const width = simplex.length;
  const swapped = (row: number[]): number[] => [row[1], row[0], ...row.slice(2)];
  const positive = orientExactly(pickPoints(points, simplex).coordinates, points.dimension) > 0;
  const first = positive ? simplex : swapped(simplex);
  const rows = [first, ...first.map((_, k) => swapped(first.with(k, INFINITE)))];
  const lacking = [INFINITE, ...first];
  for (const [s, row] of rows.entries()) {
    corners.set(row, width * s);
    for (const [k, corner] of row.entries()) {
      const across = lacking.indexOf(corner);
      twins[width * s + k] = width * across + rows[across].indexOf(lacking[s]);
    }
  }
}

/**
 * Whether a point on the sphere of a simplex counts as inside it. `ids` holds the corners and then the point, and
 * `orient` gives the orientation of all of `ids` but the last. As in `encircles`, each point is lifted above the
 * paraboloid infinitely more than those before it in lexicographic order. No point moves, so no simplex is flat.
 */
export function insideOnTie(points: Points, ids: Int32Array, orient: (ids: Int32Array) => number): boolean {
  const last = ids.length - 1;
  for (let tried = 0; ; ) {
    let highest = last;
    for (let k = 0; k < last; k++)
      if (!(tried & (1 << k)) && comparePoints(points, ids[k], ids[highest]) > 0) highest = k;
    if (highest === last) return false;
    const corner = ids[highest];
    ids[highest] = ids[last];
    const side = orient(ids);
    ids[highest] = corner;
    if (side !== 0) return side > 0;
    tried |= 1 << highest;
  }
}
