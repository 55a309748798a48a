/**
 * The planar graph of a face and its cut-lines, as a constrained triangulation of a chart. Lines may overlap, touch
 * and cross. Those that bound a face say on which side it lies, so a flood from outside finds what the faces cover.
 */

import { checkpoint } from '../../base/cancellation.js';
import { grown, IntList } from '../../base/growable.js';
import { scramble } from '../../base/random.js';
import { sortByKey } from '../../base/sort.js';
import { Constrainer, NO_EDGE } from '../delaunay/constrain.js';
import { bond, nextEdge, previousEdge, setTriangle, triangleOf } from '../half-edges.js';
import { type Chart, FRAME_CORNERS } from './chart.js';
import { Recipe } from './cut-points.js';

/** In place of an edge's second vertex, says that the first number is a triangle, whose plane cuts this one. */
export const CUT_LINE = -1;

/** Up to this many points, the order in which they go in does not matter. */
const FEW_POINTS = 48;
const UNSEEN = -(2 ** 31);

/** Spreads 15 bits to the even places. */
function spread(value: number): number {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** Random rounds of growing size, each along a Z curve, which keeps both walks and flips few. */
function insertionOrder({ xy, count }: Chart): Int32Array {
  const order = new Int32Array(count - FRAME_CORNERS).map((_, i) => FRAME_CORNERS + i);
  const scale = 2 ** 15 / (xy[2] - xy[0]);
  const keys = new Float64Array(order.length).map((_, i) => {
    const x = spread((xy[2 * order[i]] - xy[0]) * scale);
    const y = spread((xy[2 * order[i] + 1] - xy[1]) * scale);
    return (16 - (Math.clz32(scramble(i + 1)) >> 1)) * 2 ** 30 + ((x | (y << 1)) >>> 0);
  });
  sortByKey(keys, order);
  return order;
}

export class FaceMesh extends Constrainer {
  /** After `flood`, how many faces cover each triangle. */
  covers: Int32Array = new Int32Array(0);
  /** Half-edges in use. Triangle 0 stands for all that is outside the frame. */
  size = 0;
  /** Three integers a label: the line's two numbers, and how many more faces lie to its left, as it ascends. */
  private readonly lines = new IntList();
  private readonly pending = new IntList();
  /** The tail, twin and label of each side of the hole that a new point fills. */
  private readonly rim = new Int32Array(12);
  private plane = 0;
  private steps = 0;

  constructor(private readonly chart: Chart) {
    super({ xy: new Float64Array(0), corners: new Int32Array(0), twins: new Int32Array(0) });
  }

  get corners(): Int32Array {
    return this.mesh.corners;
  }

  protected override orient(a: number, b: number, c: number): number {
    return this.chart.orient(a, b, c);
  }

  protected override precedes(a: number, b: number): boolean {
    return this.chart.compare(a, b) < 0;
  }

  protected override encircles(a: number, b: number, c: number, d: number): boolean {
    return this.chart.surelyEncircles(a, b, c, d);
  }

  /** Triangulates the chart's points, which lie in the plane of the triangle `plane`. */
  start(plane: number): void {
    const { chart } = this;
    chart.enclose();
    this.reserve();
    this.plane = plane;
    this.lines.length = this.steps = 0;
    this.size = 6;
    setTriangle(this.mesh.corners, 3, 0, 1, 2);
    this.labels.fill(this.addLine(0, 0, 0), 0, 6);
    for (let k = 0; k < 3; k++) bond(this.mesh.twins, k, 3 + k);
    const order = chart.count > FEW_POINTS ? insertionOrder(chart) : null;
    for (let i = 0; i < chart.count - FRAME_CORNERS; i++) this.place(order ? order[i] : FRAME_CORNERS + i);
  }

  private reserve(): void {
    const { mesh, chart } = this;
    if (chart.count <= this.leaving.length) return;
    this.leaving = grown(this.leaving, chart.count);
    mesh.corners = grown(mesh.corners, 6 * this.leaving.length);
    mesh.twins = grown(mesh.twins, 6 * this.leaving.length);
    this.labels = grown(this.labels, 6 * this.leaving.length);
    this.covers = new Int32Array(2 * this.leaving.length);
  }

  private addLine(first: number, second: number, weight: number): number {
    this.lines.push(first);
    this.lines.push(second);
    this.lines.push(weight);
    return this.lines.length - 3;
  }

  /** Walks to a point and inserts it. The mesh is only nearly Delaunay, so the walk varies its turns, lest it circle. */
  private place(point: number): void {
    const { corners, twins } = this.mesh;
    for (let edge = this.size - 3, sides = 3, on = NO_EDGE, forward = true; ; ) {
      const side = this.chart.orient(corners[edge], corners[nextEdge(edge)], point);
      if (side < 0) {
        if ((++this.steps & 0xfff) === 0) checkpoint();
        edge = twins[edge];
        sides = 3;
        on = NO_EDGE;
        forward = (scramble(this.steps) & 1) === 0;
      } else if (side === 0) on = edge;
      if (--sides === 0) {
        this.split(on === NO_EDGE ? edge : on, point, on !== NO_EDGE);
        return;
      }
      edge = forward ? nextEdge(edge) : previousEdge(edge);
    }
  }

  /** Replaces the triangle of `edge` with a fan about a point; if that is on the edge, the triangle beyond as well. */
  private split(edge: number, point: number, onEdge: boolean): void {
    const { corners, twins } = this.mesh;
    const { rim, labels } = this;
    const twin = twins[edge];
    const label = onEdge ? labels[edge] : NO_EDGE;
    const count = onEdge ? 4 : 3;
    for (let i = 0, side = edge; i < count; i++) {
      side = nextEdge(onEdge && i === 2 ? twin : side);
      rim[3 * i] = corners[side];
      rim[3 * i + 1] = twins[side];
      rim[3 * i + 2] = labels[side];
    }
    // Two triangles are new, and the rest take the places of those that they replace.
    const first = 3 * triangleOf(edge);
    const last = onEdge ? 3 * triangleOf(twin) : first;
    for (let i = 0, before = last; i < count; i++) {
      const replaced = i === 2 ? first : last;
      const made = i < 2 ? this.size + 3 * i : replaced;
      setTriangle(corners, made, rim[3 * i], rim[3 * ((i + 1) % count)], point);
      bond(twins, made, rim[3 * i + 1]);
      bond(twins, made + 2, before + 1);
      labels[made] = rim[3 * i + 2];
      labels[made + 2] = labels[before + 1] = i % 2 === 0 ? label : NO_EDGE;
      this.leaving[rim[3 * i]] = made;
      this.suspects.push(made);
      before = made;
    }
    this.leaving[point] = last + 2;
    this.size += 6;
    this.legalize();
  }

  /** Adds the point where two lines cross. */
  private crossing(label: number, other: number): number {
    const { chart, plane } = this;
    const { data } = this.lines;
    const [a, b, c, d] = [data[label], data[label + 1], data[other], data[other + 1]];
    if (b !== CUT_LINE) return chart.append(a, b, c, d === CUT_LINE ? Recipe.edgeAndPlane : d);
    if (d !== CUT_LINE) return chart.append(c, d, a, Recipe.edgeAndPlane);
    const low = Math.min(plane, a, c);
    const high = Math.max(plane, a, c);
    const point = chart.append(low, plane + a + c - low - high, high, Recipe.threePlanes);
    chart.putOnLine(point, c);
    return point;
  }

  /**
   * Draws a line between two points: an edge with the ascending ends `first` and `second`, or a cut-line. `weight` more
   * faces lie to its left than to its right. Gives the number of stretches that other points and lines part it into.
   * Unless it `mayCross` a line, it stops at one and gives 0.
   */
  draw(from: number, to: number, first: number, second: number, weight: number, mayCross = true): number {
    const ascending = weight === 0 || this.precedes(from, to) ? weight : -weight;
    const label = this.addLine(first, second, ascending);
    const end = this.hasFewerEdges(to, from) ? from : to;
    let stretches = 0;
    for (let at = from + to - end, goal = end; at !== end; ) {
      if ((++this.steps & 0xff) === 0) checkpoint();
      if (second === CUT_LINE) {
        this.chart.putOnLine(at, first);
        this.chart.putOnLine(goal, first);
      }
      const edge = this.advance(at, goal);
      if (edge < 0) {
        if (!mayCross) return 0;
        goal = this.crossing(label, this.labels[~edge]);
        this.reserve();
        this.split(~edge, goal, true);
        continue;
      }
      const { labels, lines, mesh } = this;
      const old = labels[edge];
      if (old === NO_EDGE) labels[edge] = label;
      else if (ascending !== 0)
        labels[edge] = this.addLine(lines.data[old], lines.data[old + 1], lines.data[old + 2] + ascending);
      labels[mesh.twins[edge]] = labels[edge];
      at = mesh.corners[nextEdge(edge)];
      if (at === goal) goal = end;
      stretches++;
      this.legalize();
    }
    return stretches;
  }

  /** Fills in `covers`. */
  flood(): void {
    const { covers, pending, labels } = this;
    const { corners, twins } = this.mesh;
    covers.fill(UNSEEN, 0, this.size / 3);
    covers[0] = covers[triangleOf(twins[0])] = 0;
    pending.push(triangleOf(twins[0]));
    while (pending.length > 0) {
      const triangle = pending.pop();
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const beyond = triangleOf(twins[edge]);
        if (covers[beyond] !== UNSEEN) continue;
        const weight = labels[edge] === NO_EDGE ? 0 : this.lines.data[labels[edge] + 2];
        const ascends = weight === 0 || this.precedes(corners[edge], corners[nextEdge(edge)]);
        covers[beyond] = covers[triangle] - (ascends ? weight : -weight);
        pending.push(beyond);
      }
    }
  }
}
