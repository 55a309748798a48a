import { textBytes } from '../../formats/byte-writer.js';
import { pointCount } from '../../geometry/points.js';
import type { Executor } from '../../parallel/executor.js';
import { defineListTask, encodeList } from '../encode-list.js';
import type { TriangulationEncoder, TriangulationResult } from './options.js';

const writeRow = defineListTask(
  'triangulation/json-rows',
  (out, { rows, width }: { rows: Int32Array; width: number }, i) => {
    out.integers(rows, width * i, width * (i + 1));
  },
);

const writeFeature = defineListTask(
  'triangulation/geojson-features',
  (out, { simplices, neighbors, xy }: TriangulationResult & { xy: Float64Array }, i) => {
    out.ascii('{"type":"Feature","properties":{"vertices":').integers(simplices, 3 * i, 3 * i + 3);
    if (neighbors) out.ascii(',"neighbors":').integers(neighbors, 3 * i, 3 * i + 3);
    out.ascii('},"geometry":{"type":"Polygon","coordinates":[[');
    for (let k = 0; k < 4; k++) {
      const at = 2 * simplices[3 * i + (k % 3)];
      out.separator(k).numbers(xy, at, at + 2);
    }
    out.ascii(']]}}');
  },
);

/** A member that lists rows of integers, with its leading comma. */
async function encodeRows(
  executor: Executor,
  key: string,
  rows: Int32Array,
  width: number,
): Promise<Uint8Array[]> {
  const chunks =
    rows.length > 0 ? await encodeList(executor, writeRow, { rows, width }, rows.length / width) : [];
  return [textBytes(`,"${key}":[`), ...chunks, textBytes(']')];
}

function summary({ dimension, affineDimension }: TriangulationResult, count: number): string {
  return `"dimension":${dimension},"affineDimension":${affineDimension},"pointCount":${count}`;
}

export const encodeJson: TriangulationEncoder = async ({ executor }, result, { points }) => {
  const width = result.dimension + 1;
  const members = await Promise.all([
    encodeRows(executor, 'simplices', result.simplices, width),
    encodeRows(executor, 'duplicates', result.duplicates, 2),
    result.neighbors ? encodeRows(executor, 'neighbors', result.neighbors, width) : [],
  ]);
  return [textBytes(summary(result, pointCount(points))), ...members.flat()];
};

export const encodeGeoJson: TriangulationEncoder = async ({ executor }, result, { points }) => {
  const [features, duplicates] = await Promise.all([
    encodeList(executor, writeFeature, { ...result, xy: points.coordinates }, result.simplices.length / 3),
    encodeRows(executor, 'duplicates', result.duplicates, 2),
  ]);
  return [
    textBytes(`"type":"FeatureCollection",${summary(result, pointCount(points))},"features":[`),
    ...features,
    textBytes(']'),
    ...duplicates,
  ];
};
