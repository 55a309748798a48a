/** Inputs that the page makes, or asks the service for. */
import type { Client } from '../api/client.js';
import { type Input, type Options, withQuery } from '../api/request.js';
import { cloudOf, countOf, pointAt } from '../cloud.js';

/** Keeps the text of a sample short. */
export function rounded(point: number[]): number[] {
  return point.map((value) => Math.round(value * 1e4) / 1e4 + 0);
}

export function jsonInput(name: string, value: unknown): Input {
  return { name, content: JSON.stringify(value) };
}

/** Rows of numbers, or GeoJSON where the points have properties. */
export function pointsInput(name: string, rows: number[][], properties?: Record<string, unknown>[]): Input {
  const features = properties?.map((own, i) => ({
    type: 'Feature',
    properties: own,
    geometry: { type: 'Point', coordinates: rows[i] },
  }));
  return {
    ...jsonInput(name, features ? { type: 'FeatureCollection', features } : rows),
    cloud: cloudOf(rows),
    properties,
  };
}

/** The new point gets 0 for each numeric property, since that may be a weight. */
export function withPoint(input: Input | undefined, point: number[]): Input {
  if (!input?.cloud) return pointsInput('Your points', [point]);
  const { cloud, properties } = input;
  const rows = Array.from({ length: countOf(cloud) }, (_, i) => pointAt(cloud, i));
  const numeric = Object.entries(properties?.[0] ?? {}).filter(([, value]) => typeof value === 'number');
  const own = Object.fromEntries(numeric.map(([name]) => [name, 0]));
  return pointsInput('Your points', [...rows, point], properties && [...properties, own]);
}

export async function servedInput(
  client: Client,
  { shape, ...options }: Options,
  signal?: AbortSignal,
): Promise<Input> {
  const route = withQuery(`v1/samples/${shape}`, options);
  const content = await (await client.get(route, signal)).text();
  return { name: shape, content, route, cloud: cloudOf(JSON.parse(content).points) };
}
