/** The points of a Voronoi diagram, each coordinate the nearest float64, and the exact tests against its box. */
import { ROUNDOFF, signOf, UNDERFLOW } from '../exact/dyadic.js';
import { nearestMean, nearestQuotient, WideRegisters, writeNearest } from '../exact/nearest.js';
import { liftExactly, type Weights } from './power.js';

const wide = new WideRegisters(10);
const [BX, BY, CX, CY, BB, CC, TOP, BOTTOM, ONE, EXCESS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

/** One coordinate of a centre as `top / bottom`, and `extra` beside it, in units of 2^exponent. */
function exactCentre(
  xy: Float64Array,
  weights: Weights,
  corners: number[],
  axis: number,
  extra: number,
): { top: bigint; bottom: bigint; extra: bigint; exponent: number } {
  const {
    lifted: [a, b, c],
    lengths,
    exponent,
  } = liftExactly(xy, weights, corners, [extra]);
  const [bx, by, cx, cy] = [b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y];
  const [bz, cz] = [b.height - a.height, c.height - a.height];
  const top = axis === 0 ? cy * bz - by * cz : bx * cz - cx * bz;
  return { top, bottom: 2n * (bx * cy - by * cx), extra: lengths[0], exponent };
}

function weighAlike(weights: Weights, a: number, b: number): boolean {
  return !weights || weights[a] === weights[b];
}

/** Takes from the squared distance between a and b, in a register, what b outweighs a by. */
function discount(register: number, weights: Float64Array, a: number, b: number): void {
  wide.difference(ONE, 1, 0);
  wide.difference(EXCESS, weights[b], weights[a]);
  wide.products(register, register, ONE, -1, EXCESS, ONE);
}

function centreSlowly(
  xy: Float64Array,
  weights: Weights,
  a: number,
  b: number,
  c: number,
  axis: number,
): number {
  const other = 1 - axis;
  // The centres of a grid lie halfway between floats as often as not, where no error bound can decide.
  if (xy[2 * a + other] === xy[2 * b + other] && weighAlike(weights, a, b))
    return nearestMean(xy[2 * a + axis], xy[2 * b + axis]);
  if (xy[2 * b + other] === xy[2 * c + other] && weighAlike(weights, b, c))
    return nearestMean(xy[2 * b + axis], xy[2 * c + axis]);
  if (xy[2 * c + other] === xy[2 * a + other] && weighAlike(weights, c, a))
    return nearestMean(xy[2 * c + axis], xy[2 * a + axis]);
  wide.difference(BX, xy[2 * b + axis], xy[2 * a + axis]);
  wide.difference(BY, xy[2 * b + other], xy[2 * a + other]);
  wide.difference(CX, xy[2 * c + axis], xy[2 * a + axis]);
  wide.difference(CY, xy[2 * c + other], xy[2 * a + other]);
  wide.products(BB, BX, BX, 1, BY, BY);
  wide.products(CC, CX, CX, 1, CY, CY);
  if (weights) {
    discount(BB, weights, a, b);
    discount(CC, weights, a, c);
  }
  wide.products(TOP, CY, BB, -1, BY, CC);
  wide.products(BOTTOM, BX, CY, -1, BY, CX);
  const value = wide.nearestHalfQuotient(xy[2 * a + axis], TOP, BOTTOM);
  if (!Number.isNaN(value)) return value;
  const { top, bottom, exponent } = exactCentre(xy, weights, [a, b, c], axis, 0);
  return nearestQuotient(top, bottom, exponent);
}

/** Writes the circumcentre of a counter-clockwise triangle as point `to` of `out`. It is infinite if it overflows. */
export function circumcentre(
  xy: Float64Array,
  a: number,
  b: number,
  c: number,
  out: Float64Array,
  to: number,
): void {
  const bx = xy[2 * b] - xy[2 * a];
  const by = xy[2 * b + 1] - xy[2 * a + 1];
  const cx = xy[2 * c] - xy[2 * a];
  const cy = xy[2 * c + 1] - xy[2 * a + 1];
  const bb = bx * bx + by * by;
  const cc = cx * cx + cy * cy;
  const area = bx * cy - by * cx;
  const areaError = 4.5 * ROUNDOFF * (Math.abs(bx * cy) + Math.abs(by * cx)) + UNDERFLOW;
  const trusted = area > 1024 * areaError && area < 2 ** 600 && area > 2 ** -600;
  const inverse = 0.5 / area;
  // A term of a numerator is rounded 7 times, and the quotient and each end of its bound 3 times more.
  const relative = 2.01 * areaError * inverse + 3.5 * ROUNDOFF;
  const floor = UNDERFLOW * (bb + cc + 1);
  const dx = (cy * bb - by * cc) * inverse;
  const dy = (bx * cc - cx * bb) * inverse;
  const errorX =
    (7.5 * ROUNDOFF * (Math.abs(cy) * bb + Math.abs(by) * cc) + floor) * inverse + relative * Math.abs(dx);
  const errorY =
    (7.5 * ROUNDOFF * (Math.abs(bx) * cc + Math.abs(cx) * bb) + floor) * inverse + relative * Math.abs(dy);
  // Adding zero turns -0 into 0.
  if (!trusted || !writeNearest(out, 2 * to, xy[2 * a], dx, errorX + UNDERFLOW))
    out[2 * to] = centreSlowly(xy, null, a, b, c, 0) + 0;
  if (!trusted || !writeNearest(out, 2 * to + 1, xy[2 * a + 1], dy, errorY + UNDERFLOW))
    out[2 * to + 1] = centreSlowly(xy, null, a, b, c, 1) + 0;
}

/** `circumcentre` for weighted sites: the point of equal power. */
export function powerCentre(
  xy: Float64Array,
  weights: Float64Array,
  a: number,
  b: number,
  c: number,
  out: Float64Array,
  to: number,
): void {
  for (let axis = 0; axis < 2; axis++) out[2 * to + axis] = centreSlowly(xy, weights, a, b, c, axis) + 0;
}

/** The sign of one coordinate of a triangle's true centre, less `value`. */
export function compareCentre(
  xy: Float64Array,
  weights: Weights,
  corners: number[],
  axis: number,
  value: number,
): number {
  const { top, bottom, extra } = exactCentre(xy, weights, corners, axis, value);
  return signOf(top - extra * bottom) * signOf(bottom);
}

/** The other coordinate of the point on the bisector of a and b whose coordinate `axis` is `value`. */
export function bisectorAt(
  xy: Float64Array,
  weights: Weights,
  a: number,
  b: number,
  axis: number,
  value: number,
): number {
  const au = xy[2 * a + axis];
  const av = xy[2 * a + 1 - axis];
  const bu = xy[2 * b + axis];
  const bv = xy[2 * b + 1 - axis];
  if (au === bu && weighAlike(weights, a, b)) return nearestMean(av, bv) + 0;
  wide.difference(BX, bu, au);
  wide.difference(BY, bv, av);
  wide.difference(CX, value, au);
  wide.difference(ONE, 1, 0);
  wide.products(BB, BX, BX, 1, BY, BY);
  if (weights) discount(BB, weights, a, b);
  wide.products(TOP, BB, ONE, -2, BX, CX);
  const estimate = wide.nearestHalfQuotient(av, TOP, BY);
  if (!Number.isNaN(estimate)) return estimate + 0;
  const {
    lifted: [p, q],
    lengths,
    exponent,
  } = liftExactly(xy, weights, [a, b], [value]);
  const [du, dv] = axis === 0 ? [q.x - p.x, q.y - p.y] : [q.y - p.y, q.x - p.x];
  return nearestQuotient(q.height - p.height - 2n * du * lengths[0], 2n * dv, exponent) + 0;
}

/** One coordinate of the point where the bisector of a and b crosses the line through them. */
export function bisectorFoot(xy: Float64Array, weights: Weights, a: number, b: number, axis: number): number {
  if (weighAlike(weights, a, b)) return nearestMean(xy[2 * a + axis], xy[2 * b + axis]) + 0;
  const {
    lifted: [p, q],
    exponent,
  } = liftExactly(xy, weights, [a, b]);
  const [dx, dy] = [q.x - p.x, q.y - p.y];
  const bottom = 2n * (dx * dx + dy * dy);
  const share = q.height - p.height - 2n * (p.x * dx + p.y * dy);
  return (
    nearestQuotient(axis === 0 ? p.x * bottom + dx * share : p.y * bottom + dy * share, bottom, exponent) + 0
  );
}

/** 1 if (x, y) is nearer to a than to b, -1 if it is further, 0 if it is on their bisector. */
export function nearerSite(
  xy: Float64Array,
  weights: Weights,
  a: number,
  b: number,
  x: number,
  y: number,
): number {
  const ax = xy[2 * a] - x;
  const ay = xy[2 * a + 1] - y;
  const bx = xy[2 * b] - x;
  const by = xy[2 * b + 1] - y;
  const dx = xy[2 * b] - xy[2 * a];
  const dy = xy[2 * b + 1] - xy[2 * a + 1];
  const excess = weights ? weights[b] - weights[a] : 0;
  const value = dx * (ax + bx) + dy * (ay + by) - excess;
  const permanent =
    Math.abs(dx) * (Math.abs(ax) + Math.abs(bx)) +
    Math.abs(dy) * (Math.abs(ay) + Math.abs(by)) +
    Math.abs(excess);
  if (Math.abs(value) > 7 * ROUNDOFF * permanent + UNDERFLOW) return value > 0 ? 1 : -1;
  const {
    lifted: [p, q],
    lengths,
  } = liftExactly(xy, weights, [a, b], [x, y]);
  return signOf(q.height - p.height - 2n * ((q.x - p.x) * lengths[0] + (q.y - p.y) * lengths[1]));
}
