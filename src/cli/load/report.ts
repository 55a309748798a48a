/** The results of a load test as data, and the words that the tables and the chart share. */
import { type Scaling, scaling } from '../speedup.js';
import { byteSize, counted, percent, whole } from '../table.js';
import type { Measurement } from './drive.js';

/** Above this, answers wait for the generator to read them. */
const SATURATED = 0.9;
/** The share of the machine above which other work is worth a warning. */
const NOISY = 0.1;
/** With fewer, the 99th percentile is just the slowest. */
const ENOUGH_ANSWERS = 100;

export interface Setting {
  /** As asked for; by default, the one that ran. */
  method: string;
  connections: number;
  /** Null for a server that is not ours. */
  workers: number | null;
}

export interface Run extends Setting, Measurement, Scaling {
  pointsPerSecond: number | null;
}

export interface Report {
  /** Null for our own server. */
  url: string | null;
  request: { path: string; query: string; input: string; points: number | null; bytes: number };
  answerBytes: number;
  warmupSeconds: number;
  durationSeconds: number;
  machine: { cpu: string; cores: number; node: string };
  /** Whether the server is known to run on the generator's machine. */
  sharesCores: boolean;
  runs: Run[];
}

/** Compares a run with the one that differs only in having the fewest workers. */
export function withScaling(run: Run, runs: Run[]): Run {
  const peers = runs.filter((other) => other.method === run.method && other.connections === run.connections);
  const [base] = peers;
  if (peers.length === 1 || !run.workers || !base.workers) return run;
  return { ...run, ...scaling(run.requestsPerSecond / base.requestsPerSecond, run.workers, base.workers) };
}

/** Names a setting by what tells it from the others. */
export function labelOf({ method, connections, workers }: Setting, all: Setting[]): string {
  const varies = (key: keyof Setting): boolean => all.some((other) => other[key] !== all[0][key]);
  const parts = [
    varies('method') && method,
    (varies('connections') || all.length === 1) && counted(connections, 'connection'),
    workers && (varies('workers') || all.length === 1) && counted(workers, 'worker'),
  ];
  return parts.filter(Boolean).join(', ');
}

export function headline({ request }: Report): string {
  const points = request.points === null ? '' : `${counted(request.points, 'point')}, `;
  return `POST ${request.path}${request.query && `?${request.query}`}: ${points}${request.input}`;
}

export function conditions(report: Report): string[] {
  const { url, request, machine } = report;
  return [
    `${byteSize(request.bytes)} in, ${byteSize(report.answerBytes)} out. ` +
      `Each run is ${report.durationSeconds} s, after ${report.warmupSeconds} s of warm-up.`,
    `${url ? `Server at ${url}. Generator on` : 'Own server, on'} ${machine.cpu}, ` +
      `${counted(machine.cores, 'core')}, Node ${machine.node}.`,
  ];
}

function total(runs: Run[], key: 'answered' | 'refused' | 'failed' | 'wrong'): number {
  return runs.reduce((sum, run) => sum + run[key], 0);
}

/** Refusals are the server working as it should, unless they are all that a run got. */
export function hasPassed({ runs }: Report): boolean {
  return runs.every(({ answered, failed, wrong }) => answered > 0 && failed + wrong === 0);
}

function verdicts(runs: Run[]): string[] {
  const [answered, refused, failed, wrong] = (['answered', 'refused', 'failed', 'wrong'] as const).map(
    (key) => total(runs, key),
  );
  const causes = new Map<string, number>();
  for (const [cause, count] of runs.flatMap((run) => Object.entries(run.causes)))
    causes.set(cause, (causes.get(cause) ?? 0) + count);
  const notes: string[] = [];
  if (wrong > 0)
    notes.push(
      `FAILED: ${counted(wrong, 'wrong answer')}. First: ${runs.find((run) => run.wrong)?.firstWrong}.`,
    );
  else if (answered > 0)
    notes.push(
      `Checked ${counted(answered, 'answer')}: each is, to the byte, the one computed on one thread.`,
    );
  if (failed > 0) notes.push(`FAILED: ${counted(failed, 'request')} got an error or no response.`);
  if (runs.some((run) => run.answered + run.wrong + run.failed === 0))
    notes.push('FAILED: a run got no answer at all.');
  if (refused > 0)
    notes.push(
      `${percent(refused / (answered + refused + failed + wrong))} of requests were refused, and sent again at ` +
        'once. Rates and latencies leave them out.',
    );
  if (causes.size > 0)
    notes.push(
      `Not answered: ${[...causes].map(([cause, count]) => `${whole(count)} × ${cause}`).join(', ')}.`,
    );
  return notes;
}

/** What a reader must know before trusting the figures. */
export function notesOf({ runs, machine, sharesCores }: Report): string[] {
  const notes = verdicts(runs);
  if (sharesCores) {
    const cores = Math.max(...runs.map(({ generator }) => generator.cores)).toFixed(2);
    notes.push(
      `The generator shares ${counted(machine.cores, 'core')} with the server, and used up to ${cores} cores.`,
    );
  }
  const others = Math.max(...runs.map(({ otherCores }) => otherCores ?? 0));
  if (others > NOISY * machine.cores)
    notes.push(
      `Other processes used up to ${others.toFixed(2)} cores, so the figures may be low and uneven.`,
    );
  if (runs.some(({ generator }) => generator.busy > SATURATED))
    notes.push(
      `The generator was over ${percent(SATURATED)} busy, so it may be the limit, and not the server.`,
    );
  if (runs.some(({ workers }) => workers && workers > machine.cores))
    notes.push('Some runs have more workers than there are cores, and can gain nothing from the extra ones.');
  if (runs.some(({ answered }) => answered > 0 && answered < ENOUGH_ANSWERS))
    notes.push(`With under ${ENOUGH_ANSWERS} answers in a run, p99 is just the slowest. Raise --duration.`);
  return notes;
}
