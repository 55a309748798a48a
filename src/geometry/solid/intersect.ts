/**
 * How two triangles meet, from signs of input points alone.
 *
 * Triangles in different planes meet in a stretch of the planes' common line. Where it ends inside a flat edge, the next
 * triangle of that face takes it up, so only the other ends are noted: they bound the cut-lines of whole faces, and a
 * face's diagonals leave no mark on the result. Faces that meet in one plane are put in one sheet, and split together.
 */

import { IntList } from '../../base/growable.js';
import { findRoot, unite } from '../../base/union-find.js';
import { normalSign, orient3At } from '../exact/predicates.js';
import { nextEdge, triangleOf } from '../half-edges.js';
import { facingOn, firstAxis, type Surface } from './surface.js';

/**
 * A cut-point is six integers: two faces, ascending; the step in the number of stretches that cover their line, going
 * one way along it; and a vertex followed by `NO_VERTEX`, or an edge's ascending ends and the face that it crosses.
 */
export const CUT_POINT = 6;
export const NO_VERTEX = -1;

/** What the tasks that intersect triangles fill in together. */
export interface Contacts {
  /** Disjoint sets of faces. */
  sheets: Int32Array;
  /** Whether anything but its own neighbours meets a face. */
  touched: Uint8Array;
}

/** Where a triangle's boundary meets the other's plane. */
class End {
  edge = 0;
  /** The ends of that edge, the one further in front of the plane first. */
  upper = 0;
  lower = 0;
  /** The one that is in the plane, if either is. */
  vertex = NO_VERTEX;

  /** Finds where the boundary rises through the plane, or with `way` -1 where it falls. */
  find(corners: Int32Array, triangle: number, sides: Int32Array, way: number): void {
    let k = 0;
    while (k < 2 && way * sides[k] >= way * sides[k + 1]) k++;
    const next = k === 2 ? 0 : k + 1;
    const tail = corners[3 * triangle + k];
    const head = corners[3 * triangle + next];
    this.edge = 3 * triangle + k;
    this.upper = way > 0 ? head : tail;
    this.lower = way > 0 ? tail : head;
    if (sides[k] === 0) this.vertex = tail;
    else this.vertex = sides[next] === 0 ? head : NO_VERTEX;
  }
}

export class Intersector {
  readonly cutPoints = new IntList();
  private readonly sidesOfT = new Int32Array(3);
  private readonly sidesOfU = new Int32Array(3);
  private readonly startT = new End();
  private readonly endT = new End();
  private readonly startU = new End();
  private readonly endU = new End();

  /** @param onGrowth Is called each time that `batch` more cut-points have been found. */
  constructor(
    private readonly surface: Surface,
    private readonly contacts: Contacts,
    private readonly batch: number,
    private readonly onGrowth: () => void,
  ) {}

  /** Whether two faces are already to be split together, so that there is nothing to learn from their triangles. */
  inOneSheet(first: number, second: number): boolean {
    const { sheets, touched } = this.contacts;
    return (touched[first] & touched[second]) === 1 && findRoot(sheets, first) === findRoot(sheets, second);
  }

  /** What is noted does not depend on the order of the two. */
  meet(first: number, second: number): void {
    const { faces, corners } = this.surface;
    const t = faces[first] < faces[second] ? first : second;
    const u = first + second - t;
    if (this.inOneSheet(faces[t], faces[u])) return;
    if (faces[t] === faces[u]) {
      this.meetInPlane(t, u);
      return;
    }
    const { sidesOfT, sidesOfU, startT, endT, startU, endU } = this;
    if (!this.reaches(u, t, sidesOfU)) return;
    if ((sidesOfU[0] | sidesOfU[1] | sidesOfU[2]) === 0) {
      this.meetInPlane(t, u);
      return;
    }
    if (this.commonEdge(t, u) >= 0 || !this.reaches(t, u, sidesOfT)) return;

    // Along the cross product of the normals, t starts where it rises through u, and u where it falls through t.
    startT.find(corners, t, sidesOfT, 1);
    endU.find(corners, u, sidesOfU, 1);
    const afterT = this.order(startT, endU);
    if (afterT < 0) return;
    endT.find(corners, t, sidesOfT, -1);
    startU.find(corners, u, sidesOfU, -1);
    const afterU = -this.order(endT, startU);
    if (afterU < 0) return;
    if (afterT === 0) this.noteTouch(t, u, startT, endU);
    else if (afterU === 0) this.noteTouch(t, u, endT, startU);
    else {
      this.note(t, u, 1, this.choose(startT, startU, this.order(startT, startU)));
      this.note(t, u, -1, this.choose(endT, endU, -this.order(endT, endU)));
    }
  }

