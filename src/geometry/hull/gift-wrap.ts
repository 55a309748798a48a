/**
 * Gift wrapping, after Eyoh's thesis on parallel convex hulls in n dimensions: find a facet, then rotate across each
 * open ridge. Any number of explorers can share one frontier. A rotation searches a box tree.
 */
import { checkpoint } from '../../base/cancellation.js';
import { now } from '../../base/clock.js';
import { IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder, listAt, listCount } from '../../base/lists.js';
import { sequence } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { type BoxTree, buildBoxTree } from '../box-tree.js';
import { orient3At } from '../exact/predicates.js';
import { allAxes, type Points } from '../points.js';
import * as shared from './frontier.js';
import {
  facetedHull,
  type RawHull,
  type Reduced,
  rearrange,
  reduce,
  ringHull,
  trivialHull,
} from './raw-hull.js';
import { type Polytope, Rotation } from './rotation.js';
import { fitSlabs } from './slabs.js';
import { windPolygon } from './triangles.js';
import { WrappedFaces } from './wrapped-faces.js';

/** All that an explorer needs. The cloud is stored in the tree's order. */
export interface Wrapping extends Reduced {
  tree: BoxTree;
  slabs: Float64Array | null;
  frontier: shared.Frontier;
  limit: number;
}

/** Gives the finished hull instead, if that is a point or a segment. */
export function prepareWrapping(points: Points, candidates: Int32Array, limit: number): Wrapping | RawHull {
  const reduced = reduce(points, candidates);
  const { cloud, ids } = reduced;
  const { dimension } = cloud;
  if (dimension < 2) return trivialHull(reduced);
  const all = sequence(0, ids.length);
  const tree = buildBoxTree(cloud, all);
  const stored = rearrange(reduced, tree.ids);
  return {
    ...stored,
    tree: { ...tree, ids: all },
    slabs: fitSlabs(stored.cloud, tree),
    frontier: shared.createFrontier(
      dimension,
      Math.min(2 ** 22, ids.length * 2 ** Math.min(dimension + 3, 8)),
    ),
    limit: dimension > 3 ? limit : Infinity,
  };
}

/** Writes the records of the facet that a rotation has just found. */
function writeRecords(records: IntList, rotation: Rotation, faces: WrappedFaces): void {
  const { data: points, length } = rotation.touching;
  const begin = (count: number, state: number, apex: number): void => {
    records.push(count);
    records.push(state);
    records.push(apex);
  };
  records.length = 0;
  if (length === rotation.basis.length) {
    for (let omitted = -1; omitted < length; omitted++) {
      if (omitted < 0) begin(length, shared.FACET, 0);
      else begin(length - 1, shared.OPEN, points[omitted]);
      for (let i = 0; i < length; i++) if (i !== omitted) records.push(points[i]);
    }
    return;
  }
  const facet = faces.describe(rotation.facet());
  begin(facet.vertices.length, shared.FACET, 0);
  for (const vertex of facet.vertices) records.push(vertex);
  for (const { vertices, basis, apex } of facet.ridges) {
    begin(vertices.length, shared.OPEN, apex);
    for (const vertex of vertices) records.push(vertex);
    if (vertices.length > basis.length) for (const point of basis) records.push(point);
  }
}

/**
 * Wraps open ridges until none is left, the frontier is full, or the time `until` has passed. It can finish alone.
 * With a `seed` it first publishes a facet, a different one for each seed. Returns the number of rotations.
 */
