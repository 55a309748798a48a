/** Planar figures for the samples. */
import type { Input } from '../api/request.js';
import { jsonInput, pointsInput, rounded } from './inputs.js';

export const TURN = 2 * Math.PI;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export function times<T>(count: number, make: (i: number) => T): T[] {
  return Array.from({ length: count }, (_, i) => make(i));
}

function polar(radius: number, angle: number, [x, y]: number[] = [0, 0]): number[] {
  return rounded([x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

/** Evenly spread over a box with no two in line, by Roberts's R2 sequence. */
export function spread(count: number, [minX, minY, maxX, maxY]: number[]): number[][] {
  return times(count, (i) =>
    rounded([
      minX + (maxX - minX) * ((0.5 + i * 0.7548776662) % 1),
      minY + (maxY - minY) * ((0.5 + i * 0.569840291) % 1),
    ]),
  );
}

/** Seeds at the golden angle, which thin out toward the rim as `power` passes 0.5. */
export function sunflower(count: number, power: number, radius = 1, centre = [0, 0]): number[][] {
  return times(count, (i) => polar(radius * ((i + 0.5) / count) ** power, i * GOLDEN_ANGLE, centre));
}

/** Evenly spread over the unit sphere. */
export function globe(count: number): number[][] {
  return times(count, (i) => {
    const z = (2 * i + 1) / count - 1;
    return rounded([...polar(Math.sqrt(1 - z * z), i * GOLDEN_ANGLE), z]);
  });
}

/** Three sunflowers, each cut off where another's seeds are denser. They are enough to be shared among workers. */
export function bouquet(): Input {
  // biome-ignore format: x, y and reach
  const heads = [[-0.75, 0.05, 2.1], [0.85, -0.45, 2.7], [1.35, 0.58, 3.6]];
  const sparseness = ([x, y]: number[], [cx, cy, reach]: number[]): number =>
    Math.hypot(x - cx, y - cy) * reach;
  const seeds = heads.flatMap((head) =>
    sunflower(8200, 1, head[2], head).filter(
      (seed) =>
        Math.abs(seed[0]) < 2 &&
        Math.abs(seed[1]) < 1 &&
        heads.every((other) => sparseness(seed, head) <= sparseness(seed, other)),
    ),
  );
  return pointsInput('Seeds', seeds);
}

export function scattered(count: number, seed = 1): number[][] {
  let state = seed;
  const next = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  next();
  return times(count, () => rounded([1.7 * next(), next()]));
}

export function bubbles(): Input {
  const rows = scattered(220, 5).map(([x, y]) => rounded([10 * x, 10 * y]));
  return pointsInput(
    'Bubbles',
    rows,
    rows.map((_, i) => ({ weight: i % 19 === 0 ? 1.6 : 0 })),
  );
}

export function ring(count: number, radiusAt: (angle: number) => number, centre = [0, 0]): number[][] {
  return times(count, (i) => polar(radiusAt((TURN * i) / count), (TURN * i) / count, centre));
}

export function disc(radius: number, centre = [0, 0]): number[][] {
  return ring(72, () => radius, centre);
}

export function gear(teeth: number, radius: number): number[][] {
  return ring(
    teeth * 12,
    (angle) => radius * (1 + 0.07 * Math.max(-1, Math.min(1, 2 * Math.cos(teeth * angle)))),
  );
}

export function polygons(name: string, shapes: number[][][][]): Input {
  const coordinates = shapes.map((rings) => rings.map((points) => [...points, points[0]]));
  return jsonInput(name, { type: 'MultiPolygon', coordinates });
}

export function around(count: number, distance: number): number[][] {
  return ring(count, () => distance);
}

/** The chords that join each of `count` points on a circle to its multiple. */
export function chords(count: number, factor: number): number[][][] {
  const points = around(count, 1);
  return times(count - 1, (i) => [points[i + 1], points[((i + 1) * factor) % count]]);
}

/** A star's outline as edges that must appear, among other points. */
export function constrained(): { points: Input[]; edges: Input[] } {
  const star = ring(14, (angle) => 0.66 + 0.3 * Math.cos(7 * angle));
  return {
    points: [pointsInput('Star and seeds', [...star, ...sunflower(260, 0.5, 1.15)])],
    edges: [
      jsonInput(
        'Outline',
        star.map((_, i) => [i, (i + 1) % star.length]),
      ),
    ],
  };
}
