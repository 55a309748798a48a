import { checkpoint } from '../../base/cancellation.js';
import { IntList, movedTo } from '../../base/growable.js';
import { sharedFloats, sharedInts, unzeroedFloats, unzeroedInts } from '../../base/memory.js';
import { advance } from '../../base/progress.js';
import type { Cloud } from '../cloud.js';
import { ROUNDOFF } from '../exact/dyadic.js';
import { orient3At } from '../exact/predicates.js';
import { nextEdge, triangleOf } from '../half-edges.js';
import { pointCount } from '../points.js';
import type { Triangles } from './triangles.js';

/** A plane's record: normal, offset, error bound, and the height of its farthest point. */
const OFFSET = 3;
const BOUND = 4;
const FARTHEST = 5;
const PLANE = 6;

const FIRST_TRIANGLES = 1024;
/** On a sphere the mean is about 6. */
const USUAL_CONE = 8;
/** However long cones have been narrow, a few wide ones outweigh them. */
const LEAST_EXCESS = -256;

/**
 * Barber, Dobkin and Huhdanpaa, "The Quickhull Algorithm for Convex Hulls", tuned for 3-D.
 *
 * Each point outside the hull waits on one triangle that it sees, with the farthest first in line. Seeing is strict,
 * so a point on the surface is dropped, and no new triangle is flat. O(n log n) on all but contrived input.
 */
class Quickhull3 {
  private readonly xyz: Float64Array;
  private readonly reach: number;
  private corners: Int32Array;
  private twins: Int32Array;
  private planes: Float64Array;
  /** Each triangle's first waiting point, and each point's successor; -1 ends a line. */
  private heads: Int32Array;
  private readonly following: Int32Array;
  /** The new triangle whose edge on the horizon leaves each point. */
  private readonly leaving: Int32Array;
  private used = 0;
  private readonly free = new IntList();
  private readonly visible = new IntList();
  private readonly horizon = new IntList();
  private readonly cone = new IntList();
  private readonly pending = new IntList();

  constructor(cloud: Cloud) {
    const count = pointCount(cloud);
    const capacity = Math.min(2 * count + 16, 12_000);
    this.xyz = cloud.coordinates;
    this.reach = cloud.reach;
    this.corners = sharedInts(3 * capacity);
    this.twins = sharedInts(3 * capacity);
    this.planes = sharedFloats(PLANE * capacity);
    this.heads = sharedInts(capacity);
    this.following = sharedInts(count);
    this.leaving = sharedInts(count);
  }

  build([a, p, q, apex]: number[]): Triangles {
    const [b, c] = orient3At(this.xyz, a, p, q, apex) < 0 ? [p, q] : [q, p];
    const base = this.addTriangle(a, b, c);
    for (let edge = 0; edge < 3; edge++) this.horizon.push(3 * base + edge);
    this.raiseCone(apex);
    this.cone.push(base);
    for (let point = 0; point < this.following.length; point++) {
      if (point !== a && point !== b && point !== c && point !== apex) this.assign(point);
    }
    this.refine();
    return { corners: this.corners.subarray(0, 3 * this.used), twins: this.twins };
  }

  /**
   * Finishing one place at a time stays in cache. But on a cylinder or a cone it builds fans of very many triangles, and
   * tears them down at every step. So while many points wait on each triangle, the hull is refined evenly at first,
   * and again whenever cones grow wide.
   */
  private refine(): void {
    const { pending } = this;
    const count = this.following.length;
    // The triangles that recent cones have had beyond the usual.
    let excess = 0;
    for (let first = 0, steps = 1; first < pending.length; steps++) {
      if ((steps & 0xff) === 0) {
        checkpoint();
        // This takes long only when most points are vertices, with two triangles each.
        advance(this.used - this.free.length, 2 * count);
      }
      const evenly = 16 * this.used < count && (this.used < FIRST_TRIANGLES || excess > 0);
      const triangle = evenly ? pending.data[first++] : pending.pop();
      if (this.heads[triangle] < 0) continue;
      this.insert(triangle);
      excess = Math.max(LEAST_EXCESS, excess + this.cone.length - USUAL_CONE);
    }
  }

  private addTriangle(a: number, b: number, c: number): number {
    const triangle = this.free.length > 0 ? this.free.pop() : this.used++;
    if (triangle === this.heads.length) this.grow();
    const { xyz, planes, corners } = this;
    corners[3 * triangle] = a;
    corners[3 * triangle + 1] = b;
    corners[3 * triangle + 2] = c;
    this.heads[triangle] = -1;

    const ux = xyz[3 * b] - xyz[3 * a];
    const uy = xyz[3 * b + 1] - xyz[3 * a + 1];
    const uz = xyz[3 * b + 2] - xyz[3 * a + 2];
    const vx = xyz[3 * c] - xyz[3 * a];
    const vy = xyz[3 * c + 1] - xyz[3 * a + 1];
    const vz = xyz[3 * c + 2] - xyz[3 * a + 2];
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const at = PLANE * triangle;
    planes[at] = nx;
    planes[at + 1] = ny;
    planes[at + 2] = nz;
    planes[at + OFFSET] = nx * xyz[3 * a] + ny * xyz[3 * a + 1] + nz * xyz[3 * a + 2];
    // In units of roundoff * size * reach, the normal's error costs 8, and the two dot products and their difference 8.
    const size = (Math.abs(ux) + Math.abs(uy) + Math.abs(uz)) * (Math.abs(vx) + Math.abs(vy) + Math.abs(vz));
    planes[at + BOUND] = 20 * size * this.reach * ROUNDOFF + 2 ** -1000 * (1 + this.reach);
    return triangle;
  }

