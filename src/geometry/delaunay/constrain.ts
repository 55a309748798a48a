/**
 * Forces edges into a planar Delaunay mesh, which stays constrained Delaunay. The triangles that an edge crosses are
 * removed, one scan fills the hole on each side, and Lawson's flips mend the new triangles. Ties follow `encircles`,
 * so the order of the edges does not matter. An edge that crosses k triangles costs a few times k, and k squared at worst.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { orient2At } from '../exact/predicates.js';
import { bond, nextEdge, previousEdge, setTriangle, triangleOf } from '../half-edges.js';
import { precedes } from '../points.js';
import { encircles, flip, INFINITE, type Mesh } from './mesh.js';

/** What `insert` gives when all went well, and the label of a half-edge that is not forced. */
export const NO_EDGE = -1;

/** The mesh must have a real triangle. It is changed in place. Points that are not floats override the predicates. */
export class Constrainer {
  /** For each half-edge, the label of the first forced edge that runs along it. */
  labels: Int32Array;
  /** A half-edge that leaves each vertex. */
  protected leaving: Int32Array;
  /** The crossed triangles, and the half-edges of theirs that bound the hole on each side, counter-clockwise. */
  private readonly crossed = new IntList();
  private readonly left = new IntList();
  private readonly right = new IntList();
  /** For each half-edge round the hole: its tail, its twin and its label. */
  private readonly tails = new IntList();
  private readonly outside = new IntList();
  private readonly kept = new IntList();
  /** From the old half-edges round the hole to their places in those lists, and from there to the new ones. */
  private readonly places = new Map<number, number>();
  private readonly made = new IntList();
  /** The scan's stack: a vertex, and the side that reaches it, as a new triangle's half-edge or as `~place`. */
  private readonly chain = new IntList();
  /** Half-edges that may not be locally Delaunay. */
  protected readonly suspects = new IntList();

  constructor(protected readonly mesh: Mesh) {
    const { xy, corners } = mesh;
    this.labels = new Int32Array(corners.length).fill(NO_EDGE);
    this.leaving = new Int32Array(xy.length / 2);
    for (let edge = 0; edge < corners.length; edge++)
      if (corners[edge] !== INFINITE) this.leaving[corners[edge]] = edge;
  }

  /**
   * Forces the edge between two vertices, split at any vertices on it, under a label that is not negative.
   * If it would cross a forced edge, it stops there and gives that one's label.
   */
  insert(from: number, to: number, label: number): number {
    const { corners, twins } = this.mesh;
    const [start, b] = this.hasFewerEdges(to, from) ? [to, from] : [from, to];
    for (let a = start; a !== b; ) {
      const edge = this.advance(a, b);
      if (edge < 0) return this.labels[~edge];
      if (this.labels[edge] === NO_EDGE) this.labels[edge] = this.labels[twins[edge]] = label;
      a = corners[nextEdge(edge)];
      this.legalize();
    }
    return NO_EDGE;
  }

  protected orient(a: number, b: number, c: number): number {
    return orient2At(this.mesh.xy, a, b, c);
  }

  protected precedes(a: number, b: number): boolean {
    return precedes(this.mesh.xy, a, b);
  }

  protected encircles(a: number, b: number, c: number, d: number): boolean {
    return encircles(this.mesh.xy, a, b, c, d);
  }

  /** Makes and gives the half-edge from a to the next vertex on the way to b, or gives `~` a forced one in the way. */
  protected advance(a: number, b: number): number {
    const edge = this.aim(a, b);
    if (this.orient(a, this.mesh.corners[nextEdge(edge)], b) === 0) return edge;
    const obstacle = this.cross(edge, b);
    return obstacle === NO_EDGE ? this.refill() : ~obstacle;
  }

  private turn(edge: number): number {
    return this.mesh.twins[previousEdge(edge)];
  }

  /** Starting from the end with fewer edges keeps the spokes of a hub from costing their number squared. */
  protected hasFewerEdges(a: number, b: number): boolean {
    const { leaving } = this;
    for (let p = this.turn(leaving[a]), q = this.turn(leaving[b]); q !== leaving[b]; ) {
      if (p === leaving[a]) return true;
      p = this.turn(p);
      q = this.turn(q);
    }
    return false;
  }

  /** The half-edge from a that points at b, or else the one whose triangle the way to b enters. */
  private aim(a: number, b: number): number {
    const { corners } = this.mesh;
    for (let edge = this.leaving[a]; ; edge = this.turn(edge)) {
      const head = corners[nextEdge(edge)];
      if (head === INFINITE) continue;
      const side = this.orient(a, head, b);
      if (side === 0 && this.precedes(a, head) === this.precedes(a, b)) return edge;
      const apex = corners[previousEdge(edge)];
      if (side > 0 && apex !== INFINITE && this.orient(a, apex, b) < 0) return edge;
    }
  }

