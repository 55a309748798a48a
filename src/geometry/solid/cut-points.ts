/**
 * The points of the arrangement. Each is held as a recipe of four integers, from which it can be built exactly, and
 * as the nearest floats. That rounding keeps order and equality, so it filters comparisons and serves as a hash key.
 */
import { checkpoint } from '../../base/cancellation.js';
import { nearestQuotient, WideRegisters } from '../exact/nearest.js';
import {
  type IntegerPlane,
  lineMeetsPlane,
  linesMeet,
  planesMeet,
  planeThrough,
  type RationalPoint,
  rationalOf,
} from '../exact/rational-points.js';
import type { Triangles } from './surface.js';

/**
 * The last integer of a recipe says what the first three are: a vertex; an edge's ends, ascending, and a triangle whose
 * plane it crosses; or three triangles, ascending. If it is not negative, the four are the ends of two edges that cross.
 */
export const Recipe = { vertex: -1, edgeAndPlane: -2, threePlanes: -3 } as const;

/** A bit for each axis. */
const ALL_EXACT = 7;

/** Past this many, the planes or vertices that are kept are let go. */
const MOST_KEPT = 4096;

function keep<T>(kept: Map<number, T>, key: number, value: T): T {
  if (kept.size === MOST_KEPT) kept.clear();
  kept.set(key, value);
  return value;
}

/** Builds points in integers. Those near each other are made of the same few planes and vertices, so it keeps these. */
export class ExactPoints {
  private readonly vertices = new Map<number, RationalPoint>();
  private readonly planes = new Map<number, IntegerPlane>();

  constructor(readonly triangles: Triangles) {}

  vertex(v: number): RationalPoint {
    const { xyz } = this.triangles;
    return (
      this.vertices.get(v) ?? keep(this.vertices, v, rationalOf(xyz[3 * v], xyz[3 * v + 1], xyz[3 * v + 2]))
    );
  }

  plane(t: number): IntegerPlane {
    const { xyz, corners } = this.triangles;
    return (
      this.planes.get(t) ??
      keep(this.planes, t, planeThrough(xyz, [corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]]))
    );
  }

  at(recipes: Int32Array, point: number): RationalPoint {
    const a = recipes[4 * point];
    const b = recipes[4 * point + 1];
    const c = recipes[4 * point + 2];
    const kind = recipes[4 * point + 3];
    checkpoint();
    if (kind === Recipe.vertex) return this.vertex(a);
    if (kind === Recipe.edgeAndPlane) return lineMeetsPlane(this.vertex(a), this.vertex(b), this.plane(c));
    if (kind === Recipe.threePlanes) return planesMeet(this.plane(a), this.plane(b), this.plane(c));
    return linesMeet(this.triangles.xyz, [a, b, c, kind]);
  }
}

export function sameRecipe(recipes: Int32Array, a: number, b: number): boolean {
  for (let k = 0; k < 4; k++) if (recipes[4 * a + k] !== recipes[4 * b + k]) return false;
  return true;
}

// Registers. A vector takes three. A point is an origin plus DIRECTION times HEIGHT / (2 BOTTOM).
const [ZERO, ONE, HALF, HEIGHT, OTHER_HEIGHT, BOTTOM, TOP] = [0, 1, 2, 3, 4, 5, 6];
const [U, V, L, M, N, DIRECTION] = [7, 10, 13, 16, 19, 22];
const wide = new WideRegisters(25);
wide.difference(ONE, 1, 0);
wide.difference(HALF, 0.5, 0);

function setDifference(to: number, xyz: Float64Array, a: number, b: number): void {
  for (let axis = 0; axis < 3; axis++) wide.difference(to + axis, xyz[3 * a + axis], xyz[3 * b + axis]);
}

function setCross(to: number, a: number, b: number): void {
  wide.products(to, a + 1, b + 2, -1, a + 2, b + 1);
  wide.products(to + 1, a + 2, b, -1, a, b + 2);
  wide.products(to + 2, a, b + 1, -1, a + 1, b);
}

function setDot(to: number, a: number, b: number): void {
  wide.products(to, a, b, 1, a + 1, b + 1);
  wide.products(to, to, ONE, 1, a + 2, b + 2);
}

