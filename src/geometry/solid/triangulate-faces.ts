/**
 * Input faces to triangles. Whatever a face is like, the edges of its triangles add up to its rings. That is all that
 * winding numbers need: in a plane, triangles that overlap with opposite signs cancel.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { ListsBuilder, listAt } from '../../base/lists.js';
import { ROUNDOFF, timesPowerOfTwo } from '../exact/dyadic.js';
import { normalSign } from '../exact/predicates.js';
import { setTriangle } from '../half-edges.js';
import { longestAxis } from '../vectors.js';
import { Chart } from './chart.js';
import { FaceMesh } from './face-mesh.js';
import { ringArea } from './measure.js';
import { firstTriangle, type Solids } from './solids.js';
import { describeTriangle, type Surface } from './surface.js';

/** Rounding changes a ring's area by about its perimeter, times its largest coordinate, times a quarter of this. */
const SLIVER = 4 * ROUNDOFF;

class FaceTriangulator {
  /** The face's rings, welded, with holes running against the boundary. */
  private readonly rings = new ListsBuilder();
  private readonly points = new IntList();
  private readonly area = new Float64Array(3);
  private readonly chart: Chart;
  private readonly mesh: FaceMesh;
  private areaExponent = 0;
  private axis = 0;
  private sign = 0;

  constructor(
    private readonly solids: Solids,
    private readonly welded: Int32Array,
    private readonly surface: Surface,
  ) {
    this.chart = new Chart(surface);
    this.mesh = new FaceMesh(this.chart);
  }

  triangulate(face: number): void {
    const reversed = this.load(face);
    const { corners } = this.surface;
    const start = 3 * firstTriangle(this.solids, face);
    const end = 3 * firstTriangle(this.solids, face + 1);
    if (this.isConvex() || !this.fill(start, end)) {
      for (let ring = 0, at = start; ring < this.rings.count; ring++)
        at = this.halve(this.rings.at(ring), at);
    }
    for (let at = start; reversed && at < end; at += 3)
      setTriangle(corners, at, corners[at], corners[at + 2], corners[at + 1]);
  }

  /**
   * Loads a face in a form that does not depend on how it was listed, and says whether that reversed it. So two solids
   * that share a warped face get the same triangles for it, and leave no sliver between them.
   */
  private load(face: number): boolean {
    const { rings, area } = this;
    const { faceOffsets } = this.solids;
    rings.items.length = 0;
    rings.offsets.length = 1;
    const reversed = this.addRing(faceOffsets[face]);
    this.axis = longestAxis(area);
    this.sign = area[this.axis] < 0 ? -1 : 1;
    if (faceOffsets[face] + 1 === faceOffsets[face + 1]) return reversed;

    const holes: { ring: number; least: number }[] = [];
    for (let ring = faceOffsets[face] + 1; ring < faceOffsets[face + 1]; ring++) {
      const least = listAt(this.solids.rings, ring).reduce(
        (low, id) => Math.min(low, this.welded[id]),
        Infinity,
      );
      holes.push({ ring, least });
    }
    const thinBoundary = this.isSliver(rings.at(0));
    for (const { ring } of holes.sort((a, b) => a.least - b.least)) {
      const turned = this.addRing(ring) !== reversed;
      const hole = rings.at(rings.count - 1);
      if (thinBoundary || this.isSliver(hole) ? turned : area[this.axis] * this.sign > 0) hole.reverse();
    }
    return reversed;
  }

  /**
   * Whether the ring that was last added is so thin that rounding its vertices could have turned it inside out, as in
   * a result that is sent back. Its area then says nothing of its direction, so it is taken to run as it was listed.
   */
  private isSliver(ring: Int32Array): boolean {
    const { xyz } = this.surface;
    let perimeter = 0;
    let largest = 0;
    for (let i = 0, last = ring[ring.length - 1]; i < ring.length; last = ring[i++]) {
      for (let axis = 0; axis < 3; axis++) {
        if (axis === this.axis) continue;
        perimeter += Math.abs(xyz[3 * ring[i] + axis] - xyz[3 * last + axis]);
        largest = Math.max(largest, Math.abs(xyz[3 * ring[i] + axis]));
      }
    }
    const width = timesPowerOfTwo(Math.abs(this.area[this.axis]) / perimeter, this.areaExponent);
    return perimeter < Infinity && width <= SLIVER * largest;
  }

