import { ByteWriter } from '../../formats/byte-writer.js';
import type { Polygons } from '../../geometry/overlay/polygons.js';
import type { Range } from '../../parallel/executor.js';

/** A range of the points of a MultiPolygon's coordinates, with their brackets. Consecutive ranges join into its polygons. */
export function writePolygons({ polygons, start, end }: { polygons: Polygons } & Range): Uint8Array[] {
  const { xy, ringOffsets, polygonOffsets } = polygons;
  const out = new ByteWriter(40 * (end - start));
  for (let p = start, ring = 0, polygon = 0; p < end; p++) {
    while (p >= ringOffsets[ring + 1]) ring++;
    while (ring >= polygonOffsets[polygon + 1]) polygon++;
    out.separator(p);
    if (p === ringOffsets[ring]) out.ascii(ring === polygonOffsets[polygon] ? '[[' : '[');
    out.numbers(xy, 2 * p, 2 * p + 2);
    if (p + 1 === ringOffsets[ring + 1]) out.ascii(ring + 1 === polygonOffsets[polygon + 1] ? ']]' : ']');
  }
  return out.finish();
}
