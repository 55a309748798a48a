/** Which options, values, data and formats apply. The service refuses the others, and its schemas cannot say so. */
import { type Call, hasFiles, type Inputs, listOf, type Options } from './request.js';
import type { Operation, Option } from './spec.js';

interface Case {
  /** Undefined for a file that the service has not read yet. */
  dimension: number | undefined;
  /** The most coordinates that there are to keep. */
  width: number | undefined;
  hasFile: boolean;
  hasEdges: boolean;
  /** The options settled so far. */
  options: Options;
}

const planar = ({ dimension = 2 }: Case): boolean => dimension === 2;
const drawable = ({ dimension = 2 }: Case): boolean => dimension <= 3;
const inPlane = (c: Case): boolean => planar(c) && c.options.surface !== 'sphere';
const euclidean = ({ options }: Case): boolean => (options.metric ?? 'euclidean') === 'euclidean';
const ordinary = ({ options }: Case): boolean => !options.farthest && !options.weights;

/** By `name` or `name=value`. */
const RULES: Record<string, (c: Case) => boolean> = {
  format: () => false,
  'include=trace': () => false,
  input: (c) => c.hasFile,
  columns: (c) => c.hasFile,
  invalid: (c) => c.hasFile,
  dimension: (c) => c.hasFile || (c.width ?? 2) > 2,
  surface: planar,
  metric: inPlane,
  farthest: (c) => inPlane(c) && euclidean(c),
  weights: (c) => inPlane(c) && euclidean(c) && !c.options.farthest,
  tolerance: drawable,
  'include=box': drawable,
  'include=edges': (c) => inPlane(c) && euclidean(c),
  'exclude=facets': (c) => !listOf(c.options.include).includes('neighbors'),
  'method=grid': planar,
  'method=divide-conquer': ({ dimension = 3 }) => dimension === 3,
  'method=funnel': (c) => planar(c) && !c.hasEdges,
  'method=inversion': (c) => planar(c) && euclidean(c),
  'method=incremental': (c) => euclidean(c) && ordinary(c),
};

/** An option's rules look only at those settled before it: these in order, and then the rest. */
const FIRST = ['op', 'surface', 'metric', 'farthest', 'weights', 'method'];

export interface Offer {
  option: Option;
  /** The values that apply, for an option that has a list of them. */
  values: string[] | undefined;
}

export interface Plan {
  call: Call;
  dimension: number | undefined;
  offers: Offer[];
  /** The data keys that apply. */
  keys: string[];
}

export function inOrder(options: Option[]): Option[] {
  const rank = ({ name }: Option): number => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
  return options.toSorted((a, b) => rank(a) - rank(b));
}

function offerOf(option: Option, c: Case): Offer | null {
  const [, other, needed] = /^With (\w+)=([\w-]+):/.exec(option.description ?? '') ?? [];
  if ((other && c.options[other] !== needed) || RULES[option.name]?.(c) === false) return null;
  const { schema } = option;
  const values = (schema.items ?? schema).enum?.filter(
    (value) => RULES[`${option.name}=${value}`]?.(c) ?? true,
  );
  return values && values.length < (schema.items ? 1 : 2) ? null : { option, values };
}

/** The call that a user's choices come to. A choice that does not apply is left out, and returns when it does. */
export function plan(operation: Operation, inputs: Inputs, chosen: Options): Plan {
  const first = inputs[operation.slots[0].key]?.[0];
  const width = first?.cloud?.dimension ?? first?.dimension;
  const hasFile = hasFiles(inputs);
  const dimension = Number(chosen.dimension) || (hasFile && listOf(chosen.columns).length) || width;
  const options: Options = {};
  const c = { dimension, width, hasFile, hasEdges: Boolean(inputs.edges?.length), options };
  const offers: Offer[] = [];
  for (const option of inOrder(operation.options)) {
    const offer = offerOf(option, c);
    if (!offer) continue;
    offers.push(offer);
    const { values } = offer;
    const text = chosen[option.name] ?? '';
    const kept = values
      ? listOf(text)
          .filter((value) => values.includes(value))
          .join(',')
      : text;
    if (kept) options[option.name] = kept;
  }
  const keys = operation.slots
    .map(({ key }) => key)
    .filter((key) => (key === 'clip' || key === 'edges' ? planar(c) && options.method !== 'funnel' : true));
  const sent = Object.fromEntries(keys.filter((key) => inputs[key]?.length).map((key) => [key, inputs[key]]));
  // Only in a whole body are a collection's features operands, as they are of a lone file on the command line.
  const isWhole = operation.id === 'polygonBoolean' && hasFile && inputs.operands.length === 1;
  return { call: { path: operation.path, inputs: sent, options, isWhole }, dimension, offers, keys };
}

/** Each format's media type, and the dimension of the results that take it. */
const FORMATS: Record<string, [mediaType: string, dimension?: number]> = {
  json: ['application/json'],
  geojson: ['application/geo+json', 2],
  wkt: ['text/plain', 2],
  svg: ['image/svg+xml', 2],
  obj: ['model/obj', 3],
  ply: ['application/x-ply', 3],
  stl: ['model/stl', 3],
  off: ['application/x-off', 3],
};

export function formatsOf({ mediaTypes }: Operation, dimension: number | undefined): string[] {
  return Object.entries(FORMATS)
    .filter(([, [type, only]]) => mediaTypes.includes(type) && (!only || only === (dimension ?? only)))
    .map(([format]) => format);
}