  /** Lists the hole, from the tail of `first` to the next vertex on the way to b, or gives a forced half-edge in the way. */
  private cross(first: number, b: number): number {
    const { corners, twins } = this.mesh;
    const { crossed, left, right } = this;
    crossed.length = left.length = right.length = 0;
    crossed.push(first);
    right.push(first);
    left.push(previousEdge(first));
    for (let edge = nextEdge(first), side = 1; side !== 0; ) {
      if (this.labels[edge] !== NO_EDGE) return edge;
      const entry = twins[edge];
      crossed.push(entry);
      side = this.orient(corners[first], b, corners[previousEdge(entry)]);
      if (side >= 0) left.push(previousEdge(entry));
      if (side <= 0) right.push(nextEdge(entry));
      edge = side > 0 ? nextEdge(entry) : previousEdge(entry);
    }
    left.view().reverse();
    return NO_EDGE;
  }

  /** Triangulates the hole, and gives the new half-edge that runs from its start to its end. */
  private refill(): number {
    const { corners, twins } = this.mesh;
    const { left, right, tails, outside, kept, places, made, labels } = this;
    tails.length = outside.length = kept.length = made.length = 0;
    places.clear();
    for (let i = 0; i < right.length + left.length; i++) {
      const edge = i < right.length ? right.data[i] : left.data[i - right.length];
      places.set(edge, i);
      tails.push(corners[edge]);
      outside.push(twins[edge]);
      kept.push(labels[edge]);
      made.push(edge);
    }
    tails.push(tails.data[0]);
    const backward = this.fill(0, right.length);
    const forward = this.fill(right.length, made.length);
    bond(twins, forward, backward);
    for (let i = 0; i < made.length; i++) {
      // An edge that hangs into the hole has the hole on both sides.
      const place = places.get(outside.data[i]);
      bond(twins, made.data[i], place === undefined ? outside.data[i] : made.data[place]);
      labels[made.data[i]] = kept.data[i];
      this.leaving[tails.data[i]] = made.data[i];
    }
    return forward;
  }

  /**
   * Fills the polygon of `tails` from `first` to `last`, and gives the half-edge that closes it. All of the polygon can
   * be seen from that side, so every convex corner that the scan meets is an ear.
   */
  private fill(first: number, last: number): number {
    const { corners } = this.mesh;
    const { chain } = this;
    const tails = this.tails.data;
    chain.length = 0;
    for (let i = first; i <= last; i++) {
      let side = ~(i - 1);
      while (chain.length >= 4) {
        const a = chain.data[chain.length - 4];
        const b = chain.data[chain.length - 2];
        if (this.orient(a, b, tails[i]) <= 0) break;
        const edge = 3 * triangleOf(this.crossed.pop());
        setTriangle(corners, edge, a, b, tails[i]);
        this.attach(edge, chain.pop());
        this.attach(edge + 1, side);
        chain.pop();
        side = edge + 2;
        this.labels[side] = NO_EDGE;
      }
      chain.push(tails[i]);
      chain.push(side);
    }
    return chain.pop();
  }

  private attach(edge: number, side: number): void {
    this.labels[edge] = NO_EDGE;
    this.suspects.push(edge);
    if (side < 0) this.made.data[~side] = edge;
    else bond(this.mesh.twins, edge, side);
  }

  protected legalize(): void {
    const { mesh, suspects, labels, leaving } = this;
    const { corners, twins } = mesh;
    for (let step = 1; suspects.length > 0; step++) {
      if ((step & 0xfff) === 0) checkpoint();
      const edge = suspects.pop();
      const twin = twins[edge];
      const near = previousEdge(edge);
      const far = previousEdge(twin);
      if (labels[edge] !== NO_EDGE || corners[far] === INFINITE) continue;
      if (!this.encircles(corners[edge], corners[twin], corners[near], corners[far])) continue;
      leaving[corners[edge]] = nextEdge(twin);
      leaving[corners[twin]] = nextEdge(edge);
      flip(mesh, edge);
      labels[edge] = labels[far];
      labels[twin] = labels[near];
      labels[near] = labels[far] = NO_EDGE;
      suspects.push(edge);
      suspects.push(twin);
      suspects.push(nextEdge(edge));
      suspects.push(nextEdge(twin));
    }
  }
}
