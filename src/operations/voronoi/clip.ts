/** The `clip` of a Voronoi request: the polygons that its cells are cut to. */
import { Problem } from '../../base/problem.js';
import { featureCount } from '../../formats/figures.js';
import { JsonReader } from '../../formats/json/reader.js';
import { readShapes } from '../../formats/read-shapes.js';
import { findNonPolygon, ShapeKind, type Shapes } from '../../formats/shapes.js';
import type { Source } from '../../formats/source.js';
import { NO_PARENT } from '../../geometry/overlay/expression.js';
import { OperandsBuilder, type Polygons } from '../../geometry/overlay/polygons.js';
import { boundsOf } from '../../geometry/points.js';
import { combinePolygons } from '../../methods/overlay/polygons.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { geoJsonInput } from '../schemas.js';

export const clipInput = geoJsonInput
  .optional()
  .describe('Polygons as GeoJSON or WKT, with any holes and islands. The cells are cut to their union.');

const ADVICE = 'Send a Polygon or a MultiPolygon, or Features that hold them.';

export function invalidClip(detail: string): Problem {
  return new Problem('invalid-input', detail, { pointer: '/clip' });
}

const readClip = defineTask('voronoi/read-clip', (source: Source): Shapes | null => {
  // Generated clients send null for what is not set.
  if (source.format === 'json' && new JsonReader(source).literal('null')) return null;
  // A position dropped from an outline would move the outline, so `invalid=skip` does not reach here.
  const shapes = readShapes(source, { dimension: 2 });
  const stray = findNonPolygon(shapes);
  if (stray) {
    const holder = featureCount(shapes) > 1 ? `Feature ${stray.feature} of the clip` : 'The clip';
    const type = stray.isPoint ? 'Point' : 'LineString';
    throw invalidClip(`${holder} holds a ${type}, which covers no area. ${ADVICE}`);
  }
  if (!shapes.kinds.includes(ShapeKind.polygon)) throw invalidClip(`The clip holds no polygon. ${ADVICE}`);
  return shapes;
});

/** The clip's shapes, if there is one. Each is a polygon, or absent (a null geometry, with one position of NaN). */
export async function decodeClip(executor: Executor, source: Source | undefined): Promise<Shapes | null> {
  return source ? executor.run('decode', readClip, source) : null;
}

const asOperands = defineTask('voronoi/clip-operands', (shapes: Shapes) => {
  const { coordinates: xy, pathOffsets: ringOffsets, shapeOffsets: polygonOffsets } = shapes;
  const builder = new OperandsBuilder();
  builder.add({ xy, ringOffsets, polygonOffsets }, NO_PARENT);
  return { operands: builder.finish(), bounds: boundsOf(shapes) };
});

/** What a clip covers, as valid polygons, and the bounds of its positions. */
export async function clipRegion(
  executor: Executor,
  clip: Shapes,
  maxResults: number,
): Promise<{ polygons: Polygons; bounds: number[] }> {
  const { operands, bounds } = await executor.run('region', asOperands, clip);
  const { polygons } = await combinePolygons(executor, operands, maxResults);
  if (polygons.xy.length === 0)
    throw invalidClip('The polygons of the clip cover no area. Send some that do.');
  return { polygons, bounds };
}
