/** Each task as a bar on its worker's lane, in its phase's colour. */
import type { Result } from '../api/client.js';
import { h, styled } from '../dom.js';
import { hue } from '../scenes/palette.js';
import { counted, duration, number, value } from '../words.js';

/** 1, 2 or 5 times a power of ten, for about five ticks. */
function tickStep(span: number): number {
  const power = 10 ** Math.floor(Math.log10(span / 5));
  return power * ([1, 2, 5].find((factor) => span / (factor * power) <= 6) ?? 10);
}

export function timelineOf({ timing }: Result): HTMLElement[] {
  const { trace = [], phases, totalMs } = timing;
  const span = trace.reduce((last, { endMs }) => Math.max(last, endMs), totalMs);
  const share = (ms: number): string => `${(100 * ms) / span}%`;
  const colours = new Map(phases.map(({ name }, i) => [name, hue(i)]));
  const bars = trace.map(({ phase, startMs, endMs }) =>
    styled(h('i', { title: `${phase}: ${duration(endMs - startMs)}, from ${duration(startMs)}` }), {
      left: share(startMs),
      width: share(endMs - startMs),
      background: colours.get(phase) ?? '',
    }),
  );
  const workers = [...new Set(trace.map(({ worker }) => worker))].sort((a, b) => a - b);
  const lanes = workers.flatMap((worker, lane) => {
    const own = bars.filter((_, i) => trace[i].worker === worker);
    const element = h('div', { className: 'lane', role: 'img', ariaLabel: counted(own.length, 'task') });
    for (const bar of own) element.append(bar);
    return [h('span', {}, `worker ${lane + 1}`), element];
  });
  const step = tickStep(span);
  const ticks = Array.from({ length: Math.ceil((0.92 * span) / step) }, (_, i) =>
    styled(h('span', {}, `${number(i * step)} ms`), { left: share(i * step) }),
  );

  const keys = phases.map(({ name, wallMs, busyMs, tasks, counts }, i) => {
    const details = [
      counted(tasks, 'task'),
      `busy for ${duration(busyMs)}`,
      ...Object.entries(counts).map(([what, count]) => `${what}: ${value(count)}`),
    ];
    const key = h(
      'li',
      { tabIndex: 0, title: details.join('\n'), ariaLabel: [name, duration(wallMs), ...details].join(', ') },
      styled(h('i'), { background: hue(i) }),
      name,
      h('small', {}, `${duration(wallMs)}${tasks > 1 ? ` ×${tasks}` : ''}`),
    );
    const single = (on: boolean) => (): void => {
      for (const [task, bar] of bars.entries()) bar.classList.toggle('dim', on && trace[task].phase !== name);
    };
    return Object.assign(key, {
      onpointerenter: single(true),
      onfocus: single(true),
      onpointerleave: single(false),
      onblur: single(false),
    });
  });
  const chart = h(
    'div',
    { className: workers.length > 4 ? 'lanes many' : 'lanes' },
    ...lanes,
    h('span'),
    h('div', { className: 'axis' }, ...ticks),
  );
  const hint =
    workers.length === 1
      ? [
          h(
            'p',
            { className: 'hint' },
            'One worker did it all. A large or heavy request is spread over the pool.',
          ),
        ]
      : [];
  return [chart, h('ul', { className: 'phases' }, ...keys), ...hint];
}
