import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { unzeroedInts } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { advance } from '../../base/progress.js';
import { sortByKey } from '../../base/sort.js';
import type { Cloud } from '../cloud.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { pointCount } from '../points.js';
import { keepExtreme } from './extreme.js';
import { SimplexPlanes } from './simplex-planes.js';
import { SimplexStore } from './simplex-store.js';

/** The low bit of a simplex's state. The rest is the last insertion to test it. */
const GONE = 1;

/**
 * Barber, Dobkin and Huhdanpaa, "The Quickhull Algorithm for Convex Hulls", in four or more dimensions.
 *
 * The boundary is a set of simplices, each ordered so that its positive side is outside. A new simplex is a visible one
 * with a corner replaced by the new point, which keeps that order, and then two swaps put the point last. The cost
 * follows the number of simplices, which on cube-like input is far above that of facets.
 */
class Quickhull {
  private readonly d: number;
  private readonly shift: number;
  /** Where a simplex's cells hold its state, and its first waiting point or -1. */
  private readonly state: number;
  private readonly head: number;
  private readonly store: SimplexStore;
  private readonly planes: SimplexPlanes;
  /** Each waiting point's successor; -1 ends a line. */
  private readonly following: Int32Array;
  private insertions = 0;
  /** The points found to lie inside. */
  private dropped = 0;
  /** How often a new point lay on the plane of a simplex beside its horizon. Until one does, each simplex is a facet. */
  private ties = 0;
  private readonly visible = new IntList();
  private readonly untested = new IntList();
  /** The sides of visible simplices that meet hidden ones. */
  private readonly horizon = new IntList();
  private readonly cone = new IntList();
  private readonly pending = new IntList();

  constructor(
    private readonly cloud: Cloud,
    private readonly limit: number,
  ) {
    this.d = cloud.dimension;
    this.state = 2 * this.d;
    this.head = 2 * this.d + 1;
    this.store = new SimplexStore(this.d, pointCount(cloud));
    this.shift = this.store.shift;
    this.planes = new SimplexPlanes(cloud, this.store);
    this.following = new Int32Array(pointCount(cloud));
  }

  build(simplex: number[]): void {
    const { d, shift, store } = this;
    const plane = new Hyperplane(this.cloud);
    const faces = simplex.map((opposite) => {
      const corners = simplex.filter((point) => point !== opposite);
      if (plane.through(corners).side(opposite) > 0) [corners[0], corners[1]] = [corners[1], corners[0]];
      return corners;
    });
    this.reserve(faces.length);
    for (const [i, corners] of faces.entries()) {
      const sides = corners
        .map((point) => simplex.indexOf(point))
        .map((j) => (j << shift) + d + faces[j].indexOf(simplex[i]));
      store.cells.set([...corners, ...sides, 0, -1], store.take() << shift);
      store.drawKeys(simplex[i]);
      this.planes.compute(i);
      this.cone.push(i);
    }
    for (let point = 0; point < this.following.length; point++)
      if (!simplex.includes(point)) this.assign(point);

    while (this.pending.length > 0) this.insertFarthest();
  }

  private reserve(count: number): void {
    this.store.reserve(count);
    this.planes.keepUp();
  }

  private isAwaited(simplex: number): boolean {
    return this.store.cells[(simplex << this.shift) + this.head] >= 0;
  }

  /** Inserts the waiting points that are at least half as far out as the farthest, so that few join only to leave again. */
  private insertFarthest(): void {
    const { planes, pending } = this;
    let count = 0;
    for (let i = 0; i < pending.length; i++)
      if (this.isAwaited(pending.data[i])) pending.data[count++] = pending.data[i];
    const round = pending.data.slice(0, count);
    const keys = new Float64Array(count);
    for (let i = 0; i < count; i++) keys[i] = -planes.farthest(round[i]);
    sortByKey(keys, round);
    pending.length = 0;
    for (let i = 0; i < count; i++) {
      if (!this.isAwaited(round[i])) continue;
      if (keys[0] < 0 && planes.farthest(round[i]) < -keys[0] / 2) pending.push(round[i]);
      else this.insert(round[i]);
    }
  }

  /** Puts a point in line at the first new simplex that it sees, if any. */
  private assign(point: number): void {
    const { cone, following, planes } = this;
    if ((point & 0xff) === 0) checkpoint();
    const simplex = planes.firstSeen(cone.data, cone.length, point);
    if (simplex < 0) {
      this.dropped++;
      return;
    }
    const { cells } = this.store;
    const at = (simplex << this.shift) + this.head;
    const head = cells[at];
    if (head < 0) this.pending.push(simplex);
    if (planes.isFarthest(simplex, head < 0)) {
      following[point] = head;
      cells[at] = point;
    } else {
      following[point] = following[head];
      following[head] = point;
    }
  }

  private insert(start: number): void {
    const { store, shift, head, visible, horizon, cone, following } = this;
    checkpoint();
    advance(this.insertions, following.length - this.dropped);
    const apex = store.cells[(start << shift) + head];
    store.cells[(start << shift) + head] = following[apex];
    this.findVisible(start, apex);
    this.findHorizon();
    const count = store.used - store.free.length - visible.length + horizon.length;
    checkResultSize(count, this.limit, 'simplices');
    this.reserve(horizon.length);
    cone.length = 0;
    for (let i = 0; i < horizon.length; i++) cone.push(this.raise(horizon.data[i], apex));
    store.drawKeys(apex);
    store.linkCone(cone);
    const { cells } = store;
    for (let i = 0; i < visible.length; i++) {
      const at = (visible.data[i] << shift) + head;
      for (let point = cells[at]; point >= 0; ) {
        const next = following[point];
        this.assign(point);
        point = next;
      }
      cells[at] = -1;
      store.free.push(visible.data[i]);
    }
  }

