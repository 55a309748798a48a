import type { Lists } from '../../base/lists.js';
import type { Measures } from './rings.js';

/** In a cell's list, parts one polygon from the next. */
export const NEXT_POLYGON = -1;
/** Comes before each hole of a polygon. */
export const NEXT_HOLE = -2;

/** In place of the site across an edge, where it lies on the rim of the box or the map. */
export const RIM = -1;

/** By the number of an edge's ends that are at infinity. */
export const EDGE_KINDS = ['segment', 'ray', 'line'] as const;

/** The edges of the unclipped diagram, sorted by their sites. */
export interface Edges {
  /** Two an edge, ascending. */
  sites: Int32Array;
  /** Positions in `EDGE_KINDS`. */
  kinds: Uint8Array;
  /** Four an edge: `from`, and then `to` or `direction`. */
  geometry: Float64Array;
}

/** A planar diagram in its one order. Everything is by site, and a duplicate or skipped site has empty lists. */
export interface Diagram extends Measures {
  bbox: number[];
  /** Flat (x, y), in order of first use. */
  vertices: Float64Array;
  /** Each cell's rings, from their least vertex by (x, y): shells counter-clockwise, and holes clockwise. */
  cells: Lists;
  duplicateOf: Int32Array;
  neighbors: Lists | null;
  edges: Edges | null;
  /** Whether any cell has several polygons. */
  multipart: boolean;
  /** Whether an area, or the end of an unclipped edge, is infinite. */
  overflows: boolean;
}
