import { checkpoint } from '../../base/cancellation.js';
import { sequence } from '../../base/memory.js';
import { allAxes, type Points } from '../points.js';
import { along, cross, project, tangents, times, vectorAt } from '../vectors.js';
import { incrementalHull } from './incremental.js';
import { describeHull } from './measure.js';

/** Only a round shape whose width is within a percent or so of the limit needs more. */
const MOST_ROUNDS = 400;

/** The vector from the lowest point along `direction` to the highest, and their distance along it. */
function span(points: Points, direction: number[]): { vector: number[]; width: number } {
  const heights = project(points, [direction]).coordinates;
  let low = 0;
  let high = 0;
  for (let i = 1; i < heights.length; i++) {
    if (heights[i] < heights[low]) low = i;
    if (heights[i] > heights[high]) high = i;
  }
  return {
    vector: along(vectorAt(points, high), vectorAt(points, low), -1),
    width: heights[high] - heights[low],
  };
}

/**
 * The direction in which some 2-D or 3-D points are thinnest, if they are no wider than `limit` there.
 *
 * The width is the distance from the origin to the nearest facet of the body of differences between the points.
 * A polytope grows within that body, always at its nearest facet, whose distance is a lower bound on the width.
 */
export function thinDirection(points: Points, limit: number): number[] | null {
  const { dimension } = points;
  const differences: number[] = [];
  let best = { direction: [0], width: Infinity };
  const probe = (direction: number[]): void => {
    const { vector, width } = span(points, direction);
    differences.push(...vector, ...times(vector, -1));
    if (width < best.width) best = { direction, width };
  };
  for (const axis of allAxes(dimension)) probe(allAxes(dimension).map((other) => Number(other === axis)));

  for (let round = 0, flatDimension = -1; round < MOST_ROUNDS; round++) {
    checkpoint();
    const body = { coordinates: Float64Array.from(differences), dimension };
    const { flat, offsets, normals } = describeHull(
      body,
      incrementalHull(body, sequence(0, differences.length / dimension), Infinity),
    );
    if (flat) {
      if (flatDimension === flat.basis.length) break;
      flatDimension = flat.basis.length;
      probe(normalOf(flat.basis));
      continue;
    }
    const nearest = offsets.reduce((a, _, facet) => (offsets[facet] > offsets[a] ? facet : a), 0);
    const bound = -offsets[nearest];
    if (bound > limit || bound * (1 + 1e-9) >= best.width) break;
    probe(vectorAt({ coordinates: normals, dimension }, nearest));
  }
  return best.width <= limit ? best.direction : null;
}

function normalOf(basis: number[][]): number[] {
  return basis.length === 2 ? cross(basis[0], basis[1]) : tangents(basis[0])[0];
}
