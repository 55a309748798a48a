import { orient2 } from '../exact/predicates.js';

/** Whether the segment between points p and q meets the closed box `[minX, minY, maxX, maxY]` at `boxes[at]`. */
export function segmentMeetsBox(
  xy: Float64Array,
  p: number,
  q: number,
  boxes: Float64Array,
  at: number,
): boolean {
  const px = xy[2 * p];
  const py = xy[2 * p + 1];
  const qx = xy[2 * q];
  const qy = xy[2 * q + 1];
  if (Math.max(px, qx) < boxes[at] || Math.min(px, qx) > boxes[at + 2]) return false;
  if (Math.max(py, qy) < boxes[at + 1] || Math.min(py, qy) > boxes[at + 3]) return false;
  // The two corners that lie furthest to either side of it.
  const rises = px < qx === py < qy;
  const first = orient2(px, py, qx, qy, boxes[at], boxes[at + (rises ? 3 : 1)]);
  return first * orient2(px, py, qx, qy, boxes[at + 2], boxes[at + (rises ? 1 : 3)]) <= 0;
}
