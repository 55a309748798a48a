import { sequence, sharedInts } from '../../base/memory.js';
import { type Figures, pathFigures } from '../../formats/figures.js';
import type { Mesh } from '../../formats/mesh/mesh.js';
import { ShapeKind } from '../../formats/shapes.js';
import { MESH_FORMATS } from '../../formats/source.js';
import { FACE_CORNERS } from '../../geometry/delaunay/tetrahedra.js';
import { pickPoints } from '../../geometry/points.js';
import { defineTask } from '../../parallel/task.js';
import { encodeMesh, encodeSvg, encodeWkt } from '../encode-files.js';
import type { OutputFormat } from '../output-format.js';
import { encodeGeoJson, encodeJson } from './json.js';
import type { TriangulationEncoder } from './options.js';

type Encoders = Partial<Record<OutputFormat, TriangulationEncoder>>;

interface Simplices {
  coordinates: Float64Array;
  simplices: Int32Array;
}

/** The offsets of `count` lists of three. */
function threes(count: number): Int32Array {
  const offsets = sharedInts(count + 1);
  for (let i = 0; i <= count; i++) offsets[i] = 3 * i;
  return offsets;
}

const figuresOf = defineTask(
  'triangulation/figures',
  ({ coordinates, simplices }: Simplices): Figures => ({
    ...pathFigures(coordinates, threes(simplices.length / 3), ShapeKind.polygon),
    indices: simplices,
  }),
);

/** Each tetrahedron as four outward faces, over the points in use. */
const meshOf = defineTask('triangulation/mesh', ({ coordinates, simplices }: Simplices): Mesh => {
  const numbers = new Int32Array(coordinates.length / 3);
  for (let at = 0; at < simplices.length; at++) numbers[simplices[at]] = 1;
  const used = sequence(0, numbers.length).filter((point) => numbers[point] === 1);
  for (let i = 0; i < used.length; i++) numbers[used[i]] = i;
  const items = sharedInts(3 * simplices.length);
  for (let face = 0; face < simplices.length; face++) {
    for (let k = 0; k < 3; k++)
      items[3 * face + ((3 - k) % 3)] = numbers[simplices[(face & ~3) + FACE_CORNERS[3 * (face & 3) + k]]];
  }
  return {
    coordinates: pickPoints({ coordinates, dimension: 3 }, used).coordinates,
    faces: { offsets: threes(simplices.length), items },
  };
});

const ANY_DIMENSION: Encoders = { json: encodeJson };

const PLANAR: Encoders = {
  ...ANY_DIMENSION,
  geojson: encodeGeoJson,
  async wkt(context, { simplices }, { points: { coordinates } }) {
    const figures = await context.executor.run('encode', figuresOf, { coordinates, simplices });
    return encodeWkt(context, figures, { collection: true });
  },
  async svg(context, { simplices }, { points: { coordinates } }) {
    const figures = await context.executor.run('encode', figuresOf, { coordinates, simplices });
    return encodeSvg(context, {
      layers: [
        { role: 'cells', figures },
        { role: 'sites', dots: coordinates },
      ],
    });
  },
};

const SPATIAL: Encoders = { ...ANY_DIMENSION };
for (const format of MESH_FORMATS) {
  SPATIAL[format] = async (context, { simplices }, { points: { coordinates } }) =>
    encodeMesh(context, await context.executor.run('encode', meshOf, { coordinates, simplices }), format);
}

export function encodersFor(dimension: number): Encoders {
  if (dimension === 2) return PLANAR;
  return dimension === 3 ? SPATIAL : ANY_DIMENSION;
}