  /** Writes the sides of `plane` that a triangle's corners are on. Says no if at most a common corner is on it. */
  private reaches(triangle: number, plane: number, sides: Int32Array): boolean {
    const { xyz, corners } = this.surface;
    const a = corners[3 * plane];
    const b = corners[3 * plane + 1];
    const c = corners[3 * plane + 2];
    let common = 0;
    for (let k = 0; k < 3; k++) {
      const vertex = corners[3 * triangle + k];
      const shared = vertex === a || vertex === b || vertex === c;
      if (shared) common++;
      sides[k] = shared ? 0 : orient3At(xyz, a, b, c, vertex);
    }
    return common > 1 || Math.abs(sides[0] + sides[1] + sides[2]) + common < 3;
  }

  /** The half-edge of t whose twin is in u, or -1. */
  private commonEdge(t: number, u: number): number {
    const { twins } = this.surface;
    for (let edge = 3 * t; edge < 3 * t + 3; edge++)
      if (twins[edge] !== 0 && triangleOf(twins[edge] - 1) === u) return edge;
    return -1;
  }

  /** 1 if u's end lies further along the line than t's, 0 if they are one point. */
  private order(ofT: End, ofU: End): number {
    if (ofT.vertex !== NO_VERTEX && ofT.vertex === ofU.vertex) return 0;
    return orient3At(this.surface.xyz, ofT.upper, ofT.lower, ofU.upper, ofU.lower);
  }

  /** u's end if `lead` is positive, t's if negative. Of two at one point, a vertex is best, and a flat edge worst. */
  private choose(ofT: End, ofU: End, lead: number): End {
    if (lead !== 0) return lead > 0 ? ofU : ofT;
    if (ofT.vertex !== NO_VERTEX) return ofT;
    return ofU.vertex !== NO_VERTEX || this.surface.flat[ofT.edge] ? ofU : ofT;
  }

  private noteTouch(t: number, u: number, ofT: End, ofU: End): void {
    if (ofT.vertex === NO_VERTEX || ofT.vertex !== ofU.vertex) this.note(t, u, 0, this.choose(ofT, ofU, 0));
  }

  private note(t: number, u: number, step: number, { edge, upper, lower, vertex }: End): void {
    const { faces, flat } = this.surface;
    const { cutPoints } = this;
    const onEdge = vertex === NO_VERTEX;
    if (onEdge && flat[edge]) return;
    this.contacts.touched[faces[t]] = this.contacts.touched[faces[u]] = 1;
    cutPoints.push(faces[t]);
    cutPoints.push(faces[u]);
    cutPoints.push(step);
    cutPoints.push(onEdge ? Math.min(upper, lower) : vertex);
    cutPoints.push(onEdge ? Math.max(upper, lower) : NO_VERTEX);
    cutPoints.push(onEdge ? faces[triangleOf(edge) === t ? u : t] : 0);
    if (cutPoints.length % (CUT_POINT * this.batch) === 0) this.onGrowth();
  }

  private meetInPlane(t: number, u: number): void {
    if (!this.overlapInPlane(t, u)) return;
    const { faces } = this.surface;
    this.contacts.touched[faces[t]] = this.contacts.touched[faces[u]] = 1;
    unite(this.contacts.sheets, faces[t], faces[u]);
  }

  /** Whether two triangles in one plane have more in common than a corner or a flat edge. */
  private overlapInPlane(t: number, u: number): boolean {
    const { corners, flat } = this.surface;
    let common = 0;
    let inT = 0;
    let inU = 0;
    for (let i = 3 * t; i < 3 * t + 3; i++) {
      for (let j = 3 * u; j < 3 * u + 3; j++) {
        if (corners[i] !== corners[j]) continue;
        common++;
        inT = i;
        inU = j;
      }
    }
    if (common === 0) return !this.separates(t, u) && !this.separates(u, t);
    if (common === 1) return this.entersCorner(inT, inU) || this.entersCorner(inU, inT);
    const edge = this.commonEdge(t, u);
    return edge < 0 || !flat[edge];
  }

  /** Whether a vertex in a triangle's plane is strictly beyond one of its half-edges. */
  private beyond(edge: number, vertex: number): boolean {
    const { xyz, corners, facings } = this.surface;
    const facing = facings[triangleOf(edge)];
    const axis = firstAxis(facing);
    return normalSign(xyz, corners[edge], corners[nextEdge(edge)], vertex, axis) === -facingOn(facing, axis);
  }

  private separates(t: number, u: number): boolean {
    const { corners } = this.surface;
    for (let edge = 3 * t; edge < 3 * t + 3; edge++) {
      if (!this.beyond(edge, corners[3 * u])) continue;
      if (this.beyond(edge, corners[3 * u + 1]) && this.beyond(edge, corners[3 * u + 2])) return true;
    }
    return false;
  }

  /** Of two half-edges from one vertex: whether either side of the other's corner runs within the corner of `edge`. */
  private entersCorner(edge: number, other: number): boolean {
    const back = nextEdge(nextEdge(edge));
    for (let side = nextEdge(other); side !== other; side = nextEdge(side)) {
      const vertex = this.surface.corners[side];
      if (!this.beyond(edge, vertex) && !this.beyond(back, vertex)) return true;
    }
    return false;
  }
}