  /** A hull this large has most points on it, as a rule, so it grows in few and long steps. */
  private grow(): void {
    const usual = 2 * this.following.length + 4096;
    // A cone is raised before the triangles that it covers are freed, so two triangles a point can fall short.
    const capacity = this.used > usual ? 2 * this.used : Math.min(usual, 32 * this.heads.length);
    this.corners = movedTo(unzeroedInts(3 * capacity), this.corners);
    this.twins = movedTo(unzeroedInts(3 * capacity), this.twins);
    this.planes = movedTo(unzeroedFloats(PLANE * capacity), this.planes);
    this.heads = movedTo(unzeroedInts(capacity), this.heads);
  }

  private seesExactly(triangle: number, point: number): boolean {
    const { corners } = this;
    return (
      orient3At(
        this.xyz,
        corners[3 * triangle],
        corners[3 * triangle + 1],
        corners[3 * triangle + 2],
        point,
      ) > 0
    );
  }

  /** Puts a point in line at the first new triangle that it sees, if any. */
  private assign(point: number): void {
    const { xyz, planes, heads, following } = this;
    const x = xyz[3 * point];
    const y = xyz[3 * point + 1];
    const z = xyz[3 * point + 2];
    const { data: cone, length } = this.cone;
    for (let i = 0; i < length; i++) {
      const triangle = cone[i];
      const at = PLANE * triangle;
      const height = planes[at] * x + planes[at + 1] * y + planes[at + 2] * z - planes[at + OFFSET];
      if (height < -planes[at + BOUND] || !(height > planes[at + BOUND] || this.seesExactly(triangle, point)))
        continue;
      const head = heads[triangle];
      if (head < 0) this.pending.push(triangle);
      // Repeats wait in one line at one height, so the lowest of them is the one that joins the hull.
      const rank = height || 0;
      if (head < 0 || rank > planes[at + FARTHEST] || (rank === planes[at + FARTHEST] && point < head)) {
        planes[at + FARTHEST] = rank;
        following[point] = head;
        heads[triangle] = point;
      } else {
        following[point] = following[head];
        following[head] = point;
      }
      return;
    }
  }

  /** Adds the farthest point of a triangle to the hull. */
  private insert(start: number): void {
    const apex = this.heads[start];
    this.heads[start] = this.following[apex];
    this.findHorizon(start, apex);
    this.raiseCone(apex);
    const { visible, heads, following } = this;
    for (let i = 0; i < visible.length; i++) {
      const triangle = visible.data[i];
      for (let point = heads[triangle]; point >= 0; ) {
        const next = following[point];
        this.assign(point);
        point = next;
      }
      heads[triangle] = -1;
      this.free.push(triangle);
    }
  }

  /** Removes the triangles that `apex` sees, and lists the half-edges left open on the others. */
  private findHorizon(start: number, apex: number): void {
    const { xyz, planes, corners, twins, visible, horizon } = this;
    const x = xyz[3 * apex];
    const y = xyz[3 * apex + 1];
    const z = xyz[3 * apex + 2];
    visible.length = 0;
    horizon.length = 0;
    visible.push(start);
    corners[3 * start] = -1;
    for (let i = 0; i < visible.length; i++) {
      const first = 3 * visible.data[i];
      for (let edge = first; edge < first + 3; edge++) {
        const neighbor = triangleOf(twins[edge]);
        if (corners[3 * neighbor] < 0) continue;
        const at = PLANE * neighbor;
        const height = planes[at] * x + planes[at + 1] * y + planes[at + 2] * z - planes[at + OFFSET];
        if (
          height < -planes[at + BOUND] ||
          !(height > planes[at + BOUND] || this.seesExactly(neighbor, apex))
        ) {
          horizon.push(twins[edge]);
        } else {
          corners[3 * neighbor] = -1;
          visible.push(neighbor);
        }
      }
    }
  }

  /** Closes the hole with a triangle from each edge of the horizon to `apex`. */
  private raiseCone(apex: number): void {
    const { horizon, cone, leaving } = this;
    cone.length = 0;
    for (let i = 0; i < horizon.length; i++) {
      const open = horizon.data[i];
      const from = this.corners[nextEdge(open)];
      const triangle = this.addTriangle(from, this.corners[open], apex);
      this.twins[open] = 3 * triangle;
      this.twins[3 * triangle] = open;
      leaving[from] = triangle;
      cone.push(triangle);
    }
    const { corners, twins } = this;
    for (let i = 0; i < cone.length; i++) {
      const rising = 3 * cone.data[i] + 1;
      const falling = 3 * leaving[corners[rising]] + 2;
      twins[rising] = falling;
      twins[falling] = rising;
    }
  }
}

/** The triangulated hull of 3-D points, four of which form `simplex`. Of repeats it uses the first, as `simplex` must. */
export function quickhull3(cloud: Cloud, simplex: number[]): Triangles {
  return new Quickhull3(cloud).build(simplex);
}
