/** Bowyer-Watson insertion in 3-D. A thread changes only the tetrahedra that it owns, and puts off any point that needs more. */
import { checkpoint } from '../../base/cancellation.js';
import { grown, IntList } from '../../base/growable.js';
import { inSphereAt } from '../exact/in-sphere.js';
import { orient3At } from '../exact/predicates.js';
import type { Points } from '../points.js';
import { insideOnTie } from './complex.js';
import { FanLinker } from './link-fan.js';
import { INFINITE } from './mesh.js';
import { BLOCK_BITS, isOwned, type Territory } from './ownership.js';
import { FACE_CORNERS, isGhost, isReal, type Tetrahedra } from './tetrahedra.js';

/** One thread's share of a pass. */
export interface Batch extends Tetrahedra {
  /** For each tetrahedron: twice the last point to test it, plus two, and `IN_CAVITY` if it is in that point's. */
  marks: Int32Array;
  /** The vertices to insert, and the territory that holds them. */
  pending: Int32Array;
  territory: Territory;
  /** What `findAnchors` gave, before any thread began the pass. */
  anchors: Int32Array;
  /** The fresh slots that this thread may fill. */
  from: number;
  to: number;
}

export interface Progress {
  /** The vertices put off, in order. */
  left: Int32Array;
  /** The first fresh slot not taken. */
  next: number;
  /** The change in the number of real tetrahedra. */
  gained: number;
  /** Whether it stopped for want of slots. */
  full: boolean;
}

const IN_CAVITY = 1;

const five = new Int32Array(5);

class Inserter {
  private readonly xyz: Float64Array;
  private readonly corners: Int32Array;
  private readonly twins: Int32Array;
  private readonly marks: Int32Array;
  private readonly territory: Territory;
  private readonly to: number;
  private readonly anchors: Int32Array;
  private readonly points: Points;
  private readonly orient: (ids: Int32Array) => number;
  /** A real tetrahedron of ours, near the last point. */
  private near: number;
  /** The cavity. Below `spare`, it starts with the slots that earlier cavities left over. */
  private readonly cavity = new IntList(256);
  private spare = 0;
  /** Four numbers for each face of the cavity's rim: its corners, and its twin outside. */
  private rim: Int32Array = new Int32Array(1024);
  private rimLength = 0;
  private readonly untested = new IntList(256);
  private readonly linker: FanLinker;
  next: number;
  gained = 0;
  full = false;

  constructor({ xyz, corners, twins, marks, territory, anchors, from, to }: Batch) {
    this.xyz = xyz;
    this.corners = corners;
    this.twins = twins;
    this.marks = marks;
    this.territory = territory;
    this.linker = new FanLinker(xyz.length / 3);
    this.next = from;
    this.to = to;
    this.points = { coordinates: xyz, dimension: 3 };
    this.orient = (ids) => orient3At(xyz, ids[0], ids[1], ids[2], ids[3]);
    this.anchors = anchors;
    this.near = anchors.find((anchor) => anchor >= 0) ?? -1;
  }

  private owns(at: number): boolean {
    return isOwned(this.corners, at, this.territory);
  }

  /** 1 if p is on the same side of a face as the corner opposite. */
  private side(face: number, p: number): number {
    const { corners } = this;
    const at = face & ~3;
    const k = 3 * (face & 3);
    const a = corners[at + FACE_CORNERS[k]];
    return orient3At(this.xyz, a, corners[at + FACE_CORNERS[k + 1]], corners[at + FACE_CORNERS[k + 2]], p);
  }

  /** A tetrahedron that holds p, or a ghost that p is beyond; -1 if the way there is not ours. */
  private walk(from: number, p: number): number {
    let at = 4 * from;
    let blocked = false;
    for (let entry = -1, face = at; face < at + 4; face++) {
      if (face === entry || this.side(face, p) >= 0) continue;
      blocked = !this.owns(this.twins[face] & ~3);
      if (blocked) continue;
      entry = this.twins[face];
      at = entry & ~3;
      if (isGhost(this.corners, at)) break;
      this.near = at >> 2;
      face = at - 1;
    }
    return blocked ? -1 : at >> 2;
  }

  private locate(p: number): number {
    const found = this.walk(this.near, p);
    if (found >= 0) return found;
    const anchor = this.anchors[p >> BLOCK_BITS];
    return anchor >= 0 && isReal(this.corners, 4 * anchor) ? this.walk(anchor, p) : -1;
  }

  /** 1 if a tetrahedron must make way for p, else 0. */
  private conflicts(at: number, p: number): number {
    const { corners } = this;
    const a = corners[at];
    const b = corners[at + 1];
    const c = corners[at + 2];
    const d = corners[at + 3];
    if ((a | b | c | d) < 0) return this.ghostConflicts(at, p);
    const sign = inSphereAt(this.xyz, a, b, c, d, p);
    return sign === 0 ? +this.breakTie(at, p) : (sign + 1) >> 1;
  }

  private breakTie(at: number, p: number): boolean {
    for (let k = 0; k < 4; k++) five[k] = this.corners[at + k];
    five[4] = p;
    return insideOnTie(this.points, five, this.orient);
  }

  /** In the plane of a hull face, the sphere of the tetrahedron behind it decides. */
  private ghostConflicts(at: number, p: number): number {
    let face = at;
    while (this.corners[face] !== INFINITE) face++;
    const side = this.side(face, p);
    return side === 0 ? this.conflicts(this.twins[face] & ~3, p) : (side + 1) >> 1;
  }

