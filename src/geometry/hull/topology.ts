/** What `include` can ask of a hull's faces. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import {
  type Lists,
  ListsBuilder,
  lexicographicOrder,
  listAt,
  listCount,
  pickLists,
} from '../../base/lists.js';
import { sequence } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { sortRange } from '../../base/sort.js';
import { balance } from '../cloud.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { pickPoints } from '../points.js';
import { chartOf } from './chart.js';
import { FaceLattice, type Incidences } from './face-lattice.js';
import { hasRings } from './hull.js';

/** For each facet, the facets that share a ridge with it, ascending. A segment's ends share the empty face. */
export function facetNeighbors(hull: Incidences): Lists {
  const count = listCount(hull.facets);
  const neighbors = new ListsBuilder(hull.facets.items.length);
  if (hull.affineDimension <= 2) {
    for (let facet = 0; facet < count; facet++) {
      const before = (facet + count - 1) % count;
      const after = (facet + 1) % count;
      neighbors.add(before === after ? [after] : [Math.min(before, after), Math.max(before, after)]);
    }
    return neighbors.share();
  }
  // There are only a few ridges for each vertex of each facet, which the limit on facets has covered.
  const lattice = new FaceLattice(hull, Infinity);
  for (let facet = 0; facet < count; facet++)
    neighbors.add(lattice.children(lattice.facet(facet), hull.affineDimension - 1));
  const { offsets, items } = neighbors.share();
  // A ridge holds the xor of its two facets, so either gives the other.
  const sides = new Int32Array(lattice.faces.lists.count);
  for (let facet = 0; facet < count; facet++) {
    for (let at = offsets[facet]; at < offsets[facet + 1]; at++) sides[items[at]] ^= facet;
  }
  for (let facet = 0; facet < count; facet++) {
    for (let at = offsets[facet]; at < offsets[facet + 1]; at++) items[at] = sides[items[at]] ^ facet;
    sortRange(items, offsets[facet], offsets[facet + 1]);
  }
  return { offsets, items };
}

/** The faces of one dimension. */
export interface Level {
  vertices: Lists;
  /** Positions in the level below, ascending. */
  children: Lists;
}

/** Every proper face, by dimension. The top level is in the order of the facets, and the others are sorted by their vertices. */
export function faceLevels(hull: Incidences, limit: number): Level[] {
  const lattice = new FaceLattice(hull, limit);
  const levels: Level[] = [];
  let faces = sequence(0, listCount(hull.facets)).map((facet) => lattice.facet(facet));
  for (let dimension = hull.affineDimension - 1; dimension >= 0; dimension--) {
    const builder = new ListsBuilder();
    for (const face of faces) builder.add(lattice.children(face, dimension));
    const children = builder.share();
    const all = { offsets: lattice.faces.lists.offsets.view(), items: lattice.faces.lists.items.view() };
    levels.unshift({ vertices: pickLists(all, faces), children });

    const ranks = new Int32Array(listCount(all));
    const below = children.items.filter((face) => ranks[face]++ === 0);
    faces = lexicographicOrder(pickLists(all, below), hull.vertices.length).map(
      (position) => below[position],
    );
    for (let rank = 0; rank < faces.length; rank++) ranks[faces[rank]] = rank;
    for (let at = 0; at < children.items.length; at++) children.items[at] = ranks[children.items[at]];
    for (let face = 0; face < listCount(children); face++)
      sortRange(children.items, children.offsets[face], children.offsets[face + 1]);
  }
  return levels;
}

/**
 * The boundary as simplices, facet by facet, each of `affineDimension` vertices. Every face is coned from its first
 * vertex, so neighbours cut a shared face alike. The outward normal and then the edges from a simplex's first
 * vertex are positively oriented, which in 3-D is counter-clockwise from outside.
 */
export function boundarySimplices(hull: Incidences, limit: number): Int32Array {
  const { affineDimension: k, facets, corners } = hull;
  if (k <= 2) return facets.items;
  const simplices = new IntList(facets.items.length);
  if (hasRings(hull)) {
    for (let facet = 0; facet < listCount(facets); facet++) {
      for (let at = facets.offsets[facet] + 2; at < facets.offsets[facet + 1]; at++) {
        simplices.push(facets.items[facets.offsets[facet]]);
        simplices.push(facets.items[at - 1]);
        simplices.push(facets.items[at]);
      }
    }
    return simplices.share();
  }

  const lattice = new FaceLattice(hull, Infinity);
  const bases = (face: number, dimension: number): Int32Array =>
    lattice
      .children(face, dimension)
      .filter((child) => lattice.verticesOf(child)[0] !== lattice.verticesOf(face)[0]);
  const counts = new Map<number, number>();
  const countOf = (face: number, dimension: number): number => {
    if (lattice.verticesOf(face).length === dimension + 1) return 1;
    if (!counts.has(face))
      counts.set(
        face,
        bases(face, dimension).reduce((sum, base) => sum + countOf(base, dimension - 1), 0),
      );
    return counts.get(face) as number;
  };
  // Counting first refuses a 12-cube before any of its simplices is stored.
  for (let facet = 0, total = 0; facet < listCount(facets); facet++) {
    total += countOf(lattice.facet(facet), k - 1);
    checkResultSize(total, limit, 'simplices');
  }

  const axes = k < corners.dimension ? chartOf(corners).axes : undefined;
  const plane = new Hyperplane(balance(pickPoints(corners, sequence(0, hull.vertices.length), axes)));
  const cone = (face: number, apexes: number[], inner: number): void => {
    const vertices = lattice.verticesOf(face);
    if (apexes.length + vertices.length > k) {
      for (const base of bases(face, k - 1 - apexes.length)) cone(base, [...apexes, vertices[0]], inner);
      return;
    }
    checkpoint();
    const simplex = [...apexes, ...vertices];
    // Moving the normal from after the edges to before them takes k - 1 swaps.
    if (plane.through(simplex).side(inner) === (k % 2 ? 1 : -1)) simplex.push(...simplex.splice(k - 2, 1));
    for (const vertex of simplex) simplices.push(vertex);
  };
  for (let facet = 0; facet < listCount(facets); facet++) {
    const vertices = listAt(facets, facet);
    const gap = vertices.findIndex((vertex, i) => vertex !== i);
    cone(lattice.facet(facet), [], gap < 0 ? vertices.length : gap);
  }
  return simplices.share();
}
