/** POST /v1/segments/intersections */
import { z } from 'zod';
import { textBytes } from '../../formats/byte-writer.js';
import { readPlainPairs } from '../../formats/json/pairs.js';
import type { ReadOptions, Source } from '../../formats/source.js';
import type { Intersections } from '../../geometry/overlay/intersections.js';
import { intersectSegments } from '../../methods/overlay/segments.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { splitSource } from '../decode-points.js';
import { encodeSvg, encodeWkt } from '../encode-files.js';
import { defineOperation, type Encoder } from '../operation.js';
import { geoJsonInput, index, resultTail } from '../schemas.js';
import { LIGHT_EDGES, planarOptions } from './options.js';
import { type GivenSet, readSegments, type Segments } from './read-segments.js';
import { edgeFigures, intersectionFigures, KINDS, writeIntersections } from './write-intersections.js';

const options = z.object({
  ...planarOptions,
  columns: z
    .array(z.union([z.string(), index]))
    .length(4)
    .optional()
    .describe(
      "A table's columns for x and y of one end and then of the other, by name or by position from 0.",
    ),
});
type Options = z.infer<typeof options>;

interface Result {
  method: 'grid';
  parts: Intersections[];
}

const read = defineTask(
  'segments/read',
  (input: { segments: GivenSet; others?: GivenSet; options: ReadOptions }) =>
    readSegments(input.segments, input.others, input.options),
);
const readStretch = defineTask('segments/pairs', readPlainPairs);
const write = defineTask('segments/write', writeIntersections);
const drawResult = defineTask('segments/figures', intersectionFigures);
const drawInput = defineTask('segments/input-figures', edgeFigures);

/** Lets all workers read a long array of plain pairs. Anything else is left to the careful reader. */
async function readAhead(executor: Executor, source: Source): Promise<GivenSet> {
  const ranges = splitSource(executor, source);
  if (source.format !== 'json' || ranges.length === 1) return { source, stretches: null };
  const parts = await executor.map(
    'decode',
    readStretch,
    ranges.map((range) => ({ source, ...range })),
  );
  return { source, stretches: parts.every((part) => part !== null) ? parts : null };
}

function jsonEncoder(asFeatures: boolean): Encoder<Options, Segments, Result> {
  const head = textBytes(asFeatures ? '"type":"FeatureCollection","features":[' : '"intersections":[');
  return async ({ executor }, { parts }, { labels }) => {
    const writings = parts
      .filter(({ values }) => values.length > 0)
      .map((part, i) => ({ part, labels, asFeatures, follows: i > 0 }));
    return [head, ...(await executor.map('encode', write, writings)).flat(), textBytes(']')];
  };
}

const ENCODERS: Record<string, Encoder<Options, Segments, Result>> = {
  json: jsonEncoder(false),
  geojson: jsonEncoder(true),
  wkt: async (context, { parts }) =>
    encodeWkt(context, await context.executor.run('encode', drawResult, parts), { collection: true }),
  async svg(context, { parts }, { edges }) {
    const [input, result] = await Promise.all([
      context.executor.run('encode', drawInput, edges),
      context.executor.run('encode', drawResult, parts),
    ]);
    return encodeSvg(context, {
      layers: [
        { role: 'input', figures: input },
        { role: 'result', figures: result },
      ],
    });
  },
};

const point = z.array(z.number()).length(2);
const pair = z.array(index).length(2);
const segmentsInput = z.union([
  z.array(z.array(z.array(z.number().nullable())).length(2)),
  geoJsonInput,
  z.string(),
]);
const members = {
  segments: pair.describe('The lower index first; with `others`, the second indexes those.'),
  features: pair.optional().describe('The features that the two segments belong to, for GeoJSON and WKT.'),
  kind: z.enum(KINDS),
};
const geometry = z.union([
  z.object({ type: z.literal('Point'), coordinates: point }),
  z.object({ type: z.literal('LineString'), coordinates: z.array(point).length(2) }),
]);

export const segmentIntersections = defineOperation<Options, Segments, Result>({
  name: 'segmentIntersections',
  path: '/v1/segments/intersections',
  summary: 'All intersections among segments',
  description:
    'Each pair that meets is reported once, and is classed exactly as a crossing, a touch or an overlap.',
  data: {
    segments: segmentsInput.describe(
      'Pairs of points, or GeoJSON or WKT lines and rings, taken edge by edge.',
    ),
    others: segmentsInput.optional().describe('A second set. Only pairs across the two sets then count.'),
  },
  options,
  results: {
    json: z
      .object({
        intersections: z.array(
          z.object({
            ...members,
            point,
            end: point.optional().describe("Where an overlap ends, in the first segment's direction."),
          }),
        ),
        ...resultTail,
      })
      .meta({ id: 'Intersections' }),
    geojson: z
      .object({
        type: z.literal('FeatureCollection'),
        features: z.array(z.object({ type: z.literal('Feature'), properties: z.object(members), geometry })),
        ...resultTail,
      })
      .meta({ id: 'IntersectionFeatures' }),
  },
  example: {
    // biome-ignore format: one line of data
    request: { segments: [[[0, 0], [4, 4]], [[0, 4], [4, 0]], [[3, 3], [5, 5]]] },
    response: {
      intersections: [
        { segments: [0, 1], kind: 'cross', point: [2, 2] },
        { segments: [0, 2], kind: 'overlap', point: [3, 3], end: [4, 4] },
      ],
      method: 'grid',
      warnings: [],
    },
  },
  formats: ['json', 'geojson', 'wkt', 'svg'],

  async decode({ executor, options, warnings }, data) {
    const given = data.get('others');
    const segments = await readAhead(executor, data.get('segments') as Source);
    const others = given && (await readAhead(executor, given));
    const input = await executor.run('decode', read, { segments, others, options });
    warnings.push(...input.warnings);
    return input;
  },
  isHeavy: ({ edges }) => edges.ids.length > LIGHT_EDGES,
  async compute({ executor, maxResults }, { edges, rules }) {
    return { method: 'grid', parts: await intersectSegments(executor, edges, rules, maxResults) };
  },
  encoders: () => ENCODERS,
});
