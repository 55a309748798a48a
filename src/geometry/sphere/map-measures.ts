/** The area and centroid on the sphere of polygons on the map, whose edges are straight there or are arcs. */
import { GreatCircle } from './arc-pen.js';
import { cosDegrees, RADIANS_A_DEGREE, sinDegrees, writePlace } from './degrees.js';

/** Gauss-Legendre's three points on [0, 1] are good to about 1e-14 over this many degrees. */
const STEP = 1;
const NODES = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
const WEIGHTS = [5 / 18, 8 / 18, 5 / 18];

const circle = new GreatCircle();

/** The integral of sin(latitude) d(longitude) along an arc, less that along the straight piece. */
function lensArea(width: number, height: number, sine: number): number {
  if (Math.abs(width) + Math.abs(height) < 2 ** -10)
    return width * sine * ((width * width * (1 - sine * sine)) / 12 + (height * height) / 6);
  const straight = width * sine * (height === 0 ? 1 : Math.sin(height / 2) / (height / 2));
  return 2 * Math.atan((Math.tan(width / 2) * sine) / Math.cos(height / 2)) - straight;
}

/** Sums by Green's theorem, from a parallel through the polygons so that small ones lose nothing to cancellation. */
export class MapMeasure {
  area = 0;
  private readonly moment = new Float64Array(3);

  constructor(private readonly base: number) {}

  /** Adds an edge that has the polygons on its left. */
  add(x0: number, y0: number, x1: number, y1: number, isArc: boolean): void {
    if (x0 === x1) return;
    const { base, moment } = this;
    const width = (x1 - x0) * RADIANS_A_DEGREE;
    const steps = Math.ceil(Math.max(Math.abs(x1 - x0), Math.abs(y1 - y0)) / STEP);
    // The equator is straight, however long, and the rim is no arc.
    const bends = isArc && (y0 !== 0 || y1 !== 0) && Math.max(Math.abs(y0), Math.abs(y1)) < 90;
    if (bends) {
      circle.through(x0, y0, x1, y1);
      this.area -= lensArea(width, (y1 - y0) * RADIANS_A_DEGREE, sinDegrees((y0 + y1) / 2));
    }
    for (let i = 0; i < 3 * steps; i++) {
      const t = (Math.floor(i / 3) + NODES[i % 3]) / steps;
      const weight = (-width * WEIGHTS[i % 3]) / steps;
      const x = x0 + t * (x1 - x0);
      const straight = y0 - base + t * (y1 - y0);
      this.area += 2 * weight * cosDegrees(base + straight / 2) * sinDegrees(straight / 2);
      const rise = bends ? circle.latitudeAt(x) - base : straight;
      const sum = 2 * base + rise;
      const outward = (weight * (rise * RADIANS_A_DEGREE + cosDegrees(sum) * sinDegrees(rise))) / 2;
      moment[0] += outward * cosDegrees(x);
      moment[1] += outward * sinDegrees(x);
      moment[2] += (weight * sinDegrees(sum) * sinDegrees(rise)) / 2;
    }
  }

  /** Leaves `centroids` as it is if the polygons balance about the sphere's centre, as a whole band does. */
  writeCentroid(centroids: Float64Array, at: number): void {
    const [x, y, z] = this.moment;
    const length = Math.hypot(x, y, z);
    if (length > 2 ** -40 * this.area) writePlace(x / length, y / length, z / length, centroids, at);
  }
}