  /** Adds a ring from its least vertex toward the lesser neighbour, and finds its area. Says whether that reversed it. */
  private addRing(ring: number): boolean {
    const { points, rings, welded } = this;
    const { offsets, items } = this.solids.rings;
    points.length = 0;
    for (let at = offsets[ring], last = welded[items[offsets[ring + 1] - 1]]; at < offsets[ring + 1]; at++) {
      if (welded[items[at]] !== last) points.push(welded[items[at]]);
      last = welded[items[at]];
    }
    if (points.length === 0) points.push(welded[items[offsets[ring]]]);
    const { data, length } = points;
    let least = 0;
    for (let i = 1; i < length; i++) if (data[i] < data[least]) least = i;
    const reversed = data[(least + 1) % length] > data[(least + length - 1) % length];
    for (let i = 0; i < length; i++) rings.push(data[(least + (reversed ? length - i : i)) % length]);
    rings.close();
    this.areaExponent = ringArea(this.surface.xyz, rings.at(rings.count - 1), this.area);
    return reversed;
  }

  private isConvex(): boolean {
    const { data, length } = this.rings.items;
    if (this.rings.count > 1 || length < 3) return false;
    for (let i = 0, a = data[length - 2], b = data[length - 1]; i < length; a = b, b = data[i++])
      if (normalSign(this.surface.xyz, a, b, data[i], this.axis) !== this.sign) return false;
    return true;
  }

  /** Cuts off every other corner until none is left, so that no vertex gains many edges. */
  private halve(ring: Int32Array, start: number): number {
    const count = ring.length;
    let at = start;
    for (let step = 1; step < count; step *= 2) {
      for (let i = 0; i + step < count && (i > 0 || 2 * step < count); i += 2 * step, at += 3)
        setTriangle(
          this.surface.corners,
          at,
          ring[i],
          ring[i + step],
          ring[i + 2 * step < count ? i + 2 * step : 0],
        );
    }
    return at;
  }

  /** Triangulates the face as seen along its axis. Says no if it crosses or covers itself in that view. */
  private fill(start: number, end: number): boolean {
    const { chart, mesh, points, rings } = this;
    chart.reset(this.axis, this.sign, rings.items.length);
    points.length = 0;
    for (const vertex of rings.items.view()) {
      const point = chart.internVertex(vertex);
      if (chart.vertexOf(point) !== vertex) return false;
      points.push(point);
    }
    mesh.start(0);
    for (let ring = 0; ring < rings.count; ring++) {
      const last = rings.offsets.data[ring + 1];
      for (
        let at = rings.offsets.data[ring], from = points.data[last - 1];
        at < last;
        from = points.data[at++]
      )
        if (from !== points.data[at] && mesh.draw(from, points.data[at], 0, 0, 1, false) !== 1) return false;
    }
    mesh.flood();
    const covers = mesh.covers.subarray(0, mesh.size / 3);
    if (covers.some((cover) => cover < 0 || cover > 1)) return false;
    if (start + 3 * covers.reduce((sum, cover) => sum + cover, 0) > end) return false;
    for (let edge = 0, at = start; edge < mesh.size; edge++)
      if (covers[Math.floor(edge / 3)] === 1) this.surface.corners[at++] = chart.vertexOf(mesh.corners[edge]);
    return true;
  }
}

/** Fills in the corners, owners, facings and boxes of a range of faces. Room left over holds triangles of no area. */
export function triangulateFaces(
  solids: Solids,
  welded: Int32Array,
  surface: Surface,
  start: number,
  end: number,
): void {
  const { rings, faceOffsets, operandFaces } = solids;
  const { corners, owners } = surface;
  let triangulator: FaceTriangulator | undefined;
  for (let face = start, operand = 0, triangle = firstTriangle(solids, start); face < end; face++) {
    if ((face & 0x3ff) === 0) checkpoint();
    while (operandFaces[operand + 1] <= face) operand++;
    const next = firstTriangle(solids, face + 1);
    if (next === triangle + 1) {
      const at = rings.offsets[faceOffsets[face]];
      for (let k = 0; k < 3; k++) corners[3 * triangle + k] = welded[rings.items[at + k]];
    } else {
      triangulator ??= new FaceTriangulator(solids, welded, surface);
      triangulator.triangulate(face);
    }
    for (; triangle < next; triangle++) {
      owners[triangle] = operand;
      describeTriangle(surface, triangle);
    }
  }
}
