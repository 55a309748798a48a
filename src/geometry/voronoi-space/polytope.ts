/**
 * A cell as the box cut by one bisector after another, with every decision exact. It is kept in dual form, as in Ray,
 * Sokolov, Lefebvre and Levy, "Meshless Voronoi on the GPU": a vertex is a counter-clockwise triangle of planes.
 * A cut keeps the vertices on its plane, so a point where many planes meet is several triangles, and a face may have
 * no area. Each plane still to come waits on one vertex that it cuts off, so in random order m planes cost m log m.
 */

import { checkpoint } from '../../base/cancellation.js';
import { grown, IntList } from '../../base/growable.js';
import { ROUNDOFF, signOf } from '../exact/dyadic.js';
import { inSphereAt } from '../exact/in-sphere.js';
import { dot } from '../exact/integer-matrix.js';
import { bond, nextEdge, previousEdge, setTriangle, triangleOf } from '../half-edges.js';
import { exactMeeting, exactPlane, type Space, unitFor } from './planes.js';

export const WALLS = 6;

const GONE = -1;

/** A term of the determinant of four planes is rounded fewer times than this. */
const ROUNDINGS = 24;

/** The box's eight corners, as triangles of walls. */
const BOX_CORNERS = Int32Array.of(0, 2, 1, 3, 1, 2, 0, 4, 2, 3, 2, 4, 0, 1, 5, 3, 5, 1, 0, 5, 4, 3, 4, 5);
const BOX_TWINS = BOX_CORNERS.map((tail, edge) =>
  BOX_CORNERS.findIndex(
    (other, twin) => other === BOX_CORNERS[nextEdge(edge)] && BOX_CORNERS[nextEdge(twin)] === tail,
  ),
);

/** The value, or NaN if a product of five like it could overflow or underflow. NaN fails every filter. */
function moderate(value: number): number {
  const size = Math.abs(value);
  return size < 2 ** 150 && (size > 2 ** -150 || size === 0) ? value : NaN;
}

export class Polytope {
  /** The name of each plane: the walls, and then the bisectors. Triangles hold places in this list. */
  readonly names = new IntList();
  /** After the cuts, the triangles that are vertices. */
  readonly live = new IntList();
  corners: Int32Array = new Int32Array(3 * 64);
  private twins: Int32Array = new Int32Array(3 * 64);
  /** For each triangle: X, Y, Z and -W as in `exactMeeting`, and then their permanents. */
  private points: Float64Array = new Float64Array(8 * 64);
  /** For each triangle: `GONE`, or the last plane that was found to spare it. */
  private states: Int32Array = new Int32Array(64);
  /** Each triangle's first waiting plane, and each plane's successor and triangle; -1 for none. */
  private heads: Int32Array = new Int32Array(64);
  private following: Int32Array = new Int32Array(64);
  private targets: Int32Array = new Int32Array(64);
  private used = 0;
  /** Four numbers a plane. */
  private planes: Float64Array = new Float64Array(4 * 64);
  /** For each plane, a half-edge that leaves it. */
  private leaving: Int32Array = new Int32Array(64);
  private readonly gone = new IntList();
  private site = 0;
  /** What the exact tests have needed so far. */
  private unit: number | null = null;
  private readonly exactPlanes = new Map<number, bigint[]>();
  private readonly exactPoints = new Map<number, bigint[]>();

  constructor(private readonly space: Space) {}

  /** Starts again from the whole box, about a site whose bisectors with `others` are still to cut it. */
  reset(site: number, others: Int32Array): void {
    const { names } = this;
    const { xyz, box } = this.space;
    this.site = site;
    if (this.unit !== null) {
      this.unit = null;
      this.exactPlanes.clear();
      this.exactPoints.clear();
    }
    names.length = this.used = 0;
    for (let wall = 0; wall < WALLS; wall++) names.push(~wall);
    for (let i = 0; i < others.length; i++) names.push(others[i]);
    if (names.length > this.leaving.length) {
      this.leaving = grown(this.leaving, names.length);
      this.following = grown(this.following, this.leaving.length);
      this.targets = grown(this.targets, this.leaving.length);
      this.planes = grown(this.planes, 4 * this.leaving.length);
    }
    const planes = this.planes.fill(0, 0, 4 * names.length);
    for (let wall = 0; wall < WALLS; wall++) {
      const sign = wall < 3 ? -1 : 1;
      planes[4 * wall + (wall % 3)] = sign;
      planes[4 * wall + 3] = 2 * sign * moderate(box[wall] - xyz[3 * site + (wall % 3)]);
    }
    for (let plane = WALLS; plane < names.length; plane++) {
      for (let axis = 0; axis < 3; axis++) {
        const step = moderate(xyz[3 * names.data[plane] + axis] - xyz[3 * site + axis]);
        planes[4 * plane + axis] = step;
        planes[4 * plane + 3] += step * step;
      }
    }
    for (let at = 0; at < BOX_CORNERS.length; at += 3)
      this.add(BOX_CORNERS[at], BOX_CORNERS[at + 1], BOX_CORNERS[at + 2]);
    this.twins.set(BOX_TWINS);
  }

