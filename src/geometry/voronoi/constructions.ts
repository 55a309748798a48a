/** The points of a Voronoi diagram, each coordinate the nearest float64, and the exact tests against its box. */
import { ROUNDOFF, signOf, toIntegers } from '../exact/dyadic.js';
import { nearestMean, nearestQuotient, WideRegisters, writeNearest } from '../exact/nearest.js';

const UNDERFLOW = 2 ** -1000;

const wide = new WideRegisters(8);
const [BX, BY, CX, CY, BB, CC, TOP, BOTTOM] = [0, 1, 2, 3, 4, 5, 6, 7];

/** One coordinate of a circumcentre as `top / bottom`, and `extra` beside it, in units of 2^exponent. */
function exactCentre(
  xy: Float64Array,
  a: number,
  b: number,
  c: number,
  axis: number,
  extra: number,
): { top: bigint; bottom: bigint; extra: bigint; exponent: number } {
  const other = 1 - axis;
  // biome-ignore format: a point a line
  const { integers: n, exponent } = toIntegers([
    xy[2 * a + axis], xy[2 * a + other],
    xy[2 * b + axis], xy[2 * b + other],
    xy[2 * c + axis], xy[2 * c + other],
    extra,
  ]);
  const [bx, by, cx, cy] = [n[2] - n[0], n[3] - n[1], n[4] - n[0], n[5] - n[1]];
  const bottom = 2n * (bx * cy - by * cx);
  const top = n[0] * bottom + cy * (bx * bx + by * by) - by * (cx * cx + cy * cy);
  return { top, bottom, extra: n[6], exponent };
}

function centreSlowly(xy: Float64Array, a: number, b: number, c: number, axis: number): number {
  const other = 1 - axis;
  // The centres of a grid lie halfway between floats as often as not, where no error bound can decide.
  if (xy[2 * a + other] === xy[2 * b + other]) return nearestMean(xy[2 * a + axis], xy[2 * b + axis]);
  if (xy[2 * b + other] === xy[2 * c + other]) return nearestMean(xy[2 * b + axis], xy[2 * c + axis]);
  if (xy[2 * c + other] === xy[2 * a + other]) return nearestMean(xy[2 * c + axis], xy[2 * a + axis]);
  wide.difference(BX, xy[2 * b + axis], xy[2 * a + axis]);
  wide.difference(BY, xy[2 * b + other], xy[2 * a + other]);
  wide.difference(CX, xy[2 * c + axis], xy[2 * a + axis]);
  wide.difference(CY, xy[2 * c + other], xy[2 * a + other]);
  wide.products(BB, BX, BX, 1, BY, BY);
  wide.products(CC, CX, CX, 1, CY, CY);
  wide.products(TOP, CY, BB, -1, BY, CC);
  wide.products(BOTTOM, BX, CY, -1, BY, CX);
  const value = wide.nearestHalfQuotient(xy[2 * a + axis], TOP, BOTTOM);
  if (!Number.isNaN(value)) return value;
  const { top, bottom, exponent } = exactCentre(xy, a, b, c, axis, 0);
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
    out[2 * to] = centreSlowly(xy, a, b, c, 0) + 0;
  if (!trusted || !writeNearest(out, 2 * to + 1, xy[2 * a + 1], dy, errorY + UNDERFLOW))
    out[2 * to + 1] = centreSlowly(xy, a, b, c, 1) + 0;
}

/** The sign of one coordinate of the true circumcentre, less `value`. */
export function compareCentre(
  xy: Float64Array,
  a: number,
  b: number,
  c: number,
  axis: number,
  value: number,
): number {
  const { top, bottom, extra } = exactCentre(xy, a, b, c, axis, value);
  return signOf(top - extra * bottom) * signOf(bottom);
}

/** The other coordinate of the point on the bisector of a and b whose coordinate `axis` is `value`. */
export function bisectorAt(xy: Float64Array, a: number, b: number, axis: number, value: number): number {
  const au = xy[2 * a + axis];
  const av = xy[2 * a + 1 - axis];
  const bu = xy[2 * b + axis];
  const bv = xy[2 * b + 1 - axis];
  if (au === bu) return nearestMean(av, bv) + 0;
  wide.difference(BX, bu, au);
  wide.difference(BY, bv, av);
  wide.difference(CX, value, au);
  wide.difference(CY, 1, 0);
  wide.products(BB, BX, BX, 1, BY, BY);
  wide.products(TOP, BB, CY, -2, BX, CX);
  const estimate = wide.nearestHalfQuotient(av, TOP, BY);
  if (!Number.isNaN(estimate)) return estimate + 0;
  const { integers: n, exponent } = toIntegers([au, av, bu, bv, value]);
  const top = (n[2] - n[0]) * (n[2] + n[0] - 2n * n[4]) + (n[3] - n[1]) * (n[3] + n[1]);
  return nearestQuotient(top, 2n * (n[3] - n[1]), exponent) + 0;
}

/** 1 if (x, y) is nearer to a than to b, -1 if it is further, 0 if it is on their bisector. */
export function nearerSite(xy: Float64Array, a: number, b: number, x: number, y: number): number {
  const ax = xy[2 * a] - x;
  const ay = xy[2 * a + 1] - y;
  const bx = xy[2 * b] - x;
  const by = xy[2 * b + 1] - y;
  const dx = xy[2 * b] - xy[2 * a];
  const dy = xy[2 * b + 1] - xy[2 * a + 1];
  const value = dx * (ax + bx) + dy * (ay + by);
  const permanent =
    Math.abs(dx) * (Math.abs(ax) + Math.abs(bx)) + Math.abs(dy) * (Math.abs(ay) + Math.abs(by));
  if (Math.abs(value) > 6 * ROUNDOFF * permanent + UNDERFLOW) return value > 0 ? 1 : -1;
  const n = toIntegers([xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], x, y]).integers;
  return signOf((n[2] - n[0]) * (n[2] + n[0] - 2n * n[4]) + (n[3] - n[1]) * (n[3] + n[1] - 2n * n[5]));
}
