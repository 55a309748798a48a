/** Runs every method that applies on the same input, on one worker and on all, and checks that the answers agree. */
import { type Client, Failure, type Result } from '../api/client.js';
import type { Call, Options } from '../api/request.js';
import { byId, h, styled } from '../dom.js';
import { counted, duration } from '../words.js';
import { openTab } from './tabs.js';

/** Some methods are quadratic. */
const TIMEOUT_MS = '10000';
/** Early runs also compile a method, so a quick one takes turns on one worker and on all, and its best counts. */
const ROUNDS = 5;
const ROUNDS_WITHIN_MS = 1200;

interface Trial {
  /** All that must not differ. */
  answer: string;
  result: Result;
}

async function trial(client: Client, call: Call, signal: AbortSignal): Promise<Trial | Failure> {
  try {
    const text = await (await client.post(call, signal)).text();
    const tail = text.lastIndexOf('"method":');
    return { answer: text.slice(0, tail), result: JSON.parse(`{${text.slice(tail)}`) };
  } catch (error) {
    if (!(error instanceof Failure) || error.code === 'unauthorized') throw error;
    if (error.code !== 'deadline-exceeded') return error;
    return new Failure(`over ${duration(Number(call.options.timeoutMs))}`);
  }
}

/** The best result of each call, or why it has none, and the distinct answers of all their runs. */
async function race(
  client: Client,
  calls: Call[],
  signal: AbortSignal,
): Promise<{ bests: (Result | Failure)[]; answers: string[] }> {
  const bests: (Result | Failure)[] = [];
  const answers: string[] = [];
  const until = performance.now() + ROUNDS_WITHIN_MS;
  for (let round = 0; round === 0 || (round < ROUNDS && performance.now() < until); round++) {
    for (const [i, call] of calls.entries()) {
      const run = await trial(client, call, signal);
      const best = bests[i];
      if (run instanceof Failure) bests[i] ??= run;
      else {
        if (!answers.includes(run.answer)) answers.push(run.answer);
        if (!best || best instanceof Failure || run.result.timing.computeMs < best.timing.computeMs)
          bests[i] = run.result;
      }
    }
  }
  return { bests, answers };
}

/** For a new input. The empty panel gives way to the timeline. */
export function clearComparison(): void {
  const hint = 'Compare methods runs this input by each method, on one worker and on all.';
  byId('compare').replaceChildren(h('p', { className: 'hint' }, hint));
  if (!byId('compare').hidden) openTab('timeline');
}

/** Fills the panel as the runs finish. */
export async function compare(client: Client, calls: Call[], signal: AbortSignal): Promise<void> {
  const body = h('tbody');
  const heads = ['Method', 'Compute, one worker', 'Compute, all workers', 'Answer'];
  openTab('compare');
  byId('compare').replaceChildren(
    h(
      'table',
      {},
      h('thead', {}, h('tr', {}, ...heads.map((text) => h('th', { scope: 'col' }, text)))),
      body,
    ),
  );
  const bars: [bar: HTMLElement, ms: number][] = [];
  const cellOf = (best: Result | Failure): HTMLElement => {
    if (best instanceof Failure) return h('td', {}, best.message);
    const { computeMs, workers } = best.timing;
    const bar = h('i');
    bars.push([bar, computeMs]);
    return h(
      'td',
      { title: `Its tasks ran on ${counted(workers, 'thread')}` },
      h('span', {}, duration(computeMs)),
      bar,
    );
  };
  let first: string | undefined;
  for (const call of calls) {
    const { method = '' } = call.options;
    const name = h('th', { scope: 'row' }, method);
    const row = body.appendChild(h('tr', {}, name, h('td', {}, '…')));
    const { workers: _, ...options }: Options = { timeoutMs: TIMEOUT_MS, ...call.options };
    const { bests, answers } = await race(
      client,
      [
        { ...call, options: { ...options, workers: '1' } },
        { ...call, options },
      ],
      signal,
    );
    const [ran] = bests.flatMap((best) => (best instanceof Failure ? [] : best.method));
    if (ran) name.textContent = method === 'auto' ? `auto → ${ran}` : ran;
    const isOwn = method === 'funnel';
    if (!isOwn) first ??= answers[0];
    const agrees = answers.length === 1 && (isOwn || answers[0] === first);
    const agreement = isOwn ? 'its own triangles' : 'identical';
    const verdict = agrees ? agreement : 'differs';
    row.replaceChildren(
      name,
      ...bests.map(cellOf),
      h('td', { className: agrees ? 'good' : 'bad' }, ran ? verdict : ''),
    );
    const slowest = Math.max(...bars.map(([, ms]) => ms));
    for (const [bar, ms] of bars) styled(bar, { '--share': String(ms / slowest) });
  }
}
