/**
 * A funnel lies between a slab and the hull of all those before it, above or below the edge that joins the two.
 * Its walls rise from that edge to the slab's tangent. Each edge of a wall is a step, and gives one triangle.
 *
 *      -----------      A step up the left wall comes before a step up the right one if the foot of the latter sees
 *       \       /       it. That is a total order, so merging the walls and sorting the steps give the same triangles.
 *        `.___.'
 */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sharedInts } from '../../base/memory.js';
import type { Comparator } from '../../base/sort.js';
import { orient2At } from '../exact/predicates.js';
import { putTriangle } from './slab.js';
import type { Side, Tangent } from './tangents.js';

/** All funnels. A step is named by the place in `walls` of its foot. */
export interface Funnels {
  xy: Float64Array;
  /** Funnel f has its left wall from `offsets[2 f]` and its right wall from `offsets[2 f + 1]`, each from the bottom. */
  walls: Int32Array;
  offsets: Int32Array;
  outwards: Int32Array;
  /** Room for the triangles. Those of funnel f start at number `offsets[2 f] - 2 f`. */
  corners: Int32Array;
}

/** `tangents[k][slab - 1]` closes the funnel of that slab on side k. */
export function traceFunnels(sides: Side[], tangents: Tangent[][]): Funnels {
  const walls = new IntList();
  const offsets = new IntList();
  const outwards = new IntList();
  for (const [k, { chains, outward }] of sides.entries()) {
    for (const [before, tangent] of tangents[k].entries()) {
      outwards.push(outward);
      offsets.push(walls.length);
      // The hull of the earlier slabs runs back along their chains, and from one to another along their tangents.
      let at = chains.offsets[before + 1] - 1;
      for (let slab = before; slab !== tangent.slab; ) {
        const earlier = tangents[k][slab - 1];
        for (; at >= earlier.right; at--) walls.push(chains.items[at]);
        ({ slab, left: at } = earlier);
      }
      for (; at >= tangent.left; at--) walls.push(chains.items[at]);
      offsets.push(walls.length);
      for (at = chains.offsets[before + 1]; at <= tangent.right; at++) walls.push(chains.items[at]);
    }
  }
  offsets.push(walls.length);
  return {
    xy: sides[0].xy,
    walls: walls.share(),
    offsets: offsets.share(),
    outwards: outwards.share(),
    corners: sharedInts(3 * (walls.length - 2 * outwards.length)),
  };
}

function leftComesFirst(
  { xy, walls, outwards }: Funnels,
  funnel: number,
  left: number,
  right: number,
): boolean {
  return orient2At(xy, walls[left], walls[right], walls[left + 1]) === outwards[funnel];
}

/** Triangulates one funnel by merging its walls. */
export function mergeWalls(funnels: Funnels, funnel: number): void {
  const { walls, offsets, outwards, corners } = funnels;
  const leftTop = offsets[2 * funnel + 1] - 1;
  const rightTop = offsets[2 * funnel + 2] - 1;
  let left = offsets[2 * funnel];
  let right = leftTop + 1;
  for (let at = 3 * (left - 2 * funnel); left < leftTop || right < rightTop; at += 3) {
    const a = walls[left];
    const b = walls[right];
    const onLeft = right === rightTop || (left < leftTop && leftComesFirst(funnels, funnel, left, right));
    putTriangle(corners, at, a, b, walls[onLeft ? ++left : ++right], outwards[funnel]);
  }
}

/** Every step, and for each place in `walls` the number of its wall. */
export interface Steps {
  steps: Int32Array;
  wallOf: Int32Array;
}

export function labelSteps({ walls, offsets, corners }: Funnels): Steps {
  const steps = sharedInts(corners.length / 3);
  const wallOf = sharedInts(walls.length);
  for (let wall = 0; wall + 1 < offsets.length; wall++) {
    wallOf.fill(wall, offsets[wall], offsets[wall + 1]);
    for (let at = offsets[wall]; at + 1 < offsets[wall + 1]; at++) steps[at - wall] = at;
  }
  return { steps, wallOf };
}

/** Orders steps by funnel, then by rank within a wall and by visibility between walls. */
export function stepOrder(funnels: Funnels, wallOf: Int32Array): Comparator {
  return (a, b) => {
    if ((wallOf[a] ^ wallOf[b]) !== 1) return a - b;
    return leftComesFirst(funnels, wallOf[a] >> 1, Math.min(a, b), Math.max(a, b)) === a < b ? -1 : 1;
  };
}

/**
 * Sorts the steps from splitter `low` up to splitter `high`, either of which may be -1 for none, and writes their
 * triangles. A step's place in the whole order, less its rank in its wall, is how far the other wall has been climbed.
 */
export function sortSteps(funnels: Funnels, { steps, wallOf }: Steps, low: number, high: number): number {
  const { walls, offsets, outwards, corners } = funnels;
  const compare = stepOrder(funnels, wallOf);
  const bucket = new IntList();
  let place = 0;
  for (const step of steps) {
    if (low >= 0 && compare(step, low) < 0) place++;
    else if (high < 0 || compare(step, high) < 0) bucket.push(step);
  }
  checkpoint();
  for (const step of bucket.view().sort(compare)) {
    const wall = wallOf[step];
    const funnel = wall >> 1;
    const climbed = place - (offsets[2 * funnel] - 2 * funnel) - (step - offsets[wall]);
    const across = offsets[wall ^ 1] + climbed;
    const turn = wall & 1 ? -outwards[funnel] : outwards[funnel];
    putTriangle(corners, 3 * place++, walls[step], walls[across], walls[step + 1], turn);
  }
  return bucket.length;
}
