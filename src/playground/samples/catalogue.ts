import type { Client } from '../api/client.js';
import type { Inputs, Options } from '../api/request.js';
import { loadWorld } from '../api/world.js';
import { cities } from './cities.js';
import {
  around,
  bouquet,
  bubbles,
  chords,
  constrained,
  disc,
  gear,
  globe,
  polygons,
  ring,
  scattered,
  spread,
  sunflower,
  times,
} from './figures.js';
import { jsonInput, pointsInput, rounded, servedInput } from './inputs.js';
import { ball, box, cylinder, placed, shafts, solid, threeWays, torus } from './solids.js';

export interface Sample {
  /** For the page's address. */
  id: string;
  title: string;
  options: Options;
  load(client: Client, signal?: AbortSignal): Inputs | Promise<Inputs>;
}

function sample(id: string, title: string, load: Sample['load'], options: Options = {}): Sample {
  return { id, title, load, options };
}

function served(shape: string, count: number, dimension: number): Sample['load'] {
  return async (client, signal) => ({
    points: [
      await servedInput(client, { shape, count: String(count), dimension: String(dimension) }, signal),
    ],
  });
}

function sites(name: string, rows: number[][]): Inputs {
  return { points: [pointsInput(name, rows)] };
}

async function countries(client: Client, ...names: string[]): Promise<number[][][][]> {
  const world = await loadWorld(client);
  return names.flatMap((name) => world[name]).map((rings) => rings.map((points) => points.slice(1)));
}

const ALPS = ['France', 'Switzerland', 'Italy', 'Austria', 'Germany', 'Slovenia'];

