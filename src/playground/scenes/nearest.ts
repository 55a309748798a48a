import { cloudOf, countOf, pointAt } from '../cloud.js';
import { number, value } from '../words.js';
import { locate } from './locate.js';
import { arc, landLayer, WHOLE_WORLD } from './map.js';
import { hue, INK } from './palette.js';
import type { Context, DotLayer, Facts, Layer, Picture } from './scene.js';
import { Shapes } from './shapes.js';

export interface Matches {
  nearest: (number | null)[];
  distances: (number | null)[];
}

/** A line from each query to its site, in the site's colour. */
export async function nearestPicture({ nearest, distances }: Matches, context: Context): Promise<Picture> {
  const facts: Facts = [
    ['queries', number(nearest.length)],
    ['sites reached', number(new Set(nearest.filter((site) => site !== null)).size)],
    [
      'longest distance',
      number(distances.reduce((most: number, distance) => Math.max(most, distance ?? 0), 0)),
    ],
  ];
  const [sites, queries] = [await locate(context, 'points'), await locate(context, 'queries')];
  if (!sites || !queries)
    return {
      dimension: sites?.dimension,
      facts,
      scene: { kind: 'summary', title: 'The nearest sites are found', fVector: [] },
    };

  const { dimension } = sites;
  const properties = context.call.inputs.points[0].properties;
  const named = (site: number): Facts =>
    Object.entries(properties?.[site] ?? {}).map(([name, item]) => [name, value(item)]);
  const colour = (query: number): string => hue(nearest[query] ?? 0);
  const dots: DotLayer[] = [
    {
      dots: queries,
      colour,
      radius: 3,
      describe: (i) => [
        ['query', value(i)],
        ['nearest', value(nearest[i])],
        ...named(nearest[i] ?? -1),
        ['distance', number(distances[i])],
      ],
    },
    {
      dots: sites,
      colour: INK.bright,
      radius: 5,
      describe: (i) => [['site', value(i)], ...named(i), ['at', value(pointAt(sites, i))]],
    },
  ];
  const spokes = Array.from({ length: countOf(queries) }, (_, i) => {
    const site = nearest[i];
    return [pointAt(queries, i), site === null ? pointAt(queries, i) : pointAt(sites, site)];
  });
  if (dimension === 3)
    return {
      dimension,
      facts,
      scene: { kind: 'space', dots, lines: { ends: cloudOf(spokes.flat()), colour } },
    };

  const isMap = context.call.options.surface === 'sphere';
  const shapes = Shapes.of(spokes.map(([from, to]) => (isMap ? arc(from, to) : [[from, to]])));
  const layers: Layer[] = [{ shapes, stroke: (i) => `${colour(i)}70`, width: 0.8 }, ...dots];
  if (isMap) layers.unshift(await landLayer(context.client, '#1b2340', '#39456e'));
  return {
    dimension,
    facts,
    scene: { kind: 'plane', layers, isMap, bounds: isMap ? WHOLE_WORLD : undefined },
  };
}
