/**
 * Slabs that tighten the nodes of a box tree in two or three dimensions. On a curved boundary a box of side s sticks out
 * past its points by about s, so a tangent plane cuts √n boxes. With a slab along the points it is about s², and the
 * plane cuts only a few nodes a level.
 */
import { checkpoint } from '../../base/cancellation.js';
import { sharedFloats } from '../../base/memory.js';
import { type BoxTree, leafStart } from '../box-tree.js';
import type { Cloud } from '../cloud.js';

/** A node's record: a direction of length 1 or 0, padded to three axes, then the least and greatest height along it. */
const LOW = 3;
const HIGH = 4;
const SLAB = 5;

/** A slab that is thicker than this share of its box's longest side would seldom rule it out. */
const THIN = 1 / 4;

/**
 * Rounding in a height from `farthestInSlab`, in units of roundoff * reach * the normal's 1-norm. The stored height
 * costs under 6, the split of the normal 5, the products 5, and five sums 6 each.
 */
export const SLAB_ERROR = 64;

/** Any direction gives a true slab, so the choice is rough: across the chord, or the triangle, of a few spread points. */
function chooseDirection(
  { coordinates: p, dimension }: Cloud,
  start: number,
  end: number,
  out: Float64Array,
): void {
  const offset = (point: number, axis: number): number =>
    axis < dimension ? p[point * dimension + axis] - p[start * dimension + axis] : 0;
  const [ux, uy, uz] = [offset(end - 1, 0), offset(end - 1, 1), offset(end - 1, 2)];
  let longest = 0;
  for (let point = start + 1; point < end; point += 1 + ((end - start) >> 4)) {
    const vx = dimension === 2 ? 0 : offset(point, 0);
    const vy = dimension === 2 ? 0 : offset(point, 1);
    const vz = dimension === 2 ? 1 : offset(point, 2);
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const length = Math.sqrt(nx * nx + ny * ny + nz * nz);
    if (!(length > Math.max(longest, 2 ** -400) && length < Infinity)) continue;
    longest = length;
    out[0] = nx / length;
    out[1] = ny / length;
    out[2] = nz / length;
  }
}

function measureSlab(
  { coordinates, dimension }: Cloud,
  start: number,
  end: number,
  slab: Float64Array,
): void {
  let low = Infinity;
  let high = -Infinity;
  for (let at = start * dimension; at < end * dimension; ) {
    let height = 0;
    for (let axis = 0; axis < dimension; axis++) height += slab[axis] * coordinates[at++];
    if (height < low) low = height;
    if (height > high) high = height;
  }
  slab[LOW] = low;
  slab[HIGH] = high;
}

function longestSide({ boxes }: BoxTree, node: number, dimension: number): number {
  let longest = 0;
  for (let at = 2 * node * dimension; at < 2 * (node + 1) * dimension; at += 2)
    longest = Math.max(longest, boxes[at + 1] - boxes[at]);
  return longest;
}

/** The cloud must be stored in the tree's order. Null if most leaves are not thin, as in a solid cloud. */
export function fitSlabs(cloud: Cloud, tree: BoxTree): Float64Array | null {
  const { leaves } = tree;
  if (cloud.dimension > 3 || leaves < 64) return null;
  const slabs = sharedFloats(SLAB * 2 * leaves);
  const slab = new Float64Array(SLAB);
  for (let span = 1; span < leaves; span *= 2) {
    let thin = 0;
    for (let leaf = 0; leaf < leaves; leaf += span) {
      if ((leaf & 0xfff) === 0) checkpoint();
      const node = (leaves + leaf) / span;
      const start = leafStart(tree, leaf);
      const end = leafStart(tree, leaf + span);
      chooseDirection(cloud, start, end, slab.fill(0));
      measureSlab(cloud, start, end, slab);
      slabs.set(slab, SLAB * node);
      thin += +(slab[HIGH] - slab[LOW] < THIN * longestSide(tree, node, cloud.dimension));
    }
    if (span === 1 && 2 * thin < leaves) return null;
  }
  return slabs;
}

/**
 * No point of a node is higher along `normal` than this, but for rounding. The normal is split into a part along the
 * slab's direction, which the slab bounds, and the rest, which the box does.
 */
export function farthestInSlab(
  slabs: Float64Array,
  boxes: Float64Array,
  node: number,
  normal: Float64Array,
): number {
  const slab = SLAB * node;
  let along = 0;
  for (let axis = 0; axis < normal.length; axis++) along += normal[axis] * slabs[slab + axis];
  let height = along * slabs[slab + (along > 0 ? HIGH : LOW)];
  for (let axis = 0; axis < normal.length; axis++) {
    const rest = normal[axis] - along * slabs[slab + axis];
    height += rest * boxes[2 * (node * normal.length + axis) + +(rest > 0)];
  }
  return height;
}
