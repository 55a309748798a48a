import { listCount } from '../../base/lists.js';
import { type ByteWriter, Phrase, textBytes } from '../../formats/byte-writer.js';
import { type Diagram, EDGE_KINDS, type Edges, NEXT_POLYGON } from '../../geometry/voronoi/diagram.js';
import type { Executor } from '../../parallel/executor.js';
import { defineListTask, encodeList } from '../encode-list.js';
import type { VoronoiEncoder, VoronoiResult } from './options.js';

/** Writes a cell's neighbours and centroid, if they were asked for, each after the text that names it. */
export function writeExtras(
  out: ByteWriter,
  { cells, neighbors, centroids }: Diagram,
  cell: number,
  neighborsKey: string,
  centroidKey: string,
): void {
  if (neighbors)
    out.ascii(neighborsKey).integers(neighbors.items, neighbors.offsets[cell], neighbors.offsets[cell + 1]);
  if (!centroids) return;
  out.ascii(centroidKey);
  if (cells.offsets[cell] === cells.offsets[cell + 1]) out.ascii('null');
  else out.numbers(centroids, 2 * cell, 2 * cell + 2);
}

const writeVertex = defineListTask('voronoi/json-vertices', (out, vertices: Float64Array, i) => {
  out.numbers(vertices, 2 * i, 2 * i + 2);
});

const SITE = new Phrase('{"site":');
const POLYGONS = new Phrase(',"polygons":[');
const AREA = new Phrase('],"area":');

const writeCell = defineListTask('voronoi/json-cells', (out, { diagram, shown }: VoronoiResult, site) => {
  const { offsets, items } = diagram.cells;
  const cell = shown ? shown[site] : site;
  out.phrase(SITE).integer(site).phrase(POLYGONS);
  for (let from = offsets[cell], to = from, last = offsets[cell + 1]; from < last; from = ++to) {
    while (to < last && items[to] >= 0) to++;
    if (from === offsets[cell]) out.ascii('[');
    else out.ascii(items[from - 1] === NEXT_POLYGON ? '],[' : ',');
    out.integers(items, from, to);
    // A lone site on the sphere has a divider and nothing else: one empty ring.
    if (to + 1 >= last) out.ascii(']');
  }
  out.phrase(AREA).number(diagram.areas[cell]);
  if (diagram.duplicateOf[site] >= 0) out.ascii(',"duplicateOf":').integer(diagram.duplicateOf[site]);
  writeExtras(out, diagram, cell, ',"neighbors":', ',"centroid":');
  out.ascii('}');
});

const writeEdge = defineListTask('voronoi/json-edges', (out, { sites, kinds, geometry }: Edges, i) => {
  const kind = EDGE_KINDS[kinds[i]];
  out.ascii('{"sites":').integers(sites, 2 * i, 2 * i + 2);
  out.ascii(',"kind":"').ascii(kind);
  out.ascii('","from":').numbers(geometry, 4 * i, 4 * i + 2);
  out.ascii(kind === 'segment' ? ',"to":' : ',"direction":').numbers(geometry, 4 * i + 2, 4 * i + 4);
  out.ascii('}');
});

/** The member `edges` with its leading comma, or nothing. */
export async function encodeEdges(executor: Executor, edges: Edges | null): Promise<Uint8Array[]> {
  if (!edges) return [];
  const chunks = await encodeList(executor, writeEdge, edges, edges.kinds.length);
  return [textBytes(',"edges":['), ...chunks, textBytes(']')];
}

export const encodeJson: VoronoiEncoder = async ({ executor }, result) => {
  const { bbox, vertices, cells, edges } = result.diagram;
  const count = listCount(cells);
  const [vertexChunks, cellChunks, edgeChunks] = await Promise.all([
    encodeList(executor, writeVertex, vertices, vertices.length / 2),
    encodeList(executor, writeCell, result, count),
    encodeEdges(executor, edges),
  ]);
  return [
    textBytes(`"dimension":2,"pointCount":${count},"bbox":${JSON.stringify(bbox)},"vertices":[`),
    ...vertexChunks,
    textBytes('],"cells":['),
    ...cellChunks,
    textBytes(']'),
    ...edgeChunks,
  ];
};
