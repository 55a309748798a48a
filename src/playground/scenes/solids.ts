import { cloudOf } from '../cloud.js';
import { number } from '../words.js';
import { type Facts, type Picture, summary } from './scene.js';

export interface Solid {
  vertices: number[][];
  faces: number[][];
  volume: number | null;
  surfaceArea: number | null;
  polygons?: unknown[];
}

export function solidPicture({ vertices, faces, volume, surfaceArea, polygons }: Solid): Picture {
  const facts: Facts = [
    ['vertices', number(vertices.length)],
    ['triangles', number(faces.length)],
  ];
  if (polygons) facts.push(['polygons', number(polygons.length)]);
  facts.push(['volume', number(volume)], ['surface', number(surfaceArea)]);
  if (faces.length === 0) return { dimension: 3, facts, scene: summary('The result is empty') };
  return {
    dimension: 3,
    facts,
    scene: {
      kind: 'space',
      dots: [],
      pieces: { vertices: cloudOf(vertices), faces: [faces], colour: '#7fcfd6', look: 'solid' },
    },
  };
}
