/** The controls that choose an operation, its data and its options. */
import { inOrder, type Plan } from '../api/applies.js';
import type { Input, Options } from '../api/request.js';
import type { Operation, Spec } from '../api/spec.js';
import type { Choices } from '../choices.js';
import { byId, h } from '../dom.js';
import { SAMPLES } from '../samples/catalogue.js';
import { presenterOf } from '../scenes/catalogue.js';
import { type Field, fieldOf, updateFields } from './options.js';
import { type SlotView, slotView } from './slots.js';

export interface Edits {
  operation(operation: Operation): void;
  sample(id: string): void;
  generate(options: Options): void;
  addFiles(key: string, files: File[]): void;
  remove(key: string, input: Input): void;
  option(name: string, text: string): void;
}

const TUCKED_AWAY = [
  'dimension',
  'columns',
  'invalid',
  'input',
  'workers',
  'timeoutMs',
  'exclude',
  'duplicates',
];

export class Sidebar {
  private operation?: Operation;
  private fields: Field[] = [];
  private slots: SlotView[] = [];
  private readonly samples = byId<HTMLSelectElement>('sample');

  constructor(
    spec: Spec,
    private readonly edits: Edits,
  ) {
    byId('operations').replaceChildren(
      ...spec.operations.map((operation) => {
        const radio = h('input', {
          type: 'radio',
          name: 'operation',
          value: operation.id,
          className: 'unseen',
          onchange: () => edits.operation(operation),
        });
        return h('label', { title: operation.summary }, radio, presenterOf(operation.id).title);
      }),
    );
    this.samples.onchange = () => edits.sample(this.samples.value);
    this.setUpGenerator(spec);
  }

  private setUpGenerator({ generator }: Spec): void {
    const chosen: Options = { shape: 'clusters', dimension: '2' };
    const shown = generator.filter(({ name }) => !['format', 'workers', 'timeoutMs'].includes(name));
    const offers = (): Plan['offers'] =>
      shown
        .filter(({ name }) => name !== 'vertices' || chosen.shape === 'polytope')
        .map((option) => ({ option, values: option.schema.enum }));
    const fields = shown.map((option) =>
      fieldOf(option, 'generator', (name, text) => {
        chosen[name] = text;
        updateFields(fields, offers(), chosen);
      }),
    );
    updateFields(fields, offers(), chosen);
    byId('generator-fields').replaceChildren(...fields.map(({ element }) => element));
    byId('generator-form').onsubmit = (event) => {
      event.preventDefault();
      this.edits.generate(
        Object.fromEntries(
          offers().flatMap(({ option: { name } }) => (chosen[name] ? [[name, chosen[name]]] : [])),
        ),
      );
    };
  }

  private build(operation: Operation): void {
    const { edits } = this;
    this.operation = operation;
    for (const radio of byId('operations').querySelectorAll('input'))
      radio.checked = radio.value === operation.id;
    byId('operations')
      .querySelector(':checked')
      ?.parentElement?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    byId('route').textContent = `POST /${operation.path}`;
    byId('about').textContent = operation.summary;
    byId('generator').hidden = operation.slots[0].key !== 'points';
    const own = Object.assign(new Option('Your own data', ''), { disabled: true, hidden: true });
    this.samples.replaceChildren(
      own,
      ...(SAMPLES[operation.id] ?? []).map(({ id, title }) => new Option(title, id)),
    );
    this.slots = operation.slots.map((slot) =>
      slotView(
        slot,
        (files) => edits.addFiles(slot.key, files),
        (input) => edits.remove(slot.key, input),
      ),
    );
    byId('slots').replaceChildren(...this.slots.map(({ element }) => element));
    this.fields = inOrder(operation.options).map((option) => fieldOf(option, 'option', edits.option));
    const elements = (tucked: boolean): HTMLElement[] =>
      this.fields.filter(({ name }) => TUCKED_AWAY.includes(name) === tucked).map(({ element }) => element);
    byId('options').replaceChildren(...elements(false));
    byId('more-options').replaceChildren(...elements(true));
  }

  update({ operation, inputs, sample }: Choices, { offers, keys, call }: Plan): void {
    if (operation !== this.operation) this.build(operation);
    this.samples.value = sample;
    for (const slot of this.slots) slot.update(inputs, keys);
    updateFields(this.fields, offers, call.options);
    this.blame('');
  }

  /** Marks the option that a problem points at, and opens the section of those that it names. */
  blame(pointer: string, detail = ''): void {
    for (const { name, element } of this.fields) {
      const isBlamed = pointer.split('/')[1] === name;
      element.classList.toggle('blamed', isBlamed);
      if ((isBlamed || detail.includes(name)) && TUCKED_AWAY.includes(name))
        byId<HTMLDetailsElement>('more').open = true;
    }
  }
}
