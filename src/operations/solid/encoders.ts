import { sharedInts } from '../../base/memory.js';
import { textBytes } from '../../formats/byte-writer.js';
import { MESH_FORMATS } from '../../formats/source.js';
import type { Polygons } from '../../geometry/solid/polygons.js';
import type { Solid } from '../../methods/solid/boolean.js';
import { defineTask } from '../../parallel/task.js';
import { encodeMesh } from '../encode-files.js';
import { defineListTask, encodeList } from '../encode-list.js';
import type { Encoder } from '../operation.js';
import type { OutputFormat } from '../output-format.js';

type SolidEncoder = Encoder<unknown, unknown, Solid>;

const writeVertex = defineListTask('solids/json-vertices', (out, xyz: Float64Array, i) => {
  out.numbers(xyz, 3 * i, 3 * i + 3);
});

const writeFace = defineListTask('solids/json-faces', (out, corners: Int32Array, i) => {
  out.integers(corners, 3 * i, 3 * i + 3);
});

const writePolygon = defineListTask('solids/json-polygons', (out, polygons: Polygons, i) => {
  const { rings, ringOffsets, normals, neighbors } = polygons;
  out.ascii('{"rings":[');
  for (let ring = ringOffsets[i]; ring < ringOffsets[i + 1]; ring++)
    out.separator(ring - ringOffsets[i]).integers(rings.items, rings.offsets[ring], rings.offsets[ring + 1]);
  out.ascii('],"normal":').numbers(normals, 3 * i, 3 * i + 3);
  out.ascii(',"neighbors":').integers(neighbors.items, neighbors.offsets[i], neighbors.offsets[i + 1]);
  out.ascii('}');
});

const encodeJson: SolidEncoder = async ({ executor }, { boundary, volume, surfaceArea, polygons }) => {
  const [vertices, faces, joined] = await Promise.all([
    encodeList(executor, writeVertex, boundary.xyz, boundary.xyz.length / 3),
    encodeList(executor, writeFace, boundary.corners, boundary.planes.length),
    polygons && encodeList(executor, writePolygon, polygons, polygons.normals.length / 3),
  ]);
  return [
    textBytes('"vertices":['),
    ...vertices,
    textBytes('],"faces":['),
    ...faces,
    textBytes(`],"volume":${JSON.stringify(volume)},"surfaceArea":${JSON.stringify(surfaceArea)}`),
    ...(joined ? [textBytes(',"polygons":['), ...joined, textBytes(']')] : []),
  ];
};

const triangleOffsets = defineTask('solids/face-offsets', (count: number) => {
  const offsets = sharedInts(count + 1);
  for (let i = 0; i <= count; i++) offsets[i] = 3 * i;
  return offsets;
});

export const ENCODERS: Partial<Record<OutputFormat, SolidEncoder>> = { json: encodeJson };
for (const format of MESH_FORMATS) {
  ENCODERS[format] = async (context, { boundary }) => {
    const offsets = await context.executor.run('encode', triangleOffsets, boundary.planes.length);
    return encodeMesh(
      context,
      { coordinates: boundary.xyz, faces: { offsets, items: boundary.corners } },
      format,
    );
  };
}
