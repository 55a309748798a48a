/** `facetry sample`, which is GET /v1/samples/{shape}. */
import { z } from 'zod';
import { MAX_BYTES } from '../base/limits.js';
import { SHAPES } from '../geometry/samples.js';
import { parseOptions } from '../operations/options.js';
import { answerSample, SAMPLE_TYPES, sampleOptions, sampleSpec } from '../operations/samples.js';
import { type Command, readFlags, splitArguments, UsageError } from './flags.js';
import { STANDARD } from './input.js';
import { optionFlags, outputFlag, toQuery } from './option-flags.js';
import { checkOutput, formatOf, writeOutput } from './output.js';
import { localTerms, runLocally } from './run-locally.js';
import { reworded } from './wording.js';

const FORMATS = Object.keys(SAMPLE_TYPES);
/** One thread makes and prints this many sooner than the workers start. */
const SMALL_COORDINATES = 2 ** 21;

const ownFlags = z.object({ output: outputFlag });
const flags = z.object({ ...ownFlags.shape, ...optionFlags(sampleOptions, FORMATS) });

async function run(args: string[]): Promise<void> {
  const { given, positionals } = splitArguments(flags, args);
  const { output = STANDARD } = readFlags(ownFlags, new Map(given));
  const [shape] = positionals;
  if (positionals.length !== 1) throw new UsageError(`Give one shape: ${SHAPES.join(', ')}.`);
  const query = toQuery(sampleOptions, given);
  const options = parseOptions(sampleOptions, String(query));
  const { count, dimension } = sampleSpec(shape, options);
  const format = options.format ?? formatOf(output, FORMATS);
  query.set('format', format);
  checkOutput(output, format);
  const request = { shape, ...localTerms(query), maxBytes: MAX_BYTES };
  const { chunks } = await runLocally({
    isSmall: count * dimension <= SMALL_COORDINATES,
    workers: options.workers,
    inline: (executor, supervisor) => answerSample(request, executor, supervisor),
    onWorkers: (service, workspace) => service.sample(request, workspace),
  });
  await writeOutput(output, format, chunks);
}

export const sample: Command = {
  usage: 'sample SHAPE [flags]',
  summary: `Make seeded points to try the other commands on. The shapes are ${SHAPES.join(', ')}.`,
  flags,
  notes: '  facetry sample ball --count 100000 | facetry hull -o ball.obj',
  run: (args) => run(args).catch((error) => Promise.reject(reworded(error, Object.keys(flags.shape)))),
};
