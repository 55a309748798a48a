import { checkpoint } from '../../base/cancellation.js';
import { FloatList, IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { scramble } from '../../base/random.js';
import { sortRangeBy } from '../../base/sort.js';
import { triangleOf } from '../half-edges.js';
import { type Dual, Star } from './dual.js';
import { writeMeeting } from './planes.js';
import { Polytope, WALLS } from './polytope.js';

/** The cells, among a range of vertices, that may reach a wall. */
export interface ClippedCells {
  points: Float64Array;
  /** Rings of those points, and of `~t` for the centre of tetrahedron t. They may repeat a place, and have no area. */
  faces: Lists;
  /** Where each cell's faces end. */
  ends: Int32Array;
  /** Each cell's neighbours, if they were asked for. */
  neighbors: Lists;
}

const FEW_PLANES = 64;

function scrambled(a: number, b: number): number {
  return scramble(a) - scramble(b);
}

class Clipper {
  readonly points = new FloatList();
  readonly faces = new ListsBuilder();
  readonly ends = new IntList();
  readonly neighbors = new ListsBuilder();
  private readonly star: Star;
  private readonly polytope: Polytope;
  private readonly planes = new IntList();
  /** The point of each of the polytope's triangles. */
  private readonly numbers = new IntList();
  private readonly nearestFirst = (a: number, b: number): number =>
    this.polytope.remoteness(a) - this.polytope.remoteness(b);

  constructor(
    private readonly dual: Dual,
    private readonly withNeighbors: boolean,
  ) {
    this.star = new Star(dual);
    this.polytope = new Polytope(dual);
  }

  /** Near sites cut off the most, so few vertices are made only to be lost. With many, only a random order is safe. */
  private carve(site: number): void {
    const { star, polytope, planes } = this;
    star.load(site);
    planes.length = 0;
    for (let i = 0; i < star.order.length; i++) planes.push(star.ends.data[star.order.data[i]]);
    polytope.reset(site, planes.view());
    for (let i = 0; i < planes.length; i++) planes.data[i] = WALLS + i;
    sortRangeBy(planes.data, 0, planes.length, planes.length > FEW_PLANES ? scrambled : this.nearestFirst);
    polytope.carve(planes.view());
  }

  /** The tetrahedron whose centre has already been placed where three planes meet, or -1. */
  private centreAt(a: number, b: number, c: number): number {
    const { star } = this;
    const names = this.polytope.names.data;
    if (Math.min(a, b, c) < WALLS) return -1;
    const tetrahedron = star.find(star.order.data[a - WALLS], names[b], names[c]);
    return tetrahedron < 0 || Number.isNaN(this.dual.centres[3 * tetrahedron]) ? -1 : tetrahedron;
  }

  private placeVertices(site: number): void {
    const { points, numbers } = this;
    const { live, corners } = this.polytope;
    const names = this.polytope.names.data;
    points.reserve(3 * live.length);
    for (let i = 0; i < live.length; i++) {
      const t = live.data[i];
      const a = corners[3 * t];
      const b = corners[3 * t + 1];
      const c = corners[3 * t + 2];
      const centre = this.centreAt(a, b, c);
      while (numbers.length <= t) numbers.push(0);
      numbers.data[t] = centre < 0 ? points.length / 3 : ~centre;
      if (centre >= 0) continue;
      writeMeeting(this.dual, site, names[a], names[b], names[c], points.data, points.length);
      points.length += 3;
    }
  }

  clip(site: number): void {
    const { polytope, faces, neighbors } = this;
    this.carve(site);
    this.placeVertices(site);
    const { names } = polytope;
    const leaving = polytope.faces();
    for (let i = 0; i < names.length; i++) {
      // The walls come last.
      const plane = (i + WALLS) % names.length;
      const first = leaving[plane];
      if (first < 0) continue;
      let edge = first;
      do {
        faces.push(this.numbers.data[triangleOf(edge)]);
        edge = polytope.turn(edge);
      } while (edge !== first);
      faces.close();
      if (this.withNeighbors && plane >= WALLS && polytope.hasArea(first))
        neighbors.push(this.dual.sites[names.data[plane]]);
    }
    neighbors.close();
    this.ends.push(faces.count);
  }
}

export function clipCells(dual: Dual, withNeighbors: boolean, start: number, end: number): ClippedCells {
  const clipper = new Clipper(dual, withNeighbors);
  for (let site = start; site < end; site++) {
    if ((site & 0x1f) === 0) checkpoint();
    if (dual.clipped[site]) clipper.clip(site);
  }
  const { points, faces, ends, neighbors } = clipper;
  return { points: points.share(), faces: faces.share(), ends: ends.share(), neighbors: neighbors.share() };
}
