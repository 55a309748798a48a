/** Cells as valid polygons on the map, cut to a region if there is one. */

import { checkpoint } from '../../base/cancellation.js';
import { FloatList, IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { privately } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { ExpressionBuilder, NO_PARENT, Rule } from '../overlay/expression.js';
import { overlay } from '../overlay/overlay.js';
import type { Polygons } from '../overlay/polygons.js';
import { NEXT_HOLE, NEXT_POLYGON, RIM } from '../voronoi/diagram.js';
import { emptyMeasures, leastPoint, type Measures } from '../voronoi/rings.js';
import { NO_STRAY, squaredGapTo } from './arc-pen.js';
import type { SphereDiagram } from './diagram.js';
import { FoldFinder } from './folds.js';
import { MapMeasure } from './map-measures.js';
import { type Outline, Outliner, type Stops } from './outline.js';
import { type MapRings, type Region, RegionView, windingAt } from './region.js';

export interface MapJob {
  diagram: SphereDiagram;
  region: Region | null;
  /** Null on the first try, when a task that meets a folded cell goes on only to list them. */
  stops: Stops | null;
  /** The square of the radius. */
  scale: number;
  /** One number: how many vertices all tasks have drawn. */
  drawn: Int32Array;
  limit: number;
}

/** The cells of a range of sites. */
export interface MapPart extends Measures {
  /** Indices of `xy`, nested as in `Diagram`. Each point is used once. */
  cells: Lists;
  xy: Float64Array;
  /** The sites beyond each cell's edges, with repeats. */
  beyond: Lists;
  /** The sites whose outlines were not valid as drawn. */
  folded: Int32Array;
  multipart: boolean;
  /** How many cells went through the overlay. */
  overlaid: number;
}

/** What every set of rings winds round counter-clockwise. */
function intersect(...operands: MapRings[]): Polygons {
  return privately(() => {
    const terms = new ExpressionBuilder();
    const root = terms.add(Rule.intersection, NO_PARENT);
    const xy = new Float64Array(operands.reduce((sum, operand) => sum + operand.xy.length, 0));
    const [ringOffsets, leaves] = [new IntList(), new IntList()];
    let count = 0;
    for (const operand of operands) {
      const leaf = terms.add(Rule.positive, root);
      for (const offset of operand.offsets.subarray(0, -1)) {
        ringOffsets.push(count + offset);
        leaves.push(leaf);
      }
      xy.set(operand.xy, 2 * count);
      count += operand.xy.length / 2;
    }
    ringOffsets.push(count);
    return overlay({
      xy,
      ringOffsets: ringOffsets.view(),
      leaves: leaves.view(),
      expression: terms.finish(),
    });
  });
}

/** The site beyond the piece of an outline that passes through a point, or `RIM`. */
function siteBeyond({ xy, offsets, beyond }: Outline, x: number, y: number): number {
  for (let ring = 0; ring + 1 < offsets.length; ring++) {
    for (let q = offsets[ring], end = offsets[ring + 1], p = end - 1; q < end; p = q++) {
      if (x < Math.min(xy[2 * p], xy[2 * q]) - NO_STRAY || x > Math.max(xy[2 * p], xy[2 * q]) + NO_STRAY)
        continue;
      if (squaredGapTo(x, y, xy[2 * p], xy[2 * p + 1], xy[2 * q], xy[2 * q + 1]) < NO_STRAY ** 2)
        return beyond[p];
    }
  }
  return RIM;
}

class CellWriter {
  readonly cells = new ListsBuilder();
  readonly beyond = new ListsBuilder();
  readonly xy = new FloatList();
  multipart = false;

  /** Writes a ring from its least point on. */
  private ring(xy: Float64Array, start: number, end: number): void {
    for (let i = start, p = leastPoint(xy, start, end); i < end; i++, p = p + 1 === end ? start : p + 1) {
      this.cells.push(this.xy.length / 2);
      this.xy.push(xy[2 * p] + 0);
      this.xy.push(xy[2 * p + 1] + 0);
    }
  }

  whole({ xy, offsets }: Outline): void {
    for (let ring = 0; ring + 1 < offsets.length; ring++) {
      if (ring > 0) this.cells.push(NEXT_POLYGON);
      this.ring(xy, offsets[ring], offsets[ring + 1]);
    }
    this.multipart ||= offsets.length > 2;
  }

  listBeyond({ beyond }: Outline): void {
    for (let p = 0; p < beyond.length; p++)
      if (beyond[p] !== RIM && beyond[p] !== beyond[p + 1]) this.beyond.push(beyond[p]);
  }

  polygons({ xy, ringOffsets, polygonOffsets }: Polygons): void {
    for (let polygon = 0; polygon + 1 < polygonOffsets.length; polygon++) {
      for (let ring = polygonOffsets[polygon]; ring < polygonOffsets[polygon + 1]; ring++) {
        if (ring > 0) this.cells.push(ring === polygonOffsets[polygon] ? NEXT_POLYGON : NEXT_HOLE);
        this.ring(xy, ringOffsets[ring], ringOffsets[ring + 1] - 1);
      }
    }
    this.multipart ||= polygonOffsets.length > 2;
  }

  /** Measures what a region has left of an outline, with the outline's own edges as arcs, and notes who is beyond them. */
  measure({ xy, ringOffsets }: Polygons, outline: Outline): MapMeasure {
    const measure = new MapMeasure(xy[1]);
    for (let ring = 0; ring + 1 < ringOffsets.length; ring++) {
      for (let p = 2 * ringOffsets[ring]; p < 2 * ringOffsets[ring + 1] - 2; p += 2) {
        if ((p & 0x7ff) === 0x7fe) checkpoint();
        const other = siteBeyond(outline, (xy[p] + xy[p + 2]) / 2, (xy[p + 1] + xy[p + 3]) / 2);
        measure.add(xy[p], xy[p + 1], xy[p + 2], xy[p + 3], other !== RIM);
        if (other !== RIM) this.beyond.push(other);
      }
    }
    return measure;
  }
}

/** A cell that the region's outline does not come near skips the overlay, and keeps its measures. */
export function drawCells(job: MapJob, start: number, end: number): MapPart {
  const { diagram, region } = job;
  const outliner = new Outliner(diagram, region, job.stops ?? new Map());
  const finder = new FoldFinder();
  const view = region && new RegionView(region);
  const out = new CellWriter();
  const { areas, centroids } = emptyMeasures(end - start, diagram.centroids !== null);
  if (diagram.centroids) centroids?.set(diagram.centroids.subarray(2 * start, 2 * end));
  const folded = new IntList();
  let overlaid = 0;
  for (let site = start, counted = 0; site < end; site++) {
    const outline = outliner.draw(site);
    const isValid = finder.isValid(outline);
    if (!isValid) folded.push(site);
    if (folded.length > 0 && job.stops === null) {
      checkpoint();
      continue;
    }
    const seen = view && outline.xy.length > 0 ? view.from(outline) : null;
    if (seen && view?.near) {
      const polygons = intersect(outline, seen);
      const measure = out.measure(polygons, outline);
      out.polygons(polygons);
      areas[site - start] = job.scale * Math.max(measure.area, 0);
      if (centroids) measure.writeCentroid(centroids, site - start);
      overlaid++;
    } else if (!view || (seen && windingAt(seen, outline.xy[0], outline.xy[1]) > 0)) {
      if (isValid) out.whole(outline);
      else out.polygons(intersect(outline));
      out.listBeyond(outline);
      areas[site - start] = diagram.areas[site];
    }
    out.cells.close();
    out.beyond.close();
    if ((site & 0x3f) !== 0 && site + 1 < end) continue;
    checkpoint();
    const added = out.xy.length / 2 - counted;
    counted += added;
    checkResultSize(Atomics.add(job.drawn, 0, added) + added, job.limit, 'vertices on the map');
  }
  const { cells, xy, beyond, multipart } = out;
  return {
    cells: cells.share(),
    xy: xy.share(),
    beyond: beyond.share(),
    areas,
    centroids,
    folded: folded.share(),
    multipart,
    overlaid,
  };
}
