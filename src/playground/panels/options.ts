/** A form made from options' schemas. */
import type { Offer } from '../api/applies.js';
import { listOf, type Options } from '../api/request.js';
import type { Option } from '../api/spec.js';
import { h } from '../dom.js';

export interface Field {
  name: string;
  element: HTMLElement;
  /** In place, so that the control keeps the focus. */
  update(offer: Offer | undefined, text: string): void;
}

type Change = (name: string, text: string) => void;
type Control = [element: HTMLElement, update: (text: string, values: string[] | undefined) => void];

function ticks(names: string[], change: (text: string) => void): Control {
  const boxes = names.map((value) => h('input', { type: 'checkbox', value }));
  const labels = boxes.map((box) => h('label', {}, box, box.value));
  const onchange = (): void => change(boxes.flatMap((box) => (box.checked ? box.value : [])).join(','));
  return [
    h('div', { className: 'ticks', role: 'group', onchange }, ...labels),
    (text, values) => {
      for (const [i, box] of boxes.entries()) {
        box.checked = listOf(text).includes(box.value);
        labels[i].hidden = values?.includes(box.value) === false;
      }
    },
  ];
}

function menu(isRequired: boolean, usual: string | undefined, change: (text: string) => void): Control {
  const select = h('select', { onchange: () => change(select.value) });
  return [
    select,
    (text, values = []) => {
      const entries = [...(isRequired ? [] : ['']), ...values];
      if (String(entries) !== String([...select.options].map(({ value }) => value)))
        select.replaceChildren(
          ...entries.map((value) => new Option(value || (usual ? `${usual} (default)` : 'default'), value)),
        );
      select.value = text;
    },
  ];
}

function controlOf({ schema, description = '', required }: Option, change: (text: string) => void): Control {
  if (schema.items?.enum) return ticks(schema.items.enum, change);
  if (schema.enum) {
    const usual = schema.enum.find((value) =>
      new RegExp(`default is ${value}\\b|\\b${value}( \\(|, )the default`).test(description),
    );
    return menu(required || description.startsWith('Required'), usual, change);
  }
  if (schema.type === 'boolean') {
    const box = h('input', { type: 'checkbox', onchange: () => change(box.checked ? 'true' : '') });
    return [box, (text) => Object.assign(box, { checked: text === 'true' })];
  }
  // Text even for numbers: a number field would turn a slip into nothing, where the service says what is wrong.
  const input = h('input', {
    type: 'text',
    spellcheck: false,
    autocomplete: 'off',
    onchange: () => change(input.value.trim()),
  });
  input.placeholder = String(schema.default ?? (schema.type === 'array' ? 'comma-separated' : ''));
  if (schema.type === 'integer' || schema.type === 'number') input.inputMode = 'decimal';
  let shown = '';
  return [
    input,
    (text) => {
      // An answer that arrives must not wipe what is being typed.
      if (text !== shown || input !== document.activeElement) input.value = text;
      shown = text;
    },
  ];
}

export function fieldOf(option: Option, idPrefix: string, change: Change): Field {
  const { name, description = '' } = option;
  const [control, update] = controlOf(option, (text) => change(name, text));
  const id = `${idPrefix}-${name}`;
  control.id = id;
  control.ariaLabel = name;
  control.setAttribute('aria-describedby', `${id}-help`);
  const help = h('small', { id: `${id}-help` }, description);
  const element = h(
    'div',
    { className: 'field', title: description },
    h('label', { htmlFor: id }, name),
    control,
    help,
  );
  return {
    name,
    element,
    update(offer, text) {
      element.hidden = !offer;
      if (offer) update(text, offer.values);
    },
  };
}

export function updateFields(fields: Field[], offers: Offer[], options: Options): void {
  for (const field of fields)
    field.update(
      offers.find(({ option }) => option.name === field.name),
      options[field.name] ?? '',
    );
}
