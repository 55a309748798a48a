/** Raw results in the library's shapes, copied out of the memory that the next call will use. */
import { IntList } from '../base/growable.js';
import { listCount } from '../base/lists.js';
import {
  eachIntersection,
  type Intersections as RawIntersections,
} from '../geometry/overlay/intersections.js';
import { OVERLAP } from '../geometry/overlay/meeting.js';
import { type Diagram, EDGE_KINDS, type Edges, NEXT_POLYGON } from '../geometry/voronoi/diagram.js';
import type { SpaceDiagram } from '../geometry/voronoi-space/cells.js';
import { END_OF_FACE } from '../geometry/voronoi-space/faces.js';
import type { Answer } from '../methods/hull/canonical.js';
import type { Solid as RawSolid } from '../methods/solid/boolean.js';
import type { Labels } from '../operations/overlay/read-segments.js';
import { KINDS } from '../operations/overlay/write-intersections.js';
import type { Hull, Lists, Regions, Result, SegmentIntersections, Solid, SpaceRegions } from './types.js';

type Own<Whole> = Whole extends unknown ? Omit<Whole, keyof Result> : never;

function copyLists({ offsets, items }: Lists): Lists {
  return { offsets: offsets.slice(), items: items.slice(0, offsets[offsets.length - 1]) };
}

export function copyHull({ hull, neighbors, simplices, lattice, box }: Answer): Own<Hull> {
  const { affineDimension, vertices, corners, volume, surfaceArea, flat } = hull;
  const indexOf = (position: number): number => vertices[position];
  const indexed = (lists: Lists): Lists => {
    const { offsets, items } = copyLists(lists);
    return { offsets, items: items.map(indexOf) };
  };
  const ascending = (lists: Lists): Lists => {
    // A polygon's positions go round it, so its indices do not ascend with them.
    for (let i = 0; affineDimension === 2 && i < listCount(lists); i++)
      lists.items.subarray(lists.offsets[i], lists.offsets[i + 1]).sort();
    return lists;
  };
  return {
    affineDimension,
    vertices: vertices.slice(),
    coordinates: corners.coordinates.slice(),
    facets: {
      vertices: indexed(hull.facets),
      normals: hull.normals.slice(),
      offsets: hull.offsets.slice(),
      measures: hull.measures.slice(),
      ...(neighbors && { neighbors: copyLists(neighbors) }),
    },
    ...(corners.dimension === 2 ? { area: volume, perimeter: surfaceArea } : { volume, surfaceArea }),
    flat,
    ...(simplices && { simplices: simplices.map(indexOf) }),
    ...(lattice && {
      lattice: lattice.map((level) => ({
        vertices: ascending(indexed(level.vertices)),
        children: copyLists(level.children),
      })),
    }),
    ...(box && { box }),
  };
}

/** A list of offsets, which opens with 0. */
function offsetList(capacity: number): IntList {
  const list = new IntList(capacity + 1);
  list.push(0);
  return list;
}

function cellExtras(
  { cells, duplicateOf, neighbors, centroids }: Diagram | SpaceDiagram,
  dimension: number,
): Pick<Regions['cells'], 'duplicateOf' | 'neighbors' | 'centroids'> {
  const centres = centroids?.slice();
  for (let i = 0; centres && i < listCount(cells); i++)
    if (cells.offsets[i] === cells.offsets[i + 1]) centres.fill(NaN, dimension * i, dimension * (i + 1));
  return {
    duplicateOf: duplicateOf.slice(),
    ...(neighbors && { neighbors: copyLists(neighbors) }),
    ...(centres && { centroids: centres }),
  };
}

function copyEdges({ sites, kinds: codes, geometry }: Edges): Regions['edges'] {
  const kinds = Array.from(codes, (code) => EDGE_KINDS[code]);
  const [from, to, direction] = [0, 1, 2].map(() => new Float64Array(sites.length).fill(NaN));
  for (let at = 0; at < sites.length; at++) {
    const source = 4 * (at >> 1) + (at & 1);
    from[at] = geometry[source];
    (kinds[at >> 1] === 'segment' ? to : direction)[at] = geometry[source + 2];
  }
  return { sites: sites.slice(), kinds, from, to, direction };
}

export function copyRegions(diagram: Diagram): Own<Regions> {
  const { offsets, items } = diagram.cells;
  const count = listCount(diagram.cells);
  const [cells, polygons, rings] = [count, count, count].map(offsetList);
  const indices = new IntList(items.length);
  for (let cell = 0; cell < count; cell++) {
    for (let at = offsets[cell], end = offsets[cell + 1]; at < end; at++) {
      for (; at < end && items[at] >= 0; at++) indices.push(items[at]);
      rings.push(indices.length);
      // A lone site on the sphere has a divider and nothing else: one empty ring.
      if (at + 1 >= end || items[at] === NEXT_POLYGON) polygons.push(rings.length - 1);
    }
    cells.push(polygons.length - 1);
  }
  return {
    bbox: [...diagram.bbox],
    vertices: diagram.vertices.slice(),
    cells: {
      polygons: {
        offsets: cells.view(),
        items: { offsets: polygons.view(), items: { offsets: rings.view(), items: indices.view() } },
      },
      areas: diagram.areas.slice(),
      ...cellExtras(diagram, 2),
    },
    ...(diagram.edges && { edges: copyEdges(diagram.edges) }),
  };
}

export function copySpace(space: SpaceDiagram): Own<SpaceRegions> {
  const { offsets, items } = space.cells;
  const count = listCount(space.cells);
  const [cells, faces] = [count, 16 * count].map(offsetList);
  const indices = new IntList(items.length);
  for (let cell = 0; cell < count; cell++) {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      if (items[at] === END_OF_FACE) faces.push(indices.length);
      else indices.push(items[at]);
    }
    cells.push(faces.length - 1);
  }
  return {
    bbox: [...space.bbox],
    vertices: space.vertices.slice(),
    cells: {
      faces: { offsets: cells.view(), items: { offsets: faces.view(), items: indices.view() } },
      volumes: space.volumes.slice(),
      ...cellExtras(space, 3),
    },
  };
}

export function copyIntersections(parts: RawIntersections[], { numbers }: Labels): Own<SegmentIntersections> {
  const count = parts.reduce((sum, { offsets }) => sum + offsets[offsets.length - 1], 0);
  const segments = new Int32Array(2 * count);
  const points = new Float64Array(2 * count);
  const ends = new Float64Array(2 * count).fill(NaN);
  const kinds: SegmentIntersections['kinds'] = [];
  for (const part of parts) {
    eachIntersection(part, (p, q, kind, place) => {
      const at = 2 * kinds.length;
      kinds.push(KINDS[kind]);
      segments[at] = numbers[p];
      segments[at + 1] = numbers[q];
      for (let axis = 0; axis < 2; axis++) {
        points[at + axis] = place[axis];
        if (kind === OVERLAP) ends[at + axis] = place[2 + axis];
      }
    });
  }
  return { segments, kinds, points, ends };
}

export function copySolid({ boundary, volume, surfaceArea, polygons }: RawSolid): Own<Solid> {
  return {
    vertices: boundary.xyz.slice(),
    faces: boundary.corners.slice(0, 3 * boundary.planes.length),
    volume,
    surfaceArea,
    ...(polygons && {
      polygons: {
        rings: { offsets: polygons.ringOffsets.slice(), items: copyLists(polygons.rings) },
        normals: polygons.normals.slice(),
        neighbors: copyLists(polygons.neighbors),
      },
    }),
  };
}
