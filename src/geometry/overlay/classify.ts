/** Finds the faces of a graph, and which of them an expression covers. */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sharedBytes, sharedInts, unzeroedInts } from '../../base/memory.js';
import { precedes } from '../points.js';
import { Coverage, type Expression } from './expression.js';
import { dartDown, type Graph, NONE } from './graph.js';

/**
 * Here a face is one cycle of darts, so an island's outline is a face apart from the one that it lies in. The faces
 * of a connected part are numbered together, in the order of a depth-first walk from face to face.
 */
export interface Faces {
  /** The face on the left of each leading dart. */
  faceOf: Int32Array;
  /** A dart of each face. Unless the face is the first of its part, the walk came from the other side of this dart. */
  firstDarts: Int32Array;
  /** The part that each face belongs to. */
  partOf: Int32Array;
  /** For each connected part of the graph, its first face, its least point and its outline. */
  roots: Int32Array;
  origins: Int32Array;
  outlines: Int32Array;
}

/** Numbers the faces of one connected part after another. */
class FaceFinder {
  readonly faceOf: Int32Array;
  readonly firstDarts: Int32Array;
  readonly partOf: Int32Array;
  count = 0;
  private readonly waiting: Int32Array;

  constructor(
    private readonly graph: Graph,
    ringCount: number,
  ) {
    const chains = graph.tails.length / 2;
    // Euler's formula, with at most one part a ring.
    const most = chains - graph.nodeCount + 2 * ringCount;
    this.faceOf = unzeroedInts(2 * chains).fill(NONE);
    this.firstDarts = unzeroedInts(most);
    this.partOf = unzeroedInts(most);
    this.waiting = unzeroedInts(chains + 1);
  }

  flood(seed: number, part: number): void {
    const { faceOf, firstDarts, partOf, waiting } = this;
    const { clockwise } = this.graph;
    waiting[0] = seed;
    for (let pending = 1; pending > 0; ) {
      const first = waiting[--pending];
      if (faceOf[first] !== NONE) continue;
      const face = this.count++;
      if ((face & 0x3fff) === 0) checkpoint();
      firstDarts[face] = first;
      partOf[face] = part;
      let dart = first;
      do {
        faceOf[dart] = face;
        waiting[pending] = dart ^ 1;
        pending += +(faceOf[dart ^ 1] === NONE);
        dart = clockwise[dart ^ 1];
      } while (dart !== first);
    }
  }
}

/** The first dart of each ring. */
function ringStarts(tails: Int32Array): Int32Array {
  const darts = new IntList();
  for (let dart = 0; dart < tails.length; dart += 2) {
    if (dart === 0 || tails[dart] !== tails[dart - 1]) darts.push(dart);
  }
  return darts.view();
}

/**
 * Of `best` and a ring's darts, one that leaves the least node. That need not be where the ring starts: a crossing
 * on a steep edge may round to just below it.
 */
function leastLeaving({ xy, tails }: Graph, start: number, end: number, best: number): number {
  let least = best;
  for (let dart = start; dart < end; dart += 2) if (precedes(xy, tails[dart], tails[least])) least = dart;
  return least;
}

export function findFaces(graph: Graph): Faces {
  const { tails, nodes, clockwise } = graph;
  const starts = ringStarts(tails);
  const finder = new FaceFinder(graph, starts.length);
  const { faceOf, partOf } = finder;
  const roots = new IntList();
  const leastDarts = new IntList();
  for (let ring = 0; ring < starts.length; ring++) {
    const dart = clockwise[starts[ring]] < 0 ? ~clockwise[starts[ring]] : starts[ring];
    if (faceOf[dart] === NONE) {
      roots.push(finder.count);
      leastDarts.push(dart);
      finder.flood(dart, roots.length - 1);
    }
    const part = partOf[faceOf[dart]];
    const end = ring + 1 < starts.length ? starts[ring + 1] : tails.length;
    leastDarts.data[part] = leastLeaving(graph, starts[ring], end, leastDarts.data[part]);
  }
  const origins = sharedInts(roots.length);
  const outlines = sharedInts(roots.length);
  for (let part = 0; part < roots.length; part++) {
    const least = leastDarts.data[part];
    origins[part] = tails[least];
    // No dart leaves the least node westward, so the outside is on the left of its last one.
    outlines[part] = faceOf[clockwise[nodes[least]]];
  }
  const firstDarts = finder.firstDarts.subarray(0, finder.count);
  return {
    faceOf,
    firstDarts,
    partOf: partOf.subarray(0, finder.count),
    roots: roots.share(),
    origins,
    outlines,
  };
}

