/**
 * Joins the ends of chains into nodes, and orders the darts round each. A task takes the nodes in one range of y, and
 * writes only what belongs to the darts that leave them, so tasks need nothing from one another.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sharedInts, unzeroedInts } from '../../base/memory.js';
import { sampleIndices } from '../../base/random.js';
import { sortRangeBy } from '../../base/sort.js';
import { hashPoint, samePoint } from '../equal-points.js';
import { orient2At } from '../exact/predicates.js';
import { type Graph, type Linked, NONE } from './graph.js';
import { LAST, type Linework, NODE } from './linework.js';
import { compareAt } from './meeting.js';

const SAMPLES_A_PART = 64;

/** The range of y that holds about one of `parts` equal shares of the points. Every task draws the same sample. */
function rangeOf({ xy, flags }: Linework, part: number, parts: number): [number, number] {
  if (parts === 1) return [-Infinity, Infinity];
  const sample = sampleIndices(flags.length, Math.min(flags.length, SAMPLES_A_PART * parts));
  const heights = Float64Array.from(sample, (p) => xy[2 * p + 1]).sort();
  const start = (of: number): number => heights[Math.floor((of * heights.length) / parts)];
  return [part === 0 ? -Infinity : start(part), part + 1 === parts ? Infinity : start(part + 1)];
}

/** By the signs of dx and dy: the quadrants are even, and the axes between them odd. */
const SECTORS = Int8Array.of(6, 5, 4, 7, NONE, 3, 0, 1, 2);

function sectorOf(xy: Float64Array, from: number, to: number): number {
  return SECTORS[3 * compareAt(xy, 2 * to, 2 * from) + compareAt(xy, 2 * to + 1, 2 * from + 1) + 4];
}

/**
 * A ring passes a node at a joint: the end of one chain and the start of the next. The joint goes by the odd dart that
 * runs back from it. Until its node is linked, that dart's place in `clockwise` holds the dart that runs on, and its
 * place in `nodes` the node's next joint.
 */
class StarLinker {
  darts = 0;
  /** This task's joints; after `gatherNodes`, the first joint of each of its nodes. */
  private readonly joints: Int32Array;
  count = 0;
  private readonly star = new IntList();
  private readonly bySector = new Int32Array(8);

  constructor(private readonly graph: Graph) {
    this.joints = unzeroedInts(graph.leaves.length);
  }

  findJoints({ xy, flags }: Linework, ringLeaves: Int32Array, low: number, high: number): void {
    const { joints } = this;
    const { tails, leaves, clockwise } = this.graph;
    let count = 0;
    let back = -1;
    for (let p = 1, ring = 0, firstPoint = 0, firstDart = 0; p < flags.length; p++) {
      if (!(flags[p] & NODE)) continue;
      back += 2;
      const closes = (flags[p] & LAST) !== 0;
      if (xy[2 * p + 1] >= low && xy[2 * p + 1] < high) {
        const onward = closes ? firstDart : back + 1;
        tails[back] = p;
        tails[onward] = closes ? firstPoint : p;
        leaves[back >> 1] = ringLeaves[ring];
        clockwise[back] = onward;
        joints[count++] = back;
      }
      if (!closes) continue;
      ring++;
      firstPoint = ++p;
      firstDart = back + 1;
    }
    this.darts = back + 1;
    this.count = count;
  }

  /** With the hashes worked out first, the loop that uses them is short enough for its reads of memory to overlap. */
  private hashJoints(mask: number): void {
    const { joints, count } = this;
    const { xy, tails, nodes } = this.graph;
    for (let i = 0; i < count; i++) nodes[joints[i]] = hashPoint(xy, tails[joints[i]]) & mask;
  }

  gatherNodes(): void {
    const { joints, count } = this;
    const { xy, tails, nodes } = this.graph;
    // Open addressing: a node's first joint, which is odd, or 0.
    const slots = sharedInts(2 ** (32 - Math.clz32(1.5 * count)));
    const mask = (slots.length - 1) | 0;
    this.hashJoints(mask);
    let found = 0;
    for (let i = 0; i < count; i++) {
      if ((i & 0xffff) === 0xffff) checkpoint();
      const joint = joints[i];
      let slot = nodes[joint];
      while (slots[slot] !== 0 && !samePoint(xy, tails[slots[slot]], tails[joint])) slot = (slot + 1) & mask;
      const first = slots[slot];
      if (first === 0) {
        slots[slot] = joints[found++] = joint;
        nodes[joint] = NONE;
      } else {
        nodes[joint] = nodes[first];
        nodes[first] = joint;
      }
    }
    this.count = found;
  }

