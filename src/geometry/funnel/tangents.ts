/** Common tangents of slabs. Order by (x, y) acts as a slight shear, so no two vertices count as one above the other. */
import { checkpoint } from '../../base/cancellation.js';
import type { Lists } from '../../base/lists.js';
import { orient2At } from '../exact/predicates.js';

/** The upper chains of all slabs, or the lower ones. */
export interface Side {
  xy: Float64Array;
  chains: Lists;
  outward: number;
}

/** The ends are places in `chains.items`. Of several vertices on the tangent, they are the two nearest each other. */
export interface Tangent {
  /** The slab of its left end. */
  slab: number;
  left: number;
  right: number;
}

/** Where the tangent from a vertex on its left touches a slab: at the first edge that the vertex does not see. */
function touch({ xy, chains: { offsets, items }, outward }: Side, from: number, slab: number): number {
  let low = offsets[slab];
  for (let high = offsets[slab + 1] - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (orient2At(xy, from, items[middle], items[middle + 1]) === outward) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * A binary search of the left chain for the first edge that some of the right chain sees. Probing by a second search
 * costs a logarithm more than Hristescu's nine cases, and needs no constructed point, so it is exact with `orient2` alone.
 */
function commonTangent(side: Side, slab: number, other: number): Tangent {
  const { xy, chains, outward } = side;
  const { offsets, items } = chains;
  let low = offsets[slab];
  for (let high = offsets[slab + 1] - 1; low < high; ) {
    const middle = (low + high) >> 1;
    const far = items[touch(side, items[middle], other)];
    if (orient2At(xy, items[middle], items[middle + 1], far) === outward) high = middle;
    else low = middle + 1;
  }
  return { slab, left: low, right: touch(side, items[low], other) };
}

/** Of a slab's tangents to all those on its left, the outermost, which closes its funnel. */
export function significantTangent(side: Side, slab: number): Tangent {
  const { items } = side.chains;
  checkpoint();
  let best = commonTangent(side, slab - 1, slab);
  for (let other = slab - 2; other >= 0; other--) {
    const tangent = commonTangent(side, other, slab);
    if (orient2At(side.xy, items[best.left], items[best.right], items[tangent.left]) === side.outward)
      best = tangent;
  }
  return best;
}
