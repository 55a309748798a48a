/** A JSON result is the answer, the same from every run, and then `method`, `warnings` and `timing`. */
import { constants } from 'node:buffer';
import type { PhaseTiming } from '../../parallel/timeline.js';
import { UsageError } from '../flags.js';

const TAIL = ',"method":';
const CONTEXT = 24;

export const STAGES = ['queueMs', 'decodeMs', 'computeMs', 'encodeMs', 'totalMs'] as const;

export type Timing = Record<(typeof STAGES)[number] | 'workers', number> & {
  phases: Omit<PhaseTiming, 'counts'>[];
};

export class RightAnswer {
  readonly bytes: number;
  /** The method that ran, which `auto` does not say. */
  readonly method: string;
  readonly pointCount: number | null;
  private readonly text: string;

  constructor(result: Buffer) {
    if (result.length > constants.MAX_STRING_LENGTH)
      throw new UsageError('The answer is too long for the load generator to read. Send fewer points.');
    const tail = result.lastIndexOf(TAIL);
    this.bytes = result.length;
    this.text = result.toString('utf8', 0, tail + TAIL.length);
    this.method = JSON.parse(`{${result.subarray(tail + 1)}`).method;
    this.pointCount = Number(this.text.slice(0, 200).match(/"pointCount":(\d+)/)?.[1]) || null;
  }

  /** Comparing bytes costs so little that no answer need go unchecked. */
  matches(result: string): boolean {
    return result.slice(0, this.text.length) === this.text && result.endsWith('}');
  }

  /** Where a result that does not match goes wrong. */
  difference(result: string): string {
    const { text } = this;
    let at = 0;
    while (at < text.length && text[at] === result[at]) at++;
    if (at === text.length) return 'the result is cut short';
    const around = (whole: string): string =>
      JSON.stringify(whole.slice(Math.max(0, at - CONTEXT), at + CONTEXT));
    return `at byte ${at}, ${around(result)} should be ${around(text)}`;
  }

  /** The timing of a result that matches, or null if it has none that can be read. */
  timingOf(result: string): Timing | null {
    try {
      const { timing } = JSON.parse(`{"method":${result.slice(this.text.length)}`);
      return Array.isArray(timing.phases) ? timing : null;
    } catch {
      return null;
    }
  }
}
