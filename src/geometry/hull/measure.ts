/** Normals and measures of an ordered hull. Blocks of facets can be measured apart, with the same result. */
import { checkpoint } from '../../base/cancellation.js';
import { listCount } from '../../base/lists.js';
import { joinFloats, sequence, sharedFloats } from '../../base/memory.js';
import { type Cloud, cloudOf, scaleExactly } from '../cloud.js';
import { highestBit } from '../exact/dyadic.js';
import { Hyperplane } from '../exact/hyperplane.js';
import { type Points, pickPoints } from '../points.js';
import { vectorAt } from '../vectors.js';
import { type Chart, chartOf, liftNormal } from './chart.js';
import { FaceLattice, type Incidences } from './face-lattice.js';
import { FaceVolumes } from './face-volume.js';
import { Gauge } from './gauge.js';
import { type Hull, hasRings } from './hull.js';
import { orderHull, turnsLeft } from './order.js';
import type { RawHull } from './raw-hull.js';

/** Float sums may be this far out, relatively, before they are done again exactly. */
const ALLOWED_SLACK = 5e-10;

/** Facets are summed in blocks of this many, so that totals do not depend on how the work was split. */
export const BLOCK = 256;

export function blockCount(facets: number): number {
  return Math.ceil(facets / BLOCK);
}

/** A hull being measured. */
export interface Survey {
  hull: Incidences;
  chart: Chart | null;
  /** The vertices on the chart's axes, over 2^exponent. */
  cloud: Cloud;
  exponent: number;
  normals: Float64Array;
  offsets: Float64Array;
  measures: Float64Array;
  /** For each block of facets: the volume of their cones from the first vertex, its slack, their measure, and its slack. */
  sums: Float64Array;
  limit: number;
}

/** The points scaled to a size near 1, if they are so far from it that products could leave float64. */
function moderated(points: Points): { cloud: Cloud; exponent: number } {
  const cloud = cloudOf(points);
  const exponent = Math.min(highestBit(cloud.extent), 1022);
  if (cloud.extent === 0 || Math.abs(exponent) * points.dimension < 200) return { cloud, exponent: 0 };
  const coordinates = joinFloats([points.coordinates]);
  if (!scaleExactly(coordinates, 0, 1, -exponent)) return { cloud, exponent: 0 };
  return { cloud: cloudOf({ coordinates, dimension: points.dimension }), exponent };
}

export function startSurvey(hull: Incidences, limit: number): Survey {
  const { corners, affineDimension, vertices } = hull;
  const chart = affineDimension < corners.dimension ? chartOf(corners) : null;
  const count = listCount(hull.facets);
  const { cloud, exponent } = moderated(
    chart ? pickPoints(corners, sequence(0, vertices.length), chart.axes) : corners,
  );
  return {
    hull,
    chart,
    cloud,
    exponent,
    normals: sharedFloats(count * corners.dimension),
    offsets: sharedFloats(count),
    measures: sharedFloats(count),
    sums: sharedFloats(4 * blockCount(count)),
    limit,
  };
}

/** Measures a polygon as a fan of triangles, and leaves the totals in the gauge. */
function measureRing(gauge: Gauge, items: Int32Array, start: number, end: number): void {
  const triangle = [items[start], 0, 0];
  const totals = [0, 0, 0, 0];
  for (let at = start + 1; at + 1 < end; at++) {
    triangle[1] = items[at];
    triangle[2] = items[at + 1];
    gauge.measure(triangle, 0);
    totals[0] += gauge.area;
    totals[1] += gauge.cone;
    totals[2] += gauge.areaSlack;
    totals[3] += gauge.coneSlack;
  }
  [gauge.area, gauge.cone, gauge.areaSlack, gauge.coneSlack] = totals;
}

