/** The papers' experiment: one hull, timed by each method on more and more workers. */
import { z } from 'zod';
import { asBuffer } from '../base/memory.js';
import { integer, oneOrMore } from '../base/quantities.js';
import { PARTITIONERS } from '../geometry/hull/partitioners.js';
import { MAX_DIMENSION, MIN_DIMENSION } from '../geometry/points.js';
import { makeSample, SHAPES } from '../geometry/samples.js';
import { settingsSchema } from '../http/settings.js';
import { withWorkspace } from '../jobs/run.js';
import { HULL_METHODS, ONLY_DIMENSION } from '../methods/hull/hull.js';
import { KERNELS } from '../methods/hull/partition.js';
import { sampleSpec } from '../operations/samples.js';
import { Service } from '../operations/service.js';
import { FAN_INS } from '../parallel/fan-in.js';
import { type Command, parseFlags, UsageError } from './flags.js';
import { type Input, readInput } from './input.js';
import { progressBar, showStatus } from './progress.js';
import { localRequest } from './run-locally.js';
import { SCALING_COLUMNS, type Scaling, scaling } from './speedup.js';
import { type Column, figure, tableText, whole } from './table.js';

const WARM_UPS = 3;
/** The options of partition that take a list, with a row for every combination. */
const VARIED = ['partitioner', 'merge', 'kernel'] as const;

function someOf(names: readonly string[], description: string): z.ZodType<string[] | undefined> {
  const list = z.string().transform((text) => (text === 'all' ? [...names] : text.split(',')));
  return list
    .pipe(z.array(z.enum(names)))
    .optional()
    .describe(`${description}: all, or some of ${names.join(',')}`);
}

const flagsSchema = z.object({
  sample: z
    .enum(SHAPES)
    .optional()
    .describe(`In place of a file: ${SHAPES.join(', ')} (default ball)`),
  count: oneOrMore
    .max(10 ** 8)
    .optional()
    .describe('Points in the sample (default 1000000)'),
  dimension: integer
    .min(MIN_DIMENSION)
    .max(MAX_DIMENSION)
    .optional()
    .describe('Of the sample, or of a raw float64 file'),
  seed: integer.optional().describe('Of the sample (default 1)'),
  workers: settingsSchema.shape.workers.describe('Run on 1 to this many workers'),
  method: someOf(['auto', ...HULL_METHODS], 'Methods (by default, every one that applies)'),
  partitioner: someOf(PARTITIONERS, 'For partition'),
  merge: someOf(FAN_INS, 'For partition'),
  kernel: someOf(KERNELS, 'For partition'),
  partitions: oneOrMore
    .max(4096)
    .optional()
    .describe('For partition (default 4 a worker), the same on every worker count'),
  repeats: oneOrMore.default(5).describe('Each time is the median of this many, after a warm-up'),
  json: z.boolean().default(false).describe('Print JSON in place of a table'),
});

type Flags = z.infer<typeof flagsSchema>;
type Choice = Record<string, string>;

interface Row extends Scaling {
  choice: Choice;
  workers: number;
  ms: number;
}

interface Run {
  dimension: number;
  pointCount: number;
  vertices: number[];
  timing: { computeMs: number };
}

/** Gives the hull of the experiment's input, with these options. */
type Hull = (options: Choice) => Promise<Run>;

/** `reading` holds the options without which the input cannot be read. */
async function loadInput(flags: Flags, file: string | undefined): Promise<[input: Input, reading: Choice]> {
  if (file === undefined) {
    const { sample = 'ball', count = 1_000_000, seed = 1 } = flags;
    const { coordinates, dimension } = makeSample(sampleSpec(sample, { ...flags, count, seed }));
    return [
      { body: asBuffer(coordinates), contentType: '' },
      { input: 'f64', dimension: String(dimension) },
    ];
  }
  const needless = (['sample', 'count', 'seed'] as const).find((name) => flags[name] !== undefined);
  if (needless) throw new UsageError(`--${needless} describes a sample. Give it or a file, not both.`);
  const input = await readInput([{ key: 'points', path: file }]);
  return [input, flags.dimension ? { dimension: String(flags.dimension) } : {}];
}

