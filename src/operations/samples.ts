/** `GET /v1/samples/{shape}`. It takes no body, and its result holds nothing but the points, so that it can be posted back. */
import { z } from 'zod';
import { now } from '../base/clock.js';
import { asBuffer } from '../base/memory.js';
import { Problem, quote } from '../base/problem.js';
import { ByteWriter, textBytes } from '../formats/byte-writer.js';
import { MAX_NUMBER_BYTES } from '../formats/print-number.js';
import { allAxes, MAX_DIMENSION, MIN_DIMENSION, type Points, pointCount } from '../geometry/points.js';
import { makeSample, type SampleSpec, SHAPES } from '../geometry/samples.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';
import { roundMs } from '../parallel/timeline.js';
import { defineListTask, encodeList } from './encode-list.js';
import { commonOptions, invalidOption, parseOptions } from './options.js';
import type { Answer, Supervisor } from './pipeline.js';

export const SAMPLE_TYPES = {
  json: 'application/json',
  csv: 'text/csv',
  f64: 'application/octet-stream',
} as const;

export const sampleOptions = z.object({
  count: z.int().min(1).default(1000).describe('The number of points.'),
  dimension: z
    .int()
    .min(MIN_DIMENSION)
    .max(MAX_DIMENSION)
    .optional()
    .describe('The default is 3, and 2 for circles.'),
  seed: z.int32().default(1).describe('The same seed gives the same points.'),
  vertices: z
    .int()
    .min(1)
    .optional()
    .describe('For polytope: how many of the points are corners. The default is 16.'),
  format: z
    .enum(['json', 'csv', 'f64'])
    .optional()
    .describe('It overrides the Accept header. f64 is raw little-endian float64.'),
  workers: commonOptions.workers,
  timeoutMs: commonOptions.timeoutMs,
});

export interface SampleRequest {
  shape: string;
  query: string;
  accept: string;
  receivedAt: number;
  timeoutMs: number;
  /** A sample is no larger than a body may be. */
  maxBytes: number;
}

const generate = defineTask('samples/generate', makeSample);
const jsonRows = defineListTask('samples/json', (out, { coordinates, dimension }: Points, i) =>
  out.numbers(coordinates, i * dimension, (i + 1) * dimension),
);
const csvRows = defineTask('samples/csv', ({ coordinates, dimension, start, end }: Points & Range) => {
  const out = new ByteWriter();
  for (let at = start * dimension; at < end * dimension; at++)
    out.number(coordinates[at]).ascii((at + 1) % dimension ? ',' : '\n');
  return out.finish();
});

export function sampleSpec(
  name: string,
  options: Pick<z.infer<typeof sampleOptions>, 'count' | 'dimension' | 'seed' | 'vertices'>,
): SampleSpec {
  const shape = SHAPES.find((known) => known === name);
  if (!shape)
    throw new Problem('not-found', `There is no sample ${quote(name)}. The shapes are ${SHAPES.join(', ')}.`);
  const { count, seed, dimension = shape === 'circles' ? 2 : 3, vertices = Math.min(16, count) } = options;
  if (options.vertices !== undefined && shape !== 'polytope')
    throw invalidOption('vertices', '"vertices" applies only to polytope. Leave it out.');
  if (vertices > count)
    throw invalidOption('vertices', `"vertices" cannot be more than "count", which is ${count}.`);
  if (shape === 'bipyramid' && dimension < 3)
    throw invalidOption('dimension', 'A bipyramid needs 3 or more dimensions.');
  return { shape, count, dimension, seed, vertices };
}

async function encode(
  executor: Executor,
  points: Points,
  format: keyof typeof SAMPLE_TYPES,
): Promise<Uint8Array[]> {
  const count = pointCount(points);
  if (format === 'f64') return [asBuffer(points.coordinates)];
  if (format === 'json')
    return [
      textBytes('{"points":['),
      ...(await encodeList(executor, jsonRows, points, count)),
      textBytes(']}'),
    ];
  const names = allAxes(points.dimension).map((axis) =>
    points.dimension <= 3 ? 'xyz'[axis] : `x${axis + 1}`,
  );
  return [
    textBytes(`${names.join(',')}\n`),
    ...(await executor.mapRanges('encode', csvRows, points, count, 4096)).flat(),
  ];
}

export async function answerSample(
  request: SampleRequest,
  executor: Executor,
  supervisor: Supervisor,
): Promise<Answer> {
  const options = parseOptions(sampleOptions, request.query);
  const spec = sampleSpec(request.shape, options);
  const format =
    options.format ??
    (['csv', 'f64'] as const).find((name) => request.accept.startsWith(SAMPLE_TYPES[name])) ??
    'json';
  const most = Math.floor(request.maxBytes / (spec.dimension * (format === 'f64' ? 8 : MAX_NUMBER_BYTES)));
  if (spec.count > most) {
    throw new Problem(
      'result-too-large',
      `A ${spec.dimension}-D sample as ${format} holds at most ${most} points, so that it fits --max-body-bytes. Ask for fewer.`,
      { pointer: '/count' },
    );
  }
  supervisor.limit(
    options.workers ?? Infinity,
    request.receivedAt + Math.min(options.timeoutMs ?? Infinity, request.timeoutMs),
  );
  const chunks = await encode(executor, await executor.run('generate', generate, spec), format);
  return {
    chunks,
    headers: {
      'content-type': SAMPLE_TYPES[format],
      'server-timing': `total;dur=${roundMs(now() - request.receivedAt)}`,
    },
  };
}
