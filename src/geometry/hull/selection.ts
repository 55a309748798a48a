import { sequence, sharedInts } from '../../base/memory.js';
import { Random } from '../../base/random.js';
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

/** One random point from each of `count` equal stretches, so that sorted and periodic input is sampled fairly. */
export function sampleOf(selection: Selection, count: number): Int32Array {
  const random = new Random(count);
  const step = sizeOf(selection) / count;
  const sample = sharedInts(count);
  for (let i = 0; i < count; i++) {
    const from = Math.floor(i * step);
    const at = selection.start + from + random.below(Math.floor((i + 1) * step) - from);
    sample[i] = selection.ids ? selection.ids[at] : at;
  }
  return sample;
}

/** As `boundsOf`, for a selection. */
export function boundsOfSelection(points: Points, { ids, start, end }: Selection): number[] {
  return ids ? boundsOf(pickPoints(points, ids.subarray(start, end))) : boundsOf(points, start, end);
}
