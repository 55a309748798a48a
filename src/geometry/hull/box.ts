/** Oriented bounding boxes of 2-D and 3-D hulls. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { listCount } from '../../base/lists.js';
import { sequence } from '../../base/memory.js';
import { sortByKey } from '../../base/sort.js';
import { allAxes, boundsOf, type Points, pickPoints, pointCount } from '../points.js';
import { along, combine, cross, project, tangents, times, vectorAt } from '../vectors.js';
import type { Hull } from './hull.js';
import { type LocalFrame, localFrame } from './local-frame.js';
import { convexRing } from './planar.js';

export interface Box {
  center: number[];
  /** Orthonormal and right-handed. */
  axes: number[][];
  /** Whole side lengths, longest first. */
  size: number[];
}

/** A box's directions, and its volume in the local frame. */
export interface Orientation {
  axes: number[][];
  volume: number;
}

const MOST_FACETS = 2000;

/**
 * The direction of a side of the least-area rectangle about some 2-D points, and that area, by Toussaint's
 * rotating calipers. The calipers advance by the angles of edges, which near-equal points cannot upset.
 */
function leastRectangle(points: Points): { direction: number[]; area: number } {
  const ring = convexRing(points, sequence(0, pointCount(points)));
  const count = ring.length;
  const p = pickPoints(points, ring).coordinates;
  const angles = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const next = (i + 1) % count;
    angles[i] = Math.atan2(p[2 * next + 1] - p[2 * i + 1], p[2 * next] - p[2 * i]);
    if (i > 0 && angles[i] < angles[i - 1] - 1) angles[i] += 2 * Math.PI;
  }
  const angleAt = (i: number): number => angles[i % count] + 2 * Math.PI * Math.floor(i / count);
  const calipers = [0, 0, 0];
  let best = { direction: [1, 0], area: Infinity };
  for (let i = 0; i < count && count > 1; i++) {
    for (let side = 0; side < 3; side++) {
      while (angleAt(calipers[side]) < angles[i] + ((side + 1) * Math.PI) / 2) calipers[side]++;
    }
    const next = 2 * ((i + 1) % count);
    const ahead = 2 * (calipers[0] % count);
    const top = 2 * (calipers[1] % count);
    const behind = 2 * (calipers[2] % count);
    const length = Math.hypot(p[next] - p[2 * i], p[next + 1] - p[2 * i + 1]);
    const x = (p[next] - p[2 * i]) / length;
    const y = (p[next + 1] - p[2 * i + 1]) / length;
    const width = x * (p[ahead] - p[behind]) + y * (p[ahead + 1] - p[behind + 1]);
    const area = width * (x * (p[top + 1] - p[2 * i + 1]) - y * (p[top] - p[2 * i]));
    if (area < best.area) best = { direction: [x, y], area };
  }
  return best;
}

/** The best axes within the plane of `basis`, and the area that the points cover along them. */
function turnWithin(points: Points, basis: number[][]): { axes: number[][]; area: number } {
  const { direction, area } = leastRectangle(project(points, basis));
  return { axes: [combine(basis, direction), combine(basis, [-direction[1], direction[0]])], area };
}

/** The vertices that lie on both a facet turned toward `direction` and one turned away: the outline seen from there. */
function outline({ facets, normals, vertices }: Hull, [x, y, z]: number[]): Int32Array {
  const seen = new Uint8Array(vertices.length);
  for (let facet = 0; facet < listCount(facets); facet++) {
    const side = normals[3 * facet] * x + normals[3 * facet + 1] * y + normals[3 * facet + 2] * z > 0 ? 1 : 2;
    for (let at = facets.offsets[facet]; at < facets.offsets[facet + 1]; at++) seen[facets.items[at]] |= side;
  }
  const both = new IntList();
  for (let vertex = 0; vertex < seen.length; vertex++) if (seen[vertex] === 3) both.push(vertex);
  return both.view();
}

/** The facets of a solid to try a box against, largest first. Any other hull has one way to lie, named -1. */
export function boxCandidates({ affineDimension, measures }: Hull): Int32Array {
  if (affineDimension < 3) return Int32Array.of(-1);
  const facets = new Int32Array(sequence(0, measures.length));
  sortByKey(
    measures.map((measure) => -measure),
    facets,
  );
  return facets.slice(0, MOST_FACETS);
}

function orientFlat({ flat, corners, affineDimension }: Hull, { local }: LocalFrame): number[][] {
  const identity = allAxes(corners.dimension).map((row, _, axes) => axes.map((axis) => Number(axis === row)));
  if (affineDimension === 0) return identity;
  const basis = flat?.basis ?? identity;
  if (affineDimension === 1) return [basis[0], ...tangents(basis[0])];
  const { axes } = turnWithin(local, basis);
  return corners.dimension === 2 ? axes : [...axes, cross(axes[0], axes[1])];
}

/** The least box that is flush with one of the candidates; of equals, the first. */
export function bestOrientation(hull: Hull, candidates: Int32Array): Orientation {
  const frame = localFrame(hull.corners);
  if (hull.affineDimension < 3) return { axes: orientFlat(hull, frame), volume: 0 };
  let best: Orientation | undefined;
  for (const facet of candidates) {
    checkpoint();
    const normal = vectorAt({ coordinates: hull.normals, dimension: 3 }, facet);
    const rim = outline(hull, normal);
    const { axes, area } = turnWithin(
      rim.length > 0 ? pickPoints(frame.local, rim) : frame.local,
      tangents(normal),
    );
    const [low, high] = boundsOf(project(frame.local, [normal]));
    if (!best || area * (high - low) < best.volume)
      best = { axes: [...axes, normal], volume: area * (high - low) };
  }
  return best as Orientation;
}

/** The box about a hull along the given directions. */
export function fitBox(hull: Hull, directions: number[][]): Box {
  const { local, origin, unit } = localFrame(hull.corners);
  const d = directions.length;
  const bounds = boundsOf(project(local, directions));
  const middle = combine(
    directions,
    directions.map((_, k) => (bounds[k] + bounds[d + k]) / 2),
  );
  const sides = directions
    .map((axis, k) => ({ axis, size: k < hull.affineDimension ? (bounds[d + k] - bounds[k]) * unit : 0 }))
    .sort((a, b) => b.size - a.size || 0);
  // Each axis but the last points where its largest component is positive.
  const axes = sides
    .slice(0, -1)
    .map(({ axis }) => times(axis, Math.max(...axis) >= -Math.min(...axis) ? 1 : -1));
  axes.push(d === 2 ? times(tangents(axes[0])[0], -1) : cross(axes[0], axes[1]));
  return { center: along(origin, middle, unit), axes, size: sides.map(({ size }) => size) };
}
