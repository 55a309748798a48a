import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import {
  groupByKey,
  type Lists,
  ListsBuilder,
  ListTable,
  listAt,
  listCount,
  transpose,
} from '../../base/lists.js';
import { sequence } from '../../base/memory.js';
import { sortByKey } from '../../base/sort.js';
import type { Points } from '../points.js';
import type { Hull } from './hull.js';

/** Coarser facets of a solid. Each keeps the plane of one exact facet, its seed, so no point is outside it. */
export interface MergedFacets {
  rings: Lists;
  seeds: Int32Array;
}

/** For each edge of each ring, the ring on its other side; null unless every edge is matched by exactly one reverse. */
function ringsAcross({ offsets, items }: Lists): Int32Array | null {
  const edges = new ListTable();
  const owners = new Int32Array(items.length);
  const reverses = new Int32Array(2 * items.length);
  for (let ring = 0; ring + 1 < offsets.length; ring++) {
    if ((ring & 0xfff) === 0) checkpoint();
    for (let at = offsets[ring]; at < offsets[ring + 1]; at++) {
      const next = items[at + 1 < offsets[ring + 1] ? at + 1 : offsets[ring]];
      if (edges.intern([items[at], next]) !== at) return null;
      owners[at] = ring;
      reverses[2 * at] = next;
      reverses[2 * at + 1] = items[at];
    }
  }
  const across = owners.map((_, at) => owners[edges.intern([reverses[2 * at], reverses[2 * at + 1]])]);
  return edges.lists.count === items.length ? across : null;
}

/** Whether rings close into one surface with no handle, on which no ring passes a vertex twice. */
function isSphere(rings: Lists): boolean {
  const count = listCount(rings);
  for (let ring = 0; ring < count; ring++)
    if (new Set(listAt(rings, ring)).size < listAt(rings, ring).length) return false;
  return (
    count >= 4 &&
    new Set(rings.items).size - rings.items.length / 2 + count === 2 &&
    ringsAcross(rings) !== null
  );
}

/** How far a vertex is below a facet's plane, which passes through the vertex `base`. */
function depthBelow(
  p: Float64Array,
  normals: Float64Array,
  facet: number,
  base: number,
  vertex: number,
): number {
  let depth = 0;
  for (let axis = 0; axis < 3; axis++)
    depth += normals[3 * facet + axis] * (p[3 * base + axis] - p[3 * vertex + axis]);
  return depth;
}

/**
 * Grows a region from each facet in turn, largest first. A neighbour joins if it faces the same way, lies within
 * `tolerance` of the seed's plane, and meets the region in one stretch of edges, so that the region stays a disc.
 */
function growRegions(
  { facets, normals, measures }: Hull,
  local: Points,
  tolerance: number,
  across: Int32Array,
): MergedFacets {
  const { offsets, items } = facets;
  const p = local.coordinates;
  const order = sequence(0, measures.length);
  sortByKey(
    measures.map((measure) => -measure),
    order,
  );
  // These hold seeds: each facet's own, the last that found a facet too far, and the last to reach each vertex.
  const regions = new Int32Array(order.length).fill(-1);
  const refused = new Int32Array(order.length).fill(-1);
  const reached = new Int32Array(p.length / 3).fill(-1);
  const following = new Int32Array(p.length / 3);
  const queue = new IntList();
  const members = new IntList();
  const rings = new ListsBuilder();
  const seeds = new IntList();

  const isNear = (facet: number, seed: number): boolean => {
    const [x, y, z] = normals.subarray(3 * seed, 3 * seed + 3);
    if (normals[3 * facet] * x + normals[3 * facet + 1] * y + normals[3 * facet + 2] * z <= 0) return false;
    return listAt(facets, facet).every(
      (vertex) => depthBelow(p, normals, seed, items[offsets[seed]], vertex) <= tolerance,
    );
  };
  const keepsDisc = (facet: number, seed: number): boolean => {
    let stretches = 0;
    for (let at = offsets[facet]; at < offsets[facet + 1]; at++) {
      stretches += Number(reached[items[at]] === seed) - Number(regions[across[at]] === seed);
    }
    return stretches === 1;
  };

  for (const seed of order) {
    if (regions[seed] >= 0) continue;
    checkpoint();
    queue.length = 0;
    members.length = 0;
    queue.push(seed);
    for (let i = 0; i < queue.length; i++) {
      const facet = queue.data[i];
      if (regions[facet] >= 0 || refused[facet] === seed) continue;
      if (facet !== seed && !isNear(facet, seed)) refused[facet] = seed;
      if (facet !== seed && (refused[facet] === seed || !keepsDisc(facet, seed))) continue;
      regions[facet] = seed;
      members.push(facet);
      for (let at = offsets[facet]; at < offsets[facet + 1]; at++) {
        reached[items[at]] = seed;
        queue.push(across[at]);
      }
    }

    let start = -1;
    for (const facet of members.view()) {
      for (let at = offsets[facet]; at < offsets[facet + 1]; at++) {
        if (regions[across[at]] === seed) continue;
        start = items[at];
        following[start] = items[at + 1 < offsets[facet + 1] ? at + 1 : offsets[facet]];
      }
    }
    rings.push(start);
    for (let vertex = following[start]; vertex !== start; vertex = following[vertex]) rings.push(vertex);
    rings.close();
    seeds.push(seed);
  }
  return { rings: rings.share(), seeds: seeds.share() };
}

