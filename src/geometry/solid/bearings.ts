/**
 * The directions in which triangles leave a vertex that they all have, their hub. Fans crowd together at their hubs,
 * where no box can part them, but their bearings do. Bearings are bounds on unit vectors: the least x, y and z, then the
 * greatest. Overflow makes them NaN, which parts nothing.
 */
import { nextEdge, previousEdge } from '../half-edges.js';
import { cross } from '../vectors.js';
import { triangleIn } from './grid.js';
import type { Triangles } from './surface.js';

/** Hundreds of times what rounding can do to a unit vector here. */
const PADDING = 2 ** -42;

function unit(x: number, y: number, z: number): number[] {
  const size = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  const length = Math.sqrt((x / size) ** 2 + (y / size) ** 2 + (z / size) ** 2);
  return [x / size / length, y / size / length, z / size / length];
}

function toward(xyz: Float64Array, from: number, to: number): number[] {
  return unit(
    xyz[3 * to] - xyz[3 * from],
    xyz[3 * to + 1] - xyz[3 * from + 1],
    xyz[3 * to + 2] - xyz[3 * from + 2],
  );
}

/** Seen from its hub, a triangle is an arc of the unit sphere, which strays from its chord c by at most c^2 / 4. */
export function bearingsOf({ xyz, corners }: Triangles, entries: Int32Array, hub: number): number[] {
  const bounds = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let i = 0; i < entries.length; i++) {
    let edge = 3 * triangleIn(entries[i]);
    while (corners[edge] !== hub) edge++;
    const p = toward(xyz, hub, corners[nextEdge(edge)]);
    const q = toward(xyz, hub, corners[previousEdge(edge)]);
    const bulge = ((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2) / 4 + PADDING;
    for (let axis = 0; axis < 3; axis++) {
      bounds[axis] = Math.min(bounds[axis], p[axis] - bulge, q[axis] - bulge);
      bounds[3 + axis] = Math.max(bounds[3 + axis], p[axis] + bulge, q[axis] + bulge);
    }
  }
  return bounds;
}

/** The unit normal of the plane through a line and the middle of some bearings. */
function normalThrough(line: number[], bounds: number[]): number[] {
  const normal = cross(line, [bounds[0] + bounds[3], bounds[1] + bounds[4], bounds[2] + bounds[5]]);
  return unit(normal[0], normal[1], normal[2]);
}

/** Whether all of some bearings point to the side `way` of a plane. */
function pointTo(way: number, normal: number[], bounds: number[]): boolean {
  let least = 0;
  for (let axis = 0; axis < 3; axis++)
    least += Math.min(way * normal[axis] * bounds[axis], way * normal[axis] * bounds[3 + axis]);
  return least > PADDING;
}

/**
 * Whether two fans with different hubs leave a plane through both hubs on opposite sides, and so cannot meet, however
 * near the hubs are. The plane that is tried lies halfway between them.
 */
export function diverge(xyz: Float64Array, hubA: number, a: number[], hubB: number, b: number[]): boolean {
  const line = toward(xyz, hubA, hubB);
  const p = normalThrough(line, a);
  const q = normalThrough(line, b);
  const normal = cross([p[0] - q[0], p[1] - q[1], p[2] - q[2]], line);
  return pointTo(1, normal, a) && pointTo(-1, normal, b);
}
