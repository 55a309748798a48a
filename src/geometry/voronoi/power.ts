/** Exact signs for weighted sites, each of which lifts to the height x^2 + y^2 - weight. Null weights are all zero. */
import { commonExponent, ROUNDOFF, signOf, toInteger, UNDERFLOW } from '../exact/dyadic.js';
import { inCircleAt } from '../exact/predicates.js';

export type Weights = Float64Array | null;

/** A site in integers. */
export interface Lifted {
  x: bigint;
  y: bigint;
  height: bigint;
}

/** Some sites, and further lengths, in units of 2^exponent; heights are in the square of that unit. */
export function liftExactly(
  xy: Float64Array,
  weights: Weights,
  sites: number[],
  lengths: number[] = [],
): { lifted: Lifted[]; lengths: bigint[]; exponent: number } {
  const all = [...lengths];
  for (const site of sites) all.push(xy[2 * site], xy[2 * site + 1]);
  let exponent = commonExponent(all);
  if (weights) exponent = Math.min(exponent, commonExponent(sites.map((site) => weights[site])) >> 1);
  const lifted = sites.map((site) => {
    const x = toInteger(xy[2 * site], exponent);
    const y = toInteger(xy[2 * site + 1], exponent);
    return { x, y, height: x * x + y * y - (weights ? toInteger(weights[site], 2 * exponent) : 0n) };
  });
  return { lifted, lengths: lengths.map((length) => toInteger(length, exponent)), exponent };
}

/** `inCircleAt` with weights: 1 if d lifts to below the plane of the counter-clockwise a, b, c. */
export function inPowerCircle(
  xy: Float64Array,
  weights: Weights,
  a: number,
  b: number,
  c: number,
  d: number,
): number {
  if (!weights) return inCircleAt(xy, a, b, c, d);
  const aw = weights[a] - weights[d];
  const bw = weights[b] - weights[d];
  const cw = weights[c] - weights[d];
  if (aw === 0 && bw === 0 && cw === 0) return inCircleAt(xy, a, b, c, d);
  const ax = xy[2 * a] - xy[2 * d];
  const ay = xy[2 * a + 1] - xy[2 * d + 1];
  const bx = xy[2 * b] - xy[2 * d];
  const by = xy[2 * b + 1] - xy[2 * d + 1];
  const cx = xy[2 * c] - xy[2 * d];
  const cy = xy[2 * c + 1] - xy[2 * d + 1];
  const aa = ax * ax + ay * ay;
  const bb = bx * bx + by * by;
  const cc = cx * cx + cy * cy;
  const value =
    (aa - aw) * (bx * cy - by * cx) + (bb - bw) * (cx * ay - cy * ax) + (cc - cw) * (ax * by - ay * bx);
  const aSize = aa + Math.abs(aw);
  const bSize = bb + Math.abs(bw);
  const cSize = cc + Math.abs(cw);
  // A term is rounded 12 times at most, and the sum in brackets is at least twice the permanent.
  const bound =
    7 * ROUNDOFF * (aSize * (bb + cc) + bSize * (cc + aa) + cSize * (aa + bb)) +
    UNDERFLOW * (aSize + bSize + cSize + 1);
  if (value > bound) return 1;
  if (value < -bound) return -1;
  if ((ax === 0 && bx === 0 && cx === 0) || (ay === 0 && by === 0 && cy === 0)) return 0;
  const [p, q, r, s] = liftExactly(xy, weights, [a, b, c, d]).lifted;
  const term = (u: Lifted, v: Lifted, w: Lifted): bigint =>
    (u.height - s.height) * ((v.x - s.x) * (w.y - s.y) - (v.y - s.y) * (w.x - s.x));
  return signOf(term(p, q, r) + term(q, r, p) + term(r, p, q));
}

/** For collinear sites in lexicographic order: whether b lifts to strictly below the chord from a to c. */
export function sags(xy: Float64Array, weights: Weights, a: number, b: number, c: number): boolean {
  if (!weights || (weights[b] >= weights[a] && weights[b] >= weights[c])) return true;
  const axis = xy[2 * a] === xy[2 * c] ? 1 : 0;
  const before = xy[2 * b + axis] - xy[2 * a + axis];
  const after = xy[2 * c + axis] - xy[2 * b + axis];
  const span = (xy[2 * c] - xy[2 * a]) ** 2 + (xy[2 * c + 1] - xy[2 * a + 1]) ** 2;
  const share = before / (before + after);
  const rest = after / (before + after);
  const depth = share * rest * span;
  const first = weights[b] - weights[a];
  const last = weights[b] - weights[c];
  const value = depth + rest * first + share * last;
  const size = span + Math.abs(first) + Math.abs(last);
  const bound =
    24 * ROUNDOFF * (depth + rest * Math.abs(first) + share * Math.abs(last)) + UNDERFLOW * (size + 1);
  if (Math.abs(value) > bound) return value > 0;
  const [p, q, r] = liftExactly(xy, weights, [a, b, c]).lifted;
  const along = axis === 0 ? 'x' : 'y';
  return (q.height - p.height) * (r[along] - p[along]) < (r.height - p.height) * (q[along] - p[along]);
}
