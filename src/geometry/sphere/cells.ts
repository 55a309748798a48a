/** Reads each site's ring off the hull, and measures it. The lists come in the order of the hull's vertices. */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { joinInts, sharedFloats } from '../../base/memory.js';
import { findRoot } from '../../base/union-find.js';
import type { Triangulation } from '../delaunay/mesh.js';
import { previousEdge, triangleOf } from '../half-edges.js';
import { cross, norm, times } from '../vectors.js';
import { emptyMeasures, type Measures } from '../voronoi/rings.js';
import { writePlace } from './degrees.js';
import { bisectorNormal, unproject } from './stereographic.js';
import type { Globe } from './vertices.js';

export interface Rings {
  /** Indices of places, counter-clockwise from the start of the arc that is shared with the lowest site. */
  lists: Lists;
  /** For each item of `lists`, the site beyond the arc that starts there. */
  across: Int32Array;
  measures: Measures;
}

/** Below this radius, a cell's centroid is better found as if it were flat than from its arcs, whose terms cancel. */
const FLAT_RADIUS = 2 ** -13;

/** The point from which a ring is cut into triangles, and the integral of the unit vector over the cell. */
const apex = new Float64Array(3);
const moment = new Float64Array(3);

/** The greatest squared distance from `apex` to a vertex. */
function squaredReach(normals: Float64Array, ring: Int32Array, start: number, end: number): number {
  let reach = 0;
  for (let at = start; at < end; at++) {
    const x = normals[3 * ring[at]] - apex[0];
    const y = normals[3 * ring[at] + 1] - apex[1];
    const z = normals[3 * ring[at] + 2] - apex[2];
    reach = Math.max(reach, x * x + y * y + z * z);
  }
  return reach;
}

/** Sums the triangles about `apex` by Van Oosterom and Strackee's formula, and leaves their flat moment in `moment`. */
function fanArea(normals: Float64Array, ring: Int32Array, start: number, end: number): number {
  const x = apex[0];
  const y = apex[1];
  const z = apex[2];
  let area = 0;
  moment[0] = moment[1] = moment[2] = 0;
  for (let at = start, p = 3 * ring[end - 1]; at < end; p = 3 * ring[at++]) {
    const q = 3 * ring[at];
    const px = normals[p] - x;
    const py = normals[p + 1] - y;
    const pz = normals[p + 2] - z;
    const qx = normals[q] - x;
    const qy = normals[q + 1] - y;
    const qz = normals[q + 2] - z;
    const volume = x * (py * qz - pz * qy) + y * (pz * qx - px * qz) + z * (px * qy - py * qx);
    // 1 + a.p + a.q + p.q, as (a + p) . (a + q).
    const cosines = (2 * x + px) * (2 * x + qx) + (2 * y + py) * (2 * y + qy) + (2 * z + pz) * (2 * z + qz);
    const part = 2 * Math.atan2(volume, cosines);
    area += part;
    moment[0] += part * (3 * x + px + qx);
    moment[1] += part * (3 * y + py + qy);
    moment[2] += part * (3 * z + pz + qz);
  }
  return area;
}

/** Sets `moment` by Stokes' theorem: each arc adds its length times its pole. */
function arcMoment(normals: Float64Array, ring: Int32Array, start: number, end: number): void {
  moment[0] = moment[1] = moment[2] = 0;
  for (let at = start, p = 3 * ring[end - 1]; at < end; p = 3 * ring[at++]) {
    const q = 3 * ring[at];
    const dx = normals[q] - normals[p];
    const dy = normals[q + 1] - normals[p + 1];
    const dz = normals[q + 2] - normals[p + 2];
    const x = normals[p + 1] * dz - normals[p + 2] * dy;
    const y = normals[p + 2] * dx - normals[p] * dz;
    const z = normals[p] * dy - normals[p + 1] * dx;
    const sine = Math.sqrt(x * x + y * y + z * z);
    const weight = sine > 0 ? Math.atan2(sine, 1 - (dx * dx + dy * dy + dz * dz) / 2) / sine : 0;
    moment[0] += weight * x;
    moment[1] += weight * y;
    moment[2] += weight * z;
  }
}

/** Makes `vector` the apex, unless it is zero. */
function moveApex(vector: Float64Array): void {
  const length = Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
  if (length > 0) for (let k = 0; k < 3; k++) apex[k] = vector[k] / length;
}