  /**
   * Finds the cavity of p, and says whether all of it is ours. It changes only marks. It spreads in waves, and counts where
   * it might branch, so that the tests of one wave overlap.
   */
  private dig(start: number, p: number): boolean {
    const { marks, cavity, untested } = this;
    const tested = 2 * p + 2;
    cavity.push(start);
    marks[start] = tested | IN_CAVITY;
    for (let from = this.spare; from < cavity.length; ) {
      if (!this.gatherUntested(from, tested)) return false;
      from = cavity.length;
      cavity.reserve(untested.length);
      const { data } = cavity;
      let to = from;
      for (let i = 0; i < untested.length; i++) {
        const other = untested.data[i];
        const isIn = this.conflicts(4 * other, p);
        marks[other] = tested | isIn;
        data[to] = other;
        to += isIn;
      }
      cavity.length = to;
    }
    return true;
  }

  /** Lists the neighbours of the cavity from `from` on that are not yet `tested`, unless some of that part is not ours. */
  private gatherUntested(from: number, tested: number): boolean {
    const { twins, marks, cavity, untested } = this;
    for (let i = from; i < cavity.length; i++) if (!this.owns(4 * cavity.data[i])) return false;
    untested.length = 0;
    untested.reserve(4 * (cavity.length - from));
    const { data } = untested;
    let count = 0;
    for (let i = from; i < cavity.length; i++) {
      for (let face = 4 * cavity.data[i], end = face + 4; face < end; face++) {
        const other = twins[face] >> 2;
        const mark = marks[other];
        const isNew = +((mark & ~IN_CAVITY) !== tested);
        // Another thread may overwrite the mark of what neither owns, which only costs a second test.
        marks[other] = tested | (mark & IN_CAVITY & ~isNew);
        data[count] = other;
        count += isNew;
      }
    }
    untested.length = count;
    return true;
  }

  private findRim(p: number): void {
    const { corners, twins, marks, cavity, untested: faces } = this;
    const inside = (2 * p + 2) | IN_CAVITY;
    faces.length = 0;
    faces.reserve(4 * (cavity.length - this.spare));
    const { data } = faces;
    let count = 0;
    for (let i = this.spare; i < cavity.length; i++) {
      for (let face = 4 * cavity.data[i], end = face + 4; face < end; face++) {
        data[count] = face;
        count += +(marks[twins[face] >> 2] !== inside);
      }
    }
    if (4 * count > this.rim.length) this.rim = grown(this.rim, 4 * count);
    const { rim } = this;
    for (let i = 0; i < count; i++) {
      const at = data[i] & ~3;
      const k = 3 * (data[i] & 3);
      rim[4 * i] = corners[at + FACE_CORNERS[k]];
      rim[4 * i + 1] = corners[at + FACE_CORNERS[k + 1]];
      rim[4 * i + 2] = corners[at + FACE_CORNERS[k + 2]];
      rim[4 * i + 3] = twins[data[i]];
    }
    this.rimLength = 4 * count;
  }

  /** Puts a tetrahedron on each face of the rim. `rim` then names it in place of the twin. */
  private fill(p: number): void {
    const { corners, twins, marks, cavity, rim, rimLength } = this;
    let gained = 0;
    for (let i = this.spare; i < cavity.length; i++) if (!isGhost(this.corners, 4 * cavity.data[i])) gained--;
    for (let i = 0; i < rimLength; i += 4) {
      const tetrahedron = cavity.length > 0 ? cavity.pop() : this.next++;
      const at = 4 * tetrahedron;
      corners[at] = rim[i];
      corners[at + 1] = rim[i + 1];
      corners[at + 2] = rim[i + 2];
      corners[at + 3] = p;
      twins[at + 3] = rim[i + 3];
      twins[rim[i + 3]] = at + 3;
      marks[tetrahedron] = 0;
      rim[i + 3] = at;
      if ((rim[i] | rim[i + 1] | rim[i + 2]) < 0) continue;
      this.near = tetrahedron;
      gained++;
    }
    for (let i = Math.min(this.spare, cavity.length); i < cavity.length; i++)
      corners.fill(INFINITE, 4 * cavity.data[i], 4 * cavity.data[i] + 4);
    this.spare = cavity.length;
    this.gained += gained;
  }

  /** Says whether p went in. If not, the mesh is as it was. */
  insert(p: number): boolean {
    const { cavity } = this;
    const start = this.near < 0 || this.full ? -1 : this.locate(p);
    if (start < 0) return false;
    const ours = this.dig(start, p);
    if (ours) this.findRim(p);
    this.full = ours && this.next + (this.rimLength >> 2) - cavity.length > this.to;
    if (!ours || this.full) {
      while (cavity.length > this.spare) this.marks[cavity.pop()] = 0;
      return false;
    }
    this.fill(p);
    this.linker.link(this.rim, this.rimLength, this.twins);
    return true;
  }
}

/** Inserts as many of a batch's vertices as this thread may. It overwrites `pending`. */
export function insertBatch(batch: Batch): Progress {
  const { pending } = batch;
  const inserter = new Inserter(batch);
  let left = 0;
  for (let i = 0; i < pending.length; i++) {
    if ((i & 0x3f) === 0) checkpoint();
    if (!inserter.insert(pending[i])) pending[left++] = pending[i];
  }
  return {
    left: pending.subarray(0, left),
    next: inserter.next,
    gained: inserter.gained,
    full: inserter.full,
  };
}
