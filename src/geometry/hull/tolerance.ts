/** The `tolerance` option: a coarser hull, made from the exact one and so the same for every method. */
import { checkpoint } from '../../base/cancellation.js';
import { type Lists, listAt, listCount, pickLists } from '../../base/lists.js';
import { joinFloats, joinInts, sequence, sharedFloats } from '../../base/memory.js';
import { quotient, toIntegers } from '../exact/dyadic.js';
import { boundsOf, type Points, pickPoints, pointCount } from '../points.js';
import { along, combine, cross, dot, project, tangents, times, vectorAt } from '../vectors.js';
import type { Hull } from './hull.js';
import { incrementalHull } from './incremental.js';
import { type LocalFrame, localFrame } from './local-frame.js';
import { describeHull } from './measure.js';
import { type MergedFacets, mergeFacets } from './merge-facets.js';
import { orderHull, orderPolytope } from './order.js';
import { facetedHull, ringHull } from './raw-hull.js';
import { thinDirection } from './width.js';

/** Douglas and Peucker's method on a convex ring of 2-D points, from two far corners. Returns positions in the ring. */
function coarsenRing({ coordinates: p }: Points, tolerance: number): number[] {
  const count = p.length / 2;
  const farthestBy = (from: number, to: number, distance: (at: number) => number): number => {
    let best = from % count;
    for (let i = from + 1; i < to; i++) if (distance(2 * (i % count)) > distance(2 * best)) best = i % count;
    return best;
  };
  const farthestFrom = (a: number): number =>
    farthestBy(0, count, (at) => (p[at] - p[2 * a]) ** 2 + (p[at + 1] - p[2 * a + 1]) ** 2);
  const first = farthestFrom(0);
  const kept = [first];
  for (const ahead = [first, farthestFrom(first)]; ahead.length > 0; ) {
    if ((kept.length & 0xff) === 0) checkpoint();
    const a = kept[kept.length - 1];
    const b = ahead[ahead.length - 1];
    const [dx, dy] = [p[2 * b] - p[2 * a], p[2 * b + 1] - p[2 * a + 1]];
    const bulge = (at: number): number => dy * (p[at] - p[2 * a]) - dx * (p[at + 1] - p[2 * a + 1]);
    const far = farthestBy(a, b > a ? b : b + count, bulge);
    if (bulge(2 * far) > tolerance * Math.hypot(dx, dy)) ahead.push(far);
    else kept.push(ahead.pop() as number);
  }
  return kept.slice(0, -1);
}

/** Unit vectors along the least flat that the hull lies within `tolerance` of, which may be its whole space. */
function nearFlat(hull: Hull, local: Points, tolerance: number): number[][] {
  let basis =
    hull.flat?.basis ?? vectorAt(local, 0).map((_, row, axes) => axes.map((_, axis) => Number(axis === row)));
  while (basis.length > 1) {
    const thin = thinDirection(project(local, basis), 2 * tolerance);
    if (!thin) break;
    const outer = basis;
    basis = tangents(thin).map((tangent) => combine(outer, tangent));
  }
  return basis;
}

/** The coarse polygon or segment that a hull's shadow on `basis` is. */
function flatten(
  points: Points,
  hull: Hull,
  { local, origin, unit }: LocalFrame,
  basis: number[][],
  tolerance: number,
): Hull {
  const { dimension } = points;
  const shadow = project(local, basis.length === 2 ? basis : [basis[0], times(basis[0], 0)]);
  const whole = orderHull(shadow, incrementalHull(shadow, sequence(0, pointCount(shadow)), Infinity));
  const kept =
    whole.affineDimension === 2
      ? coarsenRing(whole.corners, tolerance).map((at) => whole.vertices[at])
      : whole.vertices;
  const ids = Int32Array.from(kept, (vertex) => hull.vertices[vertex]);
  if (basis.length === hull.affineDimension) return describeHull(points, ringHull(ids));

  // The order follows the input's indices, and the measures the shadow.
  const ordered = orderHull(points, ringHull(ids));
  const corners = project(pickPoints(local, ordered.vertices.map(positionsIn(hull.vertices))), basis);
  const count = listCount(ordered.facets);
  const planar = planarMeasures(corners);
  const normals = joinFloats(planar.normals.map((normal) => combine(basis, normal)));
  const offsets = sharedFloats(count).map(
    (_, facet) =>
      0 - dot(vectorAt({ coordinates: normals, dimension }, facet), vectorAt(ordered.corners, facet)),
  );
  const measure = planar.measure * unit * (basis.length === 2 ? unit : 1);
  return {
    ...ordered,
    normals,
    offsets,
    measures: joinFloats([planar.lengths.map((length) => length * unit)]),
    volume: 0,
    surfaceArea: basis.length === dimension - 1 ? 2 * measure : 0,
    flat: { origin: along(origin, middleAcross(local, basis), unit), basis, measure },
  };
}