export interface Classes {
  /** 1 for each face that is covered, else 0. The unbounded face comes last; it has islands, and no darts. */
  covered: Uint8Array;
  /** The face that each connected part lies in. */
  hosts: Int32Array;
}

/** Moves a point from face to face, along the walk that numbered them, and keeps the expression's value there. */
class Walker {
  constructor(
    private readonly graph: Graph,
    private readonly faces: Faces,
    readonly coverage: Coverage,
  ) {}

  /** Goes from a face to the next one of its part. */
  advance(face: number): void {
    const entry = this.faces.firstDarts[face + 1] ^ 1;
    this.retreat(face, this.faces.faceOf[entry], 1);
    this.stepOver(entry, 1);
  }

  /** Goes back from a face to one that the walk passed on its way there; or, with a `sense` of -1, the other way. */
  retreat(from: number, to: number, sense: number): void {
    const { faceOf, firstDarts } = this.faces;
    for (let face = from; face !== to; face = faceOf[firstDarts[face] ^ 1])
      this.stepOver(firstDarts[face], sense);
  }

  /** With a `sense` of 1, moves from the left of a bundle to its right. */
  private stepOver(leader: number, sense: number): void {
    const { bundled, leaves } = this.graph;
    for (let dart = leader; dart !== NONE; dart = bundled[dart])
      this.coverage.wind(leaves[dart >> 1], dart & 1 ? sense : -sense);
  }
}

/** Visits the faces of each part in order, and breaks off at each to visit the islands in it. */
function spread(walker: Walker, { partOf, roots, outlines }: Faces, { covered, hosts }: Classes): void {
  const outside = partOf.length;
  // The islands of each face that are still to be visited, as linked lists of parts, each plus one.
  const firstIsland = sharedInts(outside + 1);
  const nextIsland = sharedInts(hosts.length);
  for (let part = 0; part < hosts.length; part++) {
    nextIsland[part] = firstIsland[hosts[part]];
    firstIsland[hosts[part]] = part + 1;
  }
  for (let face = outside, unseen = outside; unseen > 0; ) {
    const island = firstIsland[face] - 1;
    if (island !== NONE) {
      firstIsland[face] = nextIsland[island];
      face = roots[island];
      walker.retreat(outlines[island], face, 1);
    } else if (face + 1 < outside && partOf[face + 1] === partOf[face]) walker.advance(face++);
    else {
      const part = partOf[face];
      walker.retreat(face, roots[part], 1);
      walker.retreat(outlines[part], roots[part], -1);
      face = hosts[part];
      continue;
    }
    covered[face] = +walker.coverage.covered;
    if ((--unseen & 0x3fff) === 0) checkpoint();
  }
}

/** `hits` holds, for each connected part, the first edge west of it, which tells what face it lies in. */
export function classifyFaces(graph: Graph, faces: Faces, hits: Int32Array, expression: Expression): Classes {
  const outside = faces.firstDarts.length;
  const hosts = hits.map((hit) => (hit === NONE ? outside : faces.faceOf[dartDown(graph, hit)]));
  const classes = { covered: sharedBytes(outside + 1), hosts };
  spread(new Walker(graph, faces, new Coverage(expression)), faces, classes);
  return classes;
}
