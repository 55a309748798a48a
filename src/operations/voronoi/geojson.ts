import { listCount } from '../../base/lists.js';
import { checkResultSize } from '../../base/problem.js';
import { ByteWriter, textBytes } from '../../formats/byte-writer.js';
import { copiedBytes, freeName, namesTaken, openFeature } from '../../formats/geojson/attributes.js';
import type { Attributes } from '../../formats/source.js';
import { type Diagram, NEXT_POLYGON } from '../../geometry/voronoi/diagram.js';
import type { Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { encodeEdges, ROWS_A_TASK, writeExtras } from './json.js';
import type { VoronoiEncoder, VoronoiResult } from './options.js';

const NAMES = ['site_index', 'cell_area', 'duplicate_of', 'neighbors', 'centroid'];
/** Copies of one feature's properties may take this much room for each result that the server allows. */
const BYTES_A_RESULT = 256;

function writeGeometry(
  out: ByteWriter,
  { cells: { offsets, items }, vertices, multipart }: Diagram,
  cell: number,
): void {
  const last = offsets[cell + 1];
  if (offsets[cell] === last) {
    out.ascii('null');
    return;
  }
  out.ascii(multipart ? '{"type":"MultiPolygon","coordinates":[' : '{"type":"Polygon","coordinates":');
  for (let at = offsets[cell]; at < last; at++) {
    const first = items[at];
    out.separator(at - offsets[cell]).ascii('[[');
    for (; at < last && items[at] !== NEXT_POLYGON; at++)
      out.numbers(vertices, 2 * items[at], 2 * items[at] + 2).ascii(',');
    out.numbers(vertices, 2 * first, 2 * first + 2).ascii(']]');
  }
  out.ascii(multipart ? ']}' : '}');
}

const survey = defineTask(
  'voronoi/geojson-survey',
  ({ attributes, start, end }: Range & { attributes: Attributes }) => ({
    taken: namesTaken(attributes, NAMES, start, end),
    copied: copiedBytes(attributes, start, end),
  }),
);

const writeFeatures = defineTask(
  'voronoi/geojson-features',
  (input: Range & VoronoiResult & { attributes: Attributes | null; names: string[] }) => {
    const { diagram, shown, attributes, names, start, end } = input;
    const [index, area, duplicate, neighbors, centroid] = names.map(
      (name, i) => `${i > 0 ? ',' : ''}"${name}":`,
    );
    const out = new ByteWriter(512 * (end - start));
    for (let site = start; site < end; site++) {
      const cell = shown ? shown[site] : site;
      openFeature(out.separator(site), attributes, site);
      out.ascii(index).integer(site).ascii(area).number(diagram.areas[cell]);
      if (diagram.duplicateOf[site] >= 0) out.ascii(duplicate).integer(diagram.duplicateOf[site]);
      writeExtras(out, diagram, cell, neighbors, centroid);
      writeGeometry(out.ascii('},"geometry":'), diagram, cell);
      out.ascii('}');
    }
    return out.finish();
  },
);

export const encodeGeoJson: VoronoiEncoder = async (
  { executor, maxResults },
  result,
  { sites: { attributes } },
) => {
  const { bbox, cells, edges } = result.diagram;
  const count = listCount(cells);
  const surveys = attributes
    ? await executor.mapRanges('encode', survey, { attributes }, count, ROWS_A_TASK)
    : [];
  const copied = surveys.reduce((sum, part) => sum + part.copied, 0);
  checkResultSize(
    copied,
    BYTES_A_RESULT * maxResults,
    "bytes of properties copied to a feature's further positions",
  );
  const taken = surveys.flatMap((part) => part.taken);
  const names = NAMES.map((name) => freeName(name, taken));
  const [features, edgeChunks] = await Promise.all([
    executor.mapRanges('encode', writeFeatures, { ...result, attributes, names }, count, ROWS_A_TASK),
    encodeEdges(executor, edges),
  ]);
  return [
    textBytes(`"type":"FeatureCollection","bbox":${JSON.stringify(bbox)},"features":[`),
    ...features.flat(),
    textBytes(']'),
    ...edgeChunks,
  ];
};
