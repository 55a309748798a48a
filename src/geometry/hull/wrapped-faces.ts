import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { ListsBuilder, ListTable, rangeIncludes } from '../../base/lists.js';
import { checkResultSize } from '../../base/problem.js';
import { buildBoxTree } from '../box-tree.js';
import type { Cloud } from '../cloud.js';
import { comparePoints, pointCount } from '../points.js';
import { convexRing } from './planar.js';
import { type Polytope, Rotation } from './rotation.js';

/** A face with more points than this gets a box tree. */
const FEW_POINTS = 256;

/** A ridge as the frontier needs it. */
export interface Ridge {
  vertices: Int32Array;
  /** Points that span it. */
  basis: Int32Array;
  /** A point of the facet that is not on the ridge. */
  apex: number;
}

/**
 * A facet with more than d points is a hull one dimension down, and is wrapped in turn. Faces are remembered by
 * their points, so a d-cube costs its 3^d faces and not its d! chains of them, and each face takes one rotation.
 *
 * A link joins a face to one of its children, and holds a point of the face that is off the child.
 */
export class WrappedFaces {
  private readonly rotation: Rotation;
  /** Every point on each face; for an edge, only its ends. */
  private readonly faces = new ListTable();
  private readonly bases = new ListsBuilder();
  /** Each face's links down are consecutive; -1 until they are made. Its links up are chained by `nextUp`. */
  private readonly firstDown = new IntList();
  private readonly endDown = new IntList();
  private readonly firstUp = new IntList();
  private readonly parent = new IntList();
  private readonly child = new IntList();
  private readonly apex = new IntList();
  private readonly nextUp = new IntList();
  private readonly isVertex: Uint8Array;

  constructor(
    private readonly cloud: Cloud,
    private readonly limit: number,
  ) {
    this.rotation = new Rotation(cloud);
    this.isVertex = new Uint8Array(pointCount(cloud));
  }

  get count(): number {
    return this.bases.count;
  }

  describe(facet: Polytope): { vertices: Int32Array; ridges: Ridge[] } {
    const face = this.wrap(facet, -1);
    const ridges: Ridge[] = [];
    for (let link = this.firstDown.data[face]; link < this.endDown.data[face]; link++) {
      const ridge = this.child.data[link];
      ridges.push({
        vertices: this.verticesOf(ridge),
        basis: this.bases.at(ridge),
        apex: this.apex.data[link],
      });
    }
    return { vertices: this.verticesOf(face), ridges };
  }

  private verticesOf(face: number): Int32Array {
    return this.faces.lists.at(face).filter((point) => this.isVertex[point]);
  }

  private intern(points: ArrayLike<number>, basis: ArrayLike<number>): number {
    const face = this.faces.intern(points);
    if (face < this.bases.count) return face;
    checkResultSize(face + 1, this.limit, 'faces');
    this.bases.add(basis);
    this.firstDown.push(-1);
    this.endDown.push(-1);
    this.firstUp.push(-1);
    return face;
  }

  private link(face: number, children: number[], apexes: number[]): void {
    this.firstDown.data[face] = this.child.length;
    for (const [i, child] of children.entries()) {
      this.nextUp.push(this.firstUp.data[child]);
      this.firstUp.data[child] = this.child.length;
      this.parent.push(face);
      this.child.push(child);
      this.apex.push(apexes[i]);
    }
    this.endDown.data[face] = this.child.length;
  }

  /** The face on these points, with its children found. `known` is one of them, or -1. */
  private wrap(polytope: Polytope, known: number): number {
    const { axes, simplex } = polytope;
    const points = axes.length === 1 ? this.ends(polytope.points) : polytope.points;
    const face = this.intern(points, simplex);
    if (this.firstDown.data[face] >= 0) return face;
    if (points.length === axes.length + 1) this.linkSimplex(face, [...points]);
    else if (axes.length === 2) this.linkPolygon(face, convexRing(this.cloud, points, axes[0], axes[1]));
    else this.linkWrapped(face, polytope, known);
    return face;
  }

  private ends(points: Int32Array): Int32Array {
    const end = (sign: number): number =>
      points.reduce((a, b) => (sign * comparePoints(this.cloud, a, b) < 0 ? b : a));
    return Int32Array.of(end(1), end(-1)).sort();
  }

  private linkSimplex(face: number, corners: number[]): void {
    const children = corners.map((corner) => {
      this.isVertex[corner] = 1;
      const rest = Int32Array.from(corners.filter((other) => other !== corner));
      return this.intern(rest, rest);
    });
    this.link(face, children, corners);
  }

  private linkPolygon(face: number, ring: Int32Array): void {
    const edges: number[] = [];
    const apexes: number[] = [];
    for (let i = 0; i < ring.length; i++) {
      const next = ring[(i + 1) % ring.length];
      const ends = Int32Array.of(Math.min(ring[i], next), Math.max(ring[i], next));
      this.isVertex[next] = 1;
      edges.push(this.intern(ends, ends));
      apexes.push(ring[(i + 2) % ring.length]);
    }
    this.link(face, edges, apexes);
  }

  private linkWrapped(face: number, bare: Polytope, known: number): void {
    checkpoint();
    const { rotation } = this;
    const { points, simplex } = bare;
    const polytope = points.length > FEW_POINTS ? { ...bare, tree: buildBoxTree(this.cloud, points) } : bare;
    if (known < 0) rotation.first(polytope);
    const start = known < 0 ? this.wrap(rotation.facet(), -1) : known;
    // The one child that can lack links is a simplex, named by its parent and never yet wrapped.
    if (this.firstDown.data[start] < 0) this.linkSimplex(start, [...this.faces.lists.at(start)]);

    // A set visits what is added while it is being walked.
    const children = new Set([start]);
    for (const child of children) {
      if ((children.size & 0xff) === 0) checkpoint();
      for (let link = this.firstDown.data[child]; link < this.endDown.data[child]; link++) {
        const ridge = this.child.data[link];
        let neighbor = this.rememberedNeighbor(ridge, child, points);
        if (neighbor < 0) {
          rotation.across(
            polytope,
            this.bases.items.data,
            this.bases.offsets.data[ridge],
            this.apex.data[link],
          );
          neighbor = this.wrap(rotation.facet(), ridge);
        }
        children.add(neighbor);
      }
    }
    const { items, offsets } = this.faces.lists;
    const pointOff = (child: number): number =>
      simplex.find(
        (point) => !rangeIncludes(items.data, offsets.data[child], offsets.data[child + 1], point),
      ) as number;
    this.link(face, [...children], [...children].map(pointOff));
  }

  /** A known face on `ridge`, other than `child`, that lies among `points`: it does if any one point of it off the ridge does. */
  private rememberedNeighbor(ridge: number, child: number, points: Int32Array): number {
    for (let link = this.firstUp.data[ridge]; link >= 0; link = this.nextUp.data[link]) {
      const other = this.parent.data[link];
      if (other !== child && rangeIncludes(points, 0, points.length, this.apex.data[link])) return other;
    }
    return -1;
  }
}
