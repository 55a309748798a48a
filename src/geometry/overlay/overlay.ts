/** A whole polygon overlay on one thread, for use inside a task. The parallel method runs the same steps. */
import { privately } from '../../base/memory.js';
import { classifyFaces, findFaces } from './classify.js';
import { findCuts } from './find-cuts.js';
import { joinChains, NONE, sortStars } from './graph.js';
import { buildGrid, planGrid } from './grid.js';
import { allEdges, closeRings, edgesToRetest, type Linework } from './linework.js';
import type { Operands, Polygons } from './polygons.js';
import { planRayGrid, shootRays } from './rays.js';
import { splitEdges } from './split-edges.js';
import { tracePolygons } from './trace-rings.js';

function cutFully(rings: Linework, maxIntersections: number): Linework {
  const quota = { used: new Int32Array(1), limit: maxIntersections };
  for (let linework = rings, repairing = false; ; repairing = true) {
    const edges = repairing ? edgesToRetest(linework) : allEdges(linework);
    const cuts = findCuts(buildGrid(edges, planGrid(edges)), linework.flags, repairing, quota);
    if (cuts.length === 0) return linework;
    const pieces = splitEdges(linework, cuts, repairing, 0, linework.flags.length);
    if (pieces.bent === 0) return pieces;
    linework = pieces;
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
  const graph = joinChains(linework, rings.leaves);
  sortStars(graph, 0, graph.stars.offsets.length - 1);
  const faces = findFaces(graph);
  const hits = new Int32Array(faces.origins.length).fill(NONE);
  if (hits.length > 1) {
    const edges = allEdges(linework);
    shootRays(buildGrid(edges, planRayGrid(edges, hits.length)), faces.origins, hits);
  }
  return tracePolygons(graph, faces, classifyFaces(graph, faces, hits, operands.expression));
}
