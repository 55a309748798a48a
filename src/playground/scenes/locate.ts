/**
 * Finds the points of an input, to draw them under a result. The page reads no file format itself: it has the
 * service triangulate the file, and takes the corners.
 */
import { Failure } from '../api/client.js';
import { type Call, type Input, type Options, only, READING, sizeOf } from '../api/request.js';
import { type Cloud, cloudOf, countOf, pointAt } from '../cloud.js';
import type { Context, Picture } from './scene.js';

/** Work that only serves the picture must not hold the workers for long. */
const SIDE_TIMEOUT_MS = '10000';
const MOST_BYTES = 2e7;
/** By dimension. */
const MOST_POINTS = [0, 0, 3e5, 3e4];

/** The text of a further result for the picture, or null if the service would not give it. */
export async function ask({ client, signal }: Context, call: Call): Promise<string | null> {
  try {
    const options = { timeoutMs: SIDE_TIMEOUT_MS, ...call.options };
    return await (await client.post({ ...call, options }, signal)).text();
  } catch (error) {
    if (error instanceof Failure) return null;
    throw error;
  }
}

/** The options that say how the input of `key` is read. */
export function readingOptions({ inputs, options }: Call, key: string): Options {
  const isFirst = key === Object.keys(inputs)[0];
  return only(
    options,
    READING.filter((name) => isFirst || name !== 'input'),
  );
}

export interface Triangulation {
  dimension: number;
  affineDimension: number;
  pointCount: number;
  simplices: number[][];
  duplicates: number[][];
}

type Ask = (path: string, options: Options) => Promise<string | null>;

async function cornersOf(
  about: Ask,
  { dimension, pointCount, simplices, duplicates }: Triangulation,
): Promise<Cloud | null> {
  const coordinates = new Float64Array(dimension * pointCount).fill(NaN);
  if (simplices.length === 0) {
    // Flat input has no simplices, and its hull tells at least the extreme points.
    const text = await about('v1/hull', {});
    if (!text) return null;
    const hull: { vertices: number[]; coordinates: number[][] } = JSON.parse(text);
    for (const [i, point] of hull.vertices.entries()) coordinates.set(hull.coordinates[i], dimension * point);
  } else {
    const text = await about('v1/triangulation', { format: dimension === 2 ? 'wkt' : 'obj' });
    if (!text) return null;
    // WKT has a closed ring for each triangle. OBJ lists the points in use, in order.
    const order = dimension === 2 ? simplices.flat() : Int32Array.from(new Set(simplices.flat())).sort();
    const positions = text.matchAll(
      dimension === 2 ? /([-+\d.e]+) ([-+\d.e]+)(?=,)/gi : /^v (\S+) (\S+) (\S+)/gm,
    );
    let at = 0;
    for (const match of positions) coordinates.set(match.slice(1).map(Number), dimension * order[at++]);
  }
  for (const [point, kept] of duplicates)
    coordinates.copyWithin(dimension * point, dimension * kept, dimension * (kept + 1));
  return { dimension, coordinates };
}

const found = new WeakMap<Input, { reading: string; cloud: Cloud }>();

/** What a result has told of its input. */
interface Size {
  dimension: number;
  pointCount: number;
}

export async function locate(context: Context, key: string, size?: Size): Promise<Cloud | null> {
  const [input] = context.call.inputs[key];
  const reading = readingOptions(context.call, key);
  const { cloud: own } = input;
  if (own && !reading.dimension) return own;
  if (own)
    return cloudOf(
      Array.from({ length: countOf(own) }, (_, i) => pointAt(own, i).slice(0, Number(reading.dimension))),
    );
  const known = found.get(input);
  if (known?.reading === JSON.stringify(reading)) return known.cloud;

  const about: Ask = (path, options) =>
    ask(context, { path, inputs: { points: [input] }, options: { ...reading, ...options } });
  const fits = sizeOf(input) <= MOST_BYTES && (!size || size.pointCount <= MOST_POINTS[size.dimension]);
  const text = fits ? await about('v1/triangulation', {}) : null;
  const triangulation: Triangulation | null = text ? JSON.parse(text) : null;
  const cloud = triangulation && (await cornersOf(about, triangulation));
  if (cloud) found.set(input, { reading: JSON.stringify(reading), cloud });
  else
    context.notes.push(
      `The points of ${input.name} are not drawn: they are too many, or the server is too busy.`,
    );
  if (triangulation?.simplices.length === 0 && triangulation.pointCount > triangulation.dimension)
    context.notes.push(`The points of ${input.name} are flat, and only the outermost are drawn.`);
  return cloud;
}

/** For a picture that is whole without the input's points, and so need not wait for a file's. */
export async function withPoints(
  context: Context,
  size: Size,
  draw: (points: Cloud | null) => Picture,
): Promise<Picture> {
  const later = async (): Promise<Picture> => draw(await locate(context, 'points', size));
  const [input] = context.call.inputs.points;
  return input.cloud || found.has(input) ? later() : { ...draw(null), later };
}
