/**
 * Cuts the cells that are near a region's outline. They go through one overlay together with it, so neighbours get
 * the same crossings; each face of that graph then goes to the cell that winds round it, if the region does too.
 */

import { checkpoint } from '../../base/cancellation.js';
import { FloatList, IntList } from '../../base/growable.js';
import { groupByKey, type Lists, ListsBuilder, listAt } from '../../base/lists.js';
import { sequence, sharedInts } from '../../base/memory.js';
import { sortByKey } from '../../base/sort.js';
import type { Faces } from '../overlay/classify.js';
import { ExpressionBuilder, NO_PARENT, Rule } from '../overlay/expression.js';
import { dartDown, type Graph, NONE } from '../overlay/graph.js';
import { overlay } from '../overlay/overlay.js';
import type { Operands, Polygons } from '../overlay/polygons.js';
import { NEXT_HOLE, NEXT_POLYGON } from './diagram.js';
import { type ClippedCells, type Clipping, Standing } from './region.js';
import { emptyMeasures, leastPoint, measureExactly, measureRing } from './rings.js';

/** The leaf of the region's rings. That of a cell's is its position among the cut cells. */
const REGION = -1;

export interface CutRings extends Omit<Operands, 'expression'> {
  /** The cut cells, ascending. */
  sites: Int32Array;
  /** How many edges they share with cells that are not cut. */
  frontier: number;
}

function liesOnRim(xy: Float64Array, a: number, b: number, bbox: number[]): boolean {
  return bbox.some((side, k) => xy[2 * a + (k & 1)] === side && xy[2 * b + (k & 1)] === side);
}

/** The rings of the region, and of the cells that are to be cut. */
export function gatherRings({ diagram: { cells, vertices, bbox }, region, standings }: Clipping): CutRings {
  const xy = new FloatList(2 * region.xy.length);
  const [ringOffsets, leaves, sites] = [new IntList(), new IntList(), new IntList()];
  for (const value of region.xy) xy.push(value);
  for (const offset of region.ringOffsets) ringOffsets.push(offset);
  while (leaves.length + 1 < ringOffsets.length) leaves.push(REGION);
  const unmatched = new Set<number>();
  for (let site = 0; site < standings.length; site++) {
    if (standings[site] !== Standing.cut) continue;
    checkpoint();
    const list = listAt(cells, site);
    for (let at = 0, first = list[0]; at < list.length; at++) {
      const from = list[at];
      const closes = at + 1 === list.length || list[at + 1] < 0;
      const to = closes ? first : list[at + 1];
      xy.push(vertices[2 * from]);
      xy.push(vertices[2 * from + 1]);
      const edge = Math.min(from, to) * vertices.length + Math.max(from, to);
      if (!unmatched.delete(edge) && !liesOnRim(vertices, from, to, bbox)) unmatched.add(edge);
      if (!closes) continue;
      ringOffsets.push(xy.length / 2);
      leaves.push(sites.length);
      first = list[++at + 1];
    }
    sites.push(site);
  }
  return {
    xy: xy.share(),
    ringOffsets: ringOffsets.share(),
    leaves: leaves.share(),
    sites: sites.share(),
    frontier: unmatched.size,
  };
}

/** The winding numbers that are not zero, by leaf. */
type Windings = Map<number, number>;

/** The windings on the right of a bundle, from those on its left. */
function across({ bundled, leaves }: Graph, leader: number, left: Windings): Windings {
  const right = new Map(left);
  for (let dart = leader; dart !== NONE; dart = bundled[dart]) {
    const leaf = leaves[dart >> 1];
    const winding = (right.get(leaf) ?? 0) + 2 * (dart & 1) - 1;
    if (winding === 0) right.delete(leaf);
    else right.set(leaf, winding);
  }
  return right;
}

function dartsRound({ clockwise }: Graph, first: number): number[] {
  const darts = [first];
  for (let dart = clockwise[first ^ 1]; dart !== first; dart = clockwise[dart ^ 1]) darts.push(dart);
  return darts;
}

function windFaces(
  graph: Graph,
  { faceOf, firstDarts, origins, outlines }: Faces,
  hits: Int32Array,
): Windings[] {
  const windings: Windings[] = new Array(firstDarts.length);
  // A connected part lies in a face of one that starts further west.
  const parts = sequence(0, origins.length);
  sortByKey(
    Float64Array.from(origins, (p) => graph.xy[2 * p]),
    parts,
  );
  for (const part of parts) {
    windings[outlines[part]] =
      hits[part] === NONE ? new Map() : windings[faceOf[dartDown(graph, hits[part])]];
    const queue = [outlines[part]];
    for (const face of queue) {
      checkpoint();
      for (const dart of dartsRound(graph, firstDarts[face])) {
        const other = faceOf[dart ^ 1];
        if (windings[other]) continue;
        windings[other] = across(graph, dart, windings[face]);
        queue.push(other);
      }
    }
  }
  return windings;
}

/** How many edges, off the rim, have cut cells on one side only. */
function countFrontier({ xy, tails, clockwise, bundled, leaves }: Graph, bbox: number[]): number {
  let count = 0;
  for (let leader = 0; leader < tails.length; leader += 2) {
    if (clockwise[leader] < 0) continue;
    let net = 0;
    for (let dart = leader; dart !== NONE; dart = bundled[dart])
      if (leaves[dart >> 1] !== REGION) net += 2 * (dart & 1) - 1;
    for (let p = tails[leader]; net !== 0 && p < tails[leader + 1]; p++)
      count += +!liesOnRim(xy, p, p + 1, bbox);
  }
  return count;
}

