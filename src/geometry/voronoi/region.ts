/** Sorts cells into those inside a region, those outside it, and the few near its outline. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder, pickLists } from '../../base/lists.js';
import { type BoxTree, buildBoxTree, leafStart } from '../box-tree.js';
import type { Polygons } from '../overlay/polygons.js';
import { Winding } from '../overlay/rays.js';
import { type Diagram, NEXT_POLYGON } from './diagram.js';
import { emptyMeasures, type Measures } from './rings.js';
import { segmentMeetsBox } from './segment-box.js';

/** An empty cell is outside. */
export const Standing = { outside: 0, inside: 1, cut: 2 } as const;

/** Further than the overlay ever bends an edge, as a share of the largest coordinate. */
const MARGIN = 2 ** -46;

/** A tree of the outline's edges, each as the point (least x, least y, greatest x, greatest y). */
export function indexOutline({ xy, ringOffsets }: Polygons): BoxTree {
  const coordinates = new Float64Array(2 * xy.length);
  const edges = new IntList(xy.length / 2);
  for (let ring = 0; ring + 1 < ringOffsets.length; ring++) {
    for (let p = ringOffsets[ring]; p + 1 < ringOffsets[ring + 1]; p++) {
      edges.push(p);
      for (let axis = 0; axis < 2; axis++) {
        coordinates[4 * p + axis] = Math.min(xy[2 * p + axis], xy[2 * p + 2 + axis]);
        coordinates[4 * p + 2 + axis] = Math.max(xy[2 * p + axis], xy[2 * p + 2 + axis]);
      }
    }
  }
  return buildBoxTree({ coordinates, dimension: 4 }, edges.view());
}

function outlineMeetsBox(xy: Float64Array, tree: BoxTree, node: number, box: Float64Array): boolean {
  const { boxes, leaves, ids } = tree;
  const at = 8 * node;
  if (boxes[at] > box[2] || boxes[at + 2] > box[3] || boxes[at + 5] < box[0] || boxes[at + 7] < box[1])
    return false;
  if (node < leaves)
    return outlineMeetsBox(xy, tree, 2 * node, box) || outlineMeetsBox(xy, tree, 2 * node + 1, box);
  for (let i = leafStart(tree, node - leaves), end = leafStart(tree, node - leaves + 1); i < end; i++)
    if (segmentMeetsBox(xy, ids[i], ids[i] + 1, box, 0)) return true;
  return false;
}

/** A diagram, the valid polygons that it is cut to, and the `Standing` of each cell. */
export interface Clipping {
  diagram: Diagram;
  region: Polygons;
  standings: Uint8Array;
}

/** Fills in `standings` for a range of sites. */
export function placeCells(
  { diagram, region, standings }: Clipping,
  outline: BoxTree,
  start: number,
  end: number,
): void {
  const {
    vertices,
    cells: { offsets, items },
  } = diagram;
  const winding = new Winding(region);
  const margin = MARGIN * Math.max(...diagram.bbox.map(Math.abs)) + 16 * Number.MIN_VALUE;
  const box = new Float64Array(4);
  for (let site = start; site < end; site++) {
    if ((site & 0x3ff) === 0) checkpoint();
    if (offsets[site] === offsets[site + 1]) continue;
    for (let axis = 0; axis < 2; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = offsets[site]; at < offsets[site + 1]; at++) {
        if (items[at] < 0) continue;
        low = Math.min(low, vertices[2 * items[at] + axis]);
        high = Math.max(high, vertices[2 * items[at] + axis]);
      }
      box[axis] = Math.max(low - margin, -Number.MAX_VALUE);
      box[axis + 2] = Math.min(high + margin, Number.MAX_VALUE);
    }
    standings[site] = outlineMeetsBox(region.xy, outline, 1, box) ? Standing.cut : winding.at(box[0], box[1]);
  }
}

/** Some cells, in the order of `sites`. */
export interface ClippedCells {
  sites: Int32Array;
  lists: Lists;
  measures: Measures;
  neighbors: Lists;
  multipart: boolean;
}

/** The cells, among a range of sites, that are wholly inside. */
export function keepInside({ diagram, standings }: Clipping, start: number, end: number): ClippedCells {
  const { cells, neighbors: old, areas, centroids } = diagram;
  const sites = new IntList(end - start);
  for (let site = start; site < end; site++) if (standings[site] === Standing.inside) sites.push(site);
  const measures = emptyMeasures(sites.length, centroids !== null);
  const neighbors = new ListsBuilder();
  for (let i = 0; i < sites.length; i++) {
    const site = sites.data[i];
    measures.areas[i] = areas[site];
    for (let axis = 0; centroids && measures.centroids && axis < 2; axis++)
      measures.centroids[2 * i + axis] = centroids[2 * site + axis];
    if (!old) continue;
    for (let at = old.offsets[site]; at < old.offsets[site + 1]; at++)
      if (standings[old.items[at]] !== Standing.outside) neighbors.push(old.items[at]);
    neighbors.close();
  }
  const lists = pickLists(cells, sites.view());
  const multipart = diagram.multipart && lists.items.includes(NEXT_POLYGON);
  return { sites: sites.share(), lists, measures, neighbors: neighbors.share(), multipart };
}
