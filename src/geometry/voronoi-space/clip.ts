import { checkpoint } from '../../base/cancellation.js';
import { FloatList, IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { scramble } from '../../base/random.js';
import { sortRangeBy } from '../../base/sort.js';
import { triangleOf } from '../half-edges.js';
import { CellPlanes, WALLS } from './cell-planes.js';
import { type Dual, Star } from './dual.js';
import { writeMeeting } from './planes.js';
import { Polytope } from './polytope.js';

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
const ALL_WALLS = new Int32Array(WALLS).map((_, wall) => wall);

function scrambled(a: number, b: number): number {
  return scramble(a) - scramble(b);
}

class Clipper {
  readonly points = new FloatList();
  readonly faces = new ListsBuilder();
  readonly ends = new IntList();
  readonly neighbors = new ListsBuilder();
  private readonly star: Star;
  private readonly planes: CellPlanes;
  private readonly polytope: Polytope;
  /** The tetrahedra round the site, whose centres are the polytope's first triangles. */
  private readonly fan = new IntList();
  private readonly tetrahedra = new IntList();
  private readonly bisectors = new IntList();
  /** The point of each of the polytope's triangles. */
  private readonly numbers = new IntList();
  private readonly nearestFirst = (a: number, b: number): number =>
    this.planes.remoteness(a) - this.planes.remoteness(b);

  constructor(
    private readonly dual: Dual,
    private readonly withNeighbors: boolean,
  ) {
    this.star = new Star(dual);
    this.planes = new CellPlanes(dual);
    this.polytope = new Polytope(this.planes);
  }

  private cutCellByWalls(): void {
    this.star.listTetrahedra(this.fan, this.tetrahedra);
    this.polytope.startAsCell(this.fan);
    this.polytope.carve(ALL_WALLS);
  }

  /**
   * For flat sites, whose tetrahedra have corners that are no sites. Near sites cut off the most, so few vertices are
   * made only to be lost. With many, only a random order is safe.
   */
  private cutBoxByBisectors(): void {
    const { bisectors } = this;
    const { order } = this.star;
    bisectors.length = 0;
    for (let i = 0; i < order.length; i++) bisectors.push(WALLS + order.data[i]);
    sortRangeBy(bisectors.data, 0, order.length, order.length > FEW_PLANES ? scrambled : this.nearestFirst);
    this.polytope.startAsBox();
    this.polytope.carve(bisectors.view());
  }

  private placeVertices(site: number): void {
    const { dual, points, numbers, tetrahedra } = this;
    const { live, corners } = this.polytope;
    const names = this.planes.names.data;
    points.reserve(3 * live.length);
    for (let i = 0; i < live.length; i++) {
      const t = live.data[i];
      const isPlaced = t < tetrahedra.length && !Number.isNaN(dual.centres[3 * tetrahedra.data[t]]);
      while (numbers.length <= t) numbers.push(0);
      numbers.data[t] = isPlaced ? ~tetrahedra.data[t] : points.length / 3;
      if (isPlaced) continue;
      const at = 3 * t;
      writeMeeting(
        dual,
        site,
        names[corners[at]],
        names[corners[at + 1]],
        names[corners[at + 2]],
        points.data,
        points.length,
      );
      points.length += 3;
    }
  }

  /** Lists the face that a half-edge leaves. */
  private listFace(first: number): void {
    let edge = first;
    do {
      this.faces.push(this.numbers.data[triangleOf(edge)]);
      edge = this.polytope.turn(edge);
    } while (edge !== first);
    this.faces.close();
  }

  clip(site: number): void {
    const { dual, star, polytope, neighbors } = this;
    star.load(site);
    this.planes.reset(site, star.ends);
    if (dual.places.length > dual.sites.length) this.cutBoxByBisectors();
    else this.cutCellByWalls();
    this.placeVertices(site);
    const leaving = polytope.faces();
    for (let i = 0; i < star.order.length; i++) {
      const edge = star.order.data[i];
      const first = leaving[WALLS + edge];
      if (first < 0) continue;
      this.listFace(first);
      if (this.withNeighbors && polytope.hasArea(first)) neighbors.push(dual.sites[star.ends.data[edge]]);
    }
    for (let wall = 0; wall < WALLS; wall++) if (leaving[wall] >= 0) this.listFace(leaving[wall]);
    neighbors.close();
    this.ends.push(this.faces.count);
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
