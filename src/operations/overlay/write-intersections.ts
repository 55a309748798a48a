/** Intersections as JSON, as GeoJSON, and as figures for WKT and SVG. */
import { FloatList, IntList } from '../../base/growable.js';
import { ByteWriter } from '../../formats/byte-writer.js';
import { type Figures, pathFigures } from '../../formats/figures.js';
import { ShapeKind } from '../../formats/shapes.js';
import type { Edges } from '../../geometry/overlay/frame.js';
import { eachIntersection, type Intersections } from '../../geometry/overlay/intersections.js';
import { OVERLAP } from '../../geometry/overlay/meeting.js';
import type { Labels } from './read-segments.js';

/** By `CROSS`, `TOUCH` and `OVERLAP`. */
export const KINDS = ['cross', 'touch', 'overlap'] as const;

export interface Writing {
  part: Intersections;
  labels: Labels;
  asFeatures: boolean;
  /** Whether any intersection comes before this part. */
  follows: boolean;
}

function endObject(out: ByteWriter, kind: number, place: Float64Array): void {
  out.ascii('","point":').numbers(place, 0, 2);
  if (kind === OVERLAP) out.ascii(',"end":').numbers(place, 2, 4);
  out.ascii('}');
}

function endFeature(out: ByteWriter, kind: number, place: Float64Array): void {
  if (kind === OVERLAP) {
    out.ascii('"},"geometry":{"type":"LineString","coordinates":[').numbers(place, 0, 2);
    out.ascii(',').numbers(place, 2, 4).ascii(']}}');
  } else out.ascii('"},"geometry":{"type":"Point","coordinates":').numbers(place, 0, 2).ascii('}}');
}

/** Some elements of the result's array. */
export function writeIntersections({
  part,
  labels: { numbers, features },
  asFeatures,
  follows,
}: Writing): Uint8Array[] {
  const out = new ByteWriter(40 * part.values.length);
  let count = +follows;
  eachIntersection(part, (p, q, kind, place) => {
    out.separator(count++);
    if (asFeatures) out.ascii('{"type":"Feature","properties":');
    out.ascii('{"segments":[').integer(numbers[p]).ascii(',').integer(numbers[q]);
    if (features) out.ascii('],"features":[').integer(features[p]).ascii(',').integer(features[q]);
    out.ascii('],"kind":"').ascii(KINDS[kind]);
    (asFeatures ? endFeature : endObject)(out, kind, place);
  });
  return out.finish();
}

/** A feature an intersection: a point, or a line for an overlap. */
export function intersectionFigures(parts: Intersections[]): Figures {
  const coordinates = new FloatList();
  const pathOffsets = new IntList();
  const kinds = new IntList();
  pathOffsets.push(0);
  for (const part of parts) {
    eachIntersection(part, (_p, _q, kind, place) => {
      for (let k = 0; k < (kind === OVERLAP ? 4 : 2); k++) coordinates.push(place[k]);
      pathOffsets.push(coordinates.length / 2);
      kinds.push(kind === OVERLAP ? ShapeKind.line : ShapeKind.point);
    });
  }
  return pathFigures(coordinates.share(), pathOffsets.share(), kinds.share());
}

/** A feature for each run of joined edges. */
export function edgeFigures({ xy, ids }: Edges): Figures {
  const pathOffsets = new IntList();
  for (let i = 0; i < ids.length; i++) if (i === 0 || ids[i] > ids[i - 1] + 1) pathOffsets.push(ids[i]);
  pathOffsets.push(xy.length / 2);
  return pathFigures(xy, pathOffsets.share(), ShapeKind.line);
}
