/** The world as a flat map, with longitude for x and latitude for y. */
import type { Client } from '../api/client.js';
import type { Call } from '../api/request.js';
import { loadWorld } from '../api/world.js';
import type { Layer } from './scene.js';
import { Shapes } from './shapes.js';

export const WHOLE_WORLD = [-180, -90, 180, 90];

const DEGREE = Math.PI / 180;

/** Whether lengths are in metres, which they are only on a sphere of the default radius. */
export function isEarth({ options }: Call): boolean {
  return options.surface === 'sphere' && !options.radius;
}

/** By default, in the colours for land that lies under a result. */
export async function landLayer(client: Client, fill = '#1b2340', stroke = '#39456e'): Promise<Layer> {
  return { shapes: Shapes.of(Object.values(await loadWorld(client)).flat()), fill, stroke, width: 0.6 };
}

function direction([lon, lat]: number[]): number[] {
  const across = Math.cos(lat * DEGREE);
  return [across * Math.cos(lon * DEGREE), across * Math.sin(lon * DEGREE), Math.sin(lat * DEGREE)];
}

/** The shorter great-circle arc, as two paths if it crosses the antimeridian: one past each edge of the map. */
export function arc(from: number[], to: number[], steps = 12): number[][][] {
  const [a, b] = [direction(from), direction(to)];
  let [lon] = from;
  const path = Array.from({ length: steps + 1 }, (_, step) => {
    const [x, y, z] = a.map((value, axis) => value + ((b[axis] - value) * step) / steps);
    const next = Math.atan2(y, x) / DEGREE;
    lon = next + 360 * Math.round((lon - next) / 360);
    return [lon, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
  });
  return Math.abs(lon) <= 180 ? [path] : [path, path.map(([x, y]) => [x - 360 * Math.sign(lon), y])];
}
