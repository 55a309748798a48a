/** POST /v1/polygons/boolean */
import { z } from 'zod';
import { textBytes } from '../../formats/byte-writer.js';
import { type Figures, pathFigures } from '../../formats/figures.js';
import { ShapeKind } from '../../formats/shapes.js';
import type { ReadOptions, Source } from '../../formats/source.js';
import { BOOLEAN_OPS, type BooleanOp } from '../../geometry/overlay/expression.js';
import type { Operands, Polygons } from '../../geometry/overlay/polygons.js';
import { combinePolygons, type Overlay } from '../../methods/overlay/polygons.js';
import { defineTask } from '../../parallel/task.js';
import { encodeSvg, encodeWkt } from '../encode-files.js';
import { defineOperation, type Encoder } from '../operation.js';
import { opOption, requireOp } from '../read-expression.js';
import { geoJsonInput, measure, resultTail } from '../schemas.js';
import { LIGHT_EDGES, planarOptions } from './options.js';
import { readOperands } from './read-operands.js';
import { writePolygons } from './write-polygons.js';

const options = z.object({ op: opOption, ...planarOptions });
type Options = z.infer<typeof options>;
type Result = Overlay & { method: 'grid' };

const POINTS_A_TASK = 2 ** 13;

const read = defineTask('polygons/read', (input: { op: BooleanOp; list: Source; options: ReadOptions }) =>
  readOperands(input.op, input.list, input.options),
);
const write = defineTask('polygons/write', writePolygons);
const drawInput = defineTask('polygons/input-figures', ({ xy, ringOffsets }: Operands) =>
  pathFigures(xy, ringOffsets, ShapeKind.polygon),
);

function figuresOf({ xy, ringOffsets, polygonOffsets }: Polygons): Figures {
  return {
    coordinates: xy,
    pathOffsets: ringOffsets,
    shapeOffsets: polygonOffsets,
    kinds: ShapeKind.polygon,
    featureOffsets: Int32Array.of(0, polygonOffsets.length - 1),
  };
}

function jsonEncoder(asFeature: boolean): Encoder<Options, Operands, Result> {
  const head = textBytes(
    `${asFeature ? '"type":"Feature",' : ''}"geometry":{"type":"MultiPolygon","coordinates":[`,
  );
  return async ({ executor }, { polygons, area }) => {
    const parts = await executor.mapRanges(
      'encode',
      write,
      { polygons },
      polygons.xy.length / 2,
      POINTS_A_TASK,
    );
    const member = `"area":${JSON.stringify(area)}`;
    return [head, ...parts.flat(), textBytes(asFeature ? `]},"properties":{${member}}` : `]},${member}`)];
  };
}

const ENCODERS: Record<string, Encoder<Options, Operands, Result>> = {
  json: jsonEncoder(false),
  geojson: jsonEncoder(true),
  wkt: (context, { polygons }) => encodeWkt(context, figuresOf(polygons), { multi: true }),
  svg: async (context, { polygons }, operands) =>
    encodeSvg(context, {
      layers: [
        { role: 'input', figures: await context.executor.run('encode', drawInput, operands) },
        { role: 'result', figures: figuresOf(polygons) },
      ],
    }),
};

const expression: z.ZodType = z
  .strictObject({ op: z.enum(BOOLEAN_OPS), operands: z.lazy(() => operandsInput) })
  .meta({ id: 'PolygonExpression' });
const operandsInput = z
  .union([z.array(z.union([geoJsonInput, z.string(), expression])).min(1), geoJsonInput, z.string()])
  .describe('GeoJSON, WKT or expressions. In place of a list, a collection whose features are the operands.');
const geometry = z.object({
  type: z.literal('MultiPolygon'),
  coordinates: z.array(z.array(z.array(z.array(z.number()).length(2)))),
});

export const polygonBoolean = defineOperation<Options, Operands, Result>({
  name: 'polygonBoolean',
  path: '/v1/polygons/boolean',
  summary: 'Union, intersection, difference or xor of polygons',
  description:
    'Takes any number of operands, which may be untidy, and nested expressions. The result is valid by OGC rules ' +
    'as printed, and no input vertex moves.',
  data: { operands: operandsInput },
  options,
  results: {
    json: z.object({ geometry, area: measure, ...resultTail }).meta({ id: 'PolygonResult' }),
    geojson: z
      .object({
        type: z.literal('Feature'),
        geometry,
        properties: z.object({ area: measure }),
        ...resultTail,
      })
      .meta({ id: 'PolygonFeature' }),
  },
  // biome-ignore format: a geometry a line
  example: {
    request: {
      op: 'intersection',
      operands: [
        { type: 'Polygon', coordinates: [[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]] },
        'POLYGON ((2 2, 6 2, 2 6, 2 2))',
      ],
    },
    response: {
      geometry: { type: 'MultiPolygon', coordinates: [[[[2, 2], [4, 2], [4, 4], [2, 4], [2, 2]]]] },
      area: 4,
      method: 'grid',
      warnings: [],
    },
  },
  formats: ['json', 'geojson', 'wkt', 'svg'],

  async decode({ executor, options, warnings }, data) {
    const input = { op: requireOp(options.op), list: data.get('operands') as Source, options };
    const reading = await executor.run('decode', read, input);
    warnings.push(...reading.warnings);
    return reading.operands;
  },
  isHeavy: ({ xy }) => xy.length / 2 > LIGHT_EDGES,
  async compute({ executor, maxResults, warnings }, operands) {
    const overlay = await combinePolygons(executor, operands, maxResults);
    if (overlay.area === Infinity) {
      warnings.push({
        code: 'measure-overflow',
        message: 'The area is too large for float64, and is given as null.',
      });
    }
    return { method: 'grid', ...overlay };
  },
  encoders: () => ENCODERS,
});
