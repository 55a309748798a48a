/** The Voronoi diagram as it is read off a Delaunay tetrahedralization. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sortRangeBy } from '../../base/sort.js';
import { INFINITE } from '../delaunay/mesh.js';
import { FACE_CORNERS, isGhost, type Tetrahedra } from '../delaunay/tetrahedra.js';
import { isCentreBeyond, writeCircumcentre } from '../exact/circumcentre.js';
import { inSphereAt } from '../exact/in-sphere.js';
import { type Space, writeMeeting } from './planes.js';

export interface Dual extends Tetrahedra, Space {
  /** Each site's index in the input. Any further vertices only give flat input some volume, and have no cells. */
  sites: Int32Array;
  /** A place in `corners` that holds each vertex. */
  places: Int32Array;
  /** 1 for each vertex whose cell may reach a wall. */
  clipped: Uint8Array;
  /** Each tetrahedron's circumcentre, if it is clear of the walls; else its x is NaN. */
  centres: Float64Array;
}

function farthestWall({ xyz, box }: Space, vertex: number): number {
  let farthest = 0;
  for (let wall = 0; wall < box.length; wall++)
    farthest = Math.max(farthest, Math.abs(box[wall] - xyz[3 * vertex + (wall % 3)]));
  return farthest;
}

/**
 * Fills in `centres`, `places` and `clipped` from a range of tetrahedra. Threads may race to write the last two,
 * since any of their values will do.
 */
export function placeCentres(dual: Dual, start: number, end: number): void {
  const { xyz, corners, box, places, clipped, centres } = dual;
  for (let t = start; t < end; t++) {
    if ((t & 0x3ff) === 0) checkpoint();
    const at = 4 * t;
    centres[3 * t] = NaN;
    if (corners[at] === corners[at + 1]) continue;
    let inside = !isGhost(corners, at);
    if (inside && !writeCircumcentre(xyz, corners, at, centres, 3 * t)) {
      inside = !isCentreBeyond(xyz, corners, at, farthestWall(dual, corners[at]));
      if (inside)
        writeMeeting(dual, corners[at], corners[at + 1], corners[at + 2], corners[at + 3], centres, 3 * t);
    }
    // Rounding keeps order, so a centre that is inside as rounded truly is.
    for (let axis = 0; axis < 3; axis++)
      inside &&= centres[3 * t + axis] > box[axis] && centres[3 * t + axis] < box[3 + axis];
    if (!inside) centres[3 * t] = NaN;
    for (let k = at; k < at + 4; k++) {
      if (corners[k] === INFINITE) continue;
      places[corners[k]] = k;
      if (!inside) clipped[corners[k]] = 1;
    }
  }
}

/** The edges at one vertex, and the ring of tetrahedra about each: counter-clockwise, seen from its far end. */
export class Star {
  /** The far end of each edge. */
  readonly ends = new IntList(64);
  /** Edge i's ring is `faces` from `offsets[i]` up to `offsets[i + 1]`: the face by which it enters each tetrahedron. */
  readonly offsets = new IntList(64);
  readonly faces = new IntList(256);
  /** The edges to other sites, by the input index of the far end. */
  readonly order = new IntList(64);
  /** For each edge, a face that holds it and the corner after that, where its ring starts. */
  private readonly exits = new IntList(64);
  private readonly seconds = new IntList(64);
  /** By vertex plus one: the last edge that met it, counted over all stars. This one's start at `firstEdge`. */
  private readonly met: Int32Array;
  private firstEdge = 1;
  private readonly bySite = (a: number, b: number): number =>
    this.dual.sites[this.ends.data[a]] - this.dual.sites[this.ends.data[b]];

  constructor(private readonly dual: Dual) {
    this.met = new Int32Array(dual.places.length + 1);
  }

  private placeOf(at: number, vertex: number): number {
    const { corners } = this.dual;
    return (
      at +
      +(corners[at + 1] === vertex) +
      2 * +(corners[at + 2] === vertex) +
      3 * +(corners[at + 3] === vertex)
    );
  }

  /** Notes the edge to `end`, in a tetrahedron that is positively oriented as centre, end, first, second. */
  private meet(at: number, end: number, first: number, second: number): void {
    this.met[end + 1] = this.firstEdge + this.ends.length;
    if (end !== INFINITE && end < this.dual.sites.length) this.order.push(this.ends.length);
    this.ends.push(end);
    this.exits.push(this.placeOf(at, first));
    this.seconds.push(second);
  }

  load(centre: number): void {
    const { corners, twins, places } = this.dual;
    const { ends, offsets, faces, order, exits, seconds } = this;
    this.firstEdge += ends.length;
    ends.length = offsets.length = faces.length = order.length = exits.length = seconds.length = 0;
    const home = places[centre] & ~3;
    const k = 3 * (places[centre] & 3);
    const corner = corners[home + FACE_CORNERS[k]];
    this.meet(home, corner, corners[home + FACE_CORNERS[k + 2]], corners[home + FACE_CORNERS[k + 1]]);
    for (let edge = 0; edge < ends.length; edge++) {
      offsets.push(faces.length);
      const start = exits.data[edge];
      let exit = start;
      let first = seconds.data[edge];
      do {
        const entry = twins[exit];
        const second = corners[entry];
        faces.push(entry);
        if (this.edgeTo(first) < 0) this.meet(entry & ~3, first, second, ends.data[edge]);
        exit = this.placeOf(entry & ~3, first);
        first = second;
      } while (exit !== start);
    }
    offsets.push(faces.length);
    sortRangeBy(order.data, 0, order.length, this.bySite);
  }

  /** The edge that ends at a vertex; negative if there is none. */
  edgeTo(vertex: number): number {
    return this.met[vertex + 1] - this.firstEdge;
  }

  /** Lists each tetrahedron once: its three edges, counter-clockwise from outside, and the place of that row. `numbers` says which it is. */
  listTetrahedra(rows: IntList, numbers: IntList): void {
    const { corners } = this.dual;
    const faces = this.faces.data;
    rows.length = numbers.length = 0;
    for (let edge = 0; edge < this.ends.length; edge++) {
      const end = this.offsets.data[edge + 1];
      let first = this.edgeTo(corners[faces[end - 1]]);
      for (let i = this.offsets.data[edge]; i < end; i++) {
        const second = this.edgeTo(corners[faces[i]]);
        if (edge < first && edge < second) {
          rows.push(edge);
          rows.push(first);
          rows.push(second);
          rows.push(4 * numbers.length);
          numbers.push(faces[i] >> 2);
        }
        first = second;
      }
    }
  }

  /** Whether an edge's ring, which must have no ghost, has three distinct circumcentres: a face with some area. */
  hasArea(edge: number): boolean {
    const { xyz, corners, twins } = this.dual;
    let moves = 0;
    for (let i = this.offsets.data[edge]; i < this.offsets.data[edge + 1] && moves < 3; i++) {
      const entry = this.faces.data[i];
      const at = twins[entry] & ~3;
      if (
        inSphereAt(xyz, corners[at], corners[at + 1], corners[at + 2], corners[at + 3], corners[entry]) !== 0
      )
        moves++;
    }
    return moves === 3;
  }
}
