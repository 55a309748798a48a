import type { Input } from '../api/request.js';
import { number, value } from '../words.js';
import { ask, readingOptions } from './locate.js';
import { hue, INK } from './palette.js';
import type { Context, Facts, Layer, Picture } from './scene.js';
import { pathsIn, Shapes } from './shapes.js';

export interface Overlay {
  geometry: { coordinates: number[][][][] };
  area: number | null;
}

/** A file's outline is its union. */
async function outlineOf(operand: Input, context: Context): Promise<number[][][]> {
  const { call } = context;
  const options = { ...readingOptions(call, 'operands'), op: 'union' };
  const text =
    typeof operand.content === 'string'
      ? operand.content
      : await ask(context, { path: call.path, inputs: { operands: [operand] }, options });
  if (!text) context.notes.push(`The outline of ${operand.name} is not drawn.`);
  return text ? pathsIn(JSON.parse(text)) : [];
}

export async function polygonsPicture(
  { geometry: { coordinates }, area }: Overlay,
  context: Context,
): Promise<Picture> {
  const outlines = new Shapes();
  for (const operand of context.call.inputs.operands) outlines.add(await outlineOf(operand, context));
  if (context.call.isWhole)
    context.notes.push('Each feature of a lone file is an operand. With more files, each file is one.');
  const counts = (polygons: number[][][][]): Facts => [
    ['holes', number(polygons.flat().length - polygons.length)],
    ['vertices', number(polygons.flat().reduce((sum, ring) => sum + ring.length - 1, 0))],
  ];
  const layers: Layer[] = [
    { shapes: outlines, fill: '#8d99bd12', stroke: (i) => `${hue(i + 1)}90` },
    {
      shapes: Shapes.of(coordinates),
      fill: '#c4508ccc',
      stroke: INK.warm,
      width: 2,
      describe: (i) => [['polygon', value(i)], ...counts([coordinates[i]])],
    },
  ];
  const facts: Facts = [
    ['polygons', number(coordinates.length)],
    ...counts(coordinates),
    ['area', number(area)],
  ];
  return { dimension: 2, facts, scene: { kind: 'plane', layers } };
}