export function explore(
  { cloud, simplex, tree, slabs, frontier, limit }: Wrapping,
  seed: number | null,
  until = Infinity,
): number {
  const rotation = new Rotation(cloud);
  const faces = new WrappedFaces(cloud, limit);
  const records = new IntList();
  const axes = allAxes(cloud.dimension);
  const hull: Polytope = { points: tree.ids, simplex, axes, tree, slabs };
  const publish = (): void => {
    writeRecords(records, rotation, faces);
    shared.publish(frontier, records.data, records.length);
    shared.finishWork(frontier);
  };

  if (seed !== null) {
    shared.startWork(frontier);
    rotation.first(
      { ...hull, axes: axes.map((axis) => (axis + (seed >> 1)) % axes.length) },
      seed % 2 ? -1 : 1,
    );
    publish();
  }
  let rotations = 0;
  // Remembered faces last only as long as this call, so it does not stop early while they far outnumber the rotations.
  while (!shared.isFull(frontier) && (now() < until || faces.count > 64 * (rotations + 1))) {
    const ridge = shared.takeRidge(frontier);
    if (ridge === 0 || (rotations & 0xf) === 0) {
      checkpoint();
      checkResultSize(shared.facetCount(frontier), limit, 'facets');
    }
    if (ridge !== 0) {
      rotation.across(
        hull,
        frontier.arena,
        shared.basisOf(frontier, ridge),
        frontier.arena[ridge + shared.APEX],
      );
      publish();
      rotations++;
    } else if (shared.isFinished(frontier)) break;
    else shared.awaitRidges(frontier);
  }
  return rotations;
}

/** Strings a polygon's edges into a ring. A vertex stores the xor of its neighbours, so either gives the other. */
function ringOf({ items }: Lists, ids: Int32Array): Int32Array {
  const neighbors = new Int32Array(ids.length);
  for (let at = 0; at < items.length; at++) neighbors[items[at]] ^= items[at ^ 1];
  const ring = new Int32Array(items.length / 2);
  for (let i = 0, previous = items[0], current = items[1]; i < ring.length; i++) {
    ring[i] = ids[current];
    const next = neighbors[current] ^ previous;
    previous = current;
    current = next;
  }
  return ring;
}

function windOutward(facets: Lists, { cloud, simplex }: Reduced): Lists {
  const wound = new ListsBuilder(facets.items.length);
  for (let facet = 0; facet < listCount(facets); facet++) {
    const corners = listAt(facets, facet);
    let side = 0;
    for (let i = 0; side === 0; i++)
      side = orient3At(cloud.coordinates, corners[0], corners[1], corners[2], simplex[i]);
    if (side > 0) [corners[0], corners[1]] = [corners[1], corners[0]];
    wound.add(
      corners.length === 3 ? corners : windPolygon(cloud, corners, corners[0], corners[1], corners[2]),
    );
  }
  return wound.share();
}

export function wrappedHull(wrapping: Wrapping): RawHull {
  const facets = shared.facetsOf(wrapping.frontier);
  const { dimension } = wrapping.cloud;
  if (dimension === 2) return ringHull(ringOf(facets, wrapping.ids));
  return facetedHull(wrapping, dimension === 3 ? windOutward(facets, wrapping) : facets);
}

/** The whole method on one thread. */
export function giftWrapHull(points: Points, ids: Int32Array, limit: number): RawHull {
  const wrapping = prepareWrapping(points, ids, limit);
  if (!('frontier' in wrapping)) return wrapping;
  for (explore(wrapping, 0); shared.isFull(wrapping.frontier); explore(wrapping, 0)) {
    wrapping.frontier = shared.enlarge(wrapping.frontier);
  }
  return wrappedHull(wrapping);
}

/** The most points on any of a few facets, wrapped from different sides, and the number of distinct points in all. */
export function probeFacets(
  points: Points,
  candidates: Int32Array,
): { mostOnFacet: number; distinct: number } {
  const { cloud, ids, simplex } = reduce(points, candidates);
  const rotation = new Rotation(cloud);
  const axes = allAxes(cloud.dimension);
  const counts = axes.slice(0, 4).map((first) => {
    const turned = axes.map((axis) => (axis + first) % axes.length);
    rotation.first(
      { points: sequence(0, ids.length), simplex, axes: turned, tree: null },
      first % 2 ? -1 : 1,
    );
    return rotation.touching.length;
  });
  return { mostOnFacet: Math.max(0, ...counts), distinct: ids.length };
}