function positionsIn(vertices: Int32Array): (id: number) => number {
  const positions = new Map(Array.from(vertices, (id, position) => [id, position]));
  return (id) => positions.get(id) as number;
}

/** The outward normals, edge lengths and whole measure of a segment's ends, or of a convex ring wound either way. */
function planarMeasures(corners: Points): { normals: number[][]; lengths: number[]; measure: number } {
  const p = Array.from({ length: pointCount(corners) }, (_, i) => vectorAt(corners, i));
  if (corners.dimension === 1) {
    const way = Math.sign(p[1][0] - p[0][0]);
    return { normals: [[-way], [way]], lengths: [0, 0], measure: Math.abs(p[1][0] - p[0][0]) };
  }
  const edges = p.map((from, i) => along(p[(i + 1) % p.length], from, -1));
  const area =
    edges.reduce((sum, [dx, dy], i) => sum + (p[i][0] - p[0][0]) * dy - (p[i][1] - p[0][1]) * dx, 0) / 2;
  const lengths = edges.map((edge) => Math.hypot(...edge));
  return {
    normals: edges.map(([dx, dy], i) => times([dy, -dx], Math.sign(area) / lengths[i])),
    lengths,
    measure: Math.abs(area),
  };
}

/** The step from the local origin, across a flat, to the middle of the points. */
function middleAcross(local: Points, basis: number[][]): number[] {
  const normals = basis.length === 2 ? [cross(basis[0], basis[1])] : tangents(basis[0]);
  const bounds = boundsOf(project(local, normals));
  return combine(
    normals,
    normals.map((_, k) => (bounds[k] + bounds[normals.length + k]) / 2),
  );
}

/** The volume within fans over some rings, exact before rounding. The sign is right even where the value underflows. */
function enclosedVolume({ coordinates }: Points, rings: Lists): { volume: number; positive: boolean } {
  const { integers: p, exponent } = toIntegers(coordinates);
  let sum = 0n;
  for (let ring = 0; ring < listCount(rings); ring++) {
    if ((ring & 0xff) === 0) checkpoint();
    const corners = listAt(rings, ring);
    for (let i = 2; i < corners.length; i++) {
      const [a, b, c] = [3 * corners[0], 3 * corners[i - 1], 3 * corners[i]];
      for (let x = 0; x < 3; x++)
        sum +=
          p[a + x] *
          (p[b + ((x + 1) % 3)] * p[c + ((x + 2) % 3)] - p[b + ((x + 2) % 3)] * p[c + ((x + 1) % 3)]);
    }
  }
  return { volume: quotient(sum, 6n, 3 * exponent), positive: sum > 0n };
}

function coarseSolid(
  points: Points,
  hull: Hull,
  { local, unit }: LocalFrame,
  { rings, seeds }: MergedFacets,
): Hull {
  const { volume } = enclosedVolume(hull.corners, rings);
  const areas = Array.from(seeds, (_, ring) => {
    const [first, ...rest] = Array.from(listAt(rings, ring), (vertex) => vectorAt(local, vertex));
    const spokes = rest.map((corner) => along(corner, first, -1));
    const twice = spokes
      .slice(1)
      .reduce((sum, spoke, i) => along(sum, cross(spokes[i], spoke), 1), [0, 0, 0]);
    return (Math.hypot(...twice) / 2) * unit * unit;
  });
  const { vertices, order } = orderPolytope(facetedHull({ cloud: local, ids: hull.vertices }, rings), true);
  const planes = joinInts([order.map((ring) => seeds[ring])]);
  const measures = joinFloats([Array.from(order, (ring) => areas[ring])]);
  return {
    affineDimension: 3,
    vertices,
    corners: pickPoints(points, vertices),
    facets: pickLists(rings, order),
    normals: pickPoints({ coordinates: hull.normals, dimension: 3 }, planes).coordinates,
    offsets: pickPoints({ coordinates: hull.offsets, dimension: 1 }, planes).coordinates,
    measures,
    volume,
    surfaceArea: measures.reduce((sum, measure) => sum + measure, 0),
    flat: null,
  };
}

/** `points` are the input, 2-D or 3-D, and `hull` is their exact hull. */
export function applyTolerance(points: Points, hull: Hull, tolerance: number): Hull {
  if (hull.affineDimension < 2) return hull;
  const frame = localFrame(hull.corners);
  const reach = tolerance / frame.unit;
  const basis = nearFlat(hull, frame.local, reach);
  if (basis.length < 3) return flatten(points, hull, frame, basis, reach);
  const merged = mergeFacets(
    hull,
    frame.local,
    reach,
    (rings) => enclosedVolume(hull.corners, rings).positive,
  );
  return merged ? coarseSolid(points, hull, frame, merged) : hull;
}
