/**
 * A convex cell that is cut by one plane after another, with every decision exact. It is kept in dual form, as in Ray,
 * Sokolov, Lefebvre and Levy, "Meshless Voronoi on the GPU": a vertex is a counter-clockwise triangle of planes.
 * A point where many planes meet is several triangles, and a face may have no area. Each plane still to come waits on
 * one vertex that it cuts off, so in random order m planes cost m log m.
 */

import { checkpoint } from '../../base/cancellation.js';
import { grown, IntList } from '../../base/growable.js';
import { FanLinker } from '../delaunay/link-fan.js';
import { bond, nextEdge, previousEdge, setTriangle, triangleOf } from '../half-edges.js';
import { type CellPlanes, WALLS } from './cell-planes.js';

const GONE = -1;
const UNTESTED = -2;

/** The box's eight corners, as triangles of walls. */
const BOX_CORNERS = Int32Array.of(0, 2, 1, 3, 1, 2, 0, 4, 2, 3, 2, 4, 0, 1, 5, 3, 5, 1, 0, 5, 4, 3, 4, 5);
const BOX_TWINS = BOX_CORNERS.map((tail, edge) =>
  BOX_CORNERS.findIndex(
    (other, twin) => other === BOX_CORNERS[nextEdge(edge)] && BOX_CORNERS[nextEdge(twin)] === tail,
  ),
);

/** A wall takes the vertices on it too, so that a face in its plane is its own and no neighbour's. */
function cutsOff(plane: number, side: number): boolean {
  return side > 0 || (side === 0 && plane < WALLS);
}

export class Polytope {
  /** After the cuts, the triangles that are vertices. */
  readonly live = new IntList();
  corners: Int32Array = new Int32Array(3 * 64);
  private twins: Int32Array = new Int32Array(3 * 64);
  /** For each triangle: `GONE`, `UNTESTED`, or the last plane that was found to spare it. */
  private states: Int32Array = new Int32Array(64);
  /** Each triangle's first waiting plane, and each plane's successor and triangle; -1 for none. */
  private heads: Int32Array = new Int32Array(64);
  private following: Int32Array = new Int32Array(64);
  private targets: Int32Array = new Int32Array(64);
  private used = 0;
  /** For each plane, a half-edge that leaves it. */
  private leaving: Int32Array = new Int32Array(64);
  private readonly gone = new IntList();
  private readonly linker = new FanLinker();
  private fanTwins: Int32Array = new Int32Array(4 * 64);

  constructor(private readonly planes: CellPlanes) {}

  private clear(): void {
    const count = this.planes.names.length;
    this.used = 0;
    if (count <= this.leaving.length) return;
    this.leaving = grown(this.leaving, count);
    this.following = grown(this.following, this.leaving.length);
    this.targets = grown(this.targets, this.leaving.length);
  }

  startAsBox(): void {
    this.clear();
    for (let at = 0; at < BOX_CORNERS.length; at += 3)
      this.add(BOX_CORNERS[at], BOX_CORNERS[at + 1], BOX_CORNERS[at + 2]);
    this.twins.set(BOX_TWINS);
  }

  /** Starts as the whole cell. Triangle t is the centre of row t of `fan`, which `Star` has listed. */
  startAsCell({ data: fan, length }: IntList): void {
    this.clear();
    for (let at = 0; at < length; at += 4) {
      this.add(WALLS + fan[at], WALLS + fan[at + 1], WALLS + fan[at + 2]);
    }
    if (length > this.fanTwins.length) this.fanTwins = grown(this.fanTwins, length);
    this.linker.link(fan, length, this.fanTwins);
    for (let edge = 0; edge < 3 * this.used; edge++) {
      // A face of the fan is named by the corner opposite, which comes before the half-edge.
      const face = this.fanTwins[previousEdge(edge) + triangleOf(edge)];
      this.twins[edge] = nextEdge(face - (face >> 2));
    }
  }

  /** Makes a vertex, and gives its first half-edge. */
  private add(first: number, second: number, third: number): number {
    const t = this.used++;
    if (t === this.states.length) {
      this.corners = grown(this.corners, 0);
      this.twins = grown(this.twins, 0);
      this.states = grown(this.states, 0);
      this.heads = grown(this.heads, 0);
    }
    setTriangle(this.corners, 3 * t, first, second, third);
    this.states[t] = UNTESTED;
    this.heads[t] = -1;
    this.planes.meet(t, first, second, third);
    return 3 * t;
  }

  private side(t: number, plane: number): number {
    return this.planes.side(this.corners, t, plane);
  }

  /** Cuts off what is beyond each plane, in the given order. If that leaves no volume, it leaves no vertices. */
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
    while (t < this.used && !cutsOff(plane, this.side(t, plane))) t++;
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
        states[t] = cutsOff(plane, side) ? GONE : plane;
        if (states[t] === GONE) gone.push(t);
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
    const leaving = this.leaving.fill(-1, 0, this.planes.names.length);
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
