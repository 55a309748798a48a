import { INFINITE } from '../delaunay/mesh.js';
import { nextEdge, previousEdge, triangleOf } from '../half-edges.js';
import { bisectorFoot } from './constructions.js';
import type { Edges } from './diagram.js';
import type { Dual } from './dual.js';

/** Writes the unit vector a quarter turn to the left of the way from a to b. */
function leftNormal(xy: Float64Array, a: number, b: number, out: Float64Array, at: number): void {
  const scale = Number.isFinite(xy[2 * a + 1] - xy[2 * b + 1] + (xy[2 * b] - xy[2 * a])) ? 1 : 0.5;
  const x = scale * xy[2 * a + 1] - scale * xy[2 * b + 1];
  const y = scale * xy[2 * b] - scale * xy[2 * a];
  const size = Math.max(Math.abs(x), Math.abs(y));
  const length = Math.hypot(x / size, y / size);
  out[at] = x / size / length + 0;
  out[at + 1] = y / size / length + 0;
}

/** Describes the duals of a range of `halfEdges`, and says whether any of them ends beyond the range of float64. */
export function describeEdges(
  dual: Dual,
  halfEdges: Int32Array,
  edges: Edges,
  start: number,
  end: number,
): boolean {
  const { xy, corners, twins, points, sites, weights, farthest } = dual;
  const { geometry } = edges;
  let overflows = false;
  const copyCentre = (edge: number, at: number): void => {
    geometry[at] = points[2 * triangleOf(edge)];
    geometry[at + 1] = points[2 * triangleOf(edge) + 1];
    overflows ||= !Number.isFinite(geometry[at]) || !Number.isFinite(geometry[at + 1]);
  };
  for (let i = start; i < end; i++) {
    const edge = halfEdges[i];
    const v = corners[edge];
    const w = corners[nextEdge(edge)];
    const endless = corners[previousEdge(edge)] === INFINITE;
    const startless = corners[previousEdge(twins[edge])] === INFINITE;
    edges.sites[2 * i] = sites[v];
    edges.sites[2 * i + 1] = sites[w];
    edges.kinds[i] = +endless + +startless;
    if (endless && startless) {
      for (let axis = 0; axis < 2; axis++) geometry[4 * i + axis] = bisectorFoot(xy, weights, v, w, axis);
      overflows ||= !Number.isFinite(geometry[4 * i]) || !Number.isFinite(geometry[4 * i + 1]);
    } else copyCentre(startless ? edge : twins[edge], 4 * i);
    if (!endless && !startless) copyCentre(edge, 4 * i + 2);
    else if (endless === farthest) leftNormal(xy, w, v, geometry, 4 * i + 2);
    else leftNormal(xy, v, w, geometry, 4 * i + 2);
  }
  return overflows;
}
