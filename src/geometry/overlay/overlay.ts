/** A whole polygon overlay on one thread, for use inside a task. The parallel method runs the same steps. */
import { privately } from '../../base/memory.js';
import { classifyFaces, findFaces } from './classify.js';
import { findCuts } from './find-cuts.js';
import { countChains, emptyGraph, NONE, trimGraph } from './graph.js';
import { buildGrid, planGrid } from './grid.js';
import { allEdges, closeRings, type Linework } from './linework.js';
import type { Quota } from './pair-search.js';
import type { Operands, Polygons } from './polygons.js';
import { planRayGrid, shootRays } from './rays.js';
import { firstRound, laterRound, type Round } from './rounds.js';
import { splitEdges } from './split-edges.js';
import { linkStars } from './stars.js';
import { flagTangles } from './tangles.js';
import { tracePolygons } from './trace-rings.js';
import { cutTwinsAlike } from './twins.js';
import { edgesAndSquares, findPins } from './weld.js';

function weldTangles({ linework, edges, frame }: Round, quota: Quota): Round {
  flagTangles(buildGrid(edges, frame), linework.flags);
  const both = edgesAndSquares(linework);
  quota.used[0] = 0;
  const pins = findPins(buildGrid(both, planGrid(both)), linework, quota);
  return laterRound(splitEdges(linework, pins, 'weld', 0, linework.flags.length), false);
}

function cutFully(rings: Linework, maxIntersections: number): Linework {
  const quota = { used: new Int32Array(1), limit: maxIntersections };
  for (let round = firstRound(rings); ; ) {
    const { linework, twins, repairing } = round;
    const found = findCuts(buildGrid(round.edges, round.frame), round, quota);
    if (!found) {
      round = weldTangles(round, quota);
      continue;
    }
    if (found.length === 0) return linework;
    const cuts = twins ? cutTwinsAlike(found, twins, quota.limit) : found;
    const pieces = splitEdges(linework, cuts, repairing ? 'repair' : 'first', 0, linework.flags.length);
    if (pieces.bent === 0) return pieces;
    round = laterRound(pieces, true);
  }
}

/** What the operands' expression covers, as polygons that are valid by OGC rules, in unshared arrays. */
export function overlay(operands: Operands, maxIntersections = Infinity): Polygons {
  // Shared memory is slow to get, and a caller may run thousands of small overlays.
  return privately(() => combine(operands, maxIntersections));
}

function combine(operands: Operands, maxIntersections: number): Polygons {
  const rings = closeRings(operands);
  const linework = cutFully(rings.linework, maxIntersections);
  const empty = emptyGraph(linework, countChains(linework));
  const graph = trimGraph(empty, [linkStars(empty, linework, rings.leaves)]);
  const faces = findFaces(graph);
  const hits = new Int32Array(faces.origins.length).fill(NONE);
  if (hits.length > 1) {
    const edges = allEdges(linework);
    shootRays(buildGrid(edges, planRayGrid(edges, hits.length)), faces.origins, hits);
  }
  return tracePolygons(graph, faces, classifyFaces(graph, faces, hits, operands.expression));
}