  /** About the square of the distance to the site across a bisector. */
  remoteness(plane: number): number {
    return this.planes[4 * plane + 3] || 0;
  }

  /** Makes a vertex, and gives its first half-edge. */
  private add(first: number, second: number, third: number): number {
    const t = this.used++;
    if (t === this.states.length) {
      this.corners = grown(this.corners, 0);
      this.twins = grown(this.twins, 0);
      this.points = grown(this.points, 0);
      this.states = grown(this.states, 0);
      this.heads = grown(this.heads, 0);
    }
    setTriangle(this.corners, 3 * t, first, second, third);
    this.states[t] = 0;
    this.heads[t] = -1;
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
    return 3 * t;
  }

  /** 1 if a vertex is beyond a plane, 0 if it is on it. */
  private side(t: number, plane: number): number {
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
    return this.sideExactly(t, plane);
  }

  private exact(plane: number): bigint[] {
    this.unit ??= unitFor(this.space, this.site, this.names.view());
    const row =
      this.exactPlanes.get(plane) ?? exactPlane(this.space, this.site, this.names.data[plane], this.unit);
    this.exactPlanes.set(plane, row);
    return row;
  }

  private sideExactly(t: number, plane: number): number {
    const { corners } = this;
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

  /** Cuts off what is beyond each bisector, in the given order. If that leaves no volume, it leaves no vertices. */
  carve(order: Int32Array): void {
    this.live.length = 0;
    for (let i = 0; i < order.length; i++) this.enlist(order[i], 0);
    for (let i = 0; i < order.length; i++) {
      if ((i & 0x3f) === 0x3f) checkpoint();
      if (this.targets[order[i]] >= 0 && !this.cut(order[i])) return;
    }
    for (let t = 0; t < this.used; t++) if (this.states[t] !== GONE) this.live.push(t);
  }

  /** Lets a plane wait on a vertex, from `first` on, that it cuts off. */
  private enlist(plane: number, first: number): void {
    let t = first;
    while (t < this.used && this.side(t, plane) <= 0) t++;
    this.targets[plane] = t < this.used ? t : -1;
    if (t === this.used) return;
    this.following[plane] = this.heads[t];
    this.heads[t] = plane;
  }

  /** Lists the vertices beyond a plane, which are connected, and says whether any other is short of it. */
  private findGone(plane: number): boolean {
    const { gone, states, twins } = this;
    let solid = false;
    gone.length = 0;
    gone.push(this.targets[plane]);
    states[this.targets[plane]] = GONE;
    for (let i = 0; i < gone.length; i++) {
      for (let edge = 3 * gone.data[i], end = edge + 3; edge < end; edge++) {
        const t = triangleOf(twins[edge]);
        if (states[t] === GONE || states[t] === plane) continue;
        const side = this.side(t, plane);
        solid ||= side < 0;
        states[t] = side > 0 ? GONE : plane;
        if (side > 0) gone.push(t);
      }
    }
    for (let t = this.used - 1; t >= 0 && !solid; t--) solid = states[t] !== GONE && this.side(t, plane) < 0;
    return solid;
  }

  /** Says whether any volume is left. */
  private cut(plane: number): boolean {
    if (!this.findGone(plane)) return false;
    const { gone, leaving, used: first } = this;
    for (let i = 0; i < gone.length; i++) {
      for (let edge = 3 * gone.data[i], end = edge + 3; edge < end; edge++) {
        const twin = this.twins[edge];
        if (this.states[triangleOf(twin)] === GONE) continue;
        const made = this.add(this.corners[edge], this.corners[twin], plane);
        bond(this.twins, made, twin);
        leaving[this.corners[edge]] = made;
      }
    }
    for (let made = 3 * first; made < 3 * this.used; made += 3)
      bond(this.twins, made + 1, leaving[this.corners[made + 1]] + 2);
    // A plane that cut off a lost vertex and still cuts off any, cuts off a new one on an edge between the two.
    for (let i = 0; i < gone.length; i++) {
      for (let other = this.heads[gone.data[i]]; other >= 0; ) {
        const next = this.following[other];
        if (other !== plane) this.enlist(other, first);
        other = next;
      }
    }
    return true;
  }

  /** After the cuts: for each plane, a half-edge that leaves it, or -1 if it has no face. */
  faces(): Int32Array {
    const { live, corners } = this;
    const leaving = this.leaving.fill(-1, 0, this.names.length);
    for (let i = 0; i < live.length; i++)
      for (let edge = 3 * live.data[i], end = edge + 3; edge < end; edge++) leaving[corners[edge]] = edge;
    return leaving;
  }

  /** The half-edge of the next vertex round a face, counter-clockwise from outside. */
  turn(edge: number): number {
    return this.twins[previousEdge(edge)];
  }

  /** Whether the face that a half-edge leaves has three distinct vertices. */
  hasArea(first: number): boolean {
    let moves = 0;
    let edge = first;
    do {
      const next = this.turn(edge);
      if (this.side(triangleOf(edge), this.corners[previousEdge(next)]) !== 0) moves++;
      edge = next;
    } while (edge !== first && moves < 3);
    return moves === 3;
  }
}
