/** Moves lists that tasks have made vertex by vertex into the order of the sites. */
import type { Lists } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import { findRoot } from '../../base/union-find.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

/** The lists of some vertices, and those vertices' sites. */
export interface Part {
  lists: Lists;
  sites: Int32Array;
}

const size = defineTask('site-order/size', ({ lists, sites, offsets }: Part & { offsets: Int32Array }) => {
  const starts = lists.offsets;
  for (let i = 0; i < sites.length; i++) offsets[sites[i] + 1] = starts[i + 1] - starts[i];
});

const accumulate = defineTask('site-order/accumulate', (offsets: Int32Array) => {
  for (let i = 1; i < offsets.length; i++) offsets[i] += offsets[i - 1];
});

const place = defineTask('site-order/place', (input: Part & { whole: Lists; parents: Int32Array | null }) => {
  const { sites, parents } = input;
  const { offsets: starts, items: given } = input.lists;
  const { offsets, items } = input.whole;
  if (parents) for (let at = 0; at < given.length; at++) given[at] = findRoot(parents, given[at]);
  // In a pass of their own, the cache misses of these readings overlap.
  const targets = new Int32Array(sites.length);
  for (let i = 0; i < sites.length; i++) targets[i] = offsets[sites[i]];
  for (let i = 0; i < sites.length; i++) {
    for (let at = starts[i], end = starts[i + 1], to = targets[i]; at < end; at++) items[to++] = given[at];
  }
});

/** A list for each of `count` sites. With `parents`, each item becomes the root of its set. */
export async function inSiteOrder(
  executor: Executor,
  phase: string,
  parts: Part[],
  count: number,
  parents: Int32Array | null = null,
  memory = new Recycler(),
): Promise<Lists> {
  const offsets = sharedInts(count + 1);
  await executor.map(
    phase,
    size,
    parts.map((part) => ({ ...part, offsets })),
  );
  await executor.run(phase, accumulate, offsets);
  const whole = { offsets, items: memory.ints(offsets[count]) };
  await executor.map(
    phase,
    place,
    parts.map((part) => ({ ...part, whole, parents })),
  );
  return whole;
}
