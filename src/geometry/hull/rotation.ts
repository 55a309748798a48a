import { IntList } from '../../base/growable.js';
import { sortRange } from '../../base/sort.js';
import { affineSpan } from '../affine-span.js';
import { type BoxTree, leafStart } from '../box-tree.js';
import type { Cloud } from '../cloud.js';
import { ROUNDOFF } from '../exact/dyadic.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { farthestInSlab, SLAB_ERROR } from './slabs.js';

/** A polytope to wrap: the whole hull, or one of its faces seen within its own flat. */
export interface Polytope {
  /** Every point on it, vertex or not. */
  points: Int32Array;
  /** Points that span it, and axes on which they still do. */
  simplex: readonly number[];
  axes: readonly number[];
  /** An index of `points`, where they are many. */
  tree: BoxTree | null;
  /** The tree's slabs, where they help. */
  slabs?: Float64Array | null;
}

/** A rotation first tries this many points on each side of a ridge's own, in the tree's order. */
const NEARBY = 6;

/**
 * The step of gift wrapping: a hyperplane hinged on a ridge turns until no point is beyond it.
 * All points lie within half a turn about a ridge, so "beyond" orders them, and one pass is enough.
 */
export class Rotation {
  /** After a rotation: every point on the facet, ascending. */
  readonly touching = new IntList();
  /** After a rotation: points that span the facet, the ridge's first. */
  readonly basis: number[] = [];
  private readonly plane: Hyperplane;
  private axes: readonly number[] = [];
  /** 1 or -1: the side of `plane` that is beyond it. */
  private outward = 1;
  /** For each axis, where a box keeps the end that lies farther out, and the outward normal. */
  private readonly farEnds: Int32Array;
  private readonly normal: Float64Array;
  /** What rounding may take from a height that a slab gives. */
  private slabError = 0.5;
  private readonly stack = new Int32Array(64);

  constructor(private readonly cloud: Cloud) {
    this.plane = new Hyperplane(cloud);
    this.farEnds = new Int32Array(cloud.dimension);
    this.normal = new Float64Array(cloud.dimension);
  }

  /** The facet just found, as a polytope in its own right. */
  facet(): Polytope {
    const axes = this.axes.filter((axis) => axis !== this.plane.steepAxis);
    return {
      points: this.touching.data.slice(0, this.touching.length),
      simplex: [...this.basis],
      axes,
      tree: null,
    };
  }

  /** Finds the other facet on the ridge that `ridge[start...]` spans, given a point of the known facet off that ridge. */
  across(polytope: Polytope, ridge: ArrayLike<number>, start: number, known: number): void {
    this.hinge(polytope.axes, ridge, start);
    this.rest(known);
    let side = 0;
    for (let i = 0; side === 0; i++) side = this.plane.side(polytope.simplex[i]);
    this.outward = side;
    this.aim();
    this.sweep(polytope);
  }

  /**
   * Finds a facet with no other to go by. The points least on the first axis, or with `direction` -1 greatest, are a facet of the
   * shadow on that axis. With each further axis, such a facet either gains a dimension or is a ridge to turn about.
   */
  first(polytope: Polytope, direction = 1): void {
    const { points, simplex, axes } = polytope;
    const { touching } = this;
    this.hinge(axes.slice(0, 1), [], 0);
    this.outward = -direction;
    this.rest(points[0]);
    this.sweep(polytope);
    for (let count = 2; count <= axes.length; count++) {
      const shadow = axes.slice(0, count);
      const span = affineSpan(this.cloud, touching.view(), shadow).simplex;
      this.hinge(shadow, span, 0);
      if (span.length === count) {
        this.rest(span[count - 1]);
        continue;
      }
      for (let i = 0; i === 0 || this.plane.steepAxis < 0; i++) this.rest(simplex[i]);
      this.sweep(polytope);
    }
  }

  private hinge(axes: readonly number[], ridge: ArrayLike<number>, start: number): void {
    this.axes = axes;
    if (this.basis.length !== axes.length) this.basis.length = axes.length;
    for (let i = 0; i < axes.length - 1; i++) this.basis[i] = ridge[start + i];
  }

  /** Lays the plane on the ridge and `point`. */
  private rest(point: number): void {
    this.basis[this.axes.length - 1] = point;
    this.plane.through(this.basis, 0, this.axes);
    this.aim();
  }

  private aim(): void {
    const { normal, farEnds } = this;
    let length = 0;
    for (let axis = 0; axis < normal.length; axis++) {
      normal[axis] = this.outward * this.plane.normal[axis];
      farEnds[axis] = 2 * axis + (normal[axis] > 0 ? 1 : 0);
      length += Math.abs(normal[axis]);
    }
    // The product overflows before a height can.
    this.slabError = SLAB_ERROR * length * this.cloud.reach * ROUNDOFF;
  }

  private sweep({ points, tree, slabs = null }: Polytope): void {
    const { touching, basis } = this;
    if (tree && points.length * this.cloud.dimension === this.cloud.coordinates.length) {
      // The whole cloud is stored in the tree's order, so a close guess lies next to the ridge's own points.
      for (let i = 0; i < basis.length - 1; i++) {
        this.scan(tree.ids, Math.max(0, basis[i] - NEARBY), Math.min(points.length, basis[i] + NEARBY + 1));
      }
    }
    touching.length = 0;
    if (tree) this.search(tree, slabs);
    else this.scan(points, 0, points.length);
    sortRange(touching.data, 0, touching.length);
  }

  private scan(points: Int32Array, start: number, end: number): void {
    const { plane, touching } = this;
    for (let i = start; i < end; i++) {
      const side = this.outward * plane.side(points[i]);
      if (side < 0) continue;
      if (side > 0) {
        this.rest(points[i]);
        // Of the points noted so far, only those on the ridge are still on the plane.
        let kept = 0;
        for (let j = 0; j < touching.length; j++) {
          if (plane.side(touching.data[j]) === 0) touching.data[kept++] = touching.data[j];
        }
        touching.length = kept;
      }
      touching.push(points[i]);
    }
  }

  /** How far out a node's points may be. A box's corner takes the same sum as a point, and so has the same bound. */
  private farthest(boxes: Float64Array, slabs: Float64Array | null, node: number): number {
    const { normal, farEnds } = this;
    const box = 2 * node * normal.length;
    let height = this.outward * this.plane.offset;
    for (let axis = 0; axis < normal.length; axis++) height += normal[axis] * boxes[box + farEnds[axis]];
    if (slabs === null || height < -this.plane.bound) return height;
    const inSlab = this.outward * this.plane.offset + farthestInSlab(slabs, boxes, node, normal);
    return Math.min(height, inSlab + this.slabError);
  }

  /** Scans the leaves whose boxes reach the plane. What is behind it stays behind as it turns on. */
  private search(tree: BoxTree, slabs: Float64Array | null): void {
    const { stack, plane } = this;
    const { boxes, leaves } = tree;
    stack[0] = 1;
    for (let depth = 1; depth > 0; ) {
      const node = stack[--depth];
      if (node >= leaves) {
        this.scan(tree.ids, leafStart(tree, node - leaves), leafStart(tree, node - leaves + 1));
        continue;
      }
      const left = this.farthest(boxes, slabs, 2 * node);
      const right = this.farthest(boxes, slabs, 2 * node + 1);
      const promising = left > right ? 0 : 1;
      if (!(Math.min(left, right) < -plane.bound)) stack[depth++] = 2 * node + 1 - promising;
      if (!(Math.max(left, right) < -plane.bound)) stack[depth++] = 2 * node + promising;
    }
  }
}