/** By operation. The first of each is what its page opens with. */
// biome-ignore format: a sample a line
export const SAMPLES: Record<string, Sample[]> = {
  voronoi: [
    sample('sunflowers', 'Three sunflowers', () => ({ points: [bouquet()] }), { bbox: '-2,-1,2,1' }),
    sample('cities', 'Cities on the sphere', () => ({ points: [cities()] }), { surface: 'sphere' }),
    sample('australia', 'Clipped to Australia', async (client) => ({
      ...sites('Depots', scattered(420).map(([x, y]) => rounded([112 + 25 * x, -44 + 34 * y]))),
      clip: [polygons('Australia', await countries(client, 'Australia'))],
    })),
    sample('gear', 'Clipped to a gear with holes', () => ({
      ...sites('Seeds', sunflower(700, 0.75, 1.07)),
      clip: [polygons('Gear', [[gear(16, 1), ...around(5, 0.56).map((centre) => disc(0.19, centre))]])],
    })),
    sample('manhattan', 'Manhattan distance', () => sites('Stations', scattered(120)), { metric: 'manhattan', bbox: '0,0,1.7,1' }),
    sample('power', 'Weighted sites', () => ({ points: [bubbles()] }), { weights: 'weight', surface: 'plane', bbox: '0,0,17,10' }),
    sample('foam', 'Foam in 3-D', served('cube', 300, 3), { bbox: '0,0,0,1,1,1' }),
    sample('large', '100,000 sites', served('gaussian', 1e5, 2), { bbox: '-4.5,-2.5,4.5,2.5' }),
  ],
  hull: [
    sample('ball', '20,000 points in a ball', served('ball', 2e4, 3)),
    sample('grid', 'A grid: six whole faces', served('grid', 512, 3)),
    sample('plane', 'In the plane, with its least box', served('gaussian', 400, 2), { include: 'box' }),
    sample('terraces', 'Terraces', served('terraces', 64, 3)),
    sample('hypercube', 'A cube in 6-D', served('grid', 64, 6)),
    sample('sphere5', '120 points on a sphere in 5-D', served('sphere', 120, 5)),
    sample('large', '100,000 points in 16 parts', served('ball', 1e5, 3), { method: 'partition', partitions: '16' }),
  ],
  triangulation: [
    sample('sunflower', 'A sunflower', () => sites('Seeds', sunflower(900, 0.9))),
    sample('constrained', 'With edges that must appear', constrained),
    sample('funnel', 'Funnels in eight slabs', () => sites('Points', scattered(400)), { method: 'funnel' }),
    sample('tetrahedra', 'Tetrahedra', served('ball', 250, 3)),
    sample('simplices', 'Simplices in 4-D', served('cube', 200, 4)),
    sample('large', '100,000 points', served('gaussian', 1e5, 2)),
  ],
  nearest: [
    sample('depots', 'Customers and depots', () => ({
      ...sites('Depots', scattered(26, 77)),
      queries: [pointsInput('Customers', spread(1500, [0, 0, 1.7, 1]))],
    })),
    sample('cities', 'The nearest city on the sphere', () => ({
      points: [cities()],
      queries: [pointsInput('Places', spread(1400, [-180, -62, 180, 76]))],
    }), { surface: 'sphere' }),
    sample('space', 'In 3-D', async (client, signal) => ({
      points: [await servedInput(client, { shape: 'ball', count: '14' }, signal)],
      queries: [pointsInput('Globe', globe(900))],
    })),
  ],
  segmentIntersections: [
    sample('chords', 'Chords of a circle', () => ({ segments: [jsonInput('Chords', chords(101, 3))] })),
    sample('kinds', 'Crossing, touching, overlapping', () => ({
      segments: [jsonInput('Segments', [[[0, 0], [4, 4]], [[0, 4], [4, 0]], [[3, 3], [5, 5]], [[4, 0], [8, 2]], [[6, 1], [6, 5]], [[5, 3], [8, 4]]])],
    })),
    sample('borders', 'Survey lines across borders', async (client) => ({
      segments: [jsonInput('Survey lines', times(21, (i) => [[-84, 3 * i - 56], [-32, 3 * i - 44]]))],
      others: [polygons('Borders', await countries(client, 'Brazil', 'Argentina', 'Peru', 'Colombia', 'Venezuela', 'Chile'))],
    })),
  ],
  polygonBoolean: [
    sample('gear', 'A gear less its holes', () => ({
      operands: [
        polygons('Gear', [[gear(18, 1)]]),
        polygons('Holes', around(6, 0.56).map((centre) => [disc(0.2, centre)])),
        polygons('Shaft', [[disc(0.18)], [[[-0.05, 0], [0.05, 0], [0.05, 0.26], [-0.05, 0.26]]]]),
      ],
    }), { op: 'difference' }),
    sample('rosette', 'Eight discs, xor', () => ({ operands: around(8, 0.6).map((centre, i) => polygons(`Disc ${i + 1}`, [[disc(0.8, centre)]])) }), { op: 'xor' }),
    sample('countries', 'Countries dissolved', async (client) => ({
      operands: await Promise.all(ALPS.map(async (name) => polygons(name, (await countries(client, name)).filter(([[[, lat]]]) => lat > 30)))),
    }), { op: 'union' }),
    sample('flower', 'A flower and a ring', () => ({
      operands: [polygons('Flower', [[ring(280, (angle) => 0.7 + 0.35 * Math.cos(7 * angle))]]), polygons('Ring', [[disc(0.9), disc(0.5)]])],
    }), { op: 'intersection' }),
  ],
  solidBoolean: [
    sample('drilled', 'A rounded cube, drilled three ways', () => ({
      operands: [
        jsonInput('Cube ∩ ball', { op: 'intersection', operands: [box([2, 2, 2]), placed(ball(1.35), 0)] }),
        ...threeWays('Drill', cylinder(0.58, 2.8)),
      ],
    }), { op: 'difference' }),
    sample('sponge', 'A Menger sponge, all faces flush', () => ({ operands: [solid('Cube', box([9, 9, 9])), ...shafts()] }), { op: 'difference' }),
    sample('rings', 'Three rings', () => ({ operands: threeWays('Ring', torus(1, 0.2)) }), { op: 'union' }),
    sample('steinmetz', 'Three cylinders in common', () => ({ operands: threeWays('Cylinder', cylinder(1, 2.6)) }), { op: 'intersection' }),
  ],
};