  linkNodes(): void {
    for (let node = 0; node < this.count; node++) {
      if ((node & 0x3fff) === 0) checkpoint();
      const sectors = this.sectorsAt(this.joints[node]);
      if (sectors === 0) this.linkCrowded(this.joints[node]);
      else this.linkPlain(sectors);
    }
  }

  /** Fills `bySector`, and gives the sectors taken, as bits; or 0 if two darts share one. */
  private sectorsAt(first: number): number {
    const { bySector } = this;
    const { xy, tails, nodes, clockwise } = this.graph;
    let taken = 0;
    for (let back = first; back !== NONE; back = nodes[back]) {
      const onward = clockwise[back];
      const behind = sectorOf(xy, tails[back], tails[back] - 1);
      const ahead = sectorOf(xy, tails[back], tails[onward] + 1);
      const both = (1 << behind) | (1 << ahead);
      if (behind === ahead || taken & both) return 0;
      taken |= both;
      bySector[behind] = back;
      bySector[ahead] = onward;
    }
    return taken;
  }

  /** With one dart a sector at most, nothing needs comparing. */
  private linkPlain(sectors: number): void {
    const { bySector } = this;
    const { nodes, clockwise, bundled } = this.graph;
    const first = bySector[31 - Math.clz32(sectors & -sectors)];
    let previous = bySector[31 - Math.clz32(sectors)];
    for (let left = sectors; left !== 0; left &= left - 1) {
      const dart = bySector[31 - Math.clz32(left & -left)];
      nodes[dart] = first;
      clockwise[dart] = previous;
      bundled[dart] = NONE;
      previous = dart;
    }
  }

  private secondPoint(dart: number): number {
    return this.graph.tails[dart] + 1 - 2 * (dart & 1);
  }

  /** Of two darts that leave one node, whose places in `bundled` hold their sectors. 0 if they coincide. */
  private compareTurns(a: number, b: number): number {
    const { xy, tails, bundled } = this.graph;
    if (bundled[a] !== bundled[b] || bundled[a] & 1) return bundled[a] - bundled[b];
    const p = this.secondPoint(a);
    const q = this.secondPoint(b);
    return samePoint(xy, p, q) ? 0 : orient2At(xy, tails[a], q, p);
  }

  /** The lowest of a bundle comes first, so that one chain leads it at both ends. */
  private readonly compare = (a: number, b: number): number => this.compareTurns(a, b) || a - b;

  private linkCrowded(first: number): void {
    const { star } = this;
    const { xy, tails, nodes, clockwise, bundled } = this.graph;
    star.length = 0;
    for (let back = first; back !== NONE; back = nodes[back]) {
      star.push(back);
      star.push(clockwise[back]);
    }
    const { data: darts, length } = star;
    for (let i = 0; i < length; i++)
      bundled[darts[i]] = sectorOf(xy, tails[darts[i]], this.secondPoint(darts[i]));
    sortRangeBy(darts, 0, length, this.compare);
    let leader = darts[0];
    for (let i = 1; i < length; i++) {
      const dart = darts[i];
      const coincides = this.compareTurns(darts[i - 1], dart) === 0;
      bundled[darts[i - 1]] = coincides ? dart : NONE;
      nodes[dart] = darts[0];
      clockwise[dart] = coincides ? ~leader : leader;
      if (!coincides) leader = dart;
    }
    bundled[darts[length - 1]] = NONE;
    nodes[darts[0]] = darts[0];
    clockwise[darts[0]] = leader;
  }
}

/** Fills in one of `parts` shares of an empty graph, and bundles the darts that coincide. */
export function linkStars(
  graph: Graph,
  linework: Linework,
  ringLeaves: Int32Array,
  part = 0,
  parts = 1,
): Linked {
  const linker = new StarLinker(graph);
  linker.findJoints(linework, ringLeaves, ...rangeOf(linework, part, parts));
  linker.gatherNodes();
  linker.linkNodes();
  return { darts: linker.darts, nodes: linker.count };
}
