/** A seeded request body of any size for each operation. */
import { asBuffer } from '../../base/memory.js';
import { Random } from '../../base/random.js';
import { ByteWriter } from '../../formats/byte-writer.js';
import { boundsOf, type Points, pointCount } from '../../geometry/points.js';
import { makeSample, type Shape } from '../../geometry/samples.js';
import { sampleSpec } from '../../operations/samples.js';
import { UsageError } from '../flags.js';

export interface BodySpec {
  sample?: Shape;
  /** Points in the whole body. Rings and meshes take the nearest number that suits them. */
  count: number;
  dimension?: number;
  seed: number;
  input?: 'json' | 'f64';
}

export interface Body {
  bytes: Buffer;
  contentType: string;
  /** The options without which the body cannot be read. */
  reading: Record<string, string>;
  points: number | null;
  description: string;
}

function refuse(spec: BodySpec, name: 'sample' | 'dimension', reason: string): void {
  if (spec[name] !== undefined) throw new UsageError(`--${name} does not apply: ${reason}.`);
}

function samplePoints(spec: BodySpec, usualDimension: number, count: number, seed = spec.seed): Points {
  const dimension = spec.dimension ?? (spec.sample === 'bipyramid' ? 3 : usualDimension);
  return makeSample(sampleSpec(spec.sample ?? 'cube', { count: Math.max(1, count), dimension, seed }));
}

function describeSample(spec: BodySpec, { dimension }: Points): string {
  return `${spec.sample ?? 'cube'}, ${dimension}-D`;
}

function writeList(out: ByteWriter, count: number, writeItem: (i: number) => void): void {
  out.ascii('[');
  for (let i = 0; i < count; i++) {
    out.separator(i);
    writeItem(i);
  }
  out.ascii(']');
}

function writePoints(out: ByteWriter, points: Points): void {
  const { coordinates, dimension } = points;
  writeList(out, pointCount(points), (i) => out.numbers(coordinates, i * dimension, (i + 1) * dimension));
}

/** `writeMembers` writes the inside of the top object. */
function jsonBody(
  spec: BodySpec,
  points: number,
  description: string,
  writeMembers: (out: ByteWriter) => void,
): Body {
  if (spec.input === 'f64') throw new UsageError('--input f64 applies to hull, voronoi and triangulation.');
  const out = new ByteWriter().ascii('{');
  writeMembers(out);
  const bytes = Buffer.concat(out.ascii('}').finish());
  return { bytes, contentType: 'application/json', reading: {}, points, description };
}

function cloud(spec: BodySpec, usualDimension: number): Body {
  const points = samplePoints(spec, usualDimension, spec.count);
  const description = describeSample(spec, points);
  if (spec.input !== 'f64')
    return jsonBody(spec, spec.count, description, (out) => writePoints(out.ascii('"points":'), points));
  return {
    bytes: Buffer.from(asBuffer(points.coordinates)),
    contentType: 'application/octet-stream',
    reading: { input: 'f64', dimension: String(points.dimension) },
    points: spec.count,
    description: `${description}, as float64`,
  };
}

function sitesAndQueries(spec: BodySpec): Body {
  const sites = samplePoints(spec, 2, spec.count >> 1);
  const queries = samplePoints(spec, 2, spec.count - pointCount(sites), spec.seed + 1);
  const description = `${describeSample(spec, sites)}, half of them queries`;
  return jsonBody(spec, pointCount(sites) + pointCount(queries), description, (out) => {
    writePoints(out.ascii('"points":'), sites);
    writePoints(out.ascii(',"queries":'), queries);
  });
}

/** Their length shrinks as they crowd, so that the answer grows no faster than the input. */
function segments(spec: BodySpec): Body {
  if (spec.dimension !== 2) refuse(spec, 'dimension', 'segments lie in the plane');
  const starts = samplePoints({ ...spec, dimension: 2 }, 2, spec.count >> 1);
  const count = pointCount(starts);
  const [minX, minY, maxX, maxY] = boundsOf(starts);
  const length = (Math.max(maxX - minX, maxY - minY) || 1) / Math.sqrt(count);
  const random = new Random(spec.seed + 1);
  const ends = { coordinates: new Float64Array(4), dimension: 2 };
  return jsonBody(spec, 2 * count, `ends of short segments, ${describeSample(spec, starts)}`, (out) =>
    writeList(out.ascii('"segments":'), count, (i) => {
      const [x, y] = starts.coordinates.subarray(2 * i, 2 * i + 2);
      const angle = 2 * Math.PI * random.float();
      ends.coordinates.set([x, y, x + length * Math.cos(angle), y + length * Math.sin(angle)]);
      writePoints(out, ends);
    }),
  );
}

