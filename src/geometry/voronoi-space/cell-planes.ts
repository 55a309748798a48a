/** The planes about one site, and which side of one the meeting of three others is on: in floats, or else exactly. */

import { grown, IntList } from '../../base/growable.js';
import { INFINITE } from '../delaunay/mesh.js';
import { ROUNDOFF, signOf } from '../exact/dyadic.js';
import { inSphereAt } from '../exact/in-sphere.js';
import { dot } from '../exact/integer-matrix.js';
import { isModerate } from '../exact/predicates.js';
import { exactMeeting, exactPlane, HORIZON, type Space, unitFor } from './planes.js';

export const WALLS = 6;

/** A term of the determinant of four planes is rounded fewer times than this. */
const ROUNDINGS = 24;

/** The value, or NaN if a product of five like it could overflow or underflow. NaN fails every filter. */
function moderateOrNaN(value: number): number {
  return isModerate(value) ? value : NaN;
}

export class CellPlanes {
  /** The name of each plane: the walls, and then one for each neighbour. A plane is known by its place here. */
  readonly names = new IntList();
  /** `[nx, ny, nz, h]` of each plane. */
  private planes: Float64Array = new Float64Array(4 * 64);
  /** For each meeting: X, Y, Z and -W as in `exactMeeting`, and then their permanents. */
  private points: Float64Array = new Float64Array(8 * 64);
  private site = 0;
  /** What the exact tests have needed so far. */
  private unit: number | null = null;
  private readonly exactPlanes = new Map<number, bigint[]>();
  private readonly exactPoints = new Map<number, bigint[]>();

  constructor(private readonly space: Space) {}

  /** Starts again, about a site whose Delaunay neighbours are `others`. */
  reset(site: number, others: IntList): void {
    const { names } = this;
    const { xyz, box } = this.space;
    this.site = site;
    if (this.unit !== null) {
      this.unit = null;
      this.exactPlanes.clear();
      this.exactPoints.clear();
    }
    names.length = 0;
    for (let wall = 0; wall < WALLS; wall++) names.push(~wall);
    for (let i = 0; i < others.length; i++)
      names.push(others.data[i] === INFINITE ? HORIZON : others.data[i]);
    if (4 * names.length > this.planes.length) this.planes = grown(this.planes, 4 * names.length);
    const { planes } = this;
    for (let wall = 0; wall < WALLS; wall++) {
      const sign = wall < 3 ? -1 : 1;
      planes[4 * wall + (wall % 3)] = sign;
      planes[4 * wall + 3] = 2 * sign * moderateOrNaN(box[wall] - xyz[3 * site + (wall % 3)]);
    }
    for (let plane = WALLS; plane < names.length; plane++) {
      const other = names.data[plane];
      planes[4 * plane + 3] = other === HORIZON ? 1 : 0;
      for (let axis = 0; axis < 3; axis++) {
        const step = other === HORIZON ? 0 : moderateOrNaN(xyz[3 * other + axis] - xyz[3 * site + axis]);
        planes[4 * plane + axis] = step;
        planes[4 * plane + 3] += step * step;
      }
    }
  }

  /** About the square of the distance to the site across a bisector. */
  remoteness(plane: number): number {
    return this.planes[4 * plane + 3] || 0;
  }

  /** Notes where three planes meet, as meeting t. */
  meet(t: number, first: number, second: number, third: number): void {
    if (8 * t === this.points.length) this.points = grown(this.points, 0);
    const { planes: p, points } = this;
    const a = 4 * first;
    const b = 4 * second;
    const c = 4 * third;
    points[8 * t + 3] = points[8 * t + 7] = 0;
    for (let axis = 0, u = 1, v = 2; axis < 3; u = v, v = axis++) {
      const bc = p[b + u] * p[c + v];
      const cb = p[b + v] * p[c + u];
      const ca = p[c + u] * p[a + v];
      const ac = p[c + v] * p[a + u];
      const ab = p[a + u] * p[b + v];
      const ba = p[a + v] * p[b + u];
      points[8 * t + axis] = p[a + 3] * (bc - cb) + p[b + 3] * (ca - ac) + p[c + 3] * (ab - ba);
      points[8 * t + 3] -= p[a + axis] * (bc - cb);
      points[8 * t + 4 + axis] =
        Math.abs(p[a + 3]) * (Math.abs(bc) + Math.abs(cb)) +
        Math.abs(p[b + 3]) * (Math.abs(ca) + Math.abs(ac)) +
        Math.abs(p[c + 3]) * (Math.abs(ab) + Math.abs(ba));
      points[8 * t + 7] += Math.abs(p[a + axis]) * (Math.abs(bc) + Math.abs(cb));
    }
  }

  /** 1 if meeting t, of the planes from `corners[3 t]` on, is beyond a plane; 0 if it is on it. */
  side(corners: Int32Array, t: number, plane: number): number {
    const { planes, points } = this;
    let value = 0;
    let permanent = 0;
    for (let k = 0; k < 4; k++) {
      value += planes[4 * plane + k] * points[8 * t + k];
      permanent += Math.abs(planes[4 * plane + k]) * points[8 * t + 4 + k];
    }
    const bound = ROUNDINGS * ROUNDOFF * permanent;
    if (value > bound) return 1;
    if (value < -bound) return -1;
    return permanent === 0 ? 0 : this.sideExactly(corners, t, plane);
  }

  private exact(plane: number): bigint[] {
    this.unit ??= unitFor(this.space, this.site, this.names.view());
    const row =
      this.exactPlanes.get(plane) ?? exactPlane(this.space, this.site, this.names.data[plane], this.unit);
    this.exactPlanes.set(plane, row);
    return row;
  }

  private sideExactly(corners: Int32Array, t: number, plane: number): number {
    const names = this.names.data;
    const a = names[corners[3 * t]];
    const b = names[corners[3 * t + 1]];
    const c = names[corners[3 * t + 2]];
    if ((a | b | c | names[plane]) >= 0) return inSphereAt(this.space.xyz, this.site, a, b, c, names[plane]);
    const point =
      this.exactPoints.get(t) ??
      exactMeeting(
        this.exact(corners[3 * t]),
        this.exact(corners[3 * t + 1]),
        this.exact(corners[3 * t + 2]),
      );
    this.exactPoints.set(t, point);
    return signOf(dot(point, this.exact(plane)));
  }
}
