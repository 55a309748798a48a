/** Checks that each operand is closed, and finds its twins and its faces. */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import type { Lists } from '../../base/lists.js';
import { unite } from '../../base/union-find.js';
import { orient3At } from '../exact/predicates.js';
import { nextEdge, previousEdge, triangleOf } from '../half-edges.js';
import { groupEdges } from './edges.js';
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

/**
 * Goes through each operand's run of half-edges along each edge, and joins those that are a pair. For a run that is
 * `open` it lists the first half-edge, and how many go each way.
 */
function joinRuns(surface: Surface, faceSets: Int32Array, { offsets, items }: Lists, open: IntList): void {
  const { corners, owners } = surface;
  for (let i = 0; i + 1 < offsets.length; i++) {
    if ((i & 0x3fff) === 0) checkpoint();
    for (let at = offsets[i], next = at, end = offsets[i + 1]; at < end; at = next) {
      const operand = owners[triangleOf(items[at])];
      const from = corners[items[at]];
      let forward = 0;
      for (; next < end && owners[triangleOf(items[next])] === operand; next++)
        if (corners[items[next]] === from) forward++;
      const backward = next - at - forward;
      if (forward === 1 && backward === 1) join(surface, faceSets, items[at], items[at + 1]);
      if (forward === backward) continue;
      open.push(items[at]);
      open.push(forward);
      open.push(backward);
    }
  }
}

/** Joins the edges whose lower vertex is in a range. */
export function joinEdges(surface: Surface, faceSets: Int32Array, first: number, last: number): Openings {
  const { corners, owners } = surface;
  const unbalanced = new IntList();
  joinRuns(surface, faceSets, groupEdges(corners, first, last), unbalanced);
  const loose = new IntList();
  let open: OpenEdge | null = null;
  for (let at = 0; at < unbalanced.length; at += 3) {
    const [edge, forward, backward] = unbalanced.data.subarray(at, at + 3);
    const operand = owners[triangleOf(edge)];
    const from = corners[edge];
    const to = corners[nextEdge(edge)];
    for (const value of [operand, from, operand, to]) loose.push(value);
    if (open === null || operand < open.operand) open = { operand, from, to, forward, backward };
  }
  return { open, loose: loose.share() };
}
