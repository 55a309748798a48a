import { listCount } from '../../base/lists.js';
import { ByteWriter, textBytes } from '../../formats/byte-writer.js';
import { type Diagram, EDGE_KINDS, type Edges, NEXT_POLYGON } from '../../geometry/voronoi/diagram.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import type { VoronoiEncoder, VoronoiResult } from './options.js';

export const ROWS_A_TASK = 2048;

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

const writeVertices = defineTask(
  'voronoi/json-vertices',
  ({ vertices, start, end }: Range & { vertices: Float64Array }) => {
    const out = new ByteWriter(44 * (end - start));
    for (let i = start; i < end; i++) out.separator(i).numbers(vertices, 2 * i, 2 * i + 2);
    return out.finish();
  },
);

const writeCells = defineTask(
  'voronoi/json-cells',
  ({ diagram, shown, start, end }: Range & VoronoiResult) => {
    const {
      cells: { offsets, items },
      areas,
      duplicateOf,
    } = diagram;
    const out = new ByteWriter(128 * (end - start));
    for (let site = start; site < end; site++) {
      const cell = shown ? shown[site] : site;
      out.separator(site).ascii('{"site":').integer(site).ascii(',"polygons":[');
      for (let from = offsets[cell], to = from, last = offsets[cell + 1]; from < last; from = ++to) {
        while (to < last && items[to] !== NEXT_POLYGON) to++;
        out
          .separator(from - offsets[cell])
          .ascii('[')
          .integers(items, from, to)
          .ascii(']');
      }
      out.ascii('],"area":').number(areas[cell]);
      if (duplicateOf[site] >= 0) out.ascii(',"duplicateOf":').integer(duplicateOf[site]);
      writeExtras(out, diagram, cell, ',"neighbors":', ',"centroid":');
      out.ascii('}');
    }
    return out.finish();
  },
);

const writeEdges = defineTask(
  'voronoi/json-edges',
  ({ sites, kinds, geometry, start, end }: Range & Edges) => {
    const out = new ByteWriter(144 * (end - start));
    for (let i = start; i < end; i++) {
      const kind = EDGE_KINDS[kinds[i]];
      out
        .separator(i)
        .ascii('{"sites":')
        .integers(sites, 2 * i, 2 * i + 2)
        .ascii(',"kind":"')
        .ascii(kind);
      out.ascii('","from":').numbers(geometry, 4 * i, 4 * i + 2);
      out
        .ascii(kind === 'segment' ? ',"to":' : ',"direction":')
        .numbers(geometry, 4 * i + 2, 4 * i + 4)
        .ascii('}');
    }
    return out.finish();
  },
);

/** The member `edges` with its leading comma, or nothing. */
export async function encodeEdges(executor: Executor, edges: Edges | null): Promise<Uint8Array[]> {
  if (!edges) return [];
  const parts = await executor.mapRanges('encode', writeEdges, edges, edges.kinds.length, ROWS_A_TASK);
  return [textBytes(',"edges":['), ...parts.flat(), textBytes(']')];
}

export const encodeJson: VoronoiEncoder = async ({ executor }, result) => {
  const { bbox, vertices, cells, edges } = result.diagram;
  const count = listCount(cells);
  const [vertexParts, cellParts, edgeChunks] = await Promise.all([
    executor.mapRanges('encode', writeVertices, { vertices }, vertices.length / 2, ROWS_A_TASK),
    executor.mapRanges('encode', writeCells, result, count, ROWS_A_TASK),
    encodeEdges(executor, edges),
  ]);
  return [
    textBytes(`"dimension":2,"pointCount":${count},"bbox":${JSON.stringify(bbox)},"vertices":[`),
    ...vertexParts.flat(),
    textBytes('],"cells":['),
    ...cellParts.flat(),
    textBytes(']'),
    ...edgeChunks,
  ];
};
