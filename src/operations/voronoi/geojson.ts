import { listCount } from '../../base/lists.js';
import { checkResultSize } from '../../base/problem.js';
import { type ByteWriter, textBytes } from '../../formats/byte-writer.js';
import { copiedBytes, freeName, namesTaken, openFeature } from '../../formats/geojson/attributes.js';
import type { Attributes } from '../../formats/source.js';
import { type Diagram, NEXT_POLYGON } from '../../geometry/voronoi/diagram.js';
import type { Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { defineListTask, encodeList } from '../encode-list.js';
import { encodeEdges, writeExtras } from './json.js';
import type { VoronoiEncoder, VoronoiResult } from './options.js';

const NAMES = ['site_index', 'cell_area', 'duplicate_of', 'neighbors', 'centroid'];
/** Copies of one feature's properties may take this much room for each result that the server allows. */
const BYTES_A_RESULT = 256;
const FEATURES_A_TASK = 4096;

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
    if (at === offsets[cell]) out.ascii('[[');
    else out.ascii(items[at - 1] === NEXT_POLYGON ? '],[[' : ',[');
    for (; at < last && items[at] >= 0; at++)
      out.numbers(vertices, 2 * items[at], 2 * items[at] + 2).ascii(',');
    out.numbers(vertices, 2 * first, 2 * first + 2).ascii(']');
  }
  out.ascii(multipart ? ']]}' : ']}');
}

const survey = defineTask(
  'voronoi/geojson-survey',
  ({ attributes, start, end }: Range & { attributes: Attributes }) => ({
    taken: namesTaken(attributes, NAMES, start, end),
    copied: copiedBytes(attributes, start, end),
  }),
);

interface Features extends VoronoiResult {
  attributes: Attributes | null;
  /** The text before the value of each of `NAMES`. */
  keys: string[];
}

const writeFeature = defineListTask('voronoi/geojson-features', (out, features: Features, site) => {
  const { diagram, shown, attributes, keys } = features;
  const [index, area, duplicate, neighbors, centroid] = keys;
  const cell = shown ? shown[site] : site;
  openFeature(out, attributes, site);
  out.ascii(index).integer(site).ascii(area).number(diagram.areas[cell]);
  if (diagram.duplicateOf[site] >= 0) out.ascii(duplicate).integer(diagram.duplicateOf[site]);
  writeExtras(out, diagram, cell, neighbors, centroid);
  writeGeometry(out.ascii('},"geometry":'), diagram, cell);
  out.ascii('}');
});

export const encodeGeoJson: VoronoiEncoder = async (
  { executor, maxResults },
  result,
  { sites: { attributes } },
) => {
  const { bbox, cells, edges } = result.diagram;
  const count = listCount(cells);
  const surveys = attributes
    ? await executor.mapRanges('encode', survey, { attributes }, count, FEATURES_A_TASK)
    : [];
  const copied = surveys.reduce((sum, part) => sum + part.copied, 0);
  checkResultSize(
    copied,
    BYTES_A_RESULT * maxResults,
    "bytes of properties copied to a feature's further positions",
  );
  const taken = surveys.flatMap((part) => part.taken);
  const keys = NAMES.map((name, i) => `${i > 0 ? ',' : ''}"${freeName(name, taken)}":`);
  const [features, edgeChunks] = await Promise.all([
    encodeList(executor, writeFeature, { ...result, attributes, keys }, count),
    encodeEdges(executor, edges),
  ]);
  return [
    textBytes(`"type":"FeatureCollection","bbox":${JSON.stringify(bbox)},"features":[`),
    ...features,
    textBytes(']'),
    ...edgeChunks,
  ];
};
