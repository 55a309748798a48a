/** Finds the faces of a graph, and which of them an expression covers. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sequence, sharedInts } from '../../base/memory.js';
import { Coverage, type Expression } from './expression.js';
import { dartDown, type Graph, NONE } from './graph.js';
import { precedes } from './meeting.js';

/** Here a face is one cycle of darts, so an island's outline is a face apart from the one that it lies in. */
export interface Faces {
  /** The face on the left of each leading dart. */
  faceOf: Int32Array;
  /** A dart of each face. */
  firstDarts: Int32Array;
  /** For each connected part of the graph, its least point and its outline. */
  origins: Int32Array;
  outlines: Int32Array;
}

/** The root of an item in a forest of parents, whose paths it shortens. */
export function rootOf(parents: Int32Array, item: number): number {
  let at = item;
  while (parents[at] !== at) {
    parents[at] = parents[parents[at]];
    at = parents[at];
  }
  return at;
}

export function findFaces({ xy, tails, nodes, stars, clockwise }: Graph): Faces {
  const faceOf = sharedInts(tails.length).fill(NONE);
  const firstDarts = new IntList(tails.length >> 2);
  const origins = new IntList();
  const outlines = new IntList();
  const waiting = new IntList();
  for (let seed = 0; seed < tails.length; seed++) {
    if (faceOf[seed] !== NONE || clockwise[seed] < 0) continue;
    let least = seed;
    for (waiting.push(seed); waiting.length > 0; ) {
      const first = waiting.pop();
      if (faceOf[first] !== NONE) continue;
      if ((firstDarts.length & 0x3fff) === 0) checkpoint();
      for (let dart = first; faceOf[dart] === NONE; dart = clockwise[dart ^ 1]) {
        faceOf[dart] = firstDarts.length;
        if (faceOf[dart ^ 1] !== NONE) continue;
        waiting.push(dart ^ 1);
        if (precedes(xy, tails[dart], tails[least])) least = dart;
        if (precedes(xy, tails[dart ^ 1], tails[least])) least = dart ^ 1;
      }
      firstDarts.push(first);
    }
    // No dart leaves the least node westward, so the outside is on the left of its last one.
    origins.push(tails[least]);
    outlines.push(faceOf[clockwise[stars.items[stars.offsets[nodes[least]]]]]);
  }
  return { faceOf, firstDarts: firstDarts.share(), origins: origins.share(), outlines: outlines.share() };
}

export interface Classes {
  /** 1 for each face that is covered, else 0. */
  covered: Int8Array;
  /** A forest in which two covered faces have one root if they are in one polygon. */
  regions: Int32Array;
}

/**
 * Walks from face to face, depth first, and updates the expression at each bundle that it steps over.
 * `hits` holds, for each connected part, the first edge west of it, which tells what face it lies in.
 */
export function classifyFaces(graph: Graph, faces: Faces, hits: Int32Array, expression: Expression): Classes {
  const { clockwise, bundled, leaves } = graph;
  const { faceOf, firstDarts, outlines } = faces;
  // The unbounded face comes last. It has islands, and no darts.
  const outside = firstDarts.length;
  const islands = new Int32Array(outside + 1).fill(NONE);
  const nextIsland = new Int32Array(hits.length);
  for (let part = 0; part < hits.length; part++) {
    const host = hits[part] === NONE ? outside : faceOf[dartDown(graph, hits[part])];
    nextIsland[part] = islands[host];
    islands[host] = part;
  }

  const coverage = new Coverage(expression);
  const stepOver = (leader: number): void => {
    for (let dart = leader; dart !== NONE; dart = bundled[dart])
      coverage.wind(leaves[dart >> 1], 2 * (dart & 1) - 1);
  };
  const covered = new Int8Array(outside + 1).fill(NONE);
  const regions = sequence(0, outside + 1);
  const cursors = new Int32Array(outside + 1).fill(NONE);
  cursors.set(firstDarts);
  const cameFrom = new Int32Array(outside + 1);
  const cameOver = new Int32Array(outside + 1).fill(NONE);
  covered[outside] = 0;
  cameFrom[outside] = NONE;
  for (let face = outside, steps = 0; face !== NONE; steps++) {
    if ((steps & 0xffff) === 0) checkpoint();
    const dart = cursors[face];
    let next: number;
    if (dart !== NONE) {
      cursors[face] = clockwise[dart ^ 1] === firstDarts[face] ? NONE : clockwise[dart ^ 1];
      next = faceOf[dart ^ 1];
    } else if (islands[face] !== NONE) {
      next = outlines[islands[face]];
      islands[face] = nextIsland[islands[face]];
    } else {
      if (cameOver[face] !== NONE) stepOver(cameOver[face] ^ 1);
      face = cameFrom[face];
      continue;
    }
    const isNew = covered[next] === NONE;
    if (isNew) {
      stepOver(dart);
      covered[next] = +coverage.covered;
      cameFrom[next] = face;
      cameOver[next] = dart;
    }
    if (covered[face] & covered[next]) regions[rootOf(regions, next)] = rootOf(regions, face);
    if (isNew) face = next;
  }
  return { covered, regions };
}
