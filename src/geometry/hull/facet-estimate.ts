/**
 * Tells, without building it, that a hull has far too many facets. Counting millions in 12-D takes minutes.
 *
 * A random ray from an inner point meets a facet at distance r. With V the volume of that facet's cone from the point,
 * and B that of the unit ball, B r^d / V has the number of facets as its mean. So if there are at most `limit`, the
 * running product of such values over `limit` has a mean of at most 1, and by Ville's inequality it ever
 * reaches ODDS with a chance of at most 1 in ODDS.
 */
import { checkpoint } from '../../base/cancellation.js';
import { joinFloats, sequence } from '../../base/memory.js';
import { Random } from '../../base/random.js';
import { type Cloud, cloudOf } from '../cloud.js';
import { Elimination } from '../exact/elimination.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { allAxes, type Points } from '../points.js';
import { norm } from '../vectors.js';
import { reduce } from './raw-hull.js';
import { type Polytope, Rotation } from './rotation.js';

const ODDS = 1e20;
/** Evidence this far the other way ends the trial, which for most hulls is after one ray. */
const HOPELESS = 1e-2;
const MOST_RAYS = 128;

/** The centre is rounded, so it may lie outside a hull that is flat but for rounding. */
function isInside(plane: Hyperplane, { simplex }: Polytope, centre: number): boolean {
  const side = plane.side(centre);
  return side !== 0 && simplex.some((point) => plane.side(point) === side);
}

/**
 * Walks from facet to facet until the ray from `centre` through `target` meets one. False if one is no simplex, or does
 * not have the centre inside. With it inside, the ray meets each plane sooner than the last, so the walk cannot cycle.
 */
function walk(
  rotation: Rotation,
  plane: Hyperplane,
  hull: Polytope,
  centre: number,
  target: number,
): boolean {
  while (rotation.touching.length === hull.axes.length) {
    checkpoint();
    const facet = [...rotation.basis];
    if (!isInside(plane.through(facet), hull, centre)) return false;
    let behind = -1;
    let least = Infinity;
    for (const [k, vertex] of facet.entries()) {
      plane.through(facet.with(k, centre));
      if (plane.side(target) * plane.side(vertex) >= 0) continue;
      const weight = plane.height(target) / plane.height(vertex);
      if (behind >= 0 && !(weight < least)) continue;
      behind = k;
      least = weight;
    }
    if (behind < 0) return true;
    rotation.across(hull, facet.toSpliced(behind, 1), 0, facet[behind]);
  }
  return false;
}

/** The cloud, then its mean, then room for a point on a ray. */
function withCentre({ coordinates, dimension }: Points, count: number): Cloud {
  const mean = new Float64Array(dimension);
  for (let at = 0; at < coordinates.length; at++) mean[at % dimension] += coordinates[at] / count;
  const cloud = cloudOf({ coordinates: joinFloats([coordinates, mean, mean]), dimension });
  // The point on a ray is one unit from the mean.
  return { ...cloud, reach: cloud.reach + 1, extent: cloud.extent + 1, grain: 0 };
}

export function hasTooManyFacets(points: Points, candidates: Int32Array, limit: number): boolean {
  const reduced = reduce(points, candidates);
  const d = reduced.cloud.dimension;
  const count = reduced.ids.length;
  // Far from the origin, rounding would bend the rays.
  if (d <= 3 || !(reduced.cloud.reach < 1e9)) return false;
  const cloud = withCentre(reduced.cloud, count);
  const hull: Polytope = {
    points: sequence(0, count),
    simplex: reduced.simplex,
    axes: allAxes(d),
    tree: null,
  };
  const [rotation, plane, elimination, random] = [
    new Rotation(cloud),
    new Hyperplane(cloud),
    new Elimination(),
    new Random(d),
  ];
  // d! B, since a cone is a determinant over d!.
  let ball = d % 2 ? 2 : 1;
  for (let k = 2 + (d % 2); k <= d; k += 2) ball *= 2 * Math.PI * (k - 1);

  rotation.first(hull);
  let evidence = 1;
  for (let ray = 0; ray < MOST_RAYS && evidence > HOPELESS && evidence < ODDS; ray++) {
    const direction = hull.axes.map(() => random.gaussian());
    for (const axis of hull.axes) {
      cloud.coordinates[(count + 1) * d + axis] =
        cloud.coordinates[count * d + axis] + direction[axis] / norm(direction);
    }
    if (!walk(rotation, plane, hull, count, count + 1)) return false;
    const depth = plane.through(rotation.basis).height(count);
    const distance = depth / (depth - plane.height(count + 1));
    elimination.solve(cloud, rotation.basis, 0, hull.axes);
    if (!(distance > 0 && Math.abs(depth) > 1e4 * plane.bound && elimination.error < 1e-7)) return false;
    evidence *= (ball * distance ** d) / Math.abs(elimination.factor * depth) / limit;
  }
  return evidence >= ODDS;
}