/** Sets a triangle's normal, and the height of its plane above a vertex in that measure. */
function setPlane(
  normal: number,
  height: number,
  { xyz, corners }: Triangles,
  t: number,
  origin: number,
): void {
  setDifference(U, xyz, corners[3 * t + 1], corners[3 * t]);
  setDifference(V, xyz, corners[3 * t + 2], corners[3 * t]);
  setCross(normal, U, V);
  setDifference(U, xyz, corners[3 * t], origin);
  setDot(height, normal, U);
}

/** Loads the registers with a point, and gives its origin. */
function load(triangles: Triangles, a: number, b: number, c: number, kind: number): number {
  const origin = kind === Recipe.edgeAndPlane ? a : triangles.corners[3 * a];
  if (kind === Recipe.edgeAndPlane) {
    setPlane(N, HEIGHT, triangles, c, origin);
    setDifference(DIRECTION, triangles.xyz, b, a);
    setDot(BOTTOM, N, DIRECTION);
  } else {
    setPlane(L, HEIGHT, triangles, a, origin);
    setPlane(M, HEIGHT, triangles, b, origin);
    setPlane(N, OTHER_HEIGHT, triangles, c, origin);
    for (let axis = 0; axis < 3; axis++)
      wide.products(U + axis, OTHER_HEIGHT, M + axis, -1, HEIGHT, N + axis);
    setCross(DIRECTION, L, U);
    setCross(V, M, N);
    setDot(BOTTOM, L, V);
    wide.difference(HEIGHT, 1, 0);
  }
  wide.products(BOTTOM, BOTTOM, HALF, 1, ZERO, ZERO);
  return origin;
}

/** The coordinate that a whole edge has on an axis, or NaN. */
function edgeLevel(xyz: Float64Array, a: number, b: number, axis: number): number {
  return xyz[3 * a + axis] === xyz[3 * b + axis] ? xyz[3 * a + axis] : NaN;
}

/** The coordinate that a whole triangle has on an axis, or NaN. */
export function planeLevel({ xyz, corners }: Triangles, t: number, axis: number): number {
  const level = xyz[3 * corners[3 * t] + axis];
  return level === xyz[3 * corners[3 * t + 1] + axis] && level === xyz[3 * corners[3 * t + 2] + axis]
    ? level
    : NaN;
}

function either(a: number, b: number): number {
  return Number.isNaN(a) ? b : a;
}

/** Writes a point's nearest floats, and gives a bit for each axis on which that is known to be exact. */
export function roundPoint(
  exactPoints: ExactPoints,
  recipes: Int32Array,
  point: number,
  out: Float64Array,
): number {
  const { triangles } = exactPoints;
  const { xyz } = triangles;
  const a = recipes[4 * point];
  const b = recipes[4 * point + 1];
  const c = recipes[4 * point + 2];
  const kind = recipes[4 * point + 3];
  let exact = 0;
  for (let axis = 0; axis < 3; axis++) {
    let level: number;
    if (kind === Recipe.vertex) level = xyz[3 * a + axis];
    else if (kind >= 0) level = either(edgeLevel(xyz, a, b, axis), edgeLevel(xyz, c, kind, axis));
    else if (kind === Recipe.edgeAndPlane)
      level = either(edgeLevel(xyz, a, b, axis), planeLevel(triangles, c, axis));
    else {
      level = either(planeLevel(triangles, a, axis), planeLevel(triangles, b, axis));
      level = either(level, planeLevel(triangles, c, axis));
    }
    out[3 * point + axis] = level;
    if (!Number.isNaN(level)) exact |= 1 << axis;
  }
  if (exact === ALL_EXACT) return exact;

  const origin = kind < 0 ? load(triangles, a, b, c, kind) : -1;
  let rational: RationalPoint | undefined;
  for (let axis = 0; axis < 3; axis++) {
    if (exact & (1 << axis)) continue;
    let value = NaN;
    if (origin >= 0) {
      wide.products(TOP, DIRECTION + axis, HEIGHT, 1, ZERO, ZERO);
      value = wide.nearestHalfQuotient(xyz[3 * origin + axis], TOP, BOTTOM);
    }
    if (Number.isNaN(value)) {
      rational ??= exactPoints.at(recipes, point);
      value = nearestQuotient(rational[axis], rational[3], 0);
      if (rational[axis] === 0n) exact |= 1 << axis;
    }
    out[3 * point + axis] = value + 0;
  }
  return exact;
}