  /** Spreads in waves, and counts where it might branch, so that many reads from memory are under way at once. */
  private findVisible(start: number, apex: number): void {
    const { shift, state, planes, visible, untested } = this;
    const { cells } = this.store;
    const tested = 2 * ++this.insertions;
    cells[(start << shift) + state] = tested;
    visible.length = 0;
    untested.length = 0;
    untested.push(start);
    while (untested.length > 0) {
      const from = visible.length;
      visible.reserve(untested.length);
      const { data } = visible;
      let to = from;
      for (let i = 0; i < untested.length; i++) {
        const simplex = untested.data[i];
        const side = planes.side(simplex, apex);
        const isSeen = (side + 1) >> 1;
        if (side === 0) this.ties++;
        cells[(simplex << shift) + state] = tested | isSeen;
        data[to] = simplex;
        to += isSeen;
      }
      visible.length = to;
      this.gatherUntested(from, tested);
    }
  }

  /** Lists the neighbours of the visible simplices from `from` on that have not yet been `tested`. */
  private gatherUntested(from: number, tested: number): void {
    const { d, shift, state, visible, untested } = this;
    const { cells } = this.store;
    untested.length = 0;
    untested.reserve(d * (visible.length - from));
    const { data } = untested;
    let count = 0;
    for (let i = from; i < visible.length; i++) {
      for (let side = (visible.data[i] << shift) + d, end = side + d; side < end; side++) {
        const neighbor = cells[side] >> shift;
        const at = (neighbor << shift) + state;
        const before = cells[at];
        cells[at] = tested | (before & GONE);
        data[count] = neighbor;
        count += +(before < tested);
      }
    }
    untested.length = count;
  }

  private findHorizon(): void {
    const { d, shift, state, visible, horizon } = this;
    const { cells } = this.store;
    horizon.length = 0;
    horizon.reserve(d * visible.length);
    const { data } = horizon;
    let count = 0;
    for (let i = 0; i < visible.length; i++) {
      for (let side = (visible.data[i] << shift) + d, end = side + d; side < end; side++) {
        data[count] = side;
        count += 1 - (cells[((cells[side] >> shift) << shift) + state] & GONE);
      }
    }
    horizon.length = count;
  }

  /** Makes the simplex on one side of the horizon. */
  private raise(side: number, apex: number): number {
    const { d, shift } = this;
    const simplex = this.store.take();
    const { cells } = this.store;
    if ((simplex & 0x3ff) === 0) checkpoint();
    const old = (side >> shift) << shift;
    const first = simplex << shift;
    const last = first + d - 1;
    for (let k = 0; k < d; k++) cells[first + k] = cells[old + k];
    const replaced = first + side - old - d;
    cells[replaced] = cells[last];
    cells[last] = apex;
    // That was a swap, unless the last corner was the one to go, and a second swap restores the order.
    const second = first + +(replaced !== last);
    const corner = cells[first];
    cells[first] = cells[second];
    cells[second] = corner;
    const outer = cells[side];
    cells[last + d] = outer;
    cells[outer] = last + d;
    cells[first + this.state] = 0;
    cells[first + this.head] = -1;
    this.planes.blend(simplex, side >> shift, outer >> shift);
    return simplex;
  }

  /** The points of each set of coplanar simplices. */
  wholeFacets(): Lists {
    return this.ties === 0 ? this.simplices() : this.joinCoplanar();
  }

  private simplices(): Lists {
    const { d, shift, state } = this;
    const { cells, used, free } = this.store;
    const offsets = unzeroedInts(used - free.length + 1);
    for (let facet = 0; facet < offsets.length; facet++) offsets[facet] = d * facet;
    const items = unzeroedInts(d * (used - free.length));
    for (let first = 0, to = 0; to < items.length; first += 1 << shift) {
      if (cells[first + state] & GONE) continue;
      for (let k = 0; k < d; k++) items[to++] = cells[first + k];
    }
    return { offsets, items };
  }

  private joinCoplanar(): Lists {
    const { d, shift, state, planes, visible: stack } = this;
    const { cells, used, free } = this.store;
    const facets = new ListsBuilder(d * (used - free.length));
    const listed = new Int32Array(this.following.length);
    stack.length = 0;
    for (let seed = 0; seed < used; seed++) {
      if (cells[(seed << shift) + state] & GONE) continue;
      if ((seed & 0xff) === 0) checkpoint();
      cells[(seed << shift) + state] = GONE;
      for (stack.push(seed); stack.length > 0; ) {
        for (let at = stack.pop() << shift, end = at + d; at < end; at++) {
          if (listed[cells[at]] !== seed + 1) facets.push(cells[at]);
          listed[cells[at]] = seed + 1;
          const outer = cells[at + d];
          const neighbor = outer >> shift;
          if (cells[(neighbor << shift) + state] & GONE || planes.side(seed, cells[outer - d]) !== 0)
            continue;
          cells[(neighbor << shift) + state] = GONE;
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
