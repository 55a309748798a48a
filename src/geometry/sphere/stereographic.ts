/**
 * Directions as points of the plane, projected from the south pole. The floats (u, v) stand for the point
 * (2u, 2v, 1 - u² - v²) / (1 + u² + v²), which is exactly on the sphere, and within about 1e-16 radians of the place
 * given. So distinct sites are always in convex position, and the orientation of four is the in-circle sign of their images.
 */
import { quotient, toIntegers } from '../exact/dyadic.js';
import { cosDegrees, sinDegrees, wrapLongitude } from './degrees.js';

/** The south pole's image: nearer to the pole than any other latitude, by a factor of 2^17. */
const SOUTH_POLE = 2 ** 70;
/** A centre whose terms cancel by more than this factor is worked out in integers. */
const MOST_CANCELLATION = 256;

/** Projects a range of [longitude, latitude]. Skipped points stay NaN. */
export function projectRange(lonLat: Float64Array, uv: Float64Array, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    const latitude = lonLat[2 * i + 1];
    if (latitude === -90) {
      uv[2 * i] = SOUTH_POLE;
      continue;
    }
    const longitude = wrapLongitude(lonLat[2 * i]);
    const tangent = cosDegrees(latitude) / (1 + sinDegrees(Math.abs(latitude)));
    const radius = latitude < 0 ? 1 / tangent : tangent;
    uv[2 * i] = radius * cosDegrees(longitude);
    uv[2 * i + 1] = radius * sinDegrees(longitude);
  }
}

function squaredRadius(uv: Float64Array, p: number): number {
  return uv[2 * p] * uv[2 * p] + uv[2 * p + 1] * uv[2 * p + 1];
}

/** Writes the unit vector of an image as point `at` of `xyz`. */
export function unproject(uv: Float64Array, p: number, xyz: Float64Array, at: number): void {
  const square = squaredRadius(uv, p);
  xyz[3 * at] = (2 * uv[2 * p]) / (1 + square);
  xyz[3 * at + 1] = (2 * uv[2 * p + 1]) / (1 + square);
  xyz[3 * at + 2] = (1 - square) / (1 + square);
}

/** The straight distance between two directions, good to a few ulps however near they are. */
export function chordLength(uv: Float64Array, a: number, b: number): number {
  const du = uv[2 * a] - uv[2 * b];
  const dv = uv[2 * a + 1] - uv[2 * b + 1];
  return 2 * Math.sqrt((du * du + dv * dv) / ((1 + squaredRadius(uv, a)) * (1 + squaredRadius(uv, b))));
}

/** The unit normal of the plane that bisects two directions, on the side of the first. */
export function bisectorNormal(uv: Float64Array, a: number, b: number): number[] {
  const { integers, exponent } = toIntegers([uv[2 * a], uv[2 * a + 1], uv[2 * b], uv[2 * b + 1], 1]);
  const [au, av, bu, bv, one] = integers;
  const [weightA, weightB] = [one * one + au * au + av * av, one * one + bu * bu + bv * bv];
  const height = (weightB - weightA) << BigInt(-exponent);
  return unitOf([au * weightB - bu * weightA, av * weightB - bv * weightA, height]);
}

function unitOf(vector: bigint[]): number[] {
  const size = vector.reduce((sum, part) => sum + (part < 0n ? -part : part), 0n);
  const [x, y, z] = vector.map((part) => quotient(part, size));
  const length = Math.sqrt(x * x + y * y + z * z);
  return [x / length, y / length, z / length];
}

/**
 * Writes, as point `at` of `xyz`, the centre of the cap that a, b, c go round counter-clockwise. With p = b - a and
 * q = c - a, their circle is D |w - a|² = N . (w - a), where D = p x q; its coefficients are those of the plane on the sphere.
 */
export function capCentre(
  uv: Float64Array,
  a: number,
  b: number,
  c: number,
  xyz: Float64Array,
  at: number,
): void {
  const u = uv[2 * a];
  const v = uv[2 * a + 1];
  const pu = uv[2 * b] - u;
  const pv = uv[2 * b + 1] - v;
  const qu = uv[2 * c] - u;
  const qv = uv[2 * c + 1] - v;
  const pp = pu * pu + pv * pv;
  const qq = qu * qu + qv * qv;
  const aa = u * u + v * v;
  const d = pu * qv - pv * qu;
  const nu = pp * qv - qq * pv;
  const nv = qq * pu - pp * qu;
  const x = 2 * d * u + nu;
  const y = 2 * d * v + nv;
  const z = d * (1 - aa) - (nu * u + nv * v);
  const length = Math.sqrt(x * x + y * y + z * z);
  const permanent =
    (Math.abs(pu * qv) + Math.abs(pv * qu)) * (1 + aa) +
    (pp * (Math.abs(qu) + Math.abs(qv)) + qq * (Math.abs(pu) + Math.abs(pv))) *
      (1 + Math.abs(u) + Math.abs(v));
  if (MOST_CANCELLATION * length > permanent && length > 2 ** -400) {
    xyz[3 * at] = x / length;
    xyz[3 * at + 1] = y / length;
    xyz[3 * at + 2] = z / length;
  } else xyz.set(exactCentre(uv, a, b, c), 3 * at);
}

function exactCentre(uv: Float64Array, a: number, b: number, c: number): number[] {
  const values = [uv[2 * a], uv[2 * a + 1], uv[2 * b], uv[2 * b + 1], uv[2 * c], uv[2 * c + 1], 1];
  const [u, v, bu, bv, cu, cv, one] = toIntegers(values).integers;
  const [pu, pv, qu, qv] = [bu - u, bv - v, cu - u, cv - v];
  const pp = pu * pu + pv * pv;
  const qq = qu * qu + qv * qv;
  const d = pu * qv - pv * qu;
  const nu = pp * qv - qq * pv;
  const nv = qq * pu - pp * qu;
  return unitOf([
    (2n * d * u + nu) * one,
    (2n * d * v + nv) * one,
    d * (one * one - u * u - v * v) - (nu * u + nv * v),
  ]);
}
