/**
 * Far from 1, products overflow or underflow, and every float filter gives way to integers. Scaling by a power of two
 * changes no sign and no rounding, so such a diagram is built at a moderate scale and scaled back.
 */
import { sharedFloats } from '../../base/memory.js';
import { highestBit, timesPowerOfTwo } from '../../geometry/exact/dyadic.js';
import { type Diagram, EDGE_KINDS } from '../../geometry/voronoi/diagram.js';
import type { Weights } from '../../geometry/voronoi/power.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

/** Coordinates within 2 to this power of 1, either way, are left as they are. */
const MODERATE_BITS = 64;
/** Scaled lengths stay within 2 to this power of 1, so that what is built from them does not underflow. */
const SAFE_BITS = 480;

/** All the lengths that a diagram depends on. Weights are their squares. */
export interface Layout {
  coordinates: Float64Array;
  weights: Weights;
  bbox: number[];
}

/** The values times 2^shift, or null if one would leave the range of 2^bits either way. */
function scaledWithin(values: ArrayLike<number>, shift: number, bits: number): Float64Array | null {
  const scaled = sharedFloats(values.length);
  const [least, most] = [2 ** -bits, 2 ** bits];
  for (let i = 0; i < values.length; i++) {
    scaled[i] = timesPowerOfTwo(values[i], shift);
    if (values[i] !== 0 && (Math.abs(scaled[i]) < least || Math.abs(scaled[i]) > most)) return null;
  }
  return scaled;
}

const scale = defineTask('voronoi/scale', (input: Layout & { shift: number }): Layout | null => {
  const coordinates = scaledWithin(input.coordinates, input.shift, SAFE_BITS);
  const bbox = scaledWithin(input.bbox, input.shift, SAFE_BITS);
  const weights = input.weights && scaledWithin(input.weights, 2 * input.shift, 2 * SAFE_BITS);
  return coordinates && bbox && (weights || !input.weights)
    ? { coordinates, weights, bbox: [...bbox] }
    : null;
});

/** Scales a diagram in place, and says whether it overflows; null if a point would have to be rounded again. */
const restore = defineTask('voronoi/unscale', ({ diagram, shift }: { diagram: Diagram; shift: number }) => {
  const { vertices, areas, centroids, edges } = diagram;
  let exact = true;
  let overflows = false;
  const move = (values: Float64Array, at: number): void => {
    const moved = timesPowerOfTwo(values[at], shift);
    if (Number.isFinite(moved)) exact &&= timesPowerOfTwo(moved, -shift) === values[at];
    else overflows = true;
    values[at] = moved;
  };
  for (let at = 0; at < vertices.length; at++) move(vertices, at);
  for (let at = 0; edges && at < edges.geometry.length; at++)
    if ((at & 2) === 0 || EDGE_KINDS[edges.kinds[at >> 2]] === 'segment') move(edges.geometry, at);
  for (let at = 0; centroids && at < centroids.length; at++)
    centroids[at] = timesPowerOfTwo(centroids[at], shift);
  for (let at = 0; at < areas.length; at++) areas[at] = timesPowerOfTwo(areas[at], 2 * shift);
  return exact ? overflows || areas.includes(Infinity) : null;
});

/** Runs `build`, at a moderate scale if that loses nothing. `bounds` are those of the sites. */
export async function atModerateScale(
  executor: Executor,
  layout: Layout,
  bounds: number[],
  build: (layout: Layout) => Promise<Diagram>,
): Promise<Diagram> {
  const largest = Math.max(...bounds.map(Math.abs));
  const shift = largest === 0 ? 0 : highestBit(largest);
  const scaled =
    Math.abs(shift) > MODERATE_BITS && (await executor.run('rescale', scale, { ...layout, shift: -shift }));
  if (!scaled) return build(layout);
  const diagram = await build(scaled);
  const overflows = diagram.overflows ? null : await executor.run('rescale', restore, { diagram, shift });
  return overflows === null ? build(layout) : { ...diagram, bbox: layout.bbox, overflows };
}
