import type { Input } from '../api/request.js';
import { cloudOf } from '../cloud.js';
import { number } from '../words.js';
import { ask } from './locate.js';
import { INK } from './palette.js';
import { type Context, type Facts, factsIn, type Layer, type Picture } from './scene.js';
import { pathsIn, Shapes } from './shapes.js';

export interface Intersections {
  intersections: {
    segments: number[];
    kind: 'cross' | 'touch' | 'overlap';
    point: number[];
    end?: number[];
  }[];
}

const COLOURS = { cross: INK.warm, touch: INK.cool, overlap: INK.hot };

async function readJson({ content }: Input): Promise<number[][][]> {
  try {
    return pathsIn(JSON.parse(typeof content === 'string' ? content : await content.text()));
  } catch {
    return [];
  }
}

/** The input as the service draws it in SVG: to a hundredth of a pixel, with a margin round its bounds. */
async function readDrawing(context: Context): Promise<number[][][]> {
  const svg = await ask(context, { ...context.call, options: { ...context.call.options, format: 'svg' } });
  const [, width, height, bounds] =
    /width="(\d+)" height="(\d+)".*?data-bounds="(.*?)"/.exec(svg ?? '') ?? [];
  if (!svg || !bounds) return [];
  const [minX, minY, maxX, maxY] = bounds.split(' ').map(Number);
  const margin = 20;
  const unit = Math.max(maxX - minX, maxY - minY) / (Math.max(Number(width), Number(height)) - 2 * margin);
  const groups = svg.split('<g ').filter((group) => !group.startsWith('class="result"'));
  return [...groups.join('').matchAll(/M([-\d. ]+)/g)].map(([, path]) =>
    [...path.matchAll(/(\S+) (\S+)/g)].map(([, x, y]) => [
      minX + (Number(x) - margin) * unit,
      maxY - (Number(y) - margin) * unit,
    ]),
  );
}

export async function segmentsPicture({ intersections }: Intersections, context: Context): Promise<Picture> {
  let sets = await Promise.all(Object.values(context.call.inputs).map(([input]) => readJson(input)));
  if (sets.some((paths) => paths.length === 0)) {
    sets = [await readDrawing(context)];
    context.notes.push('The segments are drawn to about five digits. The intersections are drawn in full.');
  }
  const overlaps = intersections.flatMap(({ point, end }) => (end ? [[[point, end]]] : []));
  const layers: Layer[] = [
    ...sets.map((paths, set) => ({
      shapes: Shapes.of(paths.map((path) => [path])),
      stroke: set === 0 ? '#8f7fe8' : '#e873ab',
      width: 1.1,
    })),
    { shapes: Shapes.of(overlaps), stroke: COLOURS.overlap, width: 4 },
    {
      dots: cloudOf(intersections.map(({ point }) => point)),
      colour: (i) => COLOURS[intersections[i].kind],
      radius: 4.5,
      describe: (i) => factsIn(intersections[i]),
    },
  ];
  const kinds: Facts = Object.keys(COLOURS).map((kind) => [
    kind,
    number(intersections.filter((found) => found.kind === kind).length),
  ]);
  return {
    dimension: 2,
    facts: [['intersections', number(intersections.length)], ...kinds],
    scene: { kind: 'plane', layers },
  };
}
