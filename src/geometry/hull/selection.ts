import { joinInts, sequence } from '../../base/memory.js';
import { sampleIndices } from '../../base/random.js';
import { boundsOf, type Points, pickPoints } from '../points.js';

/** Some of the input's points, ascending: `ids` from `start` up to `end`, or with no `ids` that range itself. */
export interface Selection {
  ids: Int32Array | null;
  start: number;
  end: number;
}

export function selectionOf(ids: Int32Array): Selection {
  return { ids, start: 0, end: ids.length };
}

export function sizeOf({ start, end }: Selection): number {
  return end - start;
}

export function idsOf({ ids, start, end }: Selection): Int32Array {
  return ids ? ids.subarray(start, end) : sequence(start, end);
}

/** A stretch of a selection, counted from its start. */
export function slice({ ids, start }: Selection, range: { start: number; end: number }): Selection {
  return { ids, start: start + range.start, end: start + range.end };
}

/** `count` of a selection's points, spread evenly over it. */
export function sampleOf({ ids, start, end }: Selection, count: number): Int32Array {
  return joinInts([sampleIndices(end - start, count).map((at) => (ids ? ids[start + at] : start + at))]);
}

/** As `boundsOf`, for a selection. */
export function boundsOfSelection(points: Points, { ids, start, end }: Selection): number[] {
  return ids ? boundsOf(pickPoints(points, ids.subarray(start, end))) : boundsOf(points, start, end);
}
