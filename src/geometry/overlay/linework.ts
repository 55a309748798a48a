/** The rings of an overlay while they are being cut. */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { joinBytes, joinFloats, sharedBytes, unzeroedFloats, unzeroedInts } from '../../base/memory.js';
import { samePoint } from '../equal-points.js';
import { precedes } from '../points.js';
import { type Edges, planFrame } from './frame.js';
import type { Operands } from './polygons.js';
import { Tuples } from './tuples.js';

/** The point begins or ends its ring, or another edge meets it. */
export const NODE = 1;
/** The edge from this point is new, and has not been tested against the others. */
export const FRESH = 2;
/** The point closes its ring, so no edge starts here. */
export const LAST = 4;
/** The edge from this point crosses another that it runs along. */
export const TANGLED = 8;

/** Closed rings end to end, with no edge of zero length, and a byte of flags a point. */
export interface Linework {
  xy: Float64Array;
  flags: Uint8Array;
}

/** The map of where fresh edges are costs a byte a cell, so it can be much finer than a grid that lists them. */
const MAP_CELLS_AN_EDGE = 4;
const MAX_MAP_CELLS = 2 ** 26;
const BATCH = 2 ** 12;

/** Copies the ring from `start` up to `end` to `closed` at `first`, and gives where it ends there. */
function closeRing(
  xy: Float64Array,
  start: number,
  end: number,
  closed: Float64Array,
  flags: Uint8Array,
  first: number,
): number {
  if (end - start < 3) return first;
  let least = start;
  for (let p = start + 1; p < end; p++) if (precedes(xy, p, least)) least = p;
  let count = first;
  for (let i = 0, p = least; i <= end - start; i++, p = p + 1 === end ? start : p + 1) {
    closed[2 * count] = xy[2 * p];
    closed[2 * count + 1] = xy[2 * p + 1];
    if (i === 0 || !samePoint(closed, count, count - 1)) flags[count++] = FRESH;
  }
  if (count - first < 4) return first;
  flags[first] = NODE | FRESH;
  flags[count - 1] = NODE | LAST;
  return count;
}

/**
 * Closes the rings and drops repeated points, and rings of under three. Each then starts at its least point, so the
 * least point of anything connected is a node. `leaves` is the term of each ring that is kept.
 */
export function closeRings({ xy, ringOffsets, leaves }: Omit<Operands, 'expression'>): {
  linework: Linework;
  leaves: Int32Array;
} {
  const closed = unzeroedFloats(xy.length + 2 * leaves.length);
  const flags = sharedBytes(closed.length / 2);
  const kept = new IntList(leaves.length);
  let count = 0;
  for (let ring = 0; ring < leaves.length; ring++) {
    const end = closeRing(xy, ringOffsets[ring], ringOffsets[ring + 1], closed, flags, count);
    if (end > count) kept.push(leaves[ring]);
    count = end;
  }
  return {
    linework: { xy: closed.subarray(0, 2 * count), flags: flags.subarray(0, count) },
    leaves: kept.share(),
  };
}

export function joinLinework(parts: readonly Linework[]): Linework {
  if (parts.length === 1) return parts[0];
  return { xy: joinFloats(parts.map(({ xy }) => xy)), flags: joinBytes(parts.map(({ flags }) => flags)) };
}

export function allEdges({ xy, flags }: Linework): Edges {
  const ids = unzeroedInts(flags.length);
  let count = 0;
  for (let p = 0; p < flags.length; p++) if (!(flags[p] & LAST)) ids[count++] = p;
  return { xy, ids: ids.subarray(0, count) };
}

/** The fresh edges, and all that come near one. */
export function edgesToRetest(linework: Linework): Edges {
  const { xy, flags } = linework;
  const edges = allEdges(linework);
  const { ids } = edges;
  const frame = planFrame(edges, Math.min(MAP_CELLS_AN_EDGE * ids.length, MAX_MAP_CELLS), 1);
  const marked = sharedBytes(frame.columns * frame.rows);
  const tuples = new Tuples();
  const eachBatch = (list: Int32Array, use: () => void): void => {
    for (let start = 0; start < list.length; start += BATCH) {
      checkpoint();
      tuples.length = 0;
      tuples.add(frame, { xy, ids: list.subarray(start, start + BATCH) }, 0, frame.rows - 1);
      use();
    }
  };
  const fresh = new IntList();
  for (let i = 0; i < ids.length; i++) if (flags[ids[i]] & FRESH) fresh.push(ids[i]);
  if (2 * fresh.length > ids.length) return edges;
  eachBatch(fresh.view(), () => {
    for (let at = 0; at < tuples.length; at++) marked[tuples.cells[at]] = 1;
  });
  let count = 0;
  eachBatch(ids, () => {
    for (let at = 0; at < tuples.length; at++) {
      if (marked[tuples.cells[at]] && (count === 0 || ids[count - 1] !== tuples.edges[at]))
        ids[count++] = tuples.edges[at];
    }
  });
  return { xy, ids: ids.subarray(0, count) };
}
