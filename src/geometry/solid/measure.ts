/** Volumes, areas and normals: in floats with an error bound, and in integers where that bound is too wide. */
import { checkpoint } from '../../base/cancellation.js';
import { highestBit, ROUNDOFF, timesPowerOfTwo, toScaled, UNDERFLOW } from '../exact/dyadic.js';
import { sumError } from '../exact/error-free.js';
import { dot } from '../exact/integer-matrix.js';
import { integerNormal, integerVectors } from '../exact/rational-points.js';
import type { Triangles } from './surface.js';

/** The relative error that a measure may have. */
export const TOLERANCE = 2 ** -32;

/** Six times a signed volume, and a bound on its error. */
export interface Estimate {
  sum: number;
  error: number;
}

/** The cones from the vertex `apex` to a range of triangles. */
export function estimateVolume(
  { xyz, corners }: Triangles,
  apex: number,
  start: number,
  end: number,
): Estimate {
  let sum = 0;
  let rest = 0;
  const estimate = { sum: 0, error: UNDERFLOW };
  for (let at = 3 * start; at < 3 * end; at += 3) {
    const a = 3 * corners[at];
    const b = 3 * corners[at + 1];
    const c = 3 * corners[at + 2];
    const ux = xyz[b] - xyz[a];
    const uy = xyz[b + 1] - xyz[a + 1];
    const uz = xyz[b + 2] - xyz[a + 2];
    const vx = xyz[c] - xyz[a];
    const vy = xyz[c + 1] - xyz[a + 1];
    const vz = xyz[c + 2] - xyz[a + 2];
    const wx = xyz[a] - xyz[3 * apex];
    const wy = xyz[a + 1] - xyz[3 * apex + 1];
    const wz = xyz[a + 2] - xyz[3 * apex + 2];
    const term = wx * (uy * vz - uz * vy) + wy * (uz * vx - ux * vz) + wz * (ux * vy - uy * vx);
    const permanent =
      Math.abs(wx) * (Math.abs(uy * vz) + Math.abs(uz * vy) + UNDERFLOW) +
      Math.abs(wy) * (Math.abs(uz * vx) + Math.abs(ux * vz) + UNDERFLOW) +
      Math.abs(wz) * (Math.abs(ux * vy) + Math.abs(uy * vx) + UNDERFLOW);
    rest += sumError(sum, term, sum + term);
    sum += term;
    estimate.sum = sum + rest;
    estimate.error += 12 * ROUNDOFF * permanent;
  }
  return estimate;
}

export function addEstimates(a: Estimate, b: Estimate): Estimate {
  return { sum: a.sum + b.sum, error: a.error + b.error + ROUNDOFF * Math.abs(a.sum + b.sum) };
}

/** Six times a signed volume, in units of 2^unit. */
export interface ExactVolume {
  sum: bigint;
  unit: number;
}

export function addVolumes(a: ExactVolume, b: ExactVolume): ExactVolume {
  const unit = Math.min(a.unit, b.unit);
  return { sum: (a.sum << BigInt(a.unit - unit)) + (b.sum << BigInt(b.unit - unit)), unit };
}

/** The cones from the origin to a range of triangles. */
export function exactVolume({ xyz, corners }: Triangles, start: number, end: number): ExactVolume {
  let total = { sum: 0n, unit: 0 };
  for (let at = 3 * start; at < 3 * end; at += 3) {
    const {
      vectors: [a, b, c],
      exponent,
    } = integerVectors(xyz, [corners[at], corners[at + 1], corners[at + 2]]);
    total = addVolumes(total, { sum: dot(a, integerNormal(a, b, c)), unit: 3 * exponent });
  }
  return total;
}

/** Writes a triangle's unit normal, and gives its area, both within about `tolerance`, on slivers too. */
export function measureTriangle(
  { xyz, corners }: Triangles,
  triangle: number,
  normal: Float64Array,
  tolerance = 2 ** -42,
): number {
  const a = corners[3 * triangle];
  const b = corners[3 * triangle + 1];
  const c = corners[3 * triangle + 2];
  const ux = xyz[3 * b] - xyz[3 * a];
  const uy = xyz[3 * b + 1] - xyz[3 * a + 1];
  const uz = xyz[3 * b + 2] - xyz[3 * a + 2];
  const vx = xyz[3 * c] - xyz[3 * a];
  const vy = xyz[3 * c + 1] - xyz[3 * a + 1];
  const vz = xyz[3 * c + 2] - xyz[3 * a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const length = Math.sqrt(x * x + y * y + z * z);
  const products = Math.abs(uy * vz) + Math.abs(uz * vx) + Math.abs(ux * vy);
  if (!(tolerance * length > 8 * ROUNDOFF * products && length > 2 ** -400 && length < Infinity))
    return measureInIntegers(xyz, [a, b, c], normal);
  normal[0] = x / length + 0;
  normal[1] = y / length + 0;
  normal[2] = z / length + 0;
  return length / 2;
}

function measureInIntegers(xyz: Float64Array, ids: number[], normal: Float64Array): number {
  const { vectors, exponent } = integerVectors(xyz, ids);
  const parts = integerNormal(vectors[0], vectors[1], vectors[2]).map(toScaled);
  const lead = Math.max(...parts.map((part) => part.exponent));
  const values = parts.map((part) => timesPowerOfTwo(part.value, part.exponent - lead));
  const length = Math.hypot(...values);
  for (let axis = 0; axis < 3; axis++) normal[axis] = length === 0 ? 0 : values[axis] / length + 0;
  return timesPowerOfTwo(length, lead + 2 * exponent - 1);
}

export function sumAreas(triangles: Triangles, start: number, end: number): number {
  const normal = new Float64Array(3);
  let sum = 0;
  checkpoint();
  for (let triangle = start; triangle < end; triangle++)
    sum += measureTriangle(triangles, triangle, normal, TOLERANCE);
  return sum;
}

/** Writes a ring's vector area, roughly, in a unit of its own that suits its size; gives that unit's exponent. */
export function ringArea(xyz: Float64Array, ring: Int32Array, area: Float64Array): number {
  const origin = 3 * ring[0];
  let size = 0;
  for (let i = 1; i < ring.length; i++)
    for (let axis = 0; axis < 3; axis++)
      size = Math.max(size, Math.abs(xyz[3 * ring[i] + axis] - xyz[origin + axis]));
  const exponent = highestBit(size);
  const scale = timesPowerOfTwo(1, -exponent);
  area[0] = area[1] = area[2] = 0;
  for (let i = 1, ux = 0, uy = 0, uz = 0; i < ring.length; i++) {
    const vx = (xyz[3 * ring[i]] / 2 - xyz[origin] / 2) * scale;
    const vy = (xyz[3 * ring[i] + 1] / 2 - xyz[origin + 1] / 2) * scale;
    const vz = (xyz[3 * ring[i] + 2] / 2 - xyz[origin + 2] / 2) * scale;
    area[0] += uy * vz - uz * vy;
    area[1] += uz * vx - ux * vz;
    area[2] += ux * vy - uy * vx;
    ux = vx;
    uy = vy;
    uz = vz;
  }
  return 2 * exponent + 1;
}
