/**
 * Moves what tasks have made vertex by vertex into the order of the sites. One thread scatters all the single
 * numbers of an array: two would take longer, passing its cache lines back and forth.
 */
import type { Lists } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import { findRoot } from '../../base/union-find.js';
import { emptyMeasures, type Measures } from '../../geometry/voronoi/rings.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

/** The lists of some vertices, and those vertices' sites. */
export interface Part {
  lists: Lists;
  sites: Int32Array;
  /** If the items are points, the one that they count from. */
  first?: number;
}

const size = defineTask('site-order/size', ({ parts, offsets }: { parts: Part[]; offsets: Int32Array }) => {
  for (const { lists, sites } of parts) {
    for (let i = 0; i < sites.length; i++) offsets[sites[i] + 1] = lists.offsets[i + 1] - lists.offsets[i];
  }
  for (let i = 1; i < offsets.length; i++) offsets[i] += offsets[i - 1];
});

function scatter(rows: Float64Array, sites: Int32Array, bySite: Float64Array, width: number): void {
  for (let i = 0; i < sites.length; i++)
    for (let k = 0; k < width; k++) bySite[width * sites[i] + k] = rows[width * i + k];
}

/** The measures of `count` sites, from those of the parts. */
export const measuresInSiteOrder = defineTask(
  'site-order/measures',
  ({ parts, count }: { parts: (Part & { measures: Measures })[]; count: number }) => {
    const whole = emptyMeasures(count, parts[0].measures.centroids !== null);
    for (const { sites, measures } of parts) {
      scatter(measures.areas, sites, whole.areas, 1);
      if (measures.centroids && whole.centroids) scatter(measures.centroids, sites, whole.centroids, 2);
    }
    return whole;
  },
);

const place = defineTask('site-order/place', (input: Part & { whole: Lists; parents: Int32Array | null }) => {
  const { sites, parents, first = 0 } = input;
  const { offsets: starts, items: given } = input.lists;
  const { offsets, items } = input.whole;
  if (parents)
    for (let at = 0; at < given.length; at++)
      if (given[at] >= 0) given[at] = findRoot(parents, first + given[at]);
  // In a pass of their own, the cache misses of these readings overlap.
  const targets = new Int32Array(sites.length);
  for (let i = 0; i < sites.length; i++) targets[i] = offsets[sites[i]];
  for (let i = 0; i < sites.length; i++) {
    for (let at = starts[i], end = starts[i + 1], to = targets[i]; at < end; at++) items[to++] = given[at];
  }
});

/** A list for each of `count` sites. With `parents`, each item that is not negative becomes the root of its set. */
export async function inSiteOrder(
  executor: Executor,
  phase: string,
  parts: Part[],
  count: number,
  parents: Int32Array | null = null,
  memory = new Recycler(),
): Promise<Lists> {
  const offsets = sharedInts(count + 1);
  await executor.run(phase, size, { parts, offsets });
  const whole = { offsets, items: memory.ints(offsets[count]) };
  await executor.map(
    phase,
    place,
    parts.map((part) => ({ ...part, whole, parents })),
  );
  return whole;
}
