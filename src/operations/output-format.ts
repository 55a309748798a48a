import { Problem } from '../base/problem.js';

/** Each output format's media type. */
export const MEDIA_TYPES = {
  json: 'application/json',
  geojson: 'application/geo+json',
  wkt: 'text/plain',
  svg: 'image/svg+xml',
  obj: 'model/obj',
  ply: 'application/x-ply',
  stl: 'model/stl',
  off: 'application/x-off',
} as const;

export type OutputFormat = keyof typeof MEDIA_TYPES;

export const OUTPUT_FORMATS = Object.keys(MEDIA_TYPES) as OutputFormat[];

/** The formats whose documents carry `method`, `warnings` and `timing`. */
export function isJson(format: OutputFormat): boolean {
  return format === 'json' || format === 'geojson';
}

/** The weight that an Accept header gives a format: that of the most specific range that matches. */
function quality(accept: string, format: OutputFormat): number {
  const type: string = MEDIA_TYPES[format];
  // GeoJSON is JSON, and WKT has no registered type of its own.
  const aliases = isJson(format)
    ? [MEDIA_TYPES.json]
    : format === 'wkt'
      ? ['application/wkt', 'text/wkt']
      : [];
  const matches = [type, ...aliases, `${type.split('/')[0]}/*`, '*/*'];
  const ranges = accept
    .toLowerCase()
    .split(',')
    .map((range) => range.split(';').map((part) => part.trim()));
  for (const match of matches) {
    const range = ranges.find(([name]) => name === match);
    if (!range) continue;
    const weight = Number(range.find((part) => part.startsWith('q='))?.slice(2) ?? 1);
    // Of equal weights, a named type beats a wildcard, and any other beats the two that clients such as axios always name.
    const habitual = match === MEDIA_TYPES.json || match === MEDIA_TYPES.wkt;
    return weight * (match.endsWith('*') ? 0.9998 : habitual ? 0.9999 : 1);
  }
  return 0;
}

export function takesAnything(accept: string): boolean {
  return accept === '' || accept === '*/*';
}

/** Picks from the formats that this result has: the `format` option, else by `Accept`, where `usual` wins ties. */
export function chooseFormat(
  available: readonly OutputFormat[],
  usual: OutputFormat,
  asked: OutputFormat | undefined,
  accept: string,
): OutputFormat {
  if (asked) {
    if (available.includes(asked)) return asked;
    const planar = ['geojson', 'wkt', 'svg'].includes(asked);
    const hint = planar ? ' It is for 2-D results, and dimension=2 keeps x and y.' : '';
    throw new Problem(
      'invalid-option',
      `format=${asked} does not apply to this result. Use ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(available)}.${hint}`,
      {
        pointer: '/format',
      },
    );
  }
  if (takesAnything(accept)) return usual;
  const best = available.reduce((a, b) => (quality(accept, b) > quality(accept, a) ? b : a), usual);
  if (quality(accept, best) > 0) return best;
  const types = available.map((format) => MEDIA_TYPES[format]).join(', ');
  throw new Problem('not-acceptable', `This result comes as ${types}. Put one of them in the Accept header.`);
}
