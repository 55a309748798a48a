import { sequence, sharedInts } from '../../base/memory.js';
import { type Figures, singleFigure } from '../../formats/figures.js';
import type { Mesh } from '../../formats/mesh/mesh.js';
import { ShapeKind } from '../../formats/shapes.js';
import { MESH_FORMATS, type PointSet } from '../../formats/source.js';
import type { Layer } from '../../formats/svg.js';
import type { Box } from '../../geometry/hull/box.js';
import type { Hull } from '../../geometry/hull/hull.js';
import { pointCount } from '../../geometry/points.js';
import type { Answer } from '../../methods/hull/canonical.js';
import { defineTask } from '../../parallel/task.js';
import { encodeMesh, encodeSvg, encodeWkt } from '../encode-files.js';
import type { Context, Encoder } from '../operation.js';
import type { OutputFormat } from '../output-format.js';
import { hullGeoJson, hullJson } from './json.js';
import type { HullOptions } from './schemas.js';

type Encoders = Partial<Record<OutputFormat, Encoder<HullOptions, PointSet, Answer>>>;

/** By affine dimension. */
const KINDS = [ShapeKind.point, ShapeKind.line, ShapeKind.polygon];

function figureOf({ corners, affineDimension }: Hull): Figures {
  return singleFigure(corners.coordinates, KINDS[affineDimension]);
}

function boxFigure({ center, axes, size }: Box): Figures {
  const corner = (u: number, v: number): number[] =>
    center.map((value, k) => value + u * size[0] * axes[0][k] + v * size[1] * axes[1][k]);
  const corners = [corner(-0.5, -0.5), corner(0.5, -0.5), corner(0.5, 0.5), corner(-0.5, 0.5)];
  return singleFigure(Float64Array.from(corners.flat()), ShapeKind.polygon);
}

function layersOf({ hull, box }: Answer, input: PointSet): Layer[] {
  const frame: Layer[] = box?.size.every(Number.isFinite) ? [{ role: 'input', figures: boxFigure(box) }] : [];
  return [
    ...frame,
    { role: 'result', figures: figureOf(hull) },
    { role: 'sites', dots: input.coordinates },
    { role: 'result', dots: hull.corners.coordinates },
  ];
}

/** A polygon is closed by giving it both its sides. */
const bothSides = defineTask('hull/both-sides', (count: number) => {
  const items = sharedInts(2 * count);
  items.set(sequence(0, count));
  for (let i = 1; i < count; i++) items[count + i] = count - i;
  return { offsets: Int32Array.of(0, count, 2 * count), items };
});

async function meshOf({ executor, warnings }: Context<HullOptions>, hull: Hull): Promise<Mesh> {
  const { affineDimension, vertices } = hull;
  const { coordinates } = hull.corners;
  if (affineDimension === 3) return { coordinates, faces: hull.facets };
  const message =
    'The hull is flat. A polygon is written as its two sides, and a segment or a point has no faces.';
  warnings.push({ code: 'flat-result', message });
  if (affineDimension === 2)
    return { coordinates, faces: await executor.run('encode', bothSides, vertices.length) };
  return { coordinates, faces: { offsets: new Int32Array(1), items: new Int32Array(0) } };
}

const ANY_DIMENSION: Encoders = {
  json: ({ executor, options }, answer, input) =>
    hullJson(executor, { answer, pointCount: pointCount(input), exclude: options.exclude ?? [] }),
};

const PLANAR: Encoders = {
  ...ANY_DIMENSION,
  geojson: ({ executor }, answer, input) =>
    hullGeoJson(executor, {
      answer,
      pointCount: pointCount(input),
      exclude: answer.neighbors ? ['coordinates'] : ['coordinates', 'facets'],
    }),
  wkt: (context, { hull }) => encodeWkt(context, figureOf(hull)),
  svg: (context, answer, input) => encodeSvg(context, { layers: layersOf(answer, input) }),
};

const SPATIAL: Encoders = { ...ANY_DIMENSION };
for (const format of MESH_FORMATS) {
  SPATIAL[format] = async (context, { hull }) => encodeMesh(context, await meshOf(context, hull), format);
}

export const HULL_FORMATS = Object.keys({ ...PLANAR, ...SPATIAL }) as OutputFormat[];

export function hullEncoders({ dimension }: PointSet): Encoders {
  return dimension === 2 ? PLANAR : dimension === 3 ? SPATIAL : ANY_DIMENSION;
}
