/** What a search finds, and its grouping by edge. */
import type { Lists } from '../../base/lists.js';

/** Records in the order found: each has an edge, and a fixed number of values. */
export interface Findings {
  edges: Int32Array;
  values: Float64Array;
}

/**
 * Gathers, from the findings of all tasks, the records of the edges from `start` up to `end`. Those of edge
 * `start + i` are the records of `values` from `offsets[i]` up to `offsets[i + 1]`, in no set order.
 */
export function gatherFindings(
  parts: readonly Findings[],
  width: number,
  start: number,
  end: number,
): Pick<Lists, 'offsets'> & { values: Float64Array } {
  const count = end - start;
  const offsets = new Int32Array(count + 1);
  for (const { edges } of parts) {
    for (let i = 0; i < edges.length; i++) if ((edges[i] - start) >>> 0 < count) offsets[edges[i] - start]++;
  }
  for (let i = 0; i < count; i++) offsets[i + 1] += offsets[i];
  const gathered = new Float64Array(width * offsets[count]);
  for (const { edges, values } of parts) {
    for (let i = 0; i < edges.length; i++) {
      if ((edges[i] - start) >>> 0 >= count) continue;
      const to = width * --offsets[edges[i] - start];
      for (let k = 0; k < width; k++) gathered[to + k] = values[width * i + k];
    }
  }
  return { offsets, values: gathered };
}
