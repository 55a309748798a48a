/** Runs every method that applies on the same input, on one worker and on all, and checks that the answers agree. */
import { type Client, Failure, type Result } from '../api/client.js';
import type { Call } from '../api/request.js';
import { h, styled } from '../dom.js';
import { counted, duration } from '../words.js';

/** Some methods are quadratic. */
const TIMEOUT_MS = '10000';
/** The first run of a method also compiles it, so a quick one is repeated. */
const REPEATS = 3;
const REPEAT_WITHIN_MS = 700;

interface Trial {
  answer: string;
  result: Result;
}

async function trial(client: Client, call: Call, signal: AbortSignal): Promise<Trial> {
  const start = performance.now();
  let best: Trial | undefined;
  for (let run = 0; !best || (run < REPEATS && performance.now() - start < REPEAT_WITHIN_MS); run++) {
    const text = await (await client.post(call, signal)).text();
    // Only what follows `method` may differ.
    const tail = text.lastIndexOf('"method":');
    const result: Result = JSON.parse(`{${text.slice(tail)}`);
    if (!best || result.timing.computeMs < best.result.timing.computeMs)
      best = { answer: text.slice(0, tail), result };
  }
  return best;
}

/** Fills `target` as the runs finish. */
export async function compare(
  target: HTMLElement,
  client: Client,
  calls: Call[],
  signal: AbortSignal,
): Promise<void> {
  const body = h('tbody');
  const heads = ['Method', 'Compute, one worker', 'Compute, all workers', 'Answer'].map((text) =>
    h('th', { scope: 'col' }, text),
  );
  target.replaceChildren(h('table', {}, h('thead', {}, h('tr', {}, ...heads)), body));
  const bars: [bar: HTMLElement, ms: number][] = [];
  let first: string | undefined;
  for (const call of calls) {
    const name = h('th', { scope: 'row' }, call.options.method ?? '');
    const [alone, together, verdict] = [h('td', {}, '…'), h('td'), h('td')];
    body.append(h('tr', {}, name, alone, together, verdict));
    const { workers: _, ...options } = { timeoutMs: TIMEOUT_MS, workers: '', ...call.options };
    const answers: string[] = [];
    for (const cell of [alone, together]) {
      try {
        const { answer, result } = await trial(
          client,
          { ...call, options: cell === alone ? { ...options, workers: '1' } : options },
          signal,
        );
        const { computeMs, workers } = result.timing;
        const bar = h('i');
        bars.push([bar, computeMs]);
        name.textContent = call.options.method === 'auto' ? `auto → ${result.method}` : result.method;
        cell.replaceChildren(h('span', {}, duration(computeMs)), bar);
        cell.title = `On ${counted(workers, 'thread')}`;
        answers.push(answer);
      } catch (error) {
        if (signal.aborted) cell.textContent = 'cancelled';
        if (!(error instanceof Failure) || error.code === 'unauthorized') throw error;
        cell.textContent =
          error.code === 'deadline-exceeded' ? `over ${duration(Number(options.timeoutMs))}` : error.message;
      }
      const slowest = Math.max(...bars.map(([, ms]) => ms));
      for (const [bar, ms] of bars) styled(bar, { '--share': String(ms / slowest) });
    }
    if (answers.length === 0) continue;
    const isOwn = call.options.method === 'funnel';
    if (!isOwn) first ??= answers[0];
    const agrees = answers.every((answer) => answer === (isOwn ? answers[0] : first));
    verdict.textContent = !agrees ? 'differs' : isOwn ? 'its own triangles' : 'identical';
    verdict.className = agrees ? 'good' : 'bad';
  }
}