/** The area of a ring on the unit sphere, whose site is in `apex`. With `centre`, it leaves the centroid there. */
function measure(
  normals: Float64Array,
  ring: Int32Array,
  start: number,
  end: number,
  centre: boolean,
): number {
  const reach = squaredReach(normals, ring, start, end);
  if (reach > 1) {
    // A cell may come near its site's antipode. Its moment is well inside it, unless it is so thin that the
    // moment is all rounding: then a little of the mean vertex prevails.
    arcMoment(normals, ring, start, end);
    for (let at = start; at < end; at++)
      for (let k = 0; k < 3; k++) moment[k] += (2 ** -20 * normals[3 * ring[at] + k]) / (end - start);
    moveApex(moment);
  }
  const area = fanArea(normals, ring, start, end);
  if (centre && area > 0) {
    if (reach > FLAT_RADIUS ** 2) arcMoment(normals, ring, start, end);
    moveApex(moment);
  }
  return Math.max(area, 0);
}

/** Lists the half-edges from v whose arcs have length, each followed by the vertex where its arc starts. */
function listArcs({ twins, leaving, parents }: Globe, v: number, arcs: IntList): void {
  const first = leaving[v];
  let from = parents ? findRoot(parents, triangleOf(twins[first])) : triangleOf(twins[first]);
  let edge = first;
  arcs.length = 0;
  do {
    const to = parents ? findRoot(parents, triangleOf(edge)) : triangleOf(edge);
    if (to !== from) {
      arcs.push(edge);
      arcs.push(from);
    }
    from = to;
    edge = twins[previousEdge(edge)];
  } while (edge !== first);
}

/** The cells of a range of vertices. `scale` is the square of the radius. */
export function traceRings(
  globe: Globe,
  scale: number,
  withCentroids: boolean,
  start: number,
  end: number,
): Rings {
  const { xy, corners, twins, sites, normals, middles } = globe;
  const rings = new ListsBuilder(7 * (end - start));
  const across = new IntList(7 * (end - start));
  const measures = emptyMeasures(end - start, withCentroids);
  const arcs = new IntList();
  for (let v = start; v < end; v++) {
    if ((v & 0x3ff) === 0) checkpoint();
    listArcs(globe, v, arcs);
    const { data, length } = arcs;
    let lowest = 0;
    for (let i = 2; i < length; i += 2)
      if (sites[corners[twins[data[i]]]] < sites[corners[twins[data[lowest]]]]) lowest = i;
    const from = across.length;
    for (let k = 0, i = lowest; k < length; k += 2, i = i + 2 === length ? 0 : i + 2) {
      const site = sites[corners[twins[data[i]]]];
      rings.push(data[i + 1]);
      across.push(site);
      if (!middles || middles[data[i]] === 0) continue;
      rings.push(middles[data[i]]);
      across.push(site);
    }
    rings.close();
    unproject(xy, v, apex, 0);
    measures.areas[v - start] =
      scale * measure(normals, rings.items.data, from, across.length, withCentroids);
    if (measures.centroids) writePlace(apex[0], apex[1], apex[2], measures.centroids, v - start);
  }
  return { lists: rings.share(), across: across.share(), measures };
}

/** The cells of one or two sites, which have no hull: the whole sphere, with no ring, or halves, with one of four points. */
export function ringsOfFew(
  { xy, sites }: Triangulation,
  scale: number,
  withCentroids: boolean,
): Rings & { places: Float64Array } {
  const measures = emptyMeasures(sites.length, withCentroids);
  measures.areas.fill((4 * Math.PI * scale) / sites.length);
  const { centroids } = measures;
  const rings = new ListsBuilder();
  const places = sharedFloats(8);
  if (sites.length === 1) {
    rings.close();
    unproject(xy, 0, apex, 0);
    if (centroids) writePlace(apex[0], apex[1], apex[2], centroids, 0);
    return { lists: rings.share(), across: joinInts([]), measures, places };
  }
  const low = sites[0] < sites[1] ? 0 : 1;
  const normal = bisectorNormal(xy, low, 1 - low);
  const level = Math.hypot(normal[0], normal[1]) > 2 ** -50 ? cross([0, 0, 1], normal) : [1, 0, 0];
  let point = times(level, 1 / norm(level));
  for (let k = 0; k < 4; k++, point = cross(normal, point))
    writePlace(point[0], point[1], point[2], places, k);
  for (const v of [0, 1]) {
    rings.add(v === low ? [0, 1, 2, 3] : [0, 3, 2, 1]);
    const [x, y, z] = times(normal, v === low ? 1 : -1);
    if (centroids) writePlace(x, y, z, centroids, v);
  }
  const across = joinInts([1, 0].map((v) => new Array<number>(4).fill(sites[v])));
  return { lists: rings.share(), across, measures, places };
}
