/** An operation's command, derived from its declaration: options are flags, and data are files. */
import { z } from 'zod';
import { Problem, type ProblemCode } from '../base/problem.js';
import { resultLimit } from '../base/quantities.js';
import { LIST_KEY } from '../formats/body.js';
import type { Operation } from '../operations/operation.js';
import { type CommonOptions, parseOptions } from '../operations/options.js';
import { type Answer, type Request, runPipeline } from '../operations/pipeline.js';
import { type Command, flagName, readFlags, splitArguments, UsageError } from './flags.js';
import { displayName, type InputFile, readInput, STANDARD } from './input.js';
import { optionFlags, outputFlag, toQuery } from './option-flags.js';
import { checkOutput, formatOf, writeOutput } from './output.js';
import { progressLine } from './progress.js';
import { localRequest, runLocally } from './run-locally.js';
import { inFlags, reworded } from './wording.js';

/** Up to here, one cold thread reads the input sooner than the workers start. */
const SMALL_BYTES = 2 ** 20;

const DATA_FAULTS: readonly ProblemCode[] = ['invalid-input', 'unknown-format', 'not-a-solid'];

const ownFlags = z.object({
  output: outputFlag,
  quiet: z.boolean().default(false).describe('Show no progress and no warnings'),
  charset: z
    .string()
    .regex(/^[\w.:-]+$/, 'Give a name such as shift_jis.')
    .optional()
    .meta({ description: 'The encoding of text that is neither UTF-8 nor UTF-16', placeholder: 'NAME' }),
  maxResults: resultLimit,
});

/** The first word of its route: `polygons` for /v1/polygons/boolean. */
export function commandName({ path }: Operation): string {
  return path.split('/')[2];
}

/** By flag, each data key but the first. One that is an option too keeps its name for the option. */
function fileKeys({ data, options }: Operation): Map<string, string> {
  const [, ...keys] = Object.keys(data);
  return new Map(keys.map((key) => [key in options.shape ? `${key}File` : key, key]));
}

function isRequired({ data }: Operation, key: string): boolean {
  return !data[key].safeParse(undefined).success;
}

function listFiles(operation: Operation, positionals: string[], given: [string, string][]): InputFile[] {
  const [first] = Object.keys(operation.data);
  const keys = fileKeys(operation);
  if (positionals.length > 1 && first !== LIST_KEY) {
    const others = [...[...keys.keys()].map((flag) => `--${flagName(flag)}`), '-o'].join(' or ');
    throw new UsageError(
      `This command takes one file of ${first}, and ${JSON.stringify(positionals[1])} is a second. Is it for ${others}?`,
    );
  }
  if (positionals.length === 0 && process.stdin.isTTY)
    throw new UsageError(`Give a file of ${first}, or pipe one in. --help tells more.`);
  const files = (positionals.length > 0 ? positionals : [STANDARD]).map((path) => ({ key: first, path }));
  for (const [flag, key] of keys) {
    const paths = given.filter(([name]) => name === flag).map(([, path]) => path);
    if (paths.length > 1)
      throw new UsageError(`--${flagName(flag)} takes one file, and is given ${paths.length}.`);
    if (paths.length > 0) files.push({ key, path: paths[0] });
  }
  return files;
}

/** A fault in the data gains the name of its file in front, and its place within that file behind. */
function located(error: unknown, files: InputFile[]): unknown {
  if (!(error instanceof Problem) || !DATA_FAULTS.includes(error.code)) return error;
  const { pointer = '' } = error.place;
  const [, key, ...steps] = pointer.split('/');
  const isLone = files.length === 1;
  const file = isLone
    ? files[0]
    : files.filter((other) => other.key === key)[key === LIST_KEY ? Number(steps.shift()) : 0];
  if (!file) return error;
  const place = isLone ? pointer : `/${steps.join('/')}`;
  const within = /\/\d/.test(place) ? ` (at ${place})` : '';
  return new Problem(error.code, `${displayName(file.path)}: ${error.detail}${within}`);
}

/** A warning about one of several operands calls it by its file. */
function withFileNames(message: string, files: InputFile[]): string {
  if (files.length === 1) return message;
  return message.replace(/[Tt]he operand at \/operands\/(\d+)(?![\d/])/g, (_, index) =>
    JSON.stringify(displayName(files[index].path)),
  );
}

function answer(
  operation: Operation,
  request: Request,
  workers: number | undefined,
  quiet: boolean,
): Promise<Answer> {
  return runLocally({
    isSmall: request.body.length <= SMALL_BYTES,
    workers,
    inline: (executor, supervisor) => runPipeline(operation, request, executor, supervisor),
    async onWorkers(service, workspace) {
      const { runRequest } = await import('../jobs/run.js');
      return runRequest(service, request, workspace, { onProgress: quiet ? undefined : progressLine() });
    },
  });
}

async function run(operation: Operation, flags: z.ZodObject, args: string[]): Promise<void> {
  const { given, positionals } = splitArguments(flags, args);
  const { output = STANDARD, quiet, charset, maxResults } = readFlags(ownFlags, new Map(given));
  const keys = Object.keys(flags.shape);
  let files: InputFile[] = [];
  try {
    const query = toQuery(operation.options, given);
    const options: CommonOptions = parseOptions(operation.options, String(query));
    const format = options.format ?? formatOf(output, operation.formats);
    query.set('format', format);
    checkOutput(output, format);
    files = listFiles(operation, positionals, given);
    const request = localRequest(operation.name, await readInput(files, charset), query, maxResults);
    const { chunks, warnings = [] } = await answer(operation, request, options.workers, quiet);
    for (const { code, message } of quiet ? [] : warnings)
      console.error(`facetry: warning: ${inFlags(withFileNames(message, files), keys)} [${code}]`);
    await writeOutput(output, format, chunks);
  } catch (error) {
    // A lone file may be a whole request, so only the pipeline can tell that a second one is missing.
    const missing = error instanceof Problem && /^The body needs "(\w+)"/.exec(error.detail)?.[1];
    if (missing && fileKeys(operation).has(missing))
      throw new UsageError(`--${flagName(missing)} FILE is needed.`);
    throw located(reworded(error, keys), files);
  }
}

export function operationCommand(operation: Operation): Command {
  const [first] = Object.keys(operation.data);
  const others = [...fileKeys(operation)];
  const fileFlags = others.map(([flag, key]) => {
    const about = flag === key ? operation.data[key].description : undefined;
    const description = about ?? `A file of ${key}, as a JSON array or a column of numbers`;
    return [flag, z.string().optional().meta({ description, placeholder: 'FILE' })];
  });
  const flags = z.object({
    output: outputFlag,
    ...Object.fromEntries(fileFlags),
    ...optionFlags(operation.options, operation.formats),
    ...ownFlags.omit({ output: true }).shape,
  });
  const required = others
    .filter(([, key]) => isRequired(operation, key))
    .map(([flag]) => ` --${flagName(flag)} FILE`);
  return {
    usage: `${commandName(operation)} ${first === LIST_KEY ? '[FILE...]' : '[FILE]'}${required.join('')} [flags]`,
    summary: `${operation.summary}. ${operation.description}`,
    flags,
    notes:
      `${first === LIST_KEY ? 'Each FILE is an operand' : `FILE holds the ${first}`}, in any format that is read; its content tells which. ` +
      `With no FILE, or with -, standard input is read. A lone file may also be a whole JSON request:\n\n` +
      `  echo '${JSON.stringify(operation.example.request)}' | facetry ${commandName(operation)}`,
    run: (args) => run(operation, flags, args),
  };
}
