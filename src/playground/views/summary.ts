/** A result that cannot be drawn, as a chart of its f-vector. */
import { h, styled } from '../dom.js';
import type { SummaryScene } from '../scenes/scene.js';
import { number } from '../words.js';

export function summaryView({ title, fVector }: SummaryScene): HTMLElement {
  const view = h('div', { className: 'view summary' }, h('h2', {}, title));
  if (fVector.length === 0) return view;
  const most = Math.max(...fVector);
  const bars = fVector.map((count, k) =>
    h(
      'li',
      {},
      h('b', {}, number(count)),
      styled(h('i'), { '--share': String(count / most) }),
      ['vertices', 'edges'][k] ?? `${k}-faces`,
    ),
  );
  const euler = fVector.reduce((sum, count, k) => sum + (k % 2 ? -count : count), 0);
  view.append(
    h('ol', {}, ...bars),
    h('p', {}, `f-vector (${fVector.join(', ')}). Its alternating sum is ${euler}.`),
  );
  return view;
}
