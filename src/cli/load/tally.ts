/** The statistics of one run. Only right answers count toward throughput and latency. */
import { createHistogram } from 'node:perf_hooks';
import { roundMs } from '../../parallel/timeline.js';
import { type RightAnswer, STAGES, type Timing } from './answers.js';
import type { Exchange } from './connection.js';

/** Parsing every timing would take CPU from the server. Past the first few, one stands for this many. */
const TIMING_STRIDE = 17;
const FIRST_TIMINGS = 500;

export type Latency = Record<'mean' | 'p50' | 'p90' | 'p99' | 'max', number>;

export interface Figures {
  requestsPerSecond: number;
  answered: number;
  refused: number;
  failed: number;
  wrong: number;
  /** Refusals and failures by status, or by cause where there was no response. */
  causes: Record<string, number>;
  firstWrong: string | null;
  latencyMs: Latency | null;
  /** The mean of the results' `timing`. */
  timing: Timing | null;
}

export function isRefusal(status: number): boolean {
  return status === 429 || status === 503;
}

class MeanTiming {
  private weight = 0;
  private readonly sums = { queueMs: 0, decodeMs: 0, computeMs: 0, encodeMs: 0, totalMs: 0, workers: 0 };
  private readonly phases = new Map<string, Timing['phases'][number]>();

  add(timing: Timing, weight: number): void {
    this.weight += weight;
    for (const key of [...STAGES, 'workers'] as const) this.sums[key] += weight * timing[key];
    for (const { name, wallMs, busyMs, tasks } of timing.phases) {
      const sum = this.phases.get(name) ?? { name, wallMs: 0, busyMs: 0, tasks: 0 };
      sum.wallMs += weight * wallMs;
      sum.busyMs += weight * busyMs;
      sum.tasks += weight * tasks;
      this.phases.set(name, sum);
    }
  }

  mean(): Timing | null {
    if (this.weight === 0) return null;
    const divide = <Sums extends object>(sums: Sums): Sums =>
      Object.fromEntries(
        Object.entries(sums).map(([key, sum]) => [key, key === 'name' ? sum : roundMs(sum / this.weight)]),
      ) as Sums;
    return { ...divide(this.sums), phases: [...this.phases.values()].map(divide) };
  }
}

export class Tally {
  /** The measured time. Until it opens, the run is warming up. */
  opens = Infinity;
  closes = Infinity;
  answered = 0;
  refused = 0;
  failed = 0;
  wrong = 0;
  private served = 0;
  private firstWrong: string | null = null;
  private readonly causes: Record<string, number> = {};
  private readonly microseconds = createHistogram();
  private readonly timing = new MeanTiming();

  constructor(private readonly answer: RightAnswer) {}

  /** Failures and wrong answers count whenever they come; the rest only if they overlap the measured time. */
  record({ start, end, status, body }: Exchange): void {
    const overlap = Math.min(end, this.closes) - Math.max(start, this.opens);
    if (status !== 200) {
      if (!isRefusal(status)) this.failed++;
      else if (overlap > 0) this.refused++;
      else return;
      const cause = status || body;
      this.causes[cause] = (this.causes[cause] ?? 0) + 1;
    } else if (!this.answer.matches(body)) {
      this.wrong++;
      this.firstWrong ??= this.answer.difference(body);
    } else if (overlap > 0) {
      this.answered++;
      // Slow requests tend to end together, so a count of whole ones would jump with the length of the run.
      this.served += overlap / (end - start);
      this.microseconds.record(Math.ceil(1000 * (end - start)));
      const weight = this.answered <= FIRST_TIMINGS ? 1 : TIMING_STRIDE;
      const timing = this.answered % weight === 0 && this.answer.timingOf(body);
      if (timing) this.timing.add(timing, weight);
    }
  }

  /** Right answers a second, from the opening until `time`. */
  rate(time = this.closes): number {
    return this.served && (1000 * this.served) / (Math.min(time, this.closes) - this.opens);
  }

  latency(): Latency | null {
    const { microseconds } = this;
    if (this.answered === 0) return null;
    const [p50, p90, p99] = [50, 90, 99].map((rank) => microseconds.percentile(rank) / 1000);
    return { mean: roundMs(microseconds.mean / 1000), p50, p90, p99, max: microseconds.max / 1000 };
  }

  figures(): Figures {
    const { answered, refused, failed, wrong, causes, firstWrong } = this;
    const counts = { answered, refused, failed, wrong, causes, firstWrong };
    return {
      requestsPerSecond: this.rate(),
      latencyMs: this.latency(),
      ...counts,
      timing: this.timing.mean(),
    };
  }
}
