/** Finds the faces of a graph, and which of them an expression covers. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sequence, sharedBytes, sharedInts } from '../../base/memory.js';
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

/** Numbers the faces of one connected part after another. */
class FaceFinder {
  readonly faceOf: Int32Array;
  readonly firstDarts: Int32Array;
  count = 0;
  private readonly waiting: Int32Array;

  constructor(private readonly graph: Graph) {
    this.faceOf = sharedInts(graph.tails.length).fill(NONE);

    this.firstDarts = sharedInts(graph.tails.length);
    this.waiting = sharedInts(graph.tails.length / 2 + 1);
  }

  /** Gives a dart that leaves the least node of the part. */
  flood(seed: number): number {
    const { faceOf, firstDarts, waiting } = this;
    const { xy, tails, clockwise } = this.graph;
    let least = seed;
    let leastX = xy[2 * tails[seed]];
    waiting[0] = seed;
    for (let pending = 1; pending > 0; ) {
      const first = waiting[--pending];
      if (faceOf[first] !== NONE) continue;
      const face = this.count++;
      if ((face & 0x3fff) === 0) checkpoint();
      firstDarts[face] = first;
      for (let dart = first; faceOf[dart] === NONE; dart = clockwise[dart ^ 1]) {
        faceOf[dart] = face;
        if (faceOf[dart ^ 1] === NONE) waiting[pending++] = dart ^ 1;
        if (xy[2 * tails[dart]] > leastX || !precedes(xy, tails[dart], tails[least])) continue;
        least = dart;
        leastX = xy[2 * tails[dart]];
      }
    }
    return least;
  }
}

export function findFaces(graph: Graph): Faces {
  const { tails, nodes, stars, clockwise } = graph;
  const finder = new FaceFinder(graph);
  const { faceOf } = finder;
  const origins = new IntList();
  const outlines = new IntList();
  for (let seed = 0; seed < tails.length; seed++) {
    if (faceOf[seed] !== NONE || clockwise[seed] < 0) continue;
    const least = finder.flood(seed);
    origins.push(tails[least]);
    // No dart leaves the least node westward, so the outside is on the left of its last one.
    outlines.push(faceOf[clockwise[stars.items[stars.offsets[nodes[least]]]]]);
  }
  const firstDarts = finder.firstDarts.subarray(0, finder.count);
  return { faceOf, firstDarts, origins: origins.share(), outlines: outlines.share() };
}

export interface Classes {
  /** 1 for each face that is covered, else 0. */
  covered: Uint8Array;
  /** A forest in which two covered faces have one root if they are in one polygon. */
  regions: Int32Array;
}

const UNSEEN = 2;

/** The islands of each face, as linked lists of connected parts. */
interface Islands {
  first: Int32Array;
  next: Int32Array;
}

function placeIslands(graph: Graph, { faceOf, firstDarts }: Faces, hits: Int32Array): Islands {
  const first = sharedInts(firstDarts.length + 1).fill(NONE);
  const next = sharedInts(hits.length);
  for (let part = 0; part < hits.length; part++) {
    const host = hits[part] === NONE ? firstDarts.length : faceOf[dartDown(graph, hits[part])];
    next[part] = first[host];
    first[host] = part;
  }
  return { first, next };
}

/** Moves from the left of a bundle to its right. */
function stepOver({ bundled, leaves }: Graph, leader: number, coverage: Coverage): void {
  for (let dart = leader; dart !== NONE; dart = bundled[dart])
    coverage.wind(leaves[dart >> 1], 2 * (dart & 1) - 1);
}

/** Walks from face to face, depth first, and updates the expression at each bundle that it steps over. */
function spread(
  graph: Graph,
  faces: Faces,
  islands: Islands,
  coverage: Coverage,
  { covered, regions }: Classes,
): void {
  const { clockwise } = graph;
  const { faceOf, firstDarts, outlines } = faces;
  const outside = firstDarts.length;
  const cursors = sharedInts(outside + 1);
  const cameFrom = sharedInts(outside + 1);
  const cameOver = sharedInts(outside + 1);

  cursors[outside] = cameFrom[outside] = cameOver[outside] = NONE;
  covered[outside] = 0;
  for (let face = outside, steps = 0; face !== NONE; steps++) {
    if ((steps & 0xffff) === 0) checkpoint();
    // Go on round the face as far as a neighbour not yet seen.
    const first = face === outside ? NONE : firstDarts[face];
    let dart = cursors[face];
    let next = NONE;
    let over = NONE;
    while (dart !== NONE && next === NONE) {
      const other = faceOf[dart ^ 1];
      if (covered[other] === UNSEEN) {
        next = other;
        over = dart;
      } else if (covered[other] & covered[face] & dart) {
        // A bundle is met from both sides, and the odd dart joins them.
        regions[rootOf(regions, face)] = rootOf(regions, other);
      }
      dart = clockwise[dart ^ 1] === first ? NONE : clockwise[dart ^ 1];
    }
    cursors[face] = dart;
    if (next === NONE && islands.first[face] !== NONE) {
      next = outlines[islands.first[face]];
      islands.first[face] = islands.next[islands.first[face]];
    }
    if (next === NONE) {
      if (cameOver[face] !== NONE) stepOver(graph, cameOver[face] ^ 1, coverage);
      face = cameFrom[face];
      continue;
    }
    stepOver(graph, over, coverage);
    covered[next] = +coverage.covered;
    if (covered[face] & covered[next]) regions[next] = rootOf(regions, face);
    cursors[next] = firstDarts[next];
    cameFrom[next] = face;
    cameOver[next] = over;
    face = next;
  }
}

/** `hits` holds, for each connected part, the first edge west of it, which tells what face it lies in. */
export function classifyFaces(graph: Graph, faces: Faces, hits: Int32Array, expression: Expression): Classes {
  // The unbounded face comes last. It has islands, and no darts.
  const count = faces.firstDarts.length + 1;
  const classes = { covered: sharedBytes(count).fill(UNSEEN), regions: sequence(0, count) };
  spread(graph, faces, placeIslands(graph, faces, hits), new Coverage(expression), classes);
  return classes;
}
