/** The part of the Voronoi operation that serves 3-D sites. */
import { checkResultSize } from '../../base/problem.js';
import { type Points, pointCount } from '../../geometry/points.js';
import { defaultBox } from '../../geometry/voronoi/box.js';
import type { SpaceDiagram } from '../../geometry/voronoi-space/cells.js';
import { END_OF_FACE } from '../../geometry/voronoi-space/faces.js';
import { buildSpaceDiagram } from '../../methods/voronoi-space.js';
import { defineTask } from '../../parallel/task.js';
import type { Context } from '../operation.js';
import { invalidOption } from '../options.js';

/** More sites than this deserve the whole pool. */
const LIGHT_SITES = 128;

/** The options of the operation that bear on 3-D sites, if only to be refused. */
export interface SpaceOptions {
  bbox?: number[];
  duplicates?: string;
  include?: string[];
  surface?: string;
  method?: string;
  metric?: string;
  farthest?: boolean;
}

export interface SpaceResult {
  method: string;
  space: SpaceDiagram;
  /** Whether a repeated site shows the cell of the one that it repeats. */
  repeat: boolean;
}

/** Refuses a box of the wrong dimension, and what 3-D sites cannot have. */
export function checkDimensionOptions(
  options: SpaceOptions,
  { weighted, clipped }: { weighted: boolean; clipped: boolean },
  dimension: number,
): void {
  if (options.bbox && options.bbox.length !== 2 * dimension) {
    const form = dimension === 3 ? '[minX, minY, minZ, maxX, maxY, maxZ]' : '[minX, minY, maxX, maxY]';
    const hint = dimension === 3 ? ', or set dimension=2 to keep x and y' : '';
    throw invalidOption('bbox', `The sites have ${dimension} coordinates. Send "bbox" as ${form}${hint}.`);
  }
  if (dimension !== 3) return;
  const planar: [name: string, text: string, given: boolean][] = [
    ['surface', 'surface=sphere', options.surface === 'sphere'],
    ['method', 'method=inversion', options.method === 'inversion'],
    ['metric', `metric=${options.metric}`, (options.metric ?? 'euclidean') !== 'euclidean'],
    ['farthest', 'farthest=true', options.farthest === true],
    ['weights', '"weights"', weighted],
    ['clip', '"clip"', clipped],
    ['include', 'include=edges', options.include?.includes('edges') === true],
  ];
  for (const [name, text, given] of planar) {
    if (given)
      throw invalidOption(
        name,
        `${text} does not apply to 3-D sites. Leave it out, or set dimension=2 to keep x and y.`,
      );
  }
}

const countRepeatedFaces = defineTask(
  'voronoi-space/repeat',
  ({ cells: { offsets, items }, duplicateOf }: SpaceDiagram) => {
    const faces = new Int32Array(duplicateOf.length);
    let total = 0;
    for (let site = 0; site < faces.length; site++) {
      for (let at = offsets[site]; at < offsets[site + 1]; at++) if (items[at] === END_OF_FACE) faces[site]++;
      total += faces[duplicateOf[site] < 0 ? site : duplicateOf[site]];
    }
    return total;
  },
);

export function isHeavySpace({ sites }: { sites: Points }): boolean {
  return pointCount(sites) > LIGHT_SITES;
}

export async function computeSpace(
  { executor, options, maxResults, warnings }: Context<SpaceOptions>,
  { sites, bounds }: { sites: Points; bounds: number[] },
): Promise<SpaceResult> {
  const space = await buildSpaceDiagram(
    executor,
    sites,
    options.bbox ?? defaultBox(bounds),
    options.include ?? [],
    maxResults,
  );
  if (space.overflows)
    warnings.push({
      code: 'measure-overflow',
      message: 'Some volumes are too large for float64, and are null.',
    });
  const repeat = options.duplicates === 'repeat';
  if (repeat) checkResultSize(await executor.run('order', countRepeatedFaces, space), maxResults, 'faces');
  return { method: 'incremental', space, repeat };
}
