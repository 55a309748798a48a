import { ListsBuilder } from '../../base/lists.js';
import { textBytes } from '../../formats/byte-writer.js';
import { MESH_FORMATS } from '../../formats/source.js';
import { END_OF_FACE } from '../../geometry/voronoi-space/faces.js';
import { defineTask } from '../../parallel/task.js';
import { encodeMesh } from '../encode-files.js';
import { defineListTask, encodeList } from '../encode-list.js';
import type { Encoder } from '../operation.js';
import type { OutputFormat } from '../output-format.js';
import type { SpaceResult } from './space.js';

type SpaceEncoder = Encoder<unknown, unknown, SpaceResult>;

const writeVertex = defineListTask('voronoi-space/json-vertices', (out, vertices: Float64Array, i) => {
  out.numbers(vertices, 3 * i, 3 * i + 3);
});

const writeCell = defineListTask('voronoi-space/json-cells', (out, { space, repeat }: SpaceResult, site) => {
  const { cells, volumes, duplicateOf, neighbors, centroids } = space;
  const cell = repeat && duplicateOf[site] >= 0 ? duplicateOf[site] : site;
  const first = cells.offsets[cell];
  const last = cells.offsets[cell + 1];
  out.ascii('{"site":').integer(site).ascii(',"faces":[');
  for (let from = first, to = from; from < last; from = ++to) {
    while (cells.items[to] !== END_OF_FACE) to++;
    out.separator(from - first).integers(cells.items, from, to);
  }
  out.ascii('],"volume":').number(volumes[cell]);
  if (duplicateOf[site] >= 0) out.ascii(',"duplicateOf":').integer(duplicateOf[site]);
  if (neighbors)
    out
      .ascii(',"neighbors":')
      .integers(neighbors.items, neighbors.offsets[cell], neighbors.offsets[cell + 1]);
  if (centroids && first === last) out.ascii(',"centroid":null');
  else if (centroids) out.ascii(',"centroid":').numbers(centroids, 3 * cell, 3 * cell + 3);
  out.ascii('}');
});

const encodeJson: SpaceEncoder = async ({ executor }, result) => {
  const { bbox, vertices, volumes } = result.space;
  const [vertexChunks, cellChunks] = await Promise.all([
    encodeList(executor, writeVertex, vertices, vertices.length / 3),
    encodeList(executor, writeCell, result, volumes.length),
  ]);
  return [
    textBytes(`"dimension":3,"pointCount":${volumes.length},"bbox":${JSON.stringify(bbox)},"vertices":[`),
    ...vertexChunks,
    textBytes('],"cells":['),
    ...cellChunks,
    textBytes(']'),
  ];
};

/** The faces of every cell, in site order. A face between two cells is there twice, once each way. */
const listFaces = defineTask('voronoi-space/faces', (items: Int32Array) => {
  const faces = new ListsBuilder(items.length);
  for (let at = 0; at < items.length; at++) {
    if (items[at] === END_OF_FACE) faces.close();
    else faces.push(items[at]);
  }
  return faces.share();
});

/** The formats of a diagram in space. */
export const SPACE_ENCODERS: Partial<Record<OutputFormat, SpaceEncoder>> = { json: encodeJson };
for (const format of MESH_FORMATS) {
  SPACE_ENCODERS[format] = async (context, { space }) => {
    const faces = await context.executor.run('encode', listFaces, space.cells.items);
    return encodeMesh(context, { coordinates: space.vertices, faces }, format);
  };
}
