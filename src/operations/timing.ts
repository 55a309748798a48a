/** A request's timing, as the JSON member and the Server-Timing header that every result carries. */
import { now } from '../base/clock.js';
import type { Executor } from '../parallel/executor.js';
import type { PhaseTiming } from '../parallel/timeline.js';

/** When each step of a request ended, on the shared clock. */
export interface Milestones {
  received: number;
  decoded: number;
  computed: number;
  encoded: number;
}

const THOUSANDTHS = Array.from({ length: 1000 }, (_, micros) => String(micros / 1000).slice(1));

/** To the microsecond. V8's own printing of a dozen fractions would be a twentieth of a small request. */
function msText(ms: number): string {
  const micros = Math.max(0, Math.round(1000 * ms));
  return Math.floor(micros / 1000) + THOUSANDTHS[micros % 1000];
}

/** A phase's name is our own word, and needs no escape. */
function phaseJson({ name, wallMs, busyMs, tasks, counts }: PhaseTiming): string {
  const figures = Object.keys(counts).length > 0 ? JSON.stringify(counts) : '{}';
  return `{"name":"${name}","wallMs":${msText(wallMs)},"busyMs":${msText(busyMs)},"tasks":${tasks},"counts":${figures}}`;
}

export function describeTiming(
  { timeline, workers }: Executor,
  { received, decoded, computed, encoded }: Milestones,
  withTrace: boolean,
): { json: string; header: string } {
  const started = Math.max(received, timeline.firstStart());
  const total = msText(now() - received);
  const queue = msText(started - received);
  const decode = msText(decoded - started);
  const compute = msText(computed - decoded);
  const encode = msText(encoded - computed);
  // On a busy pool, tasks visit more threads than the request may use at once.
  const used = Math.min(workers + timeline.guests, timeline.workerCount());
  const trace = withTrace ? `,"trace":${JSON.stringify(timeline.trace(received))}` : '';
  return {
    json:
      `{"totalMs":${total},"queueMs":${queue},"decodeMs":${decode},"computeMs":${compute},"encodeMs":${encode},` +
      `"workers":${used},"phases":[${timeline.phases().map(phaseJson).join()}]${trace}}`,
    header: `queue;dur=${queue}, decode;dur=${decode}, compute;dur=${compute}, encode;dur=${encode}, total;dur=${total}`,
  };
}