function wavyRing(count: number, waves: number, phase: number): Points {
  const coordinates = new Float64Array(2 * (count + 1));
  for (let i = 0; i <= count; i++) {
    const angle = (2 * Math.PI * (i % count)) / count + phase;
    const radius = 1 + 0.05 * Math.sin(waves * angle + phase);
    coordinates[2 * i] = radius * Math.cos(angle);
    coordinates[2 * i + 1] = radius * Math.sin(angle);
  }
  return { coordinates, dimension: 2 };
}

function wavyRings(spec: BodySpec): Body {
  for (const name of ['sample', 'dimension'] as const) refuse(spec, name, 'the operands are two wavy rings');
  const count = Math.max(3, (spec.count >> 1) - 1);
  const random = new Random(spec.seed);
  return jsonBody(spec, 2 * (count + 1), 'union of two wavy rings', (out) =>
    writeList(out.ascii('"op":"union","operands":'), 2, (i) => {
      const ring = wavyRing(count, 2 + i + Math.floor(count / (50 - 10 * i)), random.float());
      writePoints(out.ascii('{"type":"Polygon","coordinates":['), ring);
      out.ascii(']}');
    }),
  );
}

/** A unit sphere of `rings` parallels with `sides` vertices each. The poles come after those. */
function writeSphere(out: ByteWriter, rings: number, sides: number, center: number[]): void {
  const north = rings * sides;
  const vertex = new Float64Array(3);
  writeList(out.ascii('{"vertices":'), north + 2, (i) => {
    const down = Math.PI * (i < north ? (Math.floor(i / sides) + 1) / (rings + 1) : i - north);
    const round = (2 * Math.PI * i) / sides;
    vertex[0] = center[0] + Math.sin(down) * Math.cos(round);
    vertex[1] = center[1] + Math.sin(down) * Math.sin(round);
    vertex[2] = center[2] + Math.cos(down);
    out.numbers(vertex);
  });
  // Each edge of a parallel has one triangle above it and one below.
  const face = new Int32Array(3);
  writeList(out.ascii(',"faces":'), 2 * north, (i) => {
    const from = i >> 1;
    const to = (from + 1) % sides ? from + 1 : from + 1 - sides;
    if (i & 1) face.set([to, from, from + sides < north ? to + sides : north + 1]);
    else face.set([from, to, from < sides ? north : from - sides]);
    out.integers(face);
  });
  out.ascii('}');
}

function spheres(spec: BodySpec): Body {
  for (const name of ['sample', 'dimension'] as const) refuse(spec, name, 'the operands are two spheres');
  const rings = Math.max(1, Math.round(Math.sqrt(spec.count / 4)));
  const sides = Math.max(3, Math.round((spec.count / 2 - 2) / rings));
  const random = new Random(spec.seed);
  const centers = [[0, 0, 0], Array.from({ length: 3 }, () => 0.2 + 0.2 * random.float())];
  return jsonBody(spec, 2 * (rings * sides + 2), 'union of two spheres', (out) =>
    writeList(out.ascii('"op":"union","operands":'), 2, (i) => writeSphere(out, rings, sides, centers[i])),
  );
}

/** By the names of the operations' own commands. */
export const LOADS = {
  hull: { path: '/v1/hull', makeBody: (spec) => cloud(spec, spec.sample === 'circles' ? 2 : 3) },
  voronoi: { path: '/v1/voronoi', makeBody: (spec) => cloud(spec, 2) },
  triangulation: { path: '/v1/triangulation', makeBody: (spec) => cloud(spec, 2) },
  nearest: { path: '/v1/nearest', makeBody: sitesAndQueries },
  segments: { path: '/v1/segments/intersections', makeBody: segments },
  polygons: { path: '/v1/polygons/boolean', makeBody: wavyRings },
  solids: { path: '/v1/solids/boolean', makeBody: spheres },
} satisfies Record<string, { path: string; makeBody(spec: BodySpec): Body }>;
