import { checkpoint } from '../../base/cancellation.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import type { ClippedCells } from './clip.js';
import { type Dual, Star } from './dual.js';
import { FaceWriter } from './faces.js';
import { type Measures, measureCell } from './measure.js';

/** Voronoi cells in a box. Every list and measure is by input index. */
export interface SpaceDiagram extends Measures {
  bbox: number[];
  /** Distinct, in lexicographic order. */
  vertices: Float64Array;
  /** Each cell's faces, each followed by `END_OF_FACE`. */
  cells: Lists;
  neighbors: Lists | null;
  duplicateOf: Int32Array;
  overflows: boolean;
}

/** One range of vertices, and what tracing their cells needs. */
export interface Tracing {
  dual: Dual;
  start: number;
  end: number;
  clipped: ClippedCells;
  vertices: Float64Array;
  /** The vertex at each tetrahedron's centre, and at each of `clipped.points`. */
  centreNumbers: Int32Array;
  clippedNumbers: Int32Array;
  measures: Measures;
  withNeighbors: boolean;
  /** Where the lists go, if they fit. */
  room: Int32Array;
}

export interface Traced {
  cells: Lists;
  neighbors: Lists;
  faces: number;
  overflows: boolean;
}

function writeWhole(tracing: Tracing, star: Star, writer: FaceWriter, neighbors: ListsBuilder): void {
  const { centreNumbers, withNeighbors } = tracing;
  const offsets = star.offsets.data;
  const faces = star.faces.data;
  for (let i = 0; i < star.order.length; i++) {
    const edge = star.order.data[i];
    for (let at = offsets[edge]; at < offsets[edge + 1]; at++) writer.push(centreNumbers[faces[at] >> 2]);
    const written = writer.close();
    if (withNeighbors && (written || star.hasArea(edge)))
      neighbors.push(tracing.dual.sites[star.ends.data[edge]]);
  }
}

function writeClipped(
  { clipped, clippedNumbers, centreNumbers }: Tracing,
  k: number,
  writer: FaceWriter,
  neighbors: ListsBuilder,
): void {
  const { offsets, items } = clipped.faces;
  for (let face = k === 0 ? 0 : clipped.ends[k - 1]; face < clipped.ends[k]; face++) {
    for (let at = offsets[face]; at < offsets[face + 1]; at++)
      writer.push(items[at] < 0 ? centreNumbers[~items[at]] : clippedNumbers[items[at]]);
    writer.close();
  }
  for (let at = clipped.neighbors.offsets[k]; at < clipped.neighbors.offsets[k + 1]; at++)
    neighbors.push(clipped.neighbors.items[at]);
}

/** A uniform cell has 15.5 faces of 5.2 vertices. */
export const ITEMS_A_CELL = 100;

/** Lists and measures the cells of a range of vertices. */
export function traceCells(tracing: Tracing): Traced {
  const { dual, start, end, vertices, measures, room } = tracing;
  const star = new Star(dual);
  const cells = new ListsBuilder();
  const { items } = cells;
  items.data = room;
  const neighbors = new ListsBuilder();
  const writer = new FaceWriter(items);
  let overflows = false;
  for (let site = start, clipped = 0; site < end; site++) {
    if ((site & 0xff) === 0) checkpoint();
    const first = items.length;
    if (dual.clipped[site]) writeClipped(tracing, clipped++, writer, neighbors);
    else {
      star.load(site);
      writeWhole(tracing, star, writer, neighbors);
    }
    if (measureCell(vertices, items.data, first, items.length, measures, dual.sites[site])) overflows = true;
    cells.close();
    neighbors.close();
  }
  return {
    cells: { offsets: cells.offsets.share(), items: items.data === room ? items.view() : items.share() },
    neighbors: neighbors.share(),
    faces: writer.count,
    overflows,
  };
}
