/** The points of one plane, seen along an axis, and exact predicates on them. One chart serves plane after plane. */
import { checkpoint } from '../../base/cancellation.js';
import { grown } from '../../base/growable.js';
import { hashPoint, samePoint } from '../equal-points.js';
import { ROUNDOFF, UNDERFLOW } from '../exact/dyadic.js';
import { orient2At } from '../exact/predicates.js';
import { compareRational, orientRational, type RationalPoint, rationalOf } from '../exact/rational-points.js';
import { ExactPoints, Recipe, roundPoint, sameRecipe } from './cut-points.js';
import type { Triangles } from './surface.js';

/** The first points of a chart are the corners of a triangle round all the others. */
export const FRAME_CORNERS = 3;

/** Past every float. */
const FAR = 1n << 1030n;
/** Bits for the chart's two coordinates. */
const BOTH_EXACT = 3;
const NO_LINE = -1;

export class Chart {
  count = 0;
  recipes: Int32Array = new Int32Array(4 * 64);
  /** The nearest floats, in space and on the chart. */
  xyz: Float64Array = new Float64Array(3 * 64);
  xy: Float64Array = new Float64Array(2 * 64);
  private exact: Uint8Array = new Uint8Array(64);
  /** For each point, the last two lines that it was said to lie on. */
  private lines: Int32Array = new Int32Array(2 * 64).fill(NO_LINE);
  private readonly exactPoints: ExactPoints;
  /** The points in integers, where that has been needed. */
  private readonly rationals: (RationalPoint | null)[] = [];
  private slots: Int32Array = new Int32Array(0);
  private mask = 0;
  private u = 0;
  private v = 1;
  /** The most that rounding can have moved the difference of two coordinates, with room for its own rounding. */
  private blur = 0;

  constructor(triangles: Triangles) {
    this.exactPoints = new ExactPoints(triangles);
  }

  /** Starts again, looking down on a plane whose normal has `sign` on `axis`. `intern` may then add `most` points. */
  reset(axis: number, sign: number, most: number): void {
    this.u = (axis + (sign > 0 ? 1 : 2)) % 3;
    this.v = 3 - axis - this.u;
    this.count = FRAME_CORNERS;
    for (let corner = 0; corner < FRAME_CORNERS; corner++) this.rationals[corner] = null;
    this.mask = (2 << (32 - Math.clz32(most))) - 1;
    if (this.slots.length <= this.mask) this.slots = new Int32Array(this.mask + 1);
    else this.slots.fill(0, 0, this.mask + 1);
  }

  /** Adds a point that is known to be new. */
  append(a: number, b: number, c: number, kind: number): number {
    const point = this.count++;
    if ((point & 0x3fff) === 0) checkpoint();
    if (point === this.exact.length) {
      this.recipes = grown(this.recipes, 0);
      this.xyz = grown(this.xyz, 0);
      this.xy = grown(this.xy, 0);
      this.exact = grown(this.exact, 0);
      this.lines = grown(this.lines, 0);
    }
    const { recipes, xyz, u, v } = this;
    recipes[4 * point] = a;
    recipes[4 * point + 1] = b;
    recipes[4 * point + 2] = c;
    recipes[4 * point + 3] = kind;
    this.rationals[point] = null;
    this.lines[2 * point] = this.lines[2 * point + 1] = NO_LINE;
    const exact = roundPoint(this.exactPoints, recipes, point, xyz);
    this.exact[point] = ((exact >> u) & 1) | (((exact >> v) & 1) << 1);
    this.xy[2 * point] = xyz[3 * point + u];
    this.xy[2 * point + 1] = xyz[3 * point + v];
    return point;
  }

