/** An operation's decode and compute steps, on data that is in memory already. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { copyBytes, useArena, wipeArena } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import { resultLimit } from '../base/quantities.js';
import type { Source } from '../formats/source.js';
import type { Operation } from '../operations/operation.js';
import { type CommonOptions, invalidOption, parseOptions } from '../operations/options.js';
import type { Supervisor } from '../operations/pipeline.js';
import { lightArena, runInline } from '../operations/run-inline.js';
import { Service, SMALL_BODY_BYTES } from '../operations/service.js';
import type { Executor } from '../parallel/executor.js';
import { usableCores } from '../parallel/resources.js';
import type { Datum } from './data.js';
import type { Result, RunOptions } from './types.js';

/** The options that are about bytes, which the library has none of, or that it has another way to say. */
const NOT_HERE = ['format', 'input', 'columns', 'exclude', 'duplicates', 'timeoutMs'];
/** The longest that a call holds up this thread. Work that looked light and takes longer starts again on the workers. */
const PATIENCE_MS = 100;

export interface Call<Raw, Input, Copy> {
  operation: Operation;
  data: Record<string, Datum | undefined>;
  options: RunOptions & (object | Record<string, unknown>);
  /** The raw result dies with the call's memory, so nothing in what this gives may be a view of it. */
  copy(raw: Raw, input: Input): Copy;
}

type Options = CommonOptions & { maxResults: number };

type Data = [key: string, datum: Datum][];

type Steps<Copy> = (executor: Executor, supervisor: Supervisor) => Promise<Copy | null>;

const schemas = new Map<Operation, z.ZodObject & z.ZodType<Options>>();
/** Started by the first call that needs it. Idle workers do not keep the process alive. */
let service: Service | undefined;

function checkOptions(operation: Operation, given: object): Options {
  let schema = schemas.get(operation);
  if (!schema) {
    const fields = Object.entries(operation.options.shape).filter(([key]) => !NOT_HERE.includes(key));
    schema = z.object({ ...Object.fromEntries(fields), maxResults: resultLimit });
    schemas.set(operation, schema);
  }
  const options = parseOptions(schema, '', new Map(Object.entries(given)), Object.keys(operation.data));
  if (options.include?.includes('trace'))
    throw invalidOption('include', 'include=trace is for the service and the command line. Leave it out.');
  return options;
}

/** Copies the data, so that the caller may change its arrays as soon as the call returns. */
function place(data: Data, allocate: (length: number) => Uint8Array): Map<string, Source> {
  const sources = new Map<string, Source>();
  for (const [key, { bytes: given, format }] of data) {
    const bytes = allocate(given.length);
    copyBytes(given, bytes, 0);
    sources.set(key, { bytes, format, start: 0, end: bytes.length, pointer: `/${key}`, depth: 1 });
  }
  return sources;
}

/** Inline work runs wholly in promise callbacks, so in a turn of its own nothing else sees its arena. */
async function runHere<Copy>(work: Steps<Copy>): Promise<Copy | null> {
  await nextTurn();
  const arena = lightArena();
  useArena(arena);
  try {
    return await runInline(work, PATIENCE_MS);
  } finally {
    wipeArena(arena);
    useArena(null);
  }
}

async function runOnWorkers<Copy>(
  data: Data,
  stepsOn: (sources: Map<string, Source>) => Steps<Copy>,
  signal: AbortSignal | undefined,
): Promise<Copy> {
  service ??= new Service(usableCores());
  const workspace = service.pool.workspace();
  let stop = (): void => {};
  try {
    const sources = place(data, (length) => workspace.bytes(length));
    return await service.fanOut(stepsOn(sources), workspace, (cancel) => {
      stop = cancel;
      signal?.addEventListener('abort', stop);
    });
  } finally {
    signal?.removeEventListener('abort', stop);
    workspace.release();
  }
}

function stepsOf<Raw, Input, Copy>(
  { operation, copy }: Call<Raw, Input, Copy>,
  { maxResults, ...options }: Options,
  sources: Map<string, Source>,
): Steps<Copy & Result> {
  return async (executor, { limit, onlyLight }) => {
    limit(options.workers ?? Infinity, Infinity);
    const context = { executor, options: { ...options, format: 'json' as const }, maxResults, warnings: [] };
    const input = await operation.decode(context, sources);
    if (onlyLight && operation.isHeavy(input, options)) return null;
    const raw = await operation.compute(context, input);
    return { ...copy(raw as Raw, input as Input), method: raw.method, warnings: context.warnings };
  };
}

async function dispatch<Raw, Input, Copy>(call: Call<Raw, Input, Copy>): Promise<Copy & Result> {
  const { signal, ...given } = call.options;
  const options = checkOptions(call.operation, given);
  signal?.throwIfAborted();
  const stepsOn = (sources: Map<string, Source>): Steps<Copy & Result> => stepsOf(call, options, sources);
  const data = Object.entries(call.data).flatMap(([key, datum]): Data => (datum ? [[key, datum]] : []));
  const size = data.reduce((sum, [, { bytes }]) => sum + bytes.length, 0);
  if (size > SMALL_BODY_BYTES) return runOnWorkers(data, stepsOn, signal);

  const sources = place(data, (length) => new Uint8Array(length));
  const copy = await runHere(stepsOn(sources));
  signal?.throwIfAborted();
  // By now the caller may have changed its arrays, so a second try takes our copies.
  return copy ?? runOnWorkers([...sources], stepsOn, signal);
}

export async function run<Raw, Input, Copy>(call: Call<Raw, Input, Copy>): Promise<Copy & Result> {
  try {
    return await dispatch(call);
  } catch (error) {
    call.options.signal?.throwIfAborted();
    if (!(error instanceof Problem)) throw error;
    throw new Problem(
      error.code,
      error.detail
        .replace("the server's --max-results", 'maxResults')
        .replace(/, at byte \d+/, '')
        .replace('invalid=skip', "invalid: 'skip'"),
      error.place,
    );
  }
}
