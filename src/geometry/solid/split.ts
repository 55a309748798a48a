/**
 * Splits each touched sheet into pieces: triangles that nothing passes through. Every face gets every point of the
 * arrangement that lies on it, so the pieces of different sheets meet edge to edge.
 */

import { FloatList, IntList } from '../../base/growable.js';
import { listAt } from '../../base/lists.js';
import { sortRangeBy } from '../../base/sort.js';
import { findRoot } from '../../base/union-find.js';
import { nextEdge, triangleOf } from '../half-edges.js';
import { longestAxis } from '../vectors.js';
import { Chart, FRAME_CORNERS } from './chart.js';
import { Recipe } from './cut-points.js';
import { CUT_LINE, FaceMesh } from './face-mesh.js';
import { CUT_POINT, NO_VERTEX } from './intersect.js';
import { measureTriangle } from './measure.js';
import type { Sheets } from './sheets.js';
import { facingOn, type Surface } from './surface.js';

/** Corners that are not negative are input vertices. Others are `~` a new point. */
export interface Pieces {
  corners: Int32Array;
  planes: Int32Array;
  recipes: Int32Array;
  xyz: Float64Array;
}

export class Splitter {
  private readonly corners = new IntList();
  private readonly planes = new IntList();
  private readonly recipes = new IntList();
  private readonly xyz = new FloatList();
  private readonly chart: Chart;
  private readonly mesh: FaceMesh;
  /** The chart's point for each corner of the sheet's triangles, and for each of its marks. */
  private readonly cornerPoints = new IntList();
  private readonly markPoints = new IntList();
  /** Three integers for each stretch of a cut-line: the other sheet, and its two ends, ascending. */
  private readonly stretches = new IntList();
  private readonly order = new IntList();
  private readonly names = new IntList();
  private readonly normal = new Float64Array(3);
  // Bound methods keep their compiled code. Closures would be compiled anew for each request, on a core that a worker needs.
  private readonly byContent = this.compareMarks.bind(this);
  private readonly alongLine = this.compareMarkPoints.bind(this);
  private readonly byLine = this.compareStretches.bind(this);

  /** @param allow Is told, as the work goes, how many new points a sheet has. It may throw. */
  constructor(
    private readonly surface: Surface,
    private readonly sheets: Sheets,
    private readonly allow: (points: number) => void,
  ) {
    this.chart = new Chart(surface);
    this.mesh = new FaceMesh(this.chart);
  }

  /** Gives how many new points the sheet has. */
  split(sheet: number): number {
    const { chart, mesh, normal, surface } = this;
    const members = listAt(this.sheets.members, sheet);
    const marks = listAt(this.sheets.marks, sheet);
    const plane = members[0];
    measureTriangle(surface, plane, normal);
    const axis = longestAxis(normal);
    chart.reset(axis, facingOn(surface.facings[plane], axis), 3 * members.length + marks.length);
    this.addPoints(members, marks);
    if (chart.count === FRAME_CORNERS + 3) {
      for (let k = 0; k < 3; k++) this.corners.push(surface.corners[3 * plane + k]);
      this.planes.push(plane);
      return 0;
    }
    this.nameLines(members, marks);
    mesh.start(plane);
    this.drawEdges(members);
    this.stretches.length = 0;
    for (let start = 0, end = 1; start < marks.length; start = end++) {
      while (end < marks.length && this.compareMarks(marks[start], marks[end], 2) === 0) end++;
      this.findStretches(marks, start, end);
    }
    this.drawCutLines();
    mesh.flood();
    return this.keepPieces(plane);
  }

  finish(): Pieces {
    const { corners, planes, recipes, xyz } = this;
    return { corners: corners.share(), planes: planes.share(), recipes: recipes.share(), xyz: xyz.share() };
  }

  /** The sheet that meets this one at a mark. */
  private otherSheet(mark: number): number {
    const { cutPoints, sets } = this.sheets;
    return findRoot(sets, cutPoints[CUT_POINT * (mark >> 1) + 1 - (mark & 1)]);
  }