function hullOn(service: Service, input: Input, reading: Choice): Hull {
  return (options) =>
    withWorkspace(service, async (workspace) => {
      const query = new URLSearchParams({
        ...reading,
        ...options,
        exclude: 'facets,coordinates',
        format: 'json',
      });
      const { chunks } = await service.answer(localRequest('hull', input, query), workspace);
      return JSON.parse(Buffer.concat(chunks).toString());
    });
}

function checkPartitionFlags(flags: Flags): void {
  const given = ([...VARIED, 'partitions'] as const).find((name) => flags[name]);
  if (given && flags.method && !flags.method.includes('partition'))
    throw new UsageError(`--${given} needs partition among the methods.`);
}

function choicesOf(flags: Flags, dimension: number): Choice[] {
  const varied = VARIED.filter((name) => flags[name]);
  const usual =
    varied.length > 0
      ? ['partition']
      : HULL_METHODS.filter((method) => (ONLY_DIMENSION[method] ?? dimension) === dimension);
  const methods = flags.method ?? usual;
  return methods.flatMap((method) =>
    (method === 'partition' ? varied : []).reduce<Choice[]>(
      (choices, name) =>
        choices.flatMap((choice) => (flags[name] ?? []).map((value) => ({ ...choice, [name]: value }))),
      [{ method }],
    ),
  );
}

const labelOf = (choice: Choice): string => Object.values(choice).join(' ');

const COLUMNS: Column<Row>[] = [
  { title: 'method', cell: ({ choice }) => labelOf(choice), isText: true },
  { title: 'workers', cell: ({ workers }) => String(workers) },
  { title: 'ms', cell: ({ ms }) => figure(ms) },
  ...SCALING_COLUMNS,
];

/** A row for each worker count. Every run must find `vertices`. */
async function timeChoice(hull: Hull, choice: Choice, flags: Flags, vertices: number[]): Promise<Row[]> {
  const options =
    choice.method === 'partition'
      ? { ...choice, partitions: String(flags.partitions ?? 4 * flags.workers) }
      : choice;
  // Every thread compiles its own code, so all of them warm up before the first is timed.
  for (let i = 0; i < WARM_UPS; i++) await hull(options);
  // The worker counts take turns, so that none runs on warmer code or a quieter machine.
  const times = Array.from({ length: flags.workers }, (): number[] => []);
  for (let repeat = 0; repeat < flags.repeats; repeat++) {
    for (const [i, list] of times.entries()) {
      const run = await hull({ ...options, workers: String(i + 1) });
      if (String(run.vertices) !== String(vertices))
        throw new Error(`${choice.method} gave different vertices`);
      list.push(run.timing.computeMs);
    }
  }
  const medians = times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
  return medians.map((ms, i) => ({ choice, workers: i + 1, ms, ...scaling(medians[0] / ms, i + 1) }));
}

function reportOf({ pointCount, dimension, vertices }: Run, rows: Row[], { json, repeats }: Flags): string {
  if (json) {
    const flat = rows.map(({ choice, ...figures }) => ({ ...choice, ...figures }));
    return JSON.stringify(
      { pointCount, dimension, vertexCount: vertices.length, repeats, rows: flat },
      null,
      2,
    );
  }
  const input = `${whole(pointCount)} points in ${dimension}-D, ${whole(vertices.length)} vertices`;
  return `${input}. Compute time, median of ${repeats}.\n\n${tableText(COLUMNS, rows)}`;
}

async function experiment(hull: Hull, flags: Flags): Promise<void> {
  const usual = await hull({});
  const choices = choicesOf(flags, usual.dimension);
  const rows: Row[] = [];
  for (const [i, choice] of choices.entries()) {
    showStatus(`${progressBar(i / choices.length)}  ${labelOf(choice)}`);
    rows.push(...(await timeChoice(hull, choice, flags, usual.vertices)));
  }
  showStatus('');
  console.log(reportOf(usual, rows, flags));
}

export const scale: Command = {
  usage: 'scale [FILE] [flags]',
  summary: 'Time the hull methods on 1 to N workers. It prints time, speedup and efficiency.',
  flags: flagsSchema,

  async run(args) {
    const { flags, positionals } = parseFlags(flagsSchema, args, {}, 1);
    checkPartitionFlags(flags);
    const [input, reading] = await loadInput(flags, positionals[0]);
    const service = new Service(flags.workers);
    try {
      await experiment(hullOn(service, input, reading), flags);
    } finally {
      showStatus('');
      await service.pool.close();
    }
  },
};
