/** The `clip` of a Voronoi request: the polygons that its cells are cut to. */
import { Problem } from '../../base/problem.js';
import { readGeoJson } from '../../formats/geojson/read.js';
import { ShapeKind, type Shapes } from '../../formats/shapes.js';
import type { Source } from '../../formats/source.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { geoJsonInput } from '../schemas.js';

export const clipInput = geoJsonInput
  .optional()
  .describe('GeoJSON polygons, with any holes and islands. The cells are cut to their union.');

const ADVICE = 'Send a Polygon or a MultiPolygon, or Features that hold them.';

export function invalidClip(detail: string): Problem {
  return new Problem('invalid-input', detail, { pointer: '/clip' });
}

const readClip = defineTask('voronoi/read-clip', (source: Source): Shapes => {
  if (source.format !== 'geojson') throw invalidClip(`The clip is not a GeoJSON object. ${ADVICE}`);
  // A position dropped from an outline would move the outline, so `invalid=skip` does not reach here.
  const shapes = readGeoJson(source, { dimension: 2 });
  const { kinds, featureOffsets } = shapes;
  const stray = kinds.findIndex((kind) => kind === ShapeKind.point || kind === ShapeKind.line);
  if (stray >= 0) {
    const feature = featureOffsets.findIndex((offset) => offset > stray) - 1;
    const holder = featureOffsets.length > 2 ? `Feature ${feature} of the clip` : 'The clip';
    const type = kinds[stray] === ShapeKind.point ? 'Point' : 'LineString';
    throw invalidClip(`${holder} holds a ${type}, which covers no area. ${ADVICE}`);
  }
  if (!kinds.includes(ShapeKind.polygon)) throw invalidClip(`The clip holds no polygon. ${ADVICE}`);
  return shapes;
});

/** The clip's shapes, if there is one. Each is a polygon, or absent (a null geometry, with one position of NaN). */
export async function decodeClip(executor: Executor, source: Source | undefined): Promise<Shapes | null> {
  return source ? executor.run('decode', readClip, source) : null;
}
