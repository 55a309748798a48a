import { type Cloud, pointAt } from '../cloud.js';
import { number, value } from '../words.js';
import { locate, type Triangulation } from './locate.js';
import { INK, scaleOf } from './palette.js';
import { type Context, type Facts, factsIn, type Layer, type Picture, summary } from './scene.js';
import { Shapes } from './shapes.js';

/** The most faces, with repeats, that the page goes through to count them. */
const MOST_FACES = 1e6;
/** Among more points, the pointer would always be near one, and never reach a triangle. */
const MOST_DESCRIBED = 500;

function fVectorOf({ dimension, simplices }: Triangulation): number[] {
  const subsets = 2 ** (dimension + 1);
  if (simplices.length === 0 || simplices.length * subsets > MOST_FACES) return [];
  const faces = Array.from({ length: dimension + 1 }, () => new Set<string>());
  for (const simplex of simplices) {
    const sorted = simplex.toSorted((a, b) => a - b);
    for (let bits = 1; bits < subsets; bits++) {
      const face = sorted.filter((_, k) => (bits >> k) & 1);
      faces[face.length - 1].add(face.join());
    }
  }
  return faces.map(({ size }) => size);
}

/** Only for colour, so floats will do. */
function measureOf({ dimension, coordinates }: Cloud, simplex: number[]): number {
  const edge = (k: number, axis: number): number =>
    coordinates[dimension * simplex[k] + axis] - coordinates[dimension * simplex[0] + axis];
  const minor = (a: number, b: number): number => edge(1, a) * edge(2, b) - edge(1, b) * edge(2, a);
  if (dimension === 2) return Math.abs(minor(0, 1)) / 2;
  return Math.abs(minor(0, 1) * edge(3, 2) + minor(1, 2) * edge(3, 0) + minor(2, 0) * edge(3, 1)) / 6;
}

export async function triangulationPicture(
  result: Triangulation & { neighbors?: number[][] },
  context: Context,
): Promise<Picture> {
  const { dimension, pointCount, simplices, duplicates, neighbors } = result;
  const facts: Facts = [
    ['points', number(pointCount)],
    [['triangles', 'tetrahedra'][dimension - 2] ?? 'simplices', number(simplices.length)],
  ];
  if (duplicates.length > 0) facts.push(['repeats', number(duplicates.length)]);
  const points = dimension <= 3 ? await locate(context, 'points', result) : null;
  if (!points) {
    const fVector = fVectorOf(result);
    if (fVector.length === 0 && simplices.length > 0)
      context.notes.push('There are too many faces to count in the page.');
    return { dimension, facts, scene: summary(`A ${dimension}-dimensional triangulation`, fVector) };
  }

  const scale = scaleOf(
    dimension === 2 ? 'area' : 'volume',
    simplices.map((simplex) => measureOf(points, simplex)),
  );
  const describe = (i: number): Facts => [
    ['simplex', value(i)],
    ['vertices', value(simplices[i])],
    [scale.name, number(measureOf(points, simplices[i]))],
    ...(neighbors ? [['neighbors', value(neighbors[i])] satisfies Facts[0]] : []),
  ];
  const dots = { dots: points, colour: INK.bright, radius: 2 };
  if (dimension === 3) {
    const faces = simplices.map(([a, b, c, d]) => [
      [a, c, b],
      [a, b, d],
      [a, d, c],
      [b, c, d],
    ]);
    const pieces = { vertices: points, faces, colour: scale.colour, describe, look: 'cells' as const };
    return {
      dimension,
      facts,
      scale,
      scene: { kind: 'space', dots: simplices.length > 0 ? [] : [dots], pieces },
    };
  }
  const { coordinates } = points;
  const pathOf = (indices: number[]): number[][] =>
    indices.map((i) => [coordinates[2 * i], coordinates[2 * i + 1]]);
  const shapes = await Shapes.gather(simplices, (simplex) => [pathOf(simplex)]);
  const layers: Layer[] = [{ shapes, fill: scale.colour, stroke: INK.line, describe }];
  const edges = context.call.inputs.edges?.[0].content;
  if (typeof edges === 'string')
    layers.push({ shapes: Shapes.of([JSON.parse(edges).map(pathOf)]), stroke: INK.cool, width: 3 });
  const describePoint = (i: number): Facts => factsIn({ point: i, at: pointAt(points, i) });
  layers.push({ ...dots, describe: pointCount > MOST_DESCRIBED ? undefined : describePoint });
  return { dimension, facts, scale, scene: { kind: 'plane', layers } };
}
