/**
 * A cell's outline on the map of longitude and latitude, as RFC 7946 asks. Its arcs are drawn as strokes, which
 * break at the antimeridian and at the poles. From the end of each, the outline follows the map's rim
 * counter-clockwise to the next start.
 */
import { FloatList, IntList } from '../../base/growable.js';
import { RIM } from '../voronoi/diagram.js';
import { ArcPen } from './arc-pen.js';
import { cosDegrees, sinDegrees } from './degrees.js';
import type { SphereDiagram } from './diagram.js';
import { longitudeGap } from './distance.js';
import type { MapRings, Region } from './region.js';

/** Longitudes at which an arc must bend, by `arcKey`. */
export type Stops = Map<number, number[]>;

export function arcKey({ areas }: SphereDiagram, a: number, b: number): number {
  return Math.min(a, b) * areas.length + Math.max(a, b);
}

/** The map's corners counter-clockwise, each with its distance along the rim. */
const CORNERS = [
  [-180, -90, 0],
  [180, -90, 360],
  [180, 90, 540],
  [-180, 90, 900],
];
const RIM_LENGTH = 1080;
/** Rounding can swap the two sides of a sliver. A start so little behind an end is not a whole turn of the rim ahead. */
const SWAPPED = 2 ** -24;
/** An arc that misses a pole by less, in degrees, misses it only by rounding. */
const THROUGH_POLE = 2 ** -38;

function alongRim(x: number, y: number): number {
  if (y === -90) return 180 + x;
  if (y === 90) return 720 - x;
  return x > 0 ? 450 + y : 990 - y;
}

/** Runs of points, each point with the site beyond the piece that starts there. */
class Paths {
  readonly xy = new FloatList();
  readonly beyond = new IntList();
  readonly starts = new IntList();

  clear(): void {
    this.xy.length = this.beyond.length = this.starts.length = 0;
  }

  isAt(p: number, x: number, y: number): boolean {
    return this.xy.data[2 * p] === x && this.xy.data[2 * p + 1] === y;
  }

  begin(): void {
    this.starts.push(this.beyond.length);
  }

  add(x: number, y: number, site: number): void {
    const last = this.beyond.length - 1;
    if (last >= this.starts.data[this.starts.length - 1] && this.isAt(last, x, y))
      this.beyond.data[last] = site;
    else {
      this.xy.push(x);
      this.xy.push(y);
      this.beyond.push(site);
    }
  }

  /** Starts a new run, unless the last one ends here. */
  moveTo(x: number, y: number, site: number): void {
    if (this.beyond.length === 0 || !this.isAt(this.beyond.length - 1, x, y)) this.begin();
    this.add(x, y, site);
  }

  /** Makes the last run a ring, with no closing point; or drops it, if it is too short. */
  close(): void {
    const start = this.starts.data[this.starts.length - 1];
    let end = this.beyond.length;
    if (this.isAt(end - 1, this.xy.data[2 * start], this.xy.data[2 * start + 1])) end--;
    this.beyond.length = end - start < 3 ? this.starts.pop() : end;
    this.xy.length = 2 * this.beyond.length;
  }
}

export interface Outline extends MapRings {
  /** For each point, the site beyond the piece that starts there, or `RIM`. */
  beyond: Int32Array;
}

export class Outliner {
  private readonly pen: ArcPen;
  private readonly strokes = new Paths();
  private readonly rings = new Paths();
  private readonly joined = new IntList();

  constructor(
    private readonly diagram: SphereDiagram,
    region: Region | null,
    private readonly stops: Stops,
  ) {
    this.pen = new ArcPen(diagram.lonLat, region);
  }

  /** The result is good until the next call. */
  draw(site: number): Outline {
    const { diagram, strokes, rings } = this;
    const { offsets, items } = diagram.rings;
    strokes.clear();
    rings.clear();
    for (let at = offsets[site], end = offsets[site + 1]; at < end; at++) {
      const other = diagram.across[at];
      const stops = this.stops.size > 0 ? this.stops.get(arcKey(diagram, site, other)) : undefined;
      this.pen.between(Math.min(site, other), Math.max(site, other), stops);
      this.drawArc(2 * items[at], 2 * items[at + 1 < end ? at + 1 : offsets[site]], other);
    }
    if (site === diagram.lone) {
      rings.begin();
      for (const [x, y] of CORNERS) rings.add(x, y, RIM);
    } else if (strokes.starts.length > 0) this.joinStrokes();
    rings.begin();
    return { xy: rings.xy.view(), offsets: rings.starts.view(), beyond: rings.beyond.view() };
  }

