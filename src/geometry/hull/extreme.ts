import { checkpoint } from '../../base/cancellation.js';
import { includesSorted, type Lists, ListsBuilder, listAt, listCount, transpose } from '../../base/lists.js';

/**
 * Drops the points that are not vertices from the facets of a d-polytope, each of which lists all the given points on it.
 * A point is a vertex unless another lies on every facet that it does.
 */
export function keepExtreme(facets: Lists, pointCount: number, dimension: number): Lists {
  const count = listCount(facets);
  if (facets.items.length === count * dimension) return facets;
  const size = (facet: number): number => facets.offsets[facet + 1] - facets.offsets[facet];
  const around = transpose(facets, pointCount);
  const isVertex = (point: number): boolean => {
    const own = listAt(around, point);
    if (own.length < dimension) return false;
    checkpoint();
    const smallest = own.reduce((a, b) => (size(b) < size(a) ? b : a));
    const covers = (other: number): boolean =>
      other !== point && own.every((facet) => includesSorted(around, other, facet));
    return size(smallest) === dimension || !listAt(facets, smallest).some(covers);
  };
  const vertex = new Uint8Array(pointCount).map((_, point) => Number(isVertex(point)));
  const kept = new ListsBuilder(facets.items.length);
  for (let facet = 0; facet < count; facet++) {
    for (const point of listAt(facets, facet)) if (vertex[point]) kept.push(point);
    kept.close();
  }
  return kept.share();
}