/** Fills in a range of blocks of facets. */
export function measureFacets(survey: Survey, firstBlock: number, endBlock: number, exact: boolean): void {
  const { hull, chart, cloud, normals, offsets, measures, sums } = survey;
  const { items, offsets: starts } = hull.facets;
  const { coordinates, dimension } = hull.corners;
  const k = hull.affineDimension;
  if (measures.length === 0) return;
  sums.fill(0, 4 * firstBlock, 4 * endBlock);
  const gauge = new Gauge(cloud, survey.exponent, exact);
  const rings = hasRings(hull);
  const windsOutward = rings ? 1 : k === 2 ? (turnsLeft(cloud, 0, 1, 2) ? -1 : 1) : 0;
  const plane = windsOutward ? null : new Hyperplane(cloud);
  let lattice: FaceLattice | undefined;
  let volumes: FaceVolumes | undefined;

  for (let facet = firstBlock * BLOCK; facet < Math.min(endBlock * BLOCK, measures.length); facet++) {
    if (facet % BLOCK === 0) checkpoint();
    const start = starts[facet];
    const size = starts[facet + 1] - start;
    let simplex: ArrayLike<number> | null = null;
    let multiple = 1;
    if (size === k) gauge.measure(items, start);
    else if (rings) measureRing(gauge, items, start, start + size);
    else {
      lattice ??= new FaceLattice(hull, survey.limit);
      volumes ??= new FaceVolumes(cloud, lattice);
      ({ simplex, multiple } = volumes.of(lattice.facet(facet), k - 1));
      gauge.measure(simplex, 0);
    }

    let outward = windsOutward;
    if (plane) {
      let inner = 0;
      while (inner < size && items[start + inner] === inner) inner++;
      outward = -(
        gauge.side(items[start], inner) || plane.through(simplex ?? items, simplex ? 0 : start).side(inner)
      );
    }
    const at = facet * dimension;
    const stretch = chart ? liftNormal(chart, gauge.normal, normals, at) : 1;
    let offset = 0;
    for (let axis = 0; axis < dimension; axis++) {
      normals[at + axis] = outward * (chart ? normals[at + axis] : gauge.normal[axis]) + 0;
      offset -= normals[at + axis] * coordinates[items[start] * dimension + axis];
    }
    offsets[facet] = offset;
    measures[facet] = k === 1 ? 0 : gauge.area * multiple * stretch;
    const block = 4 * Math.floor(facet / BLOCK);
    sums[block + 2] += measures[facet];
    sums[block + 3] += gauge.areaSlack * multiple * stretch;
    if (items[start] === 0 || (k === 2 && items[start + 1] === 0)) continue;
    sums[block] += gauge.cone * multiple;
    sums[block + 1] += gauge.coneSlack * multiple;
  }
}

/** The measured hull; null if floats were not good enough, as on a very thin one, and the facets need measuring exactly. */
export function finishSurvey({ hull, chart, normals, offsets, measures, sums }: Survey): Hull | null {
  const totals = [0, 0, 0, 0];
  for (let at = 0; at < sums.length; at++) totals[at % 4] += sums[at];
  const [volume, volumeSlack, area, areaSlack] = totals;
  const unsure = (slack: number, sum: number): boolean => slack > ALLOWED_SLACK * sum || slack === Infinity;
  if (unsure(areaSlack, area) || unsure(volumeSlack, volume)) return null;
  const { affineDimension, vertices, corners, facets } = hull;
  const whole = {
    affineDimension,
    vertices,
    corners,
    facets,
    normals,
    offsets,
    measures,
    volume,
    surfaceArea: area,
    flat: null,
  };
  if (!chart) return whole;
  const flat = { origin: vectorAt(hull.corners, 0), basis: chart.basis, measure: volume * chart.stretch };
  const surfaceArea = hull.affineDimension === hull.corners.dimension - 1 ? 2 * flat.measure : 0;
  return { ...whole, volume: 0, surfaceArea, flat };
}

/** The whole canonical step on one thread. */
export function describeHull(points: Points, raw: RawHull, limit = Infinity): Hull {
  const survey = startSurvey(orderHull(points, raw), limit);
  measureFacets(survey, 0, survey.sums.length / 4, false);
  const hull = finishSurvey(survey);
  if (hull) return hull;
  measureFacets(survey, 0, survey.sums.length / 4, true);
  return finishSurvey(survey) as Hull;
}
