import { checkpoint } from '../../base/cancellation.js';
import { grown, IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { checkResultSize } from '../../base/problem.js';
import { advance } from '../../base/progress.js';
import { sortByKey } from '../../base/sort.js';
import type { Cloud } from '../cloud.js';
import { ROUNDOFF } from '../exact/dyadic.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { pointCount } from '../points.js';
import { keepExtreme } from './extreme.js';

/** Marks in `states`. A positive one is the insertion that last tested the simplex and found it hidden. */
const FRESH = 0;
const GONE = -1;

/** A blended plane whose error bound is over this share of the cloud's extent is computed from its corners instead. */
const BLURRED = 2 ** -13;

/**
 * Barber, Dobkin and Huhdanpaa, "The Quickhull Algorithm for Convex Hulls", in any dimension d.
 *
 * The boundary is a set of simplices, each ordered so that its positive side is outside. `neighbors[d s + k]` lies
 * opposite `corners[d s + k]`. A new simplex is a visible one with a corner replaced by the new point, which
 * keeps that order. The cost follows the number of simplices, which on cube-like input is far above that of facets.
 */
class Quickhull {
  private readonly d: number;
  private readonly plane: Hyperplane;
  /** The simplex that `plane` passes through. */
  private loaded = -1;
  private corners: Int32Array;
  private neighbors: Int32Array;
  /** A simplex's normal, offset and error bound, and the height of its farthest point. */
  private planes: Float64Array;
  private states: Int32Array = new Int32Array(64);
  /** Each simplex's first waiting point, and each point's successor; -1 ends a line. */
  private heads: Int32Array = new Int32Array(64);
  private readonly following: Int32Array;
  private used = 0;
  private insertions = 0;
  /** The points found to lie inside. */
  private dropped = 0;
  /** The height that `side` last computed. */
  private height = 0.5;
  private readonly free = new IntList();
  private readonly visible = new IntList();
  /** The places in `neighbors` where a visible simplex meets a hidden one. */
  private readonly horizon = new IntList();
  private readonly cone = new IntList();
  private readonly pending = new IntList();

  constructor(
    private readonly cloud: Cloud,
    private readonly limit: number,
  ) {
    this.d = cloud.dimension;
    this.plane = new Hyperplane(cloud);
    this.corners = new Int32Array(64 * this.d);
    this.neighbors = new Int32Array(64 * this.d);
    this.planes = new Float64Array(64 * (this.d + 3));
    this.following = new Int32Array(pointCount(cloud));
  }

  build(simplex: number[]): void {
    for (const opposite of simplex) {
      const corners = simplex.filter((point) => point !== opposite);
      if (this.plane.through(corners).side(opposite) > 0) [corners[0], corners[1]] = [corners[1], corners[0]];
      const facet = this.allocate();
      this.corners.set(corners, this.d * facet);
      this.neighbors.set(
        corners.map((point) => simplex.indexOf(point)),
        this.d * facet,
      );
      this.storePlane(facet);
    }
    for (let point = 0; point < this.following.length; point++)
      if (!simplex.includes(point)) this.assign(point);

    while (this.pending.length > 0) this.insertFarthest();
  }

  /** Inserts the waiting points that are at least half as far out as the farthest, so that few join only to leave again. */
  private insertFarthest(): void {
    const height = (facet: number): number => this.planes[(this.d + 3) * (facet + 1) - 1] || 0;
    const round = this.pending.view().filter((facet) => this.heads[facet] >= 0);
    const keys = new Float64Array(round.length);
    for (let i = 0; i < round.length; i++) keys[i] = -height(round[i]);
    sortByKey(keys, round);
    this.pending.length = 0;
    for (const facet of round) {
      if (this.heads[facet] < 0) continue;
      if (keys[0] < 0 && height(facet) < -keys[0] / 2) this.pending.push(facet);
      else this.insert(facet);
    }
  }

  private allocate(): number {
    const facet = this.free.length > 0 ? this.free.pop() : this.used++;
    if (facet === this.heads.length) {
      this.corners = grown(this.corners, 0);
      this.neighbors = grown(this.neighbors, 0);
      this.planes = grown(this.planes, 0);
      this.states = grown(this.states, 0);
      this.heads = grown(this.heads, 0);
    }
    if ((facet & 0x3ff) === 0) checkpoint();
    this.states[facet] = FRESH;
    this.heads[facet] = -1;
    this.cone.push(facet);
    return facet;
  }

  private storePlane(facet: number): void {
    const { d, planes } = this;
    const plane = this.plane.through(this.corners, d * facet);
    this.loaded = facet;
    const at = (d + 3) * facet;
    for (let axis = 0; axis < d; axis++) planes[at + axis] = plane.normal[axis];
    planes[at + d] = plane.offset;
    planes[at + d + 1] = plane.bound;
  }

  /**
   * The plane through `apex` and the ridge of two planes, in d steps where elimination takes d^3. If `apex` is a above
   * f and b below g, it is b f + a g. Errors in a and b count in proportion to the range of g and f over the cloud,
   * so the bound widens with each generation. Says whether it is still of use.
   */
  private blendPlane(facet: number, visible: number, hidden: number, apex: number): boolean {
    const { d, planes } = this;
    const { coordinates, extent, reach } = this.cloud;
    const f = (d + 3) * visible;
    const g = (d + 3) * hidden;
    const at = (d + 3) * facet;
    let a = planes[f + d];
    let b = planes[g + d];
    let fSize = 0;
    let gSize = 0;
    for (let axis = 0; axis < d; axis++) {
      a += planes[f + axis] * coordinates[d * apex + axis];
      b += planes[g + axis] * coordinates[d * apex + axis];
      fSize += Math.abs(planes[f + axis]);
      gSize += Math.abs(planes[g + axis]);
    }
    a = Math.abs(a);
    b = Math.abs(b);
    let squared = 0;
    for (let axis = 0; axis < d; axis++) squared += (b * planes[f + axis] + a * planes[g + axis]) ** 2;
    const scale = 1 / Math.sqrt(squared);
    for (let k = 0; k <= d; k++) planes[at + k] = scale * (b * planes[f + k] + a * planes[g + k]);

    // A true height is at most size * extent, plus the plane's bound at that point and at one of its corners.
    const fBound = planes[f + d + 1];
    const gBound = planes[g + d + 1];
    const inherited = fBound * (b + gSize * extent + 2 * gBound) + gBound * (a + fSize * extent + 2 * fBound);
    const rounding = (b * fSize + a * gSize) * reach * ((2 * d + 8) * ROUNDOFF);
    const bound = scale * (1.001 * inherited + rounding + 2 ** -1000 * (1 + reach));
    planes[at + d + 1] = bound;
    return squared > 2 ** -400 && squared < 2 ** 400 && bound < BLURRED * extent;
  }

  private side(facet: number, point: number): number {
    const { d, planes } = this;
    const { coordinates } = this.cloud;
    const at = (d + 3) * facet;
    let height = planes[at + d];
    for (let axis = 0; axis < d; axis++) height += planes[at + axis] * coordinates[d * point + axis];
    this.height = height;
    if (height < -planes[at + d + 1]) return -1;
    if (height > planes[at + d + 1]) return 1;
    if (this.loaded !== facet) this.storePlane(facet);
    return this.plane.side(point);
  }

  /** Puts a point in line at the first new simplex that it sees, if any. */
  private assign(point: number): void {
    const { cone, heads, following, planes, d } = this;
    if ((point & 0xff) === 0) checkpoint();
    for (let i = 0; i < cone.length; i++) {
      const facet = cone.data[i];
      if (this.side(facet, point) <= 0) continue;
      const head = heads[facet];
      const farthest = (d + 3) * facet + d + 2;
      if (head < 0) this.pending.push(facet);
      if (head < 0 || this.height > planes[farthest]) {
        planes[farthest] = this.height;
        following[point] = head;
        heads[facet] = point;
      } else {
        following[point] = following[head];
        following[head] = point;
      }
      return;
    }
    this.dropped++;
  }

  private insert(start: number): void {
    checkpoint();
    advance(this.insertions, this.following.length - this.dropped);
    const apex = this.heads[start];
    this.heads[start] = this.following[apex];
    this.findHorizon(start, apex);
    const { visible, horizon, following } = this;
    checkResultSize(this.used - this.free.length - visible.length + horizon.length, this.limit, 'simplices');
    this.cone.length = 0;
    for (let i = 0; i < horizon.length; i++) this.raise(horizon.data[i], apex);
    for (let i = 0; i < horizon.length; i++) this.link(horizon.data[i]);
    for (let i = 0; i < visible.length; i++) {
      const facet = visible.data[i];
      for (let point = this.heads[facet]; point >= 0; ) {
        const next = following[point];
        this.assign(point);
        point = next;
      }
      this.heads[facet] = -1;
      this.free.push(facet);
    }
  }

  private findHorizon(start: number, apex: number): void {
    const { d, neighbors, states, visible, horizon } = this;
    const hidden = ++this.insertions;
    visible.length = 0;
    horizon.length = 0;
    visible.push(start);
    states[start] = GONE;
    for (let i = 0; i < visible.length; i++) {
      const first = d * visible.data[i];
      for (let at = first; at < first + d; at++) {
        const neighbor = neighbors[at];
        if (states[neighbor] === GONE) continue;
        if (states[neighbor] !== hidden && this.side(neighbor, apex) > 0) {
          states[neighbor] = GONE;
          visible.push(neighbor);
        } else {
          states[neighbor] = hidden;
          horizon.push(at);
        }
      }
    }
  }

  /** Makes the simplex on one ridge of the horizon. The visible simplex points to it from then on, for `link`. */
  private raise(ridge: number, apex: number): void {
    const facet = this.allocate();
    const { d, corners, neighbors } = this;
    const old = (ridge / d) | 0;
    const slot = ridge - d * old;
    const hidden = neighbors[ridge];
    for (let k = 0; k < d; k++) {
      corners[d * facet + k] = corners[d * old + k];
      neighbors[d * facet + k] = -1;
    }
    corners[d * facet + slot] = apex;
    neighbors[d * facet + slot] = hidden;
    let back = d * hidden;
    while (neighbors[back] !== old) back++;
    neighbors[back] = facet;
    neighbors[ridge] = facet;
    if (this.loaded === facet) this.loaded = -1;
    if (!this.blendPlane(facet, old, hidden, apex)) this.storePlane(facet);
  }

  /** Finds a new simplex's new neighbours, by turning about each face of its ridge through the visible simplices. */
  private link(ridge: number): void {
    const { d, corners, neighbors, states } = this;
    const old = (ridge / d) | 0;
    const facet = neighbors[ridge];
    for (let k = 0; k < d; k++) {
      if (neighbors[d * facet + k] >= 0) continue;
      // Of the two corners of `current` off that face, we cross opposite one and carry the other along.
      let current = old;
      let crossed = k;
      let carried = ridge - d * old;
      for (let next = neighbors[d * old + k]; states[next] === GONE; next = neighbors[d * next + crossed]) {
        const corner = corners[d * current + carried];
        for (let j = 0; j < d; j++) {
          if (corners[d * next + j] === corner) crossed = j;
          if (neighbors[d * next + j] === current) carried = j;
        }
        current = next;
      }
      const other = neighbors[d * current + crossed];
      neighbors[d * facet + k] = other;
      neighbors[d * other + carried] = facet;
    }
  }

  /** The points of each set of coplanar simplices. */
  wholeFacets(): Lists {
    const { d, corners, neighbors, states, visible: stack } = this;
    const facets = new ListsBuilder(d * (this.used - this.free.length));
    const listed = new Int32Array(this.following.length);
    stack.length = 0;
    for (let seed = 0; seed < this.used; seed++) {
      if (states[seed] === GONE) continue;
      if ((seed & 0xff) === 0) checkpoint();
      states[seed] = GONE;
      for (stack.push(seed); stack.length > 0; ) {
        const facet = stack.pop();
        for (let at = d * facet; at < d * facet + d; at++) {
          if (listed[corners[at]] !== seed + 1) facets.push(corners[at]);
          listed[corners[at]] = seed + 1;
          const neighbor = neighbors[at];
          if (states[neighbor] === GONE) continue;
          let back = d * neighbor;
          while (neighbors[back] !== facet) back++;
          if (this.side(seed, corners[back]) !== 0) continue;
          states[neighbor] = GONE;
          stack.push(neighbor);
        }
      }
      facets.close();
    }
    return facets.share();
  }
}

/** The whole facets of the hull of distinct points that `simplex` spans. It stops past `limit` simplices. */
export function quickhull(cloud: Cloud, simplex: number[], limit: number): Lists {
  const hull = new Quickhull(cloud, limit);
  hull.build(simplex);
  return keepExtreme(hull.wholeFacets(), pointCount(cloud), cloud.dimension);
}
