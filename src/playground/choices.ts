/** What the user has chosen, and what each edit makes of it. */
import { Failure } from './api/client.js';
import { type Input, type Inputs, isFile, type Options, only, READING } from './api/request.js';
import type { Operation } from './api/spec.js';
import { withPoint } from './samples/inputs.js';

export interface Choices {
  operation: Operation;
  inputs: Inputs;
  options: Options;
  /** The sample's id, or nothing once its data has been changed. */
  sample: string;
}

/** New first data starts afresh, since a sample's box or clip would not fit it. The user's other files stay. */
export function withData(choices: Choices, key: string, added: Input[]): Choices {
  const { operation, inputs, options } = choices;
  const slot = operation.slots.find((each) => each.key === key);
  if (!slot?.repeats && added.length > 1)
    throw new Failure(
      `"${key}" takes one file, and these are ${added.length}. Drop each on its own place under Data.`,
    );
  const list = slot?.repeats ? [...(inputs[key] ?? []).filter(isFile), ...added] : added;
  if (slot !== operation.slots[0]) return { ...choices, inputs: { ...inputs, [key]: list }, sample: '' };
  const files = Object.fromEntries(Object.entries(inputs).map(([name, held]) => [name, held.filter(isFile)]));
  return { operation, inputs: { ...files, [key]: list }, options: only(options, ['op']), sample: '' };
}

/** Taking away planar points that the page made leaves their box, clip and queries, for sites that are clicked in. */
export function without(choices: Choices, key: string, input: Input): Choices {
  const left = choices.inputs[key].filter((held) => held !== input);
  const rest = { ...choices, inputs: { ...choices.inputs, [key]: left }, sample: '' };
  if (key !== 'points') return rest;
  if (input.cloud?.dimension !== 2) return withData(choices, key, []);
  return { ...rest, inputs: { ...rest.inputs, edges: [] }, options: { ...rest.options, weights: '' } };
}

/** The input that a pointer such as `/operands/2/faces` leads into. */
export function inputAt({ operation, inputs }: Choices, pointer: string): Input | undefined {
  const [, key, index] = pointer.split('/');
  const slot = operation.slots.find((each) => each.key === key);
  return slot && inputs[key]?.[slot.repeats ? Number(index) : 0];
}

/** The first key that needs data and has none. */
export function missingKey({ operation, inputs }: Choices): string | undefined {
  return operation.slots.find(({ key, required }) => required && !inputs[key]?.length)?.key;
}

export function takesClicks({ operation, inputs }: Choices): boolean {
  const points = inputs.points?.[0];
  return operation.slots[0].key === 'points' && (!points || points.cloud?.dimension === 2);
}

export function withSite(choices: Choices, point: number[]): Choices {
  return {
    ...choices,
    inputs: { ...choices.inputs, points: [withPoint(choices.inputs.points?.[0], point)] },
    sample: '',
  };
}

/** The user's own points follow them to another operation that takes points. Null if there are none to bring. */
export function carriedTo(
  operation: Operation,
  { inputs: { points }, options, sample }: Choices,
): Choices | null {
  if (sample || !points?.length || operation.slots[0].key !== 'points') return null;
  return { operation, inputs: { points }, options: only(options, [...READING, 'surface']), sample: '' };
}
