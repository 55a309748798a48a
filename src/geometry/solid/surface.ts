/** The triangles of all operands, and what is known of them before any is cut. */

import { sharedBytes, sharedFloats, sharedInts } from '../../base/memory.js';
import { normalSign } from '../exact/predicates.js';

export interface Triangles {
  xyz: Float64Array;
  /** Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, which leave these vertices. */
  corners: Int32Array;
}

/** Vertices are welded across operands, so equal points have equal numbers. */
export interface Surface extends Triangles {
  /** The operand of each triangle. */
  owners: Int32Array;
  /** The signs of each normal: bit k if it is positive on axis k, bit 3 + k if negative. 0 if it has no area. */
  facings: Uint8Array;
  /** For each triangle, its least x, y and z, then its greatest. */
  boxes: Float64Array;
  /** One more than the opposite half-edge; 0 unless an operand has just two triangles there, both with area. */
  twins: Int32Array;
  /** Whether a half-edge's twin carries on in the same plane. Triangles joined by such edges are one face. */
  flat: Uint8Array;
  /** The face of each triangle, named by its least triangle. */
  faces: Int32Array;
  /** Whether a vertex's triangles are known to form one disc, in which none meets another but as its neighbour. */
  plain: Uint8Array;
}

export function createSurface(xyz: Float64Array, count: number): Surface {
  return {
    xyz,
    corners: sharedInts(3 * count),
    owners: sharedInts(count),
    facings: sharedBytes(count),
    boxes: sharedFloats(6 * count),
    twins: sharedInts(3 * count),
    flat: sharedBytes(3 * count),
    faces: sharedInts(count),
    plain: sharedBytes(xyz.length / 3),
  };
}

/** The sign of a normal on an axis. */
export function facingOn(facing: number, axis: number): number {
  return ((facing >> axis) & 1) - ((facing >> (3 + axis)) & 1);
}

export function reversedFacing(facing: number): number {
  return (facing >> 3) | ((facing & 7) << 3);
}

/** The first axis along which a triangle is not seen edge on. */
export function firstAxis(facing: number): number {
  if (facing & 0b001001) return 0;
  return facing & 0b010010 ? 1 : 2;
}

/** Fills in a triangle's facing and box. */
export function describeTriangle({ xyz, corners, facings, boxes }: Surface, triangle: number): void {
  const a = corners[3 * triangle];
  const b = corners[3 * triangle + 1];
  const c = corners[3 * triangle + 2];
  let facing = 0;
  for (let axis = 0; axis < 3; axis++) {
    const turn = normalSign(xyz, a, b, c, axis);
    if (turn !== 0) facing |= (turn > 0 ? 1 : 8) << axis;
    const p = xyz[3 * a + axis];
    const q = xyz[3 * b + axis];
    const r = xyz[3 * c + axis];
    boxes[6 * triangle + axis] = Math.min(p, q, r);
    boxes[6 * triangle + 3 + axis] = Math.max(p, q, r);
  }
  facings[triangle] = facing;
}
