/** A point strictly inside a triangle or piece, and exact predicates between it and the input. */
import { ROUNDOFF, UNDERFLOW } from '../exact/dyadic.js';
import { orientRational, type RationalPoint, sideOfPlane, weightedMean } from '../exact/rational-points.js';
import type { Arrangement } from './arrangement.js';
import { ExactPoints, planeLevel } from './cut-points.js';

/** Uneven, since the centroid is apt to lie on a diagonal. They sum to a power of two. */
const WEIGHTS = [277, 331, 416];
const TOTAL_WEIGHT = 1024;

export class Probe {
  /** The point in floats, and a bound on the error of each, which is 0 only if there is none. */
  readonly place = new Float64Array(3);
  readonly blur = new Float64Array(3);
  private readonly points = [0, 0, 0];
  private plane = 0;
  private rational: RationalPoint | null = null;
  private readonly exactPoints: ExactPoints;

  constructor(private readonly arrangement: Arrangement) {
    this.exactPoints = new ExactPoints(arrangement.surface);
  }

  /** Gives the input triangle that the member lies in the plane of, and faces as. */
  moveInto(member: number): number {
    const { surface, pieces, cut } = this.arrangement;
    const piece = member - cut.length;
    this.plane = piece < 0 ? member : pieces.planes[piece];
    this.rational = null;
    for (let k = 0; k < 3; k++)
      this.points[k] = piece < 0 ? surface.corners[3 * member + k] : pieces.corners[3 * piece + k];
    for (let axis = 0; axis < 3; axis++) {
      let mean = 0;
      let largest = 0;
      for (let k = 0; k < 3; k++) {
        const value = pieces.xyz[3 * this.points[k] + axis];
        mean += (WEIGHTS[k] / TOTAL_WEIGHT) * value;
        largest = Math.max(largest, Math.abs(value));
      }
      const level = planeLevel(surface, this.plane, axis);
      this.place[axis] = Number.isNaN(level) ? Math.max(-largest, Math.min(largest, mean)) : level;
      this.blur[axis] = Number.isNaN(level) ? 8 * ROUNDOFF * largest + UNDERFLOW : 0;
    }
    return this.plane;
  }

  private exactly(point: number): RationalPoint {
    const { surface, pieces } = this.arrangement;
    const base = surface.xyz.length / 3;
    return point < base ? this.exactPoints.vertex(point) : this.exactPoints.at(pieces.recipes, point - base);
  }

  private get exact(): RationalPoint {
    this.rational ??= weightedMean(
      this.points.map((point) => this.exactly(point)),
      WEIGHTS,
    );
    return this.rational;
  }

  /** `orient2` of two vertices and the point, in the coordinates u and v. */
  turn(a: number, b: number, u: number, v: number): number {
    const { xyz } = this.arrangement.surface;
    const { place, blur } = this;
    const px = xyz[3 * b + u] - xyz[3 * a + u];
    const py = xyz[3 * b + v] - xyz[3 * a + v];
    const qx = place[u] - xyz[3 * a + u];
    const qy = place[v] - xyz[3 * a + v];
    const value = px * qy - py * qx;
    const bound =
      4 * ROUNDOFF * (Math.abs(px * qy) + Math.abs(py * qx)) +
      Math.abs(px) * blur[v] +
      Math.abs(py) * blur[u] +
      UNDERFLOW;
    if (value > bound) return 1;
    if (value < -bound) return -1;
    if ((px === 0 && qx === 0 && blur[u] === 0) || (py === 0 && qy === 0 && blur[v] === 0)) return 0;
    return orientRational(this.exactly(a), this.exactly(b), this.exact, u, v);
  }

  /** 1 if the point is in front of a triangle's plane, 0 if on it. */
  side(triangle: number): number {
    const { surface } = this.arrangement;
    const { xyz, corners, faces } = surface;
    if (faces[triangle] === faces[this.plane]) return 0;
    const { place, blur } = this;
    const a = corners[3 * triangle];
    const b = corners[3 * triangle + 1];
    const c = corners[3 * triangle + 2];
    let value = 0;
    let bound = UNDERFLOW;
    for (let axis = 0; axis < 3; axis++) {
      if (blur[axis] === 0 && planeLevel(surface, triangle, axis) === place[axis]) return 0;
      const u = (axis + 1) % 3;
      const v = (axis + 2) % 3;
      const left = (xyz[3 * b + u] - xyz[3 * a + u]) * (xyz[3 * c + v] - xyz[3 * a + v]);
      const right = (xyz[3 * b + v] - xyz[3 * a + v]) * (xyz[3 * c + u] - xyz[3 * a + u]);
      const offset = place[axis] - xyz[3 * a + axis];
      value += offset * (left - right);
      bound += (8 * ROUNDOFF * Math.abs(offset) + blur[axis]) * (Math.abs(left) + Math.abs(right));
      bound += UNDERFLOW * (Math.abs(offset) + blur[axis]);
    }
    if (Math.abs(value) > bound && Math.abs(value) < Infinity) return Math.sign(value);
    return sideOfPlane(this.exactPoints.plane(triangle), this.exact);
  }
}
