/**
 * Draws an arc of a great circle on the map of longitude and latitude, as straight pieces whose ends are on the arc.
 * It always draws from west to east, from nothing but the arc and its two sites, so both cells get the same points.
 */
import { FloatList, IntList } from '../../base/growable.js';
import { highestBit, timesPowerOfTwo } from '../exact/dyadic.js';
import { orient2 } from '../exact/predicates.js';
import { cosDegrees, RADIANS_A_DEGREE, sinDegrees, wrapLongitude } from './degrees.js';
import { angleBetween, longitudeGap } from './distance.js';
import { findEdges, type Region } from './region.js';

/** All in degrees. A piece spans at most so much longitude, and strays at most so far from its arc: 217 m on the Earth. */
const WIDEST_PIECE = 4;
const MOST_STRAY = 2 ** -9;
/** Where sites are close, it strays no more than these parts of their spacing, and of its own distance from them. */
const SHARE_OF_SPACING = 1 / 8;
const SHARE_OF_DISTANCE = 2 ** -12;
/** A piece that strays less is on its arc, within the accuracy of a vertex. */
export const NO_STRAY = 2 ** -37;

const NO_EDGE = -1;
const NO_STOPS: readonly number[] = [];

/** A great circle that is no meridian, by two of its points. */
export class GreatCircle {
  private readonly ends = new Float64Array(4);

  /** The points are less than 180 degrees of longitude apart, and neither is a pole. */
  through(westX: number, westY: number, eastX: number, eastY: number): this {
    const { ends } = this;
    const span = sinDegrees(longitudeGap(westX, eastX));
    ends[0] = westX;
    ends[1] = sinDegrees(westY) / (cosDegrees(westY) * span);
    ends[2] = eastX;
    ends[3] = sinDegrees(eastY) / (cosDegrees(eastY) * span);
    return this;
  }

  latitudeAt(x: number): number {
    const { ends } = this;
    const tangent =
      ends[1] * sinDegrees(longitudeGap(x, ends[2])) + ends[3] * sinDegrees(longitudeGap(ends[0], x));
    return Math.atan(tangent) / RADIANS_A_DEGREE + 0;
  }
}

/** A bound on the ground between a straight piece and its arc, from the piece's geodesic curvature. */
function strayOf(x0: number, y0: number, x1: number, y1: number): number {
  const sine = Math.min(1, RADIANS_A_DEGREE * Math.max(Math.abs(y0), Math.abs(y1)));
  const cosine = Math.min(1, RADIANS_A_DEGREE * (90 - Math.min(Math.abs(y0), Math.abs(y1))));
  return (RADIANS_A_DEGREE / 8) * sine * (x1 - x0) * (2 * Math.abs(y1 - y0) + cosine * (x1 - x0));
}

/** The roundest longitude well between two. Arcs that run side by side then bend at the same meridians, and so do not cross. */
export function roundestBetween(west: number, east: number): number {
  const margin = (east - west) / 1024;
  const fine = timesPowerOfTwo(1, highestBit(east - west) - 1);
  for (let step = 4 * fine; step >= fine; step /= 2) {
    const x = (Math.floor((west + margin) / step) + 1) * step;
    if (x < east - margin) return x + 0;
  }
  return west;
}

/** The squared distance on the map from (x, y) to a segment. */
export function squaredGapTo(x: number, y: number, x0: number, y0: number, x1: number, y1: number): number {
  const dx = x1 - x0;
  const dy = y1 - y0;
  const along = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0));
  return (x - x0 - along * dx) ** 2 + (y - y0 - along * dy) ** 2;
}

export class ArcPen {
  readonly circle = new GreatCircle();
  /** What was last drawn, with both its ends. */
  readonly points = new FloatList();
  private readonly site = new Float64Array(2);
  private readonly other = new Float64Array(2);
  private readonly piece = new Float64Array(4);
  private readonly pieceStart = this.piece.subarray(0, 2);
  private readonly pieceEnd = this.piece.subarray(2);
  private readonly box = new Float64Array(4);
  private readonly edges = new IntList();
  private spacing = 0;
  private stops = NO_STOPS;
  private nextStop = 0;

  constructor(
    private readonly lonLat: Float64Array,
    private readonly region: Region | null,
  ) {}

  /** Names the sites that the next arcs lie between, and ascending longitudes at which those must bend. */
  between(low: number, high: number, stops = NO_STOPS): void {
    const { lonLat, site, other } = this;
    site[0] = wrapLongitude(lonLat[2 * low]);
    site[1] = lonLat[2 * low + 1];
    other[0] = wrapLongitude(lonLat[2 * high]);
    other[1] = lonLat[2 * high + 1];
    this.spacing = Math.abs(site[1] - other[1]);
    if (SHARE_OF_SPACING * this.spacing < MOST_STRAY)
      this.spacing = angleBetween(site, other) / RADIANS_A_DEGREE;
    this.stops = stops;
  }

  /** Draws `circle` between two of its points, with x0 < x1. */
  draw(x0: number, y0: number, x1: number, y1: number): void {
    this.points.length = this.nextStop = 0;
    this.plot(x0, y0);
    this.extend(x0, y0, x1, y1, NO_EDGE, NO_EDGE);
  }

  private plot(x: number, y: number): void {
    this.points.push(x);
    this.points.push(y);
  }

