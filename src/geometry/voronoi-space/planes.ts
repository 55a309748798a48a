/**
 * The planes that bound a site's cell, and the points where three meet. A plane is named by the vertex across it, or
 * by `~w` for the wall at `box[w]`. With the site as origin, the cell's side of it is `2 n . x <= h`.
 */
import { commonExponent, toInteger } from '../exact/dyadic.js';
import { shareBox } from '../exact/in-sphere.js';
import { dot } from '../exact/integer-matrix.js';
import { nearestMean, nearestQuotient, WideRegisters } from '../exact/nearest.js';

export interface Space {
  xyz: Float64Array;
  /** The least x, y and z, and then the greatest. */
  box: Float64Array;
}

/** The plane at infinity, which closes an unbounded cell. */
export const HORIZON = ~6;

/** A unit, as a power of two, in which these planes and the site have whole coordinates. */
export function unitFor({ xyz, box }: Space, site: number, planes: Iterable<number>): number {
  const values = [xyz[3 * site], xyz[3 * site + 1], xyz[3 * site + 2]];
  for (const plane of planes) {
    if (plane === HORIZON) continue;
    if (plane < 0) values.push(box[~plane]);
    else values.push(xyz[3 * plane], xyz[3 * plane + 1], xyz[3 * plane + 2]);
  }
  return commonExponent(values);
}

/** `[nx, ny, nz, h]` in integers. */
export function exactPlane({ xyz, box }: Space, site: number, plane: number, unit: number): bigint[] {
  const from = (value: number, axis: number): bigint =>
    value === xyz[3 * site + axis] ? 0n : toInteger(value, unit) - toInteger(xyz[3 * site + axis], unit);
  if (plane >= 0) {
    const normal = [from(xyz[3 * plane], 0), from(xyz[3 * plane + 1], 1), from(xyz[3 * plane + 2], 2)];
    normal.push(dot(normal, normal));
    return normal;
  }
  if (plane === HORIZON) return [0n, 0n, 0n, 1n];
  const axis = ~plane % 3;
  const row = [0n, 0n, 0n, 0n];
  row[axis] = ~plane < 3 ? -1n : 1n;
  row[3] = 2n * row[axis] * from(box[~plane], axis);
  return row;
}

/** `[X, Y, Z, -W]`, where three exact planes meet at `(X, Y, Z) / 2W` from the site. */
export function exactMeeting(a: bigint[], b: bigint[], c: bigint[]): bigint[] {
  const point = [0n, 0n, 0n, 0n];
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    const minor = b[u] * c[v] - b[v] * c[u];
    point[axis] = a[3] * minor + b[3] * (c[u] * a[v] - c[v] * a[u]) + c[3] * (a[u] * b[v] - a[v] * b[u]);
    point[3] -= a[axis] * minor;
  }
  return point;
}

// Registers 4i to 4i + 3 hold plane i.
const [ZERO, ONE, FIRST, SECOND, THIRD, TOP, BOTTOM] = [12, 13, 14, 15, 16, 17, 18];
const wide = new WideRegisters(19);
wide.difference(ONE, 1, 0);

/** The site, and then three planes. */
const four = new Int32Array(4);

function loadPlane({ xyz, box }: Space, site: number, plane: number, to: number): void {
  if (plane >= 0) {
    for (let axis = 0; axis < 3; axis++)
      wide.difference(to + axis, xyz[3 * plane + axis], xyz[3 * site + axis]);
    wide.products(to + 3, to, to, 1, to + 1, to + 1);
    wide.products(to + 3, to + 3, ONE, 1, to + 2, to + 2);
    return;
  }
  const across = ~plane % 3;
  for (let axis = 0; axis < 3; axis++) wide.difference(to + axis, axis === across ? 1 : 0, 0);
  wide.difference(to + 3, box[~plane], xyz[3 * site + across]);
  wide.products(to + 3, ZERO, ZERO, 2, to + 3, ONE);
}

/** Leaves in `FIRST`, `SECOND` and `THIRD` the cofactors of the planes' normals on one axis. */
function loadCofactors(axis: number): void {
  const u = (axis + 1) % 3;
  const v = (axis + 2) % 3;
  wide.products(FIRST, 4 + u, 8 + v, -1, 4 + v, 8 + u);
  wide.products(SECOND, 8 + u, v, -1, 8 + v, u);
  wide.products(THIRD, u, 4 + v, -1, v, 4 + u);
}

/** The determinant with the planes' entries `column` in place of those whose cofactors are loaded. */
function expand(to: number, column: number): void {
  wide.products(to, FIRST, column, 1, SECOND, 4 + column);
  wide.products(to, to, ONE, 1, THIRD, 8 + column);
}

/**
 * The coordinate that a wall, or the bisector of two points in line with an axis, gives outright, or NaN. On a grid it is halfway between floats as often
 * as not, where no error bound can decide.
 */
function plainCoordinate({ xyz, box }: Space, axis: number, isBox: boolean): number {
  const u = (axis + 1) % 3;
  const v = (axis + 2) % 3;
  for (let k = 1; k < 4; k++) {
    if (four[k] < 0 && ~four[k] % 3 === axis) return box[~four[k]];
    for (let j = 0; j < k; j++) {
      const p = 3 * four[j];
      const q = 3 * four[k];
      if ((p | q) < 0 || xyz[p + axis] === xyz[q + axis]) continue;
      if (isBox || (xyz[p + u] === xyz[q + u] && xyz[p + v] === xyz[q + v]))
        return nearestMean(xyz[p + axis], xyz[q + axis]);
    }
  }
  return NaN;
}

function finishExactly(space: Space, out: Float64Array, at: number): void {
  const [site, ...planes] = four;
  const unit = unitFor(space, site, planes);
  const [a, b, c] = planes.map((plane) => exactPlane(space, site, plane, unit));
  const point = exactMeeting(a, b, c);
  const bottom = -2n * point[3];
  for (let axis = 0; axis < 3; axis++) {
    const top = toInteger(space.xyz[3 * site + axis], unit) * bottom + point[axis];
    out[at + axis] = nearestQuotient(top, bottom, unit) + 0;
  }
}

/**
 * Writes at `out[at]` the floats nearest to where three independent planes of a site meet; infinite if they overflow.
 * So a vertex comes out the same from every cell and every three planes that it lies on.
 */
export function writeMeeting(
  space: Space,
  site: number,
  a: number,
  b: number,
  c: number,
  out: Float64Array,
  at: number,
): void {
  four[0] = site;
  four[1] = a;
  four[2] = b;
  four[3] = c;
  const isBox = (a | b | c) >= 0 && shareBox({ coordinates: space.xyz, dimension: 3 }, four);
  let loaded = false;
  for (let axis = 0; axis < 3; axis++) {
    let value = plainCoordinate(space, axis, isBox);
    if (Number.isNaN(value)) {
      if (!loaded) for (let k = 0; k < 3; k++) loadPlane(space, site, four[k + 1], 4 * k);
      loadCofactors(axis);
      if (!loaded) expand(BOTTOM, axis);
      loaded = true;
      expand(TOP, 3);
      value = wide.nearestHalfQuotient(space.xyz[3 * site + axis], TOP, BOTTOM);
    }
    if (Number.isNaN(value)) {
      finishExactly(space, out, at);
      return;
    }
    // Adding zero turns -0 into 0.
    out[at + axis] = value + 0;
  }
}
