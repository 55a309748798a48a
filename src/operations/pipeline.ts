/** One request from bytes to bytes: options, decode, compute, encode. It runs alike on either executor. */
import { now } from '../base/clock.js';
import { MAX_BYTES } from '../base/limits.js';
import { Problem, type Warning } from '../base/problem.js';
import { type Body, openBody } from '../formats/body.js';
import { textBytes } from '../formats/byte-writer.js';
import { hasColumns } from '../formats/points.js';
import type { Executor } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';
import type { Context, Encoder, Operation } from './operation.js';
import { type CommonOptions, invalidOption, parseOptions } from './options.js';
import { chooseFormat, isJson, MEDIA_TYPES, type OutputFormat, takesAnything } from './output-format.js';
import { peekTimeout } from './peek-timeout.js';
import { describeTiming, type Milestones } from './timing.js';

/** A request as plain data, free of HTTP objects. */
export interface Request {
  operation: string;
  body: Uint8Array;
  query: string;
  contentType: string;
  /** The name of the file that the body is, where that is known. */
  fileName?: string;
  accept: string;
  /** When its last byte arrived, on the shared clock. */
  receivedAt: number;
  timeoutMs: number;
  maxResults: number;
  /** The most that the body may hold once the files in it are inflated; by default, all that a byte offset can reach. */
  maxBodyBytes?: number;
}

export interface Answer {
  chunks: Uint8Array[];
  headers: Record<string, string>;
  /** The method that ran. */
  method?: string;
  /** In full, for a caller of the pipeline that shows them itself. */
  warnings?: Warning[];
}

/** Lets the caller stop a request: the service hands it the function that does so. */
export type OnCancel = (cancel: () => void) => void;

/** How the caller governs a run. */
export interface Supervisor {
  /** Applies `workers` and the deadline, as soon as the options are known. */
  limit(workers: number, deadline: number): void;
  /** Whether to give up, once decoded, on work that deserves the whole pool. */
  onlyLight: boolean;
}

const open = defineTask('body/open', openBody);
const anyColumns = defineTask('body/columns', ({ data }: Body) => [...data.values()].some(hasColumns));

/** A small body whose files inflate past this is not light work. */
const LIGHT_BYTES = 2 ** 20;

const OPEN_BRACE = textBytes('{');

function limit(supervisor: Supervisor, request: Request, { workers, timeoutMs }: CommonOptions): void {
  supervisor.limit(
    workers ?? Infinity,
    request.receivedAt + Math.min(timeoutMs ?? Infinity, request.timeoutMs),
  );
}

/** Gives null only if the supervisor takes `onlyLight` work and this is not. */
export async function runPipeline(
  operation: Operation,
  request: Request,
  executor: Executor,
  supervisor: Supervisor,
): Promise<Answer | null> {
  const { maxBodyBytes = MAX_BYTES } = request;
  const capped = supervisor.onlyLight && maxBodyBytes > LIGHT_BYTES;
  try {
    return await runSteps(operation, request, executor, supervisor, capped ? LIGHT_BYTES : maxBodyBytes);
  } catch (error) {
    if (capped && error instanceof Problem && error.code === 'body-too-large') return null;
    throw error;
  }
}

async function runSteps(
  operation: Operation,
  request: Request,
  executor: Executor,
  supervisor: Supervisor,
  maxBytes: number,
): Promise<Answer | null> {
  const dataKeys = Object.keys(operation.data);
  const early = parseOptions(operation.options, request.query, undefined, dataKeys);
  // Light work is on its worker already, so its options are about to be read.
  const timeoutMs = early.timeoutMs ?? (supervisor.onlyLight ? undefined : peekTimeout(request.body));
  limit(supervisor, request, { workers: early.workers, timeoutMs });
  const body = await executor.run('decode', open, {
    bytes: request.body,
    contentType: request.contentType,
    fileName: request.fileName,
    dataKeys,
    input: early.input,
    hasDimension: 'dimension' in early,
    maxBytes,
  });
  const options =
    body.options.size + body.fields.length > 0
      ? parseOptions(operation.options, request.query, body.options, dataKeys, body.fields)
      : early;
  limit(supervisor, request, options);
  const missing = dataKeys.find(
    (key) => !body.data.has(key) && !operation.data[key].safeParse(undefined).success,
  );
  if (missing) throw new Problem('invalid-input', `The body needs "${missing}".`, { pointer: `/${missing}` });
  if ('columns' in options && !(await executor.run('decode', anyColumns, body))) {
    throw invalidOption(
      'columns',
      '"columns" applies to tables, .npy and rows of JSON objects. Leave it out.',
    );
  }

  // Known this early, the format spares the decoder properties that only GeoJSON carries.
  if (!body.geoJson && takesAnything(request.accept)) options.format ??= 'json';
  const { warnings } = body;
  const context: Context<CommonOptions> = { executor, options, maxResults: request.maxResults, warnings };
  const input = await operation.decode(context, body.data);
  const encoders = operation.encoders(input, options);
  const usual = body.geoJson && encoders.geojson ? 'geojson' : 'json';
  const format = chooseFormat(Object.keys(encoders) as OutputFormat[], usual, options.format, request.accept);
  if (supervisor.onlyLight && operation.isHeavy(input, options)) return null;

  const decoded = now();
  const result = await operation.compute(context, input);
  const computed = now();
  const encode = encoders[format] as Encoder<CommonOptions, unknown, typeof result>;
  const chunks = await encode(context, result, input);
  // GDAL tells GeoJSON by its first bytes, so "type" stays in front.
  if (format === 'geojson' && body.crs) chunks.push(textBytes(`,"crs":${JSON.stringify(body.crs)}`));
  const milestones = { received: request.receivedAt, decoded, computed, encoded: now() };
  return finish(context, format, result.method, chunks, milestones);
}

/** Adds what every result carries: the method, the warnings and the timing. */
function finish(
  { executor, options, warnings }: Context<CommonOptions>,
  format: OutputFormat,
  method: string,
  chunks: Uint8Array[],
  milestones: Milestones,
): Answer {
  const timing = describeTiming(executor, milestones, options.include?.includes('trace') ?? false);
  const headers: Record<string, string> = {
    'content-type': MEDIA_TYPES[format],
    'server-timing': timing.header,
  };
  if (isJson(format)) {
    const listed = warnings.length > 0 ? JSON.stringify(warnings) : '[]';
    const tail = textBytes(`,"method":"${method}","warnings":${listed},"timing":${timing.json}}`);
    return { chunks: [OPEN_BRACE, ...chunks, tail], headers, method, warnings };
  }
  if (warnings.length > 0)
    headers['facetry-warnings'] = [...new Set(warnings.map(({ code }) => code))].join(', ');
  return { chunks, headers, method, warnings };
}
