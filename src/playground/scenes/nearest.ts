import { cloudOf, countOf, pointAt } from '../cloud.js';
import { number, value } from '../words.js';
import { locate } from './locate.js';
import { arc, isEarth, landLayer, WHOLE_WORLD } from './map.js';
import { hue, INK } from './palette.js';
import {
  type Context,
  type DotLayer,
  type Facts,
  factsIn,
  type Layer,
  type Picture,
  summary,
} from './scene.js';
import { Shapes } from './shapes.js';

export interface Matches {
  nearest: (number | null)[];
  distances: (number | null)[];
}

/** A line from each query to its site, in the site's colour. */
export async function nearestPicture({ nearest, distances }: Matches, context: Context): Promise<Picture> {
  const length = (distance: number | null): string =>
    distance !== null && isEarth(context.call) ? `${number(distance / 1000)} km` : number(distance);
  const facts: Facts = [
    ['queries', number(nearest.length)],
    ['sites reached', number(new Set(nearest.filter((site) => site !== null)).size)],
    [
      'longest distance',
      length(distances.reduce((most: number, distance) => Math.max(most, distance ?? 0), 0)),
    ],
  ];
  const [sites, queries] = [await locate(context, 'points'), await locate(context, 'queries')];
  if (!sites || !queries)
    return { dimension: sites?.dimension, facts, scene: summary('The nearest sites are found') };

  const { dimension } = sites;
  const properties = context.call.inputs.points[0].properties;
  const named = (site: number): Facts => factsIn(properties?.[site] ?? {});
  const colour = (query: number): string => hue(nearest[query] ?? 0);
  // The fewer are drawn larger and on top, or the others would hide them.
  const hasFewerSites = countOf(sites) <= countOf(queries);
  const dots: DotLayer[] = [
    {
      dots: queries,
      colour,
      radius: hasFewerSites ? 3 : 5,
      describe: (i) => [
        ['query', value(i)],
        ['nearest', value(nearest[i])],
        ...named(nearest[i] ?? -1),
        ['distance', length(distances[i])],
      ],
    },
    {
      dots: sites,
      colour: INK.bright,
      radius: hasFewerSites ? 5 : 2,
      describe: (i) => [['site', value(i)], ...named(i), ['at', value(pointAt(sites, i))]],
    },
  ];
  if (!hasFewerSites) dots.reverse();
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
  if (isMap) layers.unshift(await landLayer(context.client));
  return {
    dimension,
    facts,
    scene: { kind: 'plane', layers, isMap, bounds: isMap ? WHOLE_WORLD : undefined },
  };
}
