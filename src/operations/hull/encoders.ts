import type { PointSet } from '../../formats/source.js';
import type { Answer } from '../../methods/hull/canonical.js';
import type { Encoder } from '../operation.js';
import type { OutputFormat } from '../output-format.js';
import { hullGeoJson, hullJson } from './json.js';
import type { HullOptions } from './schemas.js';

type Encoders = Partial<Record<OutputFormat, Encoder<HullOptions, PointSet, Answer>>>;

const ANY_DIMENSION: Encoders = {
  json: ({ executor, options }, answer, input) => hullJson(executor, answer, input, options.exclude ?? []),
};

const PLANAR: Encoders = {
  ...ANY_DIMENSION,
  geojson: ({ executor }, answer, input) => hullGeoJson(executor, answer, input),
};

export const HULL_FORMATS = Object.keys(PLANAR) as OutputFormat[];

export function hullEncoders({ dimension }: PointSet): Encoders {
  return dimension === 2 ? PLANAR : ANY_DIMENSION;
}
