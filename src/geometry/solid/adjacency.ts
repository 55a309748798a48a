/** Checks that each operand is closed, and finds its twins, its faces and its plain vertices. */
import { IntList } from '../../base/growable.js';
import { sharedBytes } from '../../base/memory.js';
import { unite } from '../../base/union-find.js';
import { nextEdge, previousEdge, triangleOf } from '../delaunay/mesh.js';
import { orient3At } from '../exact/predicates.js';
import { forEachEdge } from './edges.js';
import type { Surface } from './surface.js';

/** An edge that more of an operand's faces run along one way than the other. */
export interface OpenEdge {
  operand: number;
  from: number;
  to: number;
  forward: number;
  backward: number;
}

export interface Openings {
  /** The first open edge of the first operand that has any. */
  open: OpenEdge | null;
  /** Pairs of an operand and an end of one of its open edges. */
  loose: Int32Array;
}

function join(surface: Surface, faceSets: Int32Array, edge: number, twin: number): void {
  const { xyz, corners, facings, twins, flat } = surface;
  const near = triangleOf(edge);
  const far = triangleOf(twin);
  if (facings[near] === 0 || facings[far] === 0) return;
  twins[edge] = twin + 1;
  twins[twin] = edge + 1;
  if (facings[near] !== facings[far]) return;
  if (
    orient3At(xyz, corners[edge], corners[twin], corners[previousEdge(edge)], corners[previousEdge(twin)]) !==
    0
  )
    return;
  flat[edge] = flat[twin] = 1;
  unite(faceSets, near, far);
}

/** Joins the edges whose lower vertex is in a range. */
export function joinEdges(surface: Surface, faceSets: Int32Array, first: number, last: number): Openings {
  const loose = new IntList();
  const { corners, owners } = surface;
  let open: OpenEdge | null = null;
  forEachEdge(corners, first, last, (edges, start, end) => {
    for (let at = start, next = start; at < end; at = next) {
      const operand = owners[triangleOf(edges[at])];
      const from = corners[edges[at]];
      let forward = 0;
      for (; next < end && owners[triangleOf(edges[next])] === operand; next++)
        if (corners[edges[next]] === from) forward++;
      const backward = next - at - forward;
      if (forward === 1 && backward === 1) join(surface, faceSets, edges[at], edges[at + 1]);
      if (forward === backward) continue;
      const to = corners[nextEdge(edges[at])];
      for (const value of [operand, from, operand, to]) loose.push(value);
      if (open === null || operand < open.operand) open = { operand, from, to, forward, backward };
    }
  });
  return { open, loose: loose.share() };
}

/**
 * Sums up the triangles at each vertex from `first` on. `lacking` gets the facing bits that some triangle lacks. `laps`
 * says how often, seen along each axis k, the rim passes the vertex on one side: bit k for once, bit 3 + k for more.
 */
function surveyStars(
  { xyz, corners, facings }: Surface,
  first: number,
  lacking: Uint8Array,
  laps: Uint8Array,
): void {
  const last = first + laps.length;
  for (let at = 0; at < corners.length; at += 3) {
    for (let k = 0; k < 3; k++) {
      const vertex = corners[at + k];
      if (vertex < first || vertex >= last) continue;
      const from = 3 * corners[k === 2 ? at : at + k + 1];
      const to = 3 * corners[k === 0 ? at + 2 : at + k - 1];
      const x = xyz[3 * vertex];
      const y = xyz[3 * vertex + 1];
      const passesX = +(xyz[from] < x) & +(xyz[to] >= x);
      const passes = (+(xyz[from + 1] < y) & +(xyz[to + 1] >= y)) | (6 * passesX);
      lacking[vertex - first] |= ~facings[triangleOf(at)];
      laps[vertex - first] |= passes | ((laps[vertex - first] & passes) << 3);
    }
  }
}

/**
 * Marks the plain vertices in a range. If all the triangles at a vertex face one way along an axis, and go round it
 * once, then seen along that axis none overlaps another. That settles nearly every pair of neighbours in advance.
 */
export function markPlainVertices(surface: Surface, first: number, last: number): void {
  const { plain } = surface;
  const lacking = sharedBytes(last - first);
  const laps = sharedBytes(last - first);
  surveyStars(surface, first, lacking, laps);
  for (let i = 0; i < last - first; i++) {
    const shared = ~lacking[i] & 0b111111;
    plain[first + i] = +(((shared | (shared >> 3)) & laps[i] & ~(laps[i] >> 3) & 7) !== 0);
  }
}
