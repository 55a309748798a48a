/** The `weights` of a power diagram: a number a site, or the name of the property that holds each. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';
import { asBuffer, sharedFloats } from '../../base/memory.js';
import { Problem, quote } from '../../base/problem.js';
import { JsonReader, OPEN_ARRAY, QUOTE } from '../../formats/json/reader.js';
import { parseNumber } from '../../formats/parse-number.js';
import { bareSource, type PointSet, type Source } from '../../formats/source.js';
import { pointCount } from '../../geometry/points.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { invalidOption } from '../options.js';

/** A list, in which NaN stands for null, or a property's name. */
export type GivenWeights = Float64Array | string;

const value = new Float64Array(1);

function invalidWeights(detail: string, place = ''): Problem {
  return new Problem('invalid-input', detail, { pointer: `/weights${place}` });
}

/** The number that is the whole of a text, or NaN. */
function numberIn(text: string): number {
  const bytes = Buffer.from(text.trim());
  return parseNumber(bytes, 0, value, 0) === bytes.length ? value[0] : NaN;
}

function readList(reader: JsonReader): Float64Array {
  const list = new FloatList();
  for (let more = reader.enterArray(); more; more = reader.nextElement()) {
    if (reader.number(value, 0)) list.push(value[0]);
    else if (reader.literal('null')) list.push(NaN);
    else throw reader.invalid(`A weight must be a number, and this is ${reader.describe()}.`);
  }
  reader.expectEnd();
  return list.share();
}

/** Text, as in a form's field, is a list if it is two or more numbers, perhaps under a column's heading, and otherwise a name. */
function fromText(text: string): GivenWeights {
  const numbers = text.trim().replace(/^["\p{L}][^,\n]*\n/u, '');
  const list = Float64Array.from(numbers.trim().split(/\s*,\s*|\s+/), numberIn);
  return list.length > 1 && !list.includes(NaN) ? list : text;
}

const readSource = defineTask('voronoi/read-weights', (source: Source): GivenWeights | null => {
  if (source.format !== 'json' && source.format !== 'geojson')
    return fromText(asBuffer(source.bytes).toString('utf8', source.start, source.end));
  const reader = new JsonReader(source);
  if (reader.peek() === OPEN_ARRAY) return readList(reader);
  if (reader.peek() === QUOTE) return reader.string();
  if (reader.literal('null')) return null;
  throw invalidWeights(
    `"weights" must be a list of numbers or a property's name, and it is ${reader.describe()}.`,
  );
});

/** What the request gives, in its body or its query string. */
export async function findWeights(
  executor: Executor,
  source: Source | undefined,
  option: number[] | string | undefined,
): Promise<GivenWeights | null> {
  const inBody = source ? await executor.run('decode', readSource, source) : null;
  if (option === undefined) return inBody;
  const inQuery = typeof option === 'string' ? option : Float64Array.from(option);
  if (inBody !== null && (inBody.length !== inQuery.length || String(inBody) !== String(inQuery)))
    throw invalidOption('weights', '"weights" is given twice, with different values. Give it once.');
  return inQuery;
}

/** A string that spells a number counts, as spreadsheets often export them. */
function readProperty(reader: JsonReader, name: string): number | null {
  let found: number | null = null;
  for (let key = reader.enterObject(); key !== null; key = reader.nextKey()) {
    if (key !== name) reader.skipValue(true);
    else if (reader.number(value, 0)) found = value[0];
    else if (reader.peek() === QUOTE) found = numberIn(reader.string());
    else {
      reader.skipValue(true);
      found = NaN;
    }
  }
  return found;
}

function fromProperty({ attributes, coordinates }: PointSet, name: string): Float64Array {
  if (!attributes)
    throw invalidWeights(
      `"weights" names the property ${quote(name)}, and these sites have no properties. Send a number for each site.`,
    );
  const { text, spans, records } = attributes;
  const reader = new JsonReader(bareSource(text));
  const weights = sharedFloats(records.length);
  for (let site = 0, record = -1, weight: number | null = null; site < records.length; site++) {
    if ((site & 0x3ff) === 0) checkpoint();
    if (Number.isNaN(coordinates[2 * site])) continue;
    if (records[site] !== record) {
      record = records[site];
      reader.position = spans[4 * record + 2];
      weight = reader.position < spans[4 * record + 3] ? readProperty(reader, name) : null;
    }
    if (weight === null)
      throw invalidWeights(`Site ${site} has no property ${quote(name)} to take its weight from.`);
    if (!Number.isFinite(weight))
      throw invalidWeights(`The property ${quote(name)} of site ${site} is not a finite number.`);
    weights[site] = weight;
  }
  return weights;
}

/** A finite weight for each site, and 0 for a skipped one. */
export const weighSites = defineTask(
  'voronoi/weights',
  ({ sites, given }: { sites: PointSet; given: GivenWeights }) => {
    if (typeof given === 'string') return fromProperty(sites, given);
    const count = pointCount(sites);
    // A query string cannot tell the name "2020" from a list of one.
    if (given.length === 1 && count > 1 && sites.attributes) return fromProperty(sites, String(given[0]));
    if (given.length !== count)
      throw invalidWeights(
        `There are ${count} sites and ${given.length} weights. Send one weight for each site.`,
      );
    const weights = sharedFloats(count);
    for (let site = 0; site < count; site++) {
      if (Number.isNaN(sites.coordinates[2 * site])) continue;
      if (!Number.isFinite(given[site]))
        throw invalidWeights(`The weight of site ${site} is not a finite number.`, `/${site}`);
      weights[site] = given[site];
    }
    return weights;
  },
);
