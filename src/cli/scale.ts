/** The papers' experiment: one hull, timed by each method on more and more workers. */
import { z } from 'zod';
import { now } from '../base/clock.js';
import { asBuffer } from '../base/memory.js';
import { PARTITIONERS } from '../geometry/hull/partitioners.js';
import { makeSample, SHAPES } from '../geometry/samples.js';
import { settingsSchema } from '../http/settings.js';
import { HULL_METHODS, ONLY_DIMENSION } from '../methods/hull/hull.js';
import { KERNELS } from '../methods/hull/partition.js';
import { sampleSpec } from '../operations/samples.js';
import { Service } from '../operations/service.js';
import { FAN_INS } from '../parallel/fan-in.js';
import { type Command, parseFlags, UsageError } from './flags.js';
import { readInput } from './input.js';
import { progressBar, showStatus } from './progress.js';
import { NO_DEADLINE_MS } from './run-locally.js';
import { SCALING_COLUMNS, type Scaling, scaling } from './speedup.js';
import { type Column, figure, tableText, whole } from './table.js';

const count = z.coerce.number().int().min(1);

function listOf(names: readonly string[], description: string): z.ZodType<string[] | undefined> {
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
  count: count
    .max(10 ** 8)
    .default(1_000_000)
    .describe('Points in the sample'),
  dimension: count.min(2).max(16).optional().describe('Of the sample, or of a raw float64 file'),
  seed: z.coerce.number().int().default(1).describe('Of the sample'),
  workers: settingsSchema.shape.workers.describe('Run on 1 to this many workers'),
  method: listOf(['auto', ...HULL_METHODS], 'Methods (by default, every one that applies)'),
  partitioner: listOf(PARTITIONERS, 'For partition'),
  merge: listOf(FAN_INS, 'For partition'),
  kernel: listOf(KERNELS, 'For partition'),
  partitions: count
    .max(4096)
    .optional()
    .describe('For partition (default 4 a worker), the same on every worker count'),
  repeats: count.default(5).describe('Each time is the median of this many, after a warm-up'),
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

async function loadInput(
  flags: Flags,
  file: string | undefined,
): Promise<{ body: Uint8Array; fileName?: string; reading: Choice }> {
  if (file === undefined) {
    const { coordinates, dimension } = makeSample(sampleSpec(flags.sample ?? 'ball', flags));
    return {
      body: asBuffer(coordinates),
      reading: { input: 'f64', dimension: String(dimension) },
    };
  }
  if (flags.sample) throw new UsageError('Give a file or --sample, not both.');
  const { body, fileName } = await readInput([{ key: 'points', path: file }], undefined);
  return { body, fileName, reading: flags.dimension ? { dimension: String(flags.dimension) } : {} };
}

function choicesOf(flags: Flags, dimension: number): Choice[] {
  const varied = (['partitioner', 'merge', 'kernel'] as const).filter((name) => flags[name]);
  const usual =
    varied.length > 0
      ? ['partition']
      : HULL_METHODS.filter((method) => (ONLY_DIMENSION[method] ?? dimension) === dimension);
  const methods = flags.method ?? usual;
  if (varied.length > 0 && !methods.includes('partition'))
    throw new UsageError(`--${varied[0]} needs partition among the methods.`);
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

async function experiment(service: Service, flags: Flags, file: string | undefined): Promise<void> {
  const { body, fileName, reading } = await loadInput(flags, file);
  const hull = async (choice: Choice): Promise<Run> => {
    const query = String(
      new URLSearchParams({ ...reading, ...choice, exclude: 'facets,coordinates', format: 'json' }),
    );
    const { maxResults } = settingsSchema.parse({});
    const request = {
      operation: 'hull',
      body,
      fileName,
      query,
      contentType: '',
      accept: '',
      timeoutMs: NO_DEADLINE_MS,
      maxResults,
    };
    const workspace = service.pool.workspace();
    const { chunks } = await service.answer({ ...request, receivedAt: now() }, workspace);
    const text = Buffer.concat(chunks).toString();
    workspace.release();
    return JSON.parse(text);
  };
  const { dimension, pointCount, vertices } = await hull({});
  const choices = choicesOf(flags, dimension);
  const rows: Row[] = [];
  for (const choice of choices) {
    showStatus(`${progressBar(rows.length / (choices.length * flags.workers))}  ${labelOf(choice)}`);
    const options =
      choice.method === 'partition'
        ? { ...choice, partitions: String(flags.partitions ?? 4 * flags.workers) }
        : choice;
    // Every thread compiles its own code, so all of them warm up before the first is timed.
    for (let i = 0; i < 3; i++) await hull(options);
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
    rows.push(
      ...medians.map((ms, i) => ({ choice, workers: i + 1, ms, ...scaling(medians[0] / ms, i + 1) })),
    );
  }
  showStatus('');
  if (flags.json) {
    const flat = rows.map(({ choice, ...figures }) => ({ ...choice, ...figures }));
    const result = {
      pointCount,
      dimension,
      vertexCount: vertices.length,
      repeats: flags.repeats,
      rows: flat,
    };
    console.log(JSON.stringify(result, null, 2));
  } else {
    const input = `${whole(pointCount)} points in ${dimension}-D, ${whole(vertices.length)} vertices`;
    console.log(`${input}. Compute time, median of ${flags.repeats}.\n\n${tableText(COLUMNS, rows)}`);
  }
}

export const scale: Command = {
  usage: 'scale [FILE] [flags]',
  summary: 'Time the hull methods on 1 to N workers. It prints time, speedup and efficiency.',
  flags: flagsSchema,

  async run(args) {
    const { flags, positionals } = parseFlags(flagsSchema, args, {}, 1);
    const service = new Service(flags.workers);
    try {
      await experiment(service, flags, positionals[0]);
    } finally {
      showStatus('');
      await service.pool.close();
    }
  },
};
