/** Bowyer-Watson insertion in any dimension, on one thread. The cost follows the number of simplices. */
import { checkpoint } from '../../base/cancellation.js';
import { grown, IntList } from '../../base/growable.js';
import { joinFloats, joinInts } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { advance } from '../../base/progress.js';
import { balance } from '../cloud.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { type Points, pointCount } from '../points.js';
import { insideOnTie, seed } from './complex.js';
import { INFINITE } from './mesh.js';
import { insertionRounds } from './rounds.js';
import { Spheres } from './spheres.js';

class Builder {
  private readonly width: number;
  private corners: Int32Array;
  private twins: Int32Array;
  /** For each simplex: p + 1 if it is in the cavity of p, and ~p if it is known not to be. */
  private marks: Int32Array = new Int32Array(64);
  private used: number;
  private real = 1;
  /** A real simplex near the last point. */
  private near = 0;
  private readonly spheres: Spheres;
  private readonly orient: (ids: Int32Array) => number;
  /** A simplex's corners, and then a point. */
  private readonly ids: Int32Array;
  private readonly free = new IntList();
  private readonly cavity = new IntList();
  /** The faces of the cavity's simplices that lie on its rim. */
  private readonly rim = new IntList();

  constructor(
    private readonly points: Points,
    simplex: number[],
    private readonly limit: number,
  ) {
    const { coordinates, dimension } = points;
    this.width = dimension + 1;
    this.corners = new Int32Array(64 * this.width);
    this.twins = new Int32Array(64 * this.width);
    this.ids = new Int32Array(dimension + 2);
    seed({ corners: this.corners, twins: this.twins }, points, simplex);
    this.used = dimension + 2;
    this.spheres = new Spheres(points);
    this.spheres.store(this.corners, 0);
    const plane = new Hyperplane(balance({ coordinates: joinFloats([coordinates]), dimension }));
    this.orient = (ids) => plane.through(ids).side(ids[dimension]);
  }

  /** Copies a simplex and p into `ids`, and gives the place of its infinite corner, or -1. */
  private load(s: number, p: number): number {
    const { width, corners, ids } = this;
    let infinite = -1;
    for (let k = 0; k < width; k++) {
      ids[k] = corners[width * s + k];
      if (ids[k] === INFINITE) infinite = k;
    }
    ids[width] = p;
    return infinite;
  }

  /** The orientation of the loaded simplex with p in place of corner k. */
  private side(k: number): number {
    const { ids } = this;
    const corner = ids[k];
    ids[k] = ids[this.width];
    const side = this.orient(ids);
    ids[k] = corner;
    return side;
  }

  private across(face: number): number {
    return (this.twins[face] / this.width) | 0;
  }

  private locate(p: number): number {
    const { width } = this;
    let s = this.near;
    for (let entry = -1; this.load(s, p) < 0; s = (entry / width) | 0) {
      let k = 0;
      while (k < width && (width * s + k === entry || this.side(k) >= 0)) k++;
      if (k === width) break;
      entry = this.twins[width * s + k];
    }
    return s;
  }

  private conflicts(s: number, p: number): boolean {
    const infinite = this.load(s, p);
    const side = infinite < 0 ? this.spheres.side(s, this.ids) : this.side(infinite);
    if (side !== 0) return side > 0;
    if (infinite < 0) return insideOnTie(this.points, this.ids, this.orient);
    return this.conflicts(this.across(this.width * s + infinite), p);
  }

  private dig(start: number, p: number): void {
    const { width, marks, cavity, rim } = this;
    cavity.length = 0;
    rim.length = 0;
    cavity.push(start);
    marks[start] = p + 1;
    for (let i = 0; i < cavity.length; i++) {
      if ((i & 0x3f) === 0) checkpoint();
      for (let face = width * cavity.data[i], end = face + width; face < end; face++) {
        const other = this.across(face);
        if (marks[other] === p + 1) continue;
        const inside = marks[other] !== ~p && this.conflicts(other, p);
        marks[other] = inside ? p + 1 : ~p;
        if (inside) cavity.push(other);
        else rim.push(face);
      }
    }
  }

  /** Copies the simplex inside a face of the rim, with p for the corner opposite. The face's twin is then the copy's. */
  private raise(face: number, p: number): void {
    const s = this.free.length > 0 ? this.free.pop() : this.used++;
    if (s === this.marks.length) {
      this.corners = grown(this.corners, 0);
      this.twins = grown(this.twins, 0);
      this.marks = grown(this.marks, 0);
    }
    const { width, corners, twins } = this;
    const slot = face % width;
    let signs = 0;
    for (let k = 0; k < width; k++) {
      corners[width * s + k] = k === slot ? p : corners[face - slot + k];
      twins[width * s + k] = -1;
      signs |= corners[width * s + k];
    }
    twins[width * s + slot] = twins[face];
    twins[twins[face]] = twins[face] = width * s + slot;
    if (signs < 0) return;
    if ((++this.real & 0x3ff) === 0) checkpoint();
    this.spheres.store(corners, s);
    this.near = s;
  }

  /** Finds the new neighbours of the simplex raised on a face, by turning through the cavity about each of its ridges. */
  private link(face: number, p: number): void {
    const { width, corners, twins, marks } = this;
    const slot = face % width;
    const raised = twins[face] - slot;
    for (let k = 0; k < width; k++) {
      if (twins[raised + k] >= 0) continue;
      // Each simplex on the way has two faces that hold the ridge.
      let entry = face;
      let exit = face - slot + k;
      for (let next = this.across(exit); marks[next] === p + 1; next = this.across(exit)) {
        const corner = corners[entry];
        entry = twins[exit];
        for (exit = width * next; corners[exit] !== corner; ) exit++;
      }
      const twin = twins[exit] + entry - exit;
      twins[raised + k] = twin;
      twins[twin] = raised + k;
    }
  }

  insert(p: number): void {
    const { width, cavity, rim } = this;
    this.dig(this.locate(p), p);
    for (let i = 0; i < rim.length; i++) this.raise(rim.data[i], p);
    for (let i = 0; i < rim.length; i++) this.link(rim.data[i], p);
    for (let i = 0; i < cavity.length; i++) {
      const s = cavity.data[i];
      if (this.load(s, p) < 0) this.real--;
      this.corners[width * s] = this.corners[width * s + 1] = INFINITE;
      this.free.push(s);
    }
    checkResultSize(this.real, this.limit, 'simplices');
  }

  share(): Int32Array {
    return joinInts([this.corners.subarray(0, this.width * this.used)]);
  }
}

/** The corners, as in a `Complex`, of the Delaunay triangulation of distinct points that `simplex` spans. */
export function delaunaySimplices(points: Points, simplex: number[], limit: number): Int32Array {
  const builder = new Builder(points, simplex, limit);
  const order = insertionRounds(0, pointCount(points)).items;
  for (let i = 0; i < order.length; i++) {
    advance(i, order.length);
    if (!simplex.includes(order[i])) builder.insert(order[i]);
  }
  return builder.share();
}