  /** `edge0` and `edge1` are the region's edges that the two ends were placed on. */
  private extend(x0: number, y0: number, x1: number, y1: number, edge0: number, edge1: number): void {
    const { piece } = this;
    piece[0] = x0;
    piece[1] = y0;
    piece[2] = x1;
    piece[3] = y1;
    const stray = strayOf(x0, y0, x1, y1);
    let isCoarse = x1 - x0 > WIDEST_PIECE || (stray > NO_STRAY && this.straysTooFar(stray));
    let edge = NO_EDGE;
    let x = x0;
    if (
      !isCoarse &&
      stray > NO_STRAY &&
      this.region &&
      this.listEdgesNear(this.region, stray, edge0, edge1)
    ) {
      // Near the region's outline, a piece must cross it just where its arc does.
      isCoarse = true;
      for (let i = 0; i < this.edges.length && !(x > x0 && x < x1); i++) {
        edge = this.edges.data[i];
        x = this.crossing(this.region.xy, 2 * edge);
      }
    }
    if (isCoarse && !(x > x0 && x < x1)) {
      edge = NO_EDGE;
      x = roundestBetween(x0, x1);
    }
    if (x > x0 && x < x1) {
      const y = this.circle.latitudeAt(x);
      this.extend(x0, y0, x, y, edge0, edge);
      this.extend(x, y, x1, y1, edge, edge1);
      return;
    }
    for (const { stops } = this; this.nextStop < stops.length && stops[this.nextStop] < x1; this.nextStop++) {
      const stop = stops[this.nextStop];
      if (stop > x0) this.plot(stop, this.circle.latitudeAt(stop));
    }
    this.plot(x1, y1);
  }

  private straysTooFar(stray: number): boolean {
    const { site, pieceStart, pieceEnd } = this;
    if (stray > MOST_STRAY) return true;
    if (stray <= SHARE_OF_SPACING * this.spacing) return false;
    const southward = site[1] - Math.max(pieceStart[1], pieceEnd[1]);
    const northward = Math.min(pieceStart[1], pieceEnd[1]) - site[1];
    if (stray <= SHARE_OF_DISTANCE * Math.max(southward, northward)) return false;
    const distance =
      (angleBetween(site, pieceStart) + angleBetween(site, pieceEnd) - angleBetween(pieceStart, pieceEnd)) /
      2;
    return stray > (SHARE_OF_DISTANCE * distance) / RADIANS_A_DEGREE;
  }

  /** Lists the region's edges, but for two, that may pass between the piece and its arc, and says whether there are any. */
  private listEdgesNear(region: Region, stray: number, edge0: number, edge1: number): boolean {
    const { box, edges, piece } = this;
    const { xy } = region;
    const x0 = piece[0];
    const y0 = piece[1];
    const x1 = piece[2];
    const y1 = piece[3];
    const reach = Math.min(x1 - x0, stray / cosDegrees(Math.max(Math.abs(y0), Math.abs(y1))));
    box[0] = x0;
    box[1] = Math.min(y0, y1) - reach;
    box[2] = x1;
    box[3] = Math.max(y0, y1) + reach;
    edges.length = 0;
    findEdges(region, box, edges);
    let count = 0;
    for (let i = 0; i < edges.length; i++) {
      const edge = edges.data[i];
      const p = 2 * edge;
      if (
        edge === edge0 ||
        edge === edge1 ||
        Math.max(xy[p], xy[p + 2]) <= x0 ||
        Math.min(xy[p], xy[p + 2]) >= x1
      )
        continue;
      const gap = Math.min(
        squaredGapTo(xy[p], xy[p + 1], x0, y0, x1, y1),
        squaredGapTo(xy[p + 2], xy[p + 3], x0, y0, x1, y1),
        squaredGapTo(x0, y0, xy[p], xy[p + 1], xy[p + 2], xy[p + 3]),
        squaredGapTo(x1, y1, xy[p], xy[p + 1], xy[p + 2], xy[p + 3]),
      );
      if (gap <= reach * reach || this.crosses(xy, p)) edges.data[count++] = edge;
    }
    edges.length = count;
    return count > 0;
  }

  private crosses(xy: Float64Array, p: number): boolean {
    const { piece } = this;
    return (
      sideOf(xy, p, piece[0], piece[1]) * sideOf(xy, p, piece[2], piece[3]) < 0 &&
      sideOf(piece, 0, xy[p], xy[p + 1]) * sideOf(piece, 0, xy[p + 2], xy[p + 3]) <= 0
    );
  }

  /**
   * If the piece crosses an edge, the longitude at which its arc crosses that edge's line; else NaN. Of the two floats
   * there it is the one outside the region, so that the cut leaves one vertex.
   */
  private crossing(xy: Float64Array, p: number): number {
    if (!this.crosses(xy, p)) return NaN;
    const { piece } = this;
    if (xy[p] === xy[p + 2]) return xy[p];
    const westIsInside = sideOf(xy, p, piece[0], piece[1]) > 0;
    let inside = piece[westIsInside ? 0 : 2];
    let outside = piece[westIsInside ? 2 : 0];
    for (let step = 0; step < 64; step++) {
      const x = (inside + outside) / 2;
      if (x === inside || x === outside) break;
      if (sideOf(xy, p, x, this.circle.latitudeAt(x)) > 0) inside = x;
      else outside = x;
    }
    return outside;
  }
}

function sideOf(xy: Float64Array, p: number, x: number, y: number): number {
  return orient2(xy[p], xy[p + 1], xy[p + 2], xy[p + 3], x, y);
}
