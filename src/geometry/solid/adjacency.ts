/** Checks that each operand is closed, and finds its twins and its faces. */

import { IntList } from '../../base/growable.js';
import { unite } from '../../base/union-find.js';
import { orient3At } from '../exact/predicates.js';
import { nextEdge, previousEdge, triangleOf } from '../half-edges.js';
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
