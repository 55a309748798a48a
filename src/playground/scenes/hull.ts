import { type Cloud, cloudOf, pointAt } from '../cloud.js';
import { number } from '../words.js';
import { ask, withPoints } from './locate.js';
import { INK, scaleOf } from './palette.js';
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

interface Box {
  center: number[];
  axes: number[][];
  size: number[];
}

interface Facet {
  vertices: number[];
  measure: number | null;
}

export interface Hull {
  dimension: number;
  affineDimension: number;
  pointCount: number;
  vertices: number[];
  coordinates?: number[][];
  facets?: Facet[];
  area?: number | null;
  perimeter?: number | null;
  volume?: number | null;
  surfaceArea?: number | null;
  box?: Box;
  lattice?: { fVector: number[] };
}

function factsOf(hull: Hull): Facts {
  const { pointCount, vertices, facets, area, perimeter, volume, surfaceArea } = hull;
  const flat = hull.affineDimension < hull.dimension ? hull.affineDimension : undefined;
  const all = {
    points: pointCount,
    vertices: vertices.length,
    facets: facets?.length,
    area,
    perimeter,
    volume,
    surface: surfaceArea,
    'flat, of dimension': flat,
  };
  return Object.entries(all).flatMap(
    ([name, amount]): Facts => (amount === undefined ? [] : [[name, number(amount)]]),
  );
}

function boxEdges({ center, axes, size }: Box): number[][][] {
  const corner = (bits: number): number[] =>
    center.map((middle, k) =>
      axes.reduce((sum, axis, i) => sum + (((bits >> i) & 1) - 0.5) * size[i] * axis[k], middle),
    );
  return Array.from({ length: 2 ** axes.length }, (_, bits) =>
    axes.flatMap((_, i) => ((bits >> i) & 1 ? [] : [[corner(bits), corner(bits | (1 << i))]])),
  ).flat();
}

/** The user's request with other parts of the result. */
async function again(context: Context, include: string, exclude: string): Promise<Hull | null> {
  const { timeoutMs: _, ...options } = context.call.options;
  const text = await ask(context, { ...context.call, options: { ...options, include, exclude } });
  return text ? JSON.parse(text) : null;
}

function summaryOf(hull: Hull, context: Context): Picture {
  const { dimension, affineDimension, lattice } = hull;
  const withCounts = (fVector: number[] = []): Picture => ({
    dimension,
    facts: factsOf(hull),
    scene: summary(`A ${affineDimension}-dimensional polytope`, fVector.slice(0, affineDimension)),
  });
  if (lattice) return withCounts(lattice.fVector);
  const later = async (): Promise<Picture> => {
    const counted = await again(context, 'lattice', 'facets,coordinates');
    if (!counted)
      context.notes.push('The faces take long to count. Tick lattice under include to wait for them.');
    return withCounts(counted?.lattice?.fVector);
  };
  return { ...withCounts(), later };
}

function pictureOf(hull: Hull, coordinates: number[][], facets: Facet[], points: Cloud | null): Picture {
  const { dimension, affineDimension, vertices } = hull;
  const about = { dimension, facts: factsOf(hull) };
  const corners = cloudOf(coordinates);
  const dots: DotLayer[] = [
    ...(points ? [{ dots: points, colour: dimension === 2 ? INK.faint : INK.cool, radius: 2 }] : []),
    {
      dots: corners,
      colour: INK.bright,
      radius: dimension === 2 ? 4 : 3,
      describe: (i) => factsIn({ vertex: vertices[i], at: pointAt(corners, i) }),
    },
  ];
  const frame = hull.box ? boxEdges(hull.box) : [];
  if (dimension === 2) {
    const layers: Layer[] = [
      { shapes: Shapes.of([frame]), stroke: INK.cool },
      { shapes: Shapes.of([[coordinates]]), fill: '#7450b855', stroke: INK.warm, width: 2 },
      ...dots,
    ];
    return { ...about, scene: { kind: 'plane', layers } };
  }

  const lines = {
    ends: cloudOf([...frame.flat(), ...(affineDimension === 1 ? coordinates : [])]),
    colour: INK.cool,
  };
  if (affineDimension < 3) {
    const faces = affineDimension === 2 ? [[vertices.map((_, i) => i)]] : [];
    return {
      ...about,
      scene: {
        kind: 'space',
        dots,
        lines,
        pieces: { vertices: corners, faces, colour: INK.hot, look: 'facets' },
      },
    };
  }
  const places = new Map(vertices.map((vertex, i) => [vertex, i]));
  const faces = facets.map((facet) => [facet.vertices.map((vertex) => places.get(vertex) ?? 0)]);
  const scale = scaleOf(
    'facet area',
    facets.map(({ measure }) => measure),
  );
  const describe = (i: number): Facts => factsIn({ facet: i, ...facets[i] });
  return {
    ...about,
    scale,
    scene: {
      kind: 'space',
      dots,
      lines,
      pieces: { vertices: corners, faces, colour: scale.colour, describe, look: 'facets' },
    },
  };
}

export async function hullPicture(hull: Hull, context: Context): Promise<Picture> {
  if (hull.dimension <= 3) {
    const { coordinates, facets } =
      (hull.coordinates && hull.facets ? hull : await again(context, '', '')) ?? hull;
    if (coordinates && facets)
      return withPoints(context, hull, (points) => pictureOf(hull, coordinates, facets, points));
  }
  return summaryOf(hull, context);
}