  private compareMarks(a: number, b: number, fields = CUT_POINT): number {
    const { cutPoints } = this.sheets;
    for (let k = 0; k < fields; k++) {
      const difference = cutPoints[CUT_POINT * (a >> 1) + k] - cutPoints[CUT_POINT * (b >> 1) + k];
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private compareMarkPoints(a: number, b: number): number {
    return this.chart.compare(this.markPoints.data[a], this.markPoints.data[b]);
  }

  private compareStretches(a: number, b: number): number {
    const { data } = this.stretches;
    return data[a] - data[b] || this.chart.compare(data[a + 1], data[b + 1]) || a - b;
  }

  /** Vertices go first, so that a cut-point which falls on one is known by it. */
  private addPoints(members: Int32Array, marks: Int32Array): void {
    const { chart, cornerPoints, markPoints } = this;
    const { cutPoints, sets } = this.sheets;
    // They were found in an order that depends on the workers.
    sortRangeBy(marks, 0, marks.length, this.byContent);
    cornerPoints.length = markPoints.length = 0;
    for (let i = 0; i < members.length; i++)
      for (let k = 0; k < 3; k++)
        cornerPoints.push(chart.internVertex(this.surface.corners[3 * members[i] + k]));
    for (let i = 0; i < marks.length; i++) {
      const at = CUT_POINT * (marks[i] >> 1);
      markPoints.push(cutPoints[at + 4] === NO_VERTEX ? chart.internVertex(cutPoints[at + 3]) : 0);
    }
    for (let i = 0; i < marks.length; i++) {
      const at = CUT_POINT * (marks[i] >> 1);
      if (cutPoints[at + 4] === NO_VERTEX) continue;
      const plane = findRoot(sets, cutPoints[at + 5]);
      markPoints.data[i] = chart.intern(cutPoints[at + 3], cutPoints[at + 4], plane, Recipe.edgeAndPlane);
    }
  }

  /** Tells the chart which other sheets its points lie in: at marks, and across the edges. */
  private nameLines(members: Int32Array, marks: Int32Array): void {
    const { chart, cornerPoints, markPoints } = this;
    const { twins, flat, faces } = this.surface;
    for (let i = 0; i < marks.length; i++) chart.putOnLine(markPoints.data[i], this.otherSheet(marks[i]));
    for (let at = 0; at < cornerPoints.length; at++) {
      const edge = 3 * members[triangleOf(at)] + (at % 3);
      if (flat[edge] || twins[edge] === 0) continue;
      const other = findRoot(this.sheets.sets, faces[triangleOf(twins[edge] - 1)]);
      // A fold is the only way to stay in the plane across an edge that is not flat, and that is in this sheet.
      if (other === members[0]) continue;
      chart.putOnLine(cornerPoints.data[at], other);
      chart.putOnLine(cornerPoints.data[nextEdge(at)], other);
    }
  }

  private drawEdges(members: Int32Array): void {
    const { corners, facings, flat } = this.surface;
    const points = this.cornerPoints.data;
    for (let i = 0; i < members.length; i++) {
      const weight = facings[members[i]] === facings[members[0]] ? 1 : -1;
      for (let k = 0; k < 3; k++) {
        const edge = 3 * members[i] + k;
        if (flat[edge]) continue;
        const tail = corners[edge];
        const head = corners[nextEdge(edge)];
        this.mesh.draw(
          points[3 * i + k],
          points[nextEdge(3 * i + k)],
          Math.min(tail, head),
          Math.max(tail, head),
          weight,
        );
      }
      this.allow(this.chart.count - 3 * members.length);
    }
  }

  /** Sorts the cut-points of one pair of faces along their line, and notes the stretches that lie in both. */
  private findStretches(marks: Int32Array, start: number, end: number): void {
    const { order, stretches } = this;
    const { cutPoints } = this.sheets;
    const points = this.markPoints.data;
    const other = this.otherSheet(marks[start]);
    order.length = 0;
    for (let i = start; i < end; i++) order.push(i);
    sortRangeBy(order.data, 0, order.length, this.alongLine);
    for (let i = 0, depth = 0; i + 1 < order.length; i++) {
      depth += cutPoints[CUT_POINT * (marks[order.data[i]] >> 1) + 2];
      const from = points[order.data[i]];
      const to = points[order.data[i + 1]];
      if (depth === 0 || from === to) continue;
      stretches.push(other);
      stretches.push(from);
      stretches.push(to);
    }
  }

  /** Two sheets meet in one line, however many of their faces overlap along it. Each part of it is drawn once. */
  private drawCutLines(): void {
    const { chart, order } = this;
    const { data, length } = this.stretches;
    order.length = 0;
    for (let at = 0; at < length; at += 3) order.push(at);
    sortRangeBy(order.data, 0, order.length, this.byLine);
    for (let i = 0, line = -1, reached = 0; i < order.length; i++) {
      const at = order.data[i];
      const overlaps = data[at] === line && chart.compare(data[at + 1], reached) < 0;
      if (overlaps && chart.compare(data[at + 2], reached) <= 0) continue;
      line = data[at];
      this.mesh.draw(overlaps ? reached : data[at + 1], data[at + 2], line, CUT_LINE, 0);
      reached = data[at + 2];
      this.allow(chart.count - this.cornerPoints.length);
    }
  }

  private keepPieces(plane: number): number {
    const { chart, mesh, names, recipes } = this;
    const before = recipes.length;
    names.length = 0;
    for (let point = 0; point < chart.count; point++) {
      const isNew = point >= FRAME_CORNERS && chart.vertexOf(point) < 0;
      names.push(isNew ? ~(recipes.length >> 2) : chart.vertexOf(point));
      if (!isNew) continue;
      for (let k = 0; k < 4; k++) recipes.push(chart.recipes[4 * point + k]);
      for (let k = 0; k < 3; k++) this.xyz.push(chart.xyz[3 * point + k]);
    }
    for (let triangle = 1; 3 * triangle < mesh.size; triangle++) {
      if (mesh.covers[triangle] === 0) continue;
      for (let k = 0; k < 3; k++) this.corners.push(names.data[mesh.corners[3 * triangle + k]]);
      this.planes.push(plane);
    }
    return (recipes.length - before) >> 2;
  }
}