export interface Allotment {
  /** Each face's cell, by position among those cut; their count if it has none. */
  owners: Int32Array;
  facesOf: Lists;
}

/** Gives out the faces. Null if mending a rounded crossing has bent an edge of a cell that was left out. */
export function allotFaces(
  graph: Graph,
  faces: Faces,
  hits: Int32Array,
  rings: CutRings,
  bbox: number[],
): Allotment | null {
  if (rings.frontier > 0 && countFrontier(graph, bbox) !== rings.frontier) return null;
  const count = rings.sites.length;
  const owners = sharedInts(faces.firstDarts.length).fill(count);
  for (const [face, windings] of windFaces(graph, faces, hits).entries()) {
    if ((windings.get(REGION) ?? 0) <= 0) continue;
    // Bent edges can leave a sliver in two cells.
    for (const [leaf, winding] of windings)
      if (leaf !== REGION && winding > 0 && leaf < owners[face]) owners[face] = leaf;
  }
  return { owners, facesOf: groupByKey(owners, count + 1) };
}

/** A simple counter-clockwise ring as the overlay would give it: closed, from its least point. */
function asPolygon(ring: Float64Array): Polygons {
  const count = ring.length / 2;
  const least = leastPoint(ring, 0, count);
  const xy = new Float64Array(ring.length + 2).map((_, at) => ring[(2 * least + at) % ring.length]);
  return { xy, ringOffsets: Int32Array.of(0, count + 1), polygonOffsets: Int32Array.of(0, 1) };
}

/** Valid polygons from the cycles round one cell's faces. These meet only at their ends, so no point is added. */
function joinFaces(graph: Graph, cycles: number[][]): Polygons {
  const { tails } = graph;
  const xy = new FloatList();
  const ringOffsets = new Int32Array(cycles.length + 1);
  for (const [ring, darts] of cycles.entries()) {
    for (const dart of darts) {
      for (let p = tails[dart]; p !== tails[dart ^ 1]; p += 1 - 2 * (dart & 1)) {
        xy.push(graph.xy[2 * p]);
        xy.push(graph.xy[2 * p + 1]);
      }
    }
    ringOffsets[ring + 1] = xy.length / 2;
  }
  // Most cells keep one face, whose cycle passes no node twice.
  if (cycles.length === 1 && new Set(cycles[0].map((dart) => graph.nodes[dart])).size === cycles[0].length)
    return asPolygon(xy.view());
  const terms = new ExpressionBuilder();
  terms.add(Rule.positive, NO_PARENT);
  return overlay({
    xy: xy.view(),
    ringOffsets,
    leaves: new Int32Array(cycles.length),
    expression: terms.finish(),
  });
}

/** Appends a cell's points and its list, and gives its rings. */
function appendCell(
  { xy, ringOffsets, polygonOffsets }: Polygons,
  points: FloatList,
  lists: ListsBuilder,
): number[][] {
  const rings: number[][] = [];
  for (let ring = 0, polygon = 0; ring + 1 < ringOffsets.length; ring++) {
    const isShell = ring === polygonOffsets[polygon];
    if (isShell) polygon++;
    if (ring > 0) lists.push(isShell ? NEXT_POLYGON : NEXT_HOLE);
    rings.push([]);
    for (let p = ringOffsets[ring]; p + 1 < ringOffsets[ring + 1]; p++) {
      rings[ring].push(points.length / 2);
      lists.push(points.length / 2);
      points.push(xy[2 * p] + 0);
      points.push(xy[2 * p + 1] + 0);
    }
  }
  lists.close();
  return rings;
}

export interface Cutting extends Clipping, Allotment {
  graph: Graph;
  faces: Faces;
  sites: Int32Array;
}

/** What is left of a range of the cut cells. Their lists index `xy`. */
export function cutCells(cutting: Cutting, start: number, end: number): ClippedCells & { xy: Float64Array } {
  const { diagram, standings, graph, faces, owners, facesOf, sites } = cutting;
  const points = new FloatList();
  const [lists, neighbors] = [new ListsBuilder(), new ListsBuilder()];
  const measures = emptyMeasures(end - start, diagram.centroids !== null);
  for (let cell = start; cell < end; cell++) {
    checkpoint();
    const cycles = Array.from(listAt(facesOf, cell), (face) => dartsRound(graph, faces.firstDarts[face]));
    if (cycles.length === 0) lists.close();
    else {
      const rings = appendCell(joinFaces(graph, cycles), points, lists);
      if (rings.length > 1) measureExactly(points.data, rings, measures, cell - start);
      else measureRing(points.data, lists.at(cell - start), rings[0].length, measures, cell - start);
    }
    if (!diagram.neighbors) continue;
    const met = new Set(cycles.flat().map((dart) => sites[owners[faces.faceOf[dart ^ 1]]]));
    neighbors.add(
      listAt(diagram.neighbors, sites[cell]).filter(
        (site) => standings[site] === Standing.inside || met.has(site),
      ),
    );
  }
  const cells = lists.share();
  return {
    sites: sites.subarray(start, end),
    xy: points.share(),
    lists: cells,
    measures,
    neighbors: neighbors.share(),
    multipart: cells.items.includes(NEXT_POLYGON),
  };
}
