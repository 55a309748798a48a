/** Runs the overlay kernels on nested arrays, on this thread. */

import { NO_PARENT, Rule } from '../../../dist/geometry/overlay/expression.js';
import { eachIntersection } from '../../../dist/geometry/overlay/intersections.js';
import { overlay } from '../../../dist/geometry/overlay/overlay.js';
import { areaOf, OperandsBuilder } from '../../../dist/geometry/overlay/polygons.js';
import { intersectSegments } from '../../../dist/methods/overlay/segments.js';
import { InlineExecutor } from '../../../dist/parallel/executor.js';
import { times } from '../../support/overlay-inputs.js';

function offsetsOf(lists) {
  const offsets = new Int32Array(lists.length + 1);
  for (const [i, list] of lists.entries()) offsets[i + 1] = offsets[i] + list.length;
  return offsets;
}

/** A request over MultiPolygons, as `Operands`. */
export function operandsOf(request) {
  const builder = new OperandsBuilder();
  const add = ({ op, operands, coordinates }, parent) => {
    if (op) {
      const term = builder.terms.add(Rule[op], parent);
      for (const operand of operands) add(operand, term);
      return;
    }
    const [ringOffsets, polygonOffsets] = [coordinates.flat(), coordinates].map(offsetsOf);
    builder.add({ xy: Float64Array.from(coordinates.flat(3)), ringOffsets, polygonOffsets }, parent);
  };
  add(request, NO_PARENT);
  return builder.finish();
}

export function combine(request, maxIntersections) {
  const polygons = overlay(operandsOf(request), maxIntersections);
  const { xy, ringOffsets, polygonOffsets } = polygons;
  const run = (offsets, i, make) => times(offsets[i + 1] - offsets[i], (k) => make(offsets[i] + k));
  const coordinates = times(polygonOffsets.length - 1, (polygon) =>
    run(polygonOffsets, polygon, (ring) => run(ringOffsets, ring, (p) => [xy[2 * p], xy[2 * p + 1]])),
  );
  return { geometry: { type: 'MultiPolygon', coordinates }, area: areaOf(polygons), polygons };
}

export async function intersect({ segments, others }) {
  const all = [...segments, ...(others ?? [])];
  const edges = { xy: Float64Array.from(all.flat(2)), ids: Int32Array.from(all, (_, i) => 2 * i) };
  const boundary = others ? 2 * segments.length : 0;
  const [part] = await intersectSegments(new InlineExecutor(), edges, { boundary, closers: null }, 1e7);
  const found = [];
  eachIntersection(part, (p, q, kind, [x, y, ...end]) => {
    const indices = [p / 2, (q - boundary) / 2];
    found.push({
      segments: indices,
      kind: ['cross', 'touch', 'overlap'][kind],
      point: [x, y],
      ...(kind === 2 && { end }),
    });
  });
  return found;
}