  private drawArc(p: number, q: number, other: number): void {
    const { vertices } = this.diagram;
    const y0 = vertices[p + 1];
    const y1 = vertices[q + 1];
    const x0 = vertices[Math.abs(y0) === 90 ? q : p];
    const x1 = Math.abs(y1) === 90 ? x0 : vertices[q];
    const gap = longitudeGap(x0, x1);
    if (gap === 0) this.drawMeridian(x0, y0, y1, other);
    else if (
      Math.abs(gap) > 90 &&
      (180 - Math.abs(gap)) * Math.min(cosDegrees(y0), cosDegrees(y1)) < THROUGH_POLE
    ) {
      const pole = y0 + y1 > 0 ? 90 : -90;
      this.drawMeridian(x0, y0, pole, other);
      this.drawMeridian(x1, pole, y1, other);
    } else if (gap > 0) this.drawEastward(x0, y0, x1, y1, other, true);
    else this.drawEastward(x1, y1, x0, y0, other, false);
  }

  private drawMeridian(x: number, from: number, to: number, other: number): void {
    if (from === to) return;
    // The cell is on the left, so a way down the antimeridian is on the map's west side.
    const side = x === 180 && to < from ? -180 : x;
    this.strokes.moveTo(side, from, other);
    this.strokes.add(side, to, RIM);
  }

  private drawEastward(
    west: number,
    y0: number,
    east: number,
    y1: number,
    other: number,
    forward: boolean,
  ): void {
    const x0 = west === 180 ? -180 : west;
    const circle = this.pen.circle.through(x0, y0, east, y1);
    if (x0 < east) {
      this.stroke(x0, y0, east, y1, other, forward);
      return;
    }
    const y = circle.latitudeAt(180);
    if (forward) this.stroke(x0, y0, 180, y, other, true);
    this.stroke(-180, y, east, y1, other, forward);
    if (!forward) this.stroke(x0, y0, 180, y, other, false);
  }

  private stroke(x0: number, y0: number, x1: number, y1: number, other: number, forward: boolean): void {
    this.pen.draw(x0, y0, x1, y1);
    const { data, length } = this.pen.points;
    this.strokes.moveTo(forward ? x0 : x1, forward ? y0 : y1, other);
    for (let i = 2; i < length; i += 2) {
      const at = forward ? i : length - 2 - i;
      this.strokes.add(data[at], data[at + 1], i + 2 < length ? other : RIM);
    }
  }

  private joinStrokes(): void {
    const { strokes, rings, joined } = this;
    const count = strokes.starts.length;
    const xy = strokes.xy.data;
    strokes.begin();
    const starts = strokes.starts.data;
    // The ring's first vertex is no break, unless it is at the rim.
    const wraps = strokes.isAt(starts[count] - 1, xy[0], xy[1]);
    joined.length = 0;
    for (let k = 0; k < count; k++) joined.push(0);
    for (let first = 0; first < count; first++) {
      if (joined.data[first]) continue;
      rings.begin();
      for (let k = first; !joined.data[k]; ) {
        joined.data[k] = 1;
        for (let p = starts[k]; p < starts[k + 1]; p++)
          rings.add(xy[2 * p], xy[2 * p + 1], strokes.beyond.data[p]);
        k = wraps && k === count - 1 ? 0 : this.followRim(starts[k + 1] - 1, +wraps, count);
      }
      rings.close();
    }
    if (count > 1 || !wraps) this.cancelWholeTurns();
  }

  /**
   * At a pole, rounding can swap a sliver's sides by any amount of longitude, and then the rim has been followed right
   * round the map. No cell is over half the sphere, so its area tells. A clockwise rim takes the turn off again.
   */
  private cancelWholeTurns(): void {
    const { rings } = this;
    const xy = rings.xy.data;
    let spheres = 0;
    for (let k = 0; k < rings.starts.length; k++) {
      const end = 2 * (k + 1 < rings.starts.length ? rings.starts.data[k + 1] : rings.beyond.length);
      for (let q = 2 * rings.starts.data[k], p = end - 2; q < end; p = q, q += 2)
        spheres += ((xy[p] - xy[q]) * sinDegrees((xy[p + 1] + xy[q + 1]) / 2)) / 720;
    }
    for (; spheres > 0.75; spheres--) {
      rings.begin();
      for (const [x, y] of CORNERS.toReversed()) rings.add(x, y, RIM);
    }
  }

  /** Adds the corners on the way from a point of the rim to the next start among some strokes, and names that stroke. */
  private followRim(point: number, firstStroke: number, count: number): number {
    const xy = this.strokes.xy.data;
    const from = alongRim(xy[2 * point], xy[2 * point + 1]);
    let next = firstStroke;
    let way = Infinity;
    for (let k = firstStroke; k < count; k++) {
      const start = 2 * this.strokes.starts.data[k];
      let ahead = alongRim(xy[start], xy[start + 1]) - from;
      if (ahead < -SWAPPED) ahead += RIM_LENGTH;
      if (ahead > RIM_LENGTH - SWAPPED) ahead -= RIM_LENGTH;
      if (ahead >= way) continue;
      next = k;
      way = ahead;
    }
    for (let k = 0; k < 8; k++) {
      const [x, y, along] = CORNERS[k & 3];
      const ahead = along + (k >> 2) * RIM_LENGTH - from;
      if (ahead > 0 && ahead < way) this.rings.add(x, y, RIM);
    }
    return next;
  }
}
