/** The region of a spherical diagram: its `bbox` and its `clip`, brought onto the map from -180 to 180. */
import type { Shapes } from '../../formats/shapes.js';
import { NO_PARENT, Rule } from '../../geometry/overlay/expression.js';
import { type Operands, OperandsBuilder, type Polygons } from '../../geometry/overlay/polygons.js';
import { boundsOf } from '../../geometry/points.js';
import { wrapLongitude } from '../../geometry/sphere/degrees.js';
import { defineTask } from '../../parallel/task.js';
import { invalidOption } from '../options.js';
import { invalidClip } from './clip.js';

export const WORLD = [-180, -90, 180, 90];

/** Published outlines overshoot the map's rim by their rounding. So many degrees are cut off, and are no error. */
const OVERSHOOT = 1e-6;

export function checkSphereBox([west, south, east, north]: number[]): void {
  if (south >= -90 && north <= 90 && south < north && west !== east) return;
  throw invalidOption(
    'bbox',
    'On the sphere, "bbox" is [west, south, east, north] in degrees, with -90 <= south < north <= 90, and west unlike east.',
  );
}

/** The one or two stretches of the map's longitudes that a box covers, going east from its west side. */
export function spansOf([west, , east]: number[]): number[][] {
  const [from, to] = [wrapLongitude(west), -wrapLongitude(-east)];
  if (east - west >= 360 || from === to) return [[-180, 180]];
  return from < to
    ? [[from, to]]
    : [
        [-180, to],
        [from, 180],
      ];
}

function rectangle([west, east]: number[], south: number, north: number): Polygons {
  const xy = Float64Array.of(west, south, east, south, east, north, west, north);
  return { xy, ringOffsets: Int32Array.of(0, 4), polygonOffsets: Int32Array.of(0, 1) };
}

/** A box with its longitudes between -180 and 180, where the cells are drawn. */
function boxOnMap(box: number[]): number[] {
  const [west, south, east, north] = box;
  if (Math.max(Math.abs(west), Math.abs(east)) <= 180) return box;
  const spans = spansOf(box);
  return [spans[spans.length - 1][0], south, spans[0][1], north];
}

/** The clip's bounds, as RFC 7946 gives a box. */
function boxOfClip([west, south, east, north]: number[]): number[] {
  if (Math.max(-south, north) > 90 + OVERSHOOT || Math.max(-west, east) > 540) {
    throw invalidClip(
      `The clip reaches from [${west}, ${south}] to [${east}, ${north}], which is off the globe. Are the columns swapped, or projected? Send [longitude, latitude] in degrees.`,
    );
  }
  const [bottom, top] = [Math.max(south, -90), Math.min(north, 90)];
  if (Math.max(-west, east) <= 180 + OVERSHOOT)
    return [Math.max(west, -180), bottom, Math.min(east, 180), top];
  return boxOnMap([west, bottom, east, top]);
}

/** The box that the result reports, and the region as the operands of an overlay. */
export const describeRegion = defineTask(
  'sphere/region',
  ({
    bbox,
    clip,
  }: {
    bbox: number[] | undefined;
    clip: Shapes | null;
  }): { bbox: number[]; operands: Operands } => {
    const builder = new OperandsBuilder();
    const root = builder.terms.add(Rule.intersection, NO_PARENT);
    const boxes = builder.terms.add(Rule.union, root);
    const box = boxOnMap(bbox ?? WORLD);
    for (const span of spansOf(box)) builder.add(rectangle(span, box[1], box[3]), boxes);
    if (!clip) return { bbox: box, operands: builder.finish() };

    const bounds = boundsOf(clip);
    const clipBox = boxOfClip(bounds);
    const copies = builder.terms.add(Rule.union, root);
    for (const shift of [0, -360, 360]) {
      if (shift !== 0 && (bounds[0] + shift >= 180 - OVERSHOOT || bounds[2] + shift <= OVERSHOOT - 180))
        continue;
      const xy =
        shift === 0
          ? clip.coordinates
          : clip.coordinates.map((value, at) => (at & 1 ? value : value + shift));
      builder.add({ xy, ringOffsets: clip.pathOffsets, polygonOffsets: clip.shapeOffsets }, copies);
    }
    return { bbox: !bbox && clipBox.every(Number.isFinite) ? clipBox : box, operands: builder.finish() };
  },
);
