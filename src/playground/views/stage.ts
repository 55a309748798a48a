/** Shows a picture in the view that suits it, with its facts, legend and tooltip. */
import { byId, h, styled } from '../dom.js';
import { STOPS } from '../scenes/palette.js';
import { type Facts, type Picture, summary } from '../scenes/scene.js';
import { number } from '../words.js';
import { PlaneView } from './plane.js';
import type { SpaceView } from './space.js';
import { summaryView } from './summary.js';
import type { View } from './view.js';

const ZOOM_STEP = 1.5;
const MOST_FACTS = 14;

function listed(facts: Facts): HTMLElement[] {
  return facts.map(([name, text]) => h('div', {}, h('dt', {}, name), h('dd', {}, text)));
}

function tell(facts?: Facts, left = 0, top = 0): void {
  const tooltip = byId('tooltip');
  tooltip.hidden = !facts;
  if (!facts) return;
  // The service's own properties come last, and are kept.
  const gap: Facts = [['…', `${facts.length - MOST_FACTS} more`]];
  tooltip.replaceChildren(
    ...listed(
      facts.length > MOST_FACTS ? [...facts.slice(0, MOST_FACTS - 2), ...gap, ...facts.slice(-2)] : facts,
    ),
  );
  const { clientWidth, clientHeight } = byId('canvas');
  const beside = (at: number, size: number, room: number): string =>
    `${Math.max(0, at + 16 + size < room ? at + 16 : at - 16 - size)}px`;
  styled(tooltip, {
    translate: `${beside(left, tooltip.offsetWidth, clientWidth)} ${beside(top, tooltip.offsetHeight, clientHeight)}`,
  });
}

export class Stage {
  private readonly plane: PlaneView;
  private space?: SpaceView;
  private view?: View;

  constructor(onClick: (point: number[]) => void) {
    this.plane = new PlaneView(tell, onClick);
    const actions: Record<string, (() => void) | undefined> = {
      '+': () => this.view?.zoom(ZOOM_STEP),
      '-': () => this.view?.zoom(1 / ZOOM_STEP),
      '0': () => this.view?.fit(),
    };
    for (const button of byId('zoom').querySelectorAll('button'))
      button.onclick = () => actions[button.value]?.();
    byId('views').addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
      if (!ctrlKey && !metaKey) actions[key === '=' ? '+' : key]?.();
    });
  }

  /** Adds to `notes` what the view leaves out. */
  async show(
    { scene, facts, scale }: Picture,
    keepCamera: boolean,
    notes: string[],
    signal?: AbortSignal,
  ): Promise<void> {
    if (scene.kind === 'space' && !this.space) {
      const { SpaceView } = await import('./space.js');
      signal?.throwIfAborted();
      try {
        this.space ??= new SpaceView(tell);
      } catch {
        notes.push('This browser gives no WebGL, so the result is not drawn. It can still be downloaded.');
      }
    }
    byId('facts').replaceChildren(...listed(facts));
    const legend = byId('legend');
    legend.hidden = !scale || scale.low === scale.high;
    if (scale) {
      const ramp = styled(h('i'), { background: `linear-gradient(to right, ${STOPS})` });
      legend.replaceChildren(h('span', {}, scale.name), number(scale.low, 2), ramp, number(scale.high, 2));
    }

    const view = { plane: this.plane, space: this.space, summary: undefined }[scene.kind];
    const stays = view !== undefined && view === this.view;
    this.view = view;
    byId('zoom').hidden = !view;
    tell();
    // Putting an element back would cost it the focus.
    if (!stays)
      byId('views').replaceChildren(
        view?.element ?? summaryView(scene.kind === 'summary' ? scene : summary('A result in 3-D')),
      );
    if (scene.kind === 'plane') this.plane.show(scene, stays && keepCamera);
    const note = scene.kind === 'space' && this.space?.show(scene, stays && keepCamera);
    if (note) notes.push(note);
  }
}