/** Keeps only the vertices where three rings meet, and the rings that keep three. The neighbours of a lost ring close over it. */
function keepCorners({ rings, seeds }: MergedFacets, vertexCount: number): MergedFacets {
  const degrees = new Int32Array(vertexCount);
  for (const vertex of rings.items) degrees[vertex]++;
  const kept = new ListsBuilder();
  const keptSeeds = new IntList();
  for (let ring = 0; ring < seeds.length; ring++) {
    const corners = listAt(rings, ring).filter((vertex) => degrees[vertex] >= 3);
    if (corners.length < 3) continue;
    kept.add(corners);
    keptSeeds.push(seeds[ring]);
  }
  const result = { rings: kept.share(), seeds: keptSeeds.share() };
  return keptSeeds.length === seeds.length ? result : keepCorners(result, vertexCount);
}

/**
 * Regions meet wherever the first to grow stopped, which can be a tolerance away from the true corner. So each corner
 * climbs along the hull's edges, as far out as it can go while it stays within the tolerance of all its facets.
 */
function sharpenCorners(
  { facets, normals }: Hull,
  local: Points,
  tolerance: number,
  { rings, seeds }: MergedFacets,
): MergedFacets {
  const p = local.coordinates;
  const { items, offsets } = facets;
  const ringsAround = transpose(rings, p.length / 3);
  const edgesFrom = groupByKey(items, p.length / 3);
  const tips = items.map((_, at) => items[at + 1]);
  for (let facet = 0; facet < listCount(facets); facet++)
    tips[offsets[facet + 1] - 1] = items[offsets[facet]];

  const climb = (corner: number): number => {
    checkpoint();
    const planes = listAt(ringsAround, corner).map((ring) => seeds[ring]);
    const depthAt = (vertex: number): number =>
      planes.reduce((sum, seed) => {
        const depth = depthBelow(p, normals, seed, items[offsets[seed]], vertex);
        return depth > tolerance ? Infinity : sum + depth;
      }, 0);
    let best = corner;
    for (let from = -1, least = depthAt(corner); from !== best; ) {
      from = best;
      for (const edge of listAt(edgesFrom, from)) {
        const depth = depthAt(tips[edge]);
        if (depth < least) [best, least] = [tips[edge], depth];
      }
    }
    return best;
  };
  const moved = new Map([...new Set(rings.items)].map((corner) => [corner, climb(corner)]));
  const sharpened = new ListsBuilder();
  for (let ring = 0; ring < seeds.length; ring++) {
    const corners = listAt(rings, ring).map((corner) => moved.get(corner) as number);
    sharpened.add(corners.filter((corner, i) => corner !== corners.at(i - 1)));
  }
  return keepCorners({ rings: sharpened.share(), seeds }, p.length / 3);
}

/**
 * Merges a solid's facets within a tolerance, given in the unit of `local`. Null if no facets merge.
 * A tolerance so coarse that the rings would not close round a solid is halved until they do.
 */
export function mergeFacets(
  hull: Hull,
  local: Points,
  tolerance: number,
  isSolid: (rings: Lists) => boolean,
): MergedFacets | null {
  const across = ringsAcross(hull.facets) as Int32Array;
  for (let reach = tolerance; reach > Number.EPSILON / 2; reach /= 2) {
    const regions = growRegions(hull, local, reach, across);
    if (regions.seeds.length === listCount(hull.facets)) break;
    const merged = keepCorners(regions, hull.vertices.length);
    const found = [sharpenCorners(hull, local, reach, merged), merged].find(
      ({ rings }) => isSphere(rings) && isSolid(rings),
    );
    if (found) return found;
  }
  return null;
}
