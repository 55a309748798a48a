import { IntList } from '../../base/growable.js';
import { listCount } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import type { Figures } from '../../formats/figures.js';
import { ShapeKind } from '../../formats/shapes.js';
import { NEXT_POLYGON } from '../../geometry/voronoi/diagram.js';
import { defineTask } from '../../parallel/task.js';
import { encodeSvg, encodeWkt } from '../encode-files.js';
import type { OutputFormat } from '../output-format.js';
import { encodeGeoJson } from './geojson.js';
import { encodeJson } from './json.js';
import type { VoronoiEncoder, VoronoiResult } from './options.js';

/** A feature for each site. */
const cellFigures = defineTask('voronoi/figures', ({ diagram, shown }: VoronoiResult): Figures => {
  const { offsets, items } = diagram.cells;
  const count = listCount(diagram.cells);
  const indices = new IntList(items.length);
  const pathOffsets = new IntList(count + 1);
  const shapeOffsets = new IntList(count + 1);
  const featureOffsets = sharedInts(count + 1);
  pathOffsets.push(0);
  shapeOffsets.push(0);
  for (let site = 0; site < count; site++) {
    const cell = shown ? shown[site] : site;
    const end = offsets[cell + 1];
    for (let at = offsets[cell]; at < end; at++) {
      for (; at < end && items[at] >= 0; at++) indices.push(items[at]);
      pathOffsets.push(indices.length);
      if (at === end || items[at] === NEXT_POLYGON) shapeOffsets.push(pathOffsets.length - 1);
    }
    featureOffsets[site + 1] = shapeOffsets.length - 1;
  }
  return {
    coordinates: diagram.vertices,
    indices: indices.share(),
    pathOffsets: pathOffsets.share(),
    shapeOffsets: shapeOffsets.share(),
    kinds: ShapeKind.polygon,
    featureOffsets,
  };
});

/** The formats of a planar diagram. */
export const ENCODERS: Partial<Record<OutputFormat, VoronoiEncoder>> = {
  json: encodeJson,
  geojson: encodeGeoJson,
  async wkt(context, result) {
    const figures = await context.executor.run('encode', cellFigures, result);
    return encodeWkt(context, figures, { collection: true, multi: result.diagram.multipart });
  },
  async svg(context, result, { sites }) {
    const figures = await context.executor.run('encode', cellFigures, result);
    return encodeSvg(context, {
      layers: [
        { role: 'cells', figures },
        { role: 'sites', dots: sites.coordinates },
      ],
      bounds: result.diagram.bbox,
    });
  },
};
