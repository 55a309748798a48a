import type { Complex } from './complex.js';

/** A `Complex` in 3-D. A tetrahedron is named by its number, or by `at`, the place of its first corner. */
export interface Tetrahedra extends Complex {
  xyz: Float64Array;
}

/** For each corner, the other three: counter-clockwise as it sees them. */
export const FACE_CORNERS = Int32Array.of(1, 3, 2, 0, 2, 3, 0, 3, 1, 0, 1, 2);

export function isGhost(corners: Int32Array, at: number): boolean {
  return (corners[at] | corners[at + 1] | corners[at + 2] | corners[at + 3]) < 0;
}

/** Whether it is neither a ghost nor unused. */
export function isReal(corners: Int32Array, at: number): boolean {
  return corners[at] !== corners[at + 1] && !isGhost(corners, at);
}