  /** Adds a point, unless an equal one is there, and gives its number. */
  intern(a: number, b: number, c: number, kind: number): number {
    const point = this.append(a, b, c, kind);
    const { slots, mask, xy } = this;
    let slot = hashPoint(xy, point) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const other = slots[slot];
      if (!samePoint(xy, other, point)) continue;
      if (!sameRecipe(this.recipes, other, point) && this.compare(other, point) !== 0) continue;
      this.count--;
      return other;
    }
    slots[slot] = point;
    return point;
  }

  internVertex(vertex: number): number {
    return this.intern(vertex, 0, 0, Recipe.vertex);
  }

  /** Notes that a point is on a line, named by the plane that cuts the chart there. This spares arithmetic, and no more. */
  putOnLine(point: number, line: number): void {
    const { lines } = this;
    if (this.isOnLine(point, line)) return;
    lines[2 * point + 1] = lines[2 * point];
    lines[2 * point] = line;
  }

  private isOnLine(point: number, line: number): boolean {
    return this.lines[2 * point] === line || this.lines[2 * point + 1] === line;
  }

  private onLineOf(a: number, b: number, c: number): boolean {
    for (let at = 2 * a; at < 2 * a + 2; at++) {
      const line = this.lines[at];
      if (line !== NO_LINE && this.isOnLine(b, line) && this.isOnLine(c, line)) return true;
    }
    return false;
  }

  /** The input vertex that a point is, or -1. */
  vertexOf(point: number): number {
    return this.recipes[4 * point + 3] === Recipe.vertex ? this.recipes[4 * point] : -1;
  }

  /** Places the frame round the points so far. Later ones must lie between those. */
  enclose(): void {
    const { xy } = this;
    let left = Infinity;
    let bottom = Infinity;
    let right = -Infinity;
    let top = -Infinity;
    for (let point = FRAME_CORNERS; point < this.count; point++) {
      left = Math.min(left, xy[2 * point]);
      right = Math.max(right, xy[2 * point]);
      bottom = Math.min(bottom, xy[2 * point + 1]);
      top = Math.max(top, xy[2 * point + 1]);
    }
    const largest = Math.max(-left, -bottom, right, top);
    const size = Math.max(right - left, top - bottom, largest * 2 ** -40, UNDERFLOW);
    this.blur = 3 * ROUNDOFF * largest + UNDERFLOW;
    const fits = Number.isFinite(largest + 8 * size);
    for (let corner = 0; corner < FRAME_CORNERS; corner++) {
      xy[2 * corner] = fits ? left + (corner === 1 ? 7 : -1.5) * size : NaN;
      xy[2 * corner + 1] = fits ? bottom + (corner === 2 ? 7 : -1.25) * size : NaN;
      this.exact[corner] = fits ? BOTH_EXACT : 0;
      this.recipes[4 * corner] = -1;
      this.recipes[4 * corner + 3] = Recipe.vertex;
    }
  }

  private rational(point: number): RationalPoint {
    this.rationals[point] ??=
      point < FRAME_CORNERS ? this.frameCorner(point) : this.exactPoints.at(this.recipes, point);
    return this.rationals[point];
  }

  /** Only the chart's two coordinates mean anything. */
  private frameCorner(corner: number): RationalPoint {
    const far = (side: number): bigint => (corner === side ? 3n * FAR : -FAR);
    const [x, y, , w] = this.exact[corner]
      ? rationalOf(this.xy[2 * corner], this.xy[2 * corner + 1], 0)
      : [far(1), far(2), 0n, 1n];
    const place = [0n, 0n, 0n, w];
    place[this.u] = x;
    place[this.v] = y;
    return place;
  }

  /** Orders two points by the chart's first coordinate, then by its second. */
  compare(a: number, b: number): number {
    if (a === b) return 0;
    const { xy } = this;
    for (let k = 0; k < 2; k++) {
      if (xy[2 * a + k] < xy[2 * b + k]) return -1;
      if (xy[2 * a + k] > xy[2 * b + k]) return 1;
      if (this.exact[a] & this.exact[b] & (1 << k)) continue;
      const sign = compareRational(this.rational(a), this.rational(b), k === 0 ? this.u : this.v);
      if (sign !== 0) return sign;
    }
    return 0;
  }

  /** 1 if a, b, c turn counter-clockwise, -1 if clockwise, 0 if they are collinear. */
  orient(a: number, b: number, c: number): number {
    const { xy, blur } = this;
    const px = xy[2 * b] - xy[2 * a];
    const py = xy[2 * b + 1] - xy[2 * a + 1];
    const qx = xy[2 * c] - xy[2 * a];
    const qy = xy[2 * c + 1] - xy[2 * a + 1];
    const value = px * qy - py * qx;
    const bound =
      4 * ROUNDOFF * (Math.abs(px * qy) + Math.abs(py * qx)) +
      blur * (Math.abs(px) + Math.abs(py) + Math.abs(qx) + Math.abs(qy) + 2 * blur) +
      UNDERFLOW;
    if (value > bound) return 1;
    if (value < -bound) return -1;
    if (a === b || b === c || c === a || this.onLineOf(a, b, c)) return 0;
    const exact = this.exact[a] & this.exact[b] & this.exact[c];
    if ((exact & 1 && px === 0 && qx === 0) || (exact & 2 && py === 0 && qy === 0)) return 0;
    if (exact === BOTH_EXACT) return orient2At(xy, a, b, c);
    if (this.onEdgeOf(a, b, c) || this.onEdgeOf(b, c, a) || this.onEdgeOf(c, a, b)) return 0;
    return orientRational(this.rational(a), this.rational(b), this.rational(c), this.u, this.v);
  }

  /** Whether a was made on an edge, and the recipes of b and c put them on it too. */
  private onEdgeOf(a: number, b: number, c: number): boolean {
    const { recipes } = this;
    if (recipes[4 * a + 3] !== Recipe.edgeAndPlane) return false;
    return (
      this.isOn(b, recipes[4 * a], recipes[4 * a + 1]) && this.isOn(c, recipes[4 * a], recipes[4 * a + 1])
    );
  }

  private isOn(point: number, low: number, high: number): boolean {
    const first = this.recipes[4 * point];
    const kind = this.recipes[4 * point + 3];
    if (kind === Recipe.vertex) return first === low || first === high;
    return kind === Recipe.edgeAndPlane && first === low && this.recipes[4 * point + 1] === high;
  }

  /**
   * Whether the floats prove that d is inside the circle a, b, c. This only shapes triangles, so a close call can be
   * left undecided: every flip made is one that the exact points call for, and so flipping ends.
   */
  surelyEncircles(a: number, b: number, c: number, d: number): boolean {
    const { xy, blur } = this;
    const ax = xy[2 * a] - xy[2 * d];
    const ay = xy[2 * a + 1] - xy[2 * d + 1];
    const bx = xy[2 * b] - xy[2 * d];
    const by = xy[2 * b + 1] - xy[2 * d + 1];
    const cx = xy[2 * c] - xy[2 * d];
    const cy = xy[2 * c + 1] - xy[2 * d + 1];
    const value =
      (ax * ax + ay * ay) * (bx * cy - by * cx) +
      (bx * bx + by * by) * (cx * ay - cy * ax) +
      (cx * cx + cy * cy) * (ax * by - ay * bx);
    if (!(value > 0)) return false;
    // With these lengths the permanent is at most pqr (p + q + r), and `slope` bounds its growth with them.
    const p = Math.abs(ax) + Math.abs(ay) + 2 * blur;
    const q = Math.abs(bx) + Math.abs(by) + 2 * blur;
    const r = Math.abs(cx) + Math.abs(cy) + 2 * blur;
    const slope = 2 * (p * q + q * r + r * p) * (p + q + r);
    return (
      value > 16 * ROUNDOFF * p * q * r * (p + q + r) + 2 * blur * slope + UNDERFLOW * (1 + (p + q + r) ** 2)
    );
  }
}
