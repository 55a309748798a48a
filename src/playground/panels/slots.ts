/** The data of a call: for each key, what it holds, and a place to choose or drop files. */
import { type Input, type Inputs, sizeOf } from '../api/request.js';
import type { Slot } from '../api/spec.js';
import { countOf } from '../cloud.js';
import { h } from '../dom.js';
import { bytes, counted } from '../words.js';

export function onDrop(target: HTMLElement, take: (files: File[]) => void): void {
  target.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    target.classList.add('dropping');
  });
  target.addEventListener('dragleave', () => target.classList.remove('dropping'));
  target.addEventListener('drop', (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    for (const element of document.querySelectorAll('.dropping')) element.classList.remove('dropping');
    take(files);
  });
}

export interface SlotView {
  element: HTMLElement;
  update(inputs: Inputs, keys: string[]): void;
}

export function slotView(
  { key, description, required, repeats }: Slot,
  add: (files: File[]) => void,
  remove: (input: Input) => void,
): SlotView {
  const picker = h('input', {
    type: 'file',
    multiple: repeats,
    className: 'unseen',
    ariaLabel: `Choose a file for ${key}`,
  });
  picker.onchange = () => {
    const files = [...(picker.files ?? [])];
    picker.value = '';
    if (files.length > 0) add(files);
  };
  const list = h('ul');
  const head = h(
    'label',
    {},
    h('code', {}, key),
    required ? '' : h('small', {}, 'optional'),
    h('span', {}, repeats ? 'Add files' : 'Choose a file'),
    picker,
  );
  const element = h('div', { className: 'slot', title: description }, head, list);
  onDrop(element, add);
  const row = (input: Input): HTMLElement => {
    const { name, cloud } = input;
    const size = cloud ? `${counted(countOf(cloud), 'point')}, ${cloud.dimension}-D` : bytes(sizeOf(input));
    const onclick = (): void => {
      picker.focus();
      remove(input);
    };
    return h(
      'li',
      {},
      h('span', { title: name }, name),
      h('small', {}, size),
      h('button', { type: 'button', ariaLabel: `Remove ${name}`, onclick }, '×'),
    );
  };
  return {
    element,
    update(inputs, keys) {
      element.hidden = !keys.includes(key);
      list.replaceChildren(...(inputs[key] ?? []).map(row));
    },
  };
}
