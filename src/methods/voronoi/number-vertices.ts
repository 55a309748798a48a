/**
 * Numbers points in order of first use, on all workers. Each task marks the points that its stretch uses in a bit
 * set; the union of the sets before it then tells it which points are its to number, and from what.
 */
import { sharedInts } from '../../base/memory.js';
import type { Recycler } from '../../base/recycler.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

const ITEMS_A_TASK = 2 ** 15;

const mark = defineTask('numbering/mark', ({ items, count }: { items: Int32Array; count: number }) => {
  const used = sharedInts((count + 31) >> 5);
  for (let at = 0; at < items.length; at++) if (items[at] >= 0) used[items[at] >> 5] |= 1 << items[at];
  return used;
});

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Leaves in each set only the points that no earlier one has. Returns where each set's numbers start, and the total. */
const claim = defineTask('numbering/claim', (sets: Int32Array[]) => {
  const taken = new Int32Array(sets[0].length);
  const starts = [0];
  let total = 0;
  for (const set of sets) {
    for (let i = 0; i < set.length; i++) {
      set[i] &= ~taken[i];
      taken[i] |= set[i];
      total += countBits(set[i]);
    }
    starts.push(total);
  }
  return starts;
});

interface Assignment {
  items: Int32Array;
  own: Int32Array;
  first: number;
  /** Receives the points that this stretch is first to use. */
  order: Int32Array;
  points: Float64Array;
  vertices: Float64Array;
}

const assign = defineTask(
  'numbering/assign',
  ({ items, own, first, order, points, vertices }: Assignment) => {
    // Whether a point is new cannot be predicted, so this loop counts and does not branch.
    for (let at = 0, found = 0; found < order.length; at++) {
      const point = items[at];
      if (point < 0) continue;
      order[found] = point;
      found += (own[point >> 5] >>> point) & 1;
      own[point >> 5] &= ~(1 << point);
    }
    for (let i = 0; i < order.length; i++) {
      vertices[2 * (first + i)] = points[2 * order[i]];
      vertices[2 * (first + i) + 1] = points[2 * order[i] + 1];
    }
  },
);

/** On one thread: two would take longer, passing the cache lines of `numbers` back and forth. */
const invert = defineTask(
  'numbering/invert',
  ({ orders, numbers }: { orders: Int32Array[]; numbers: Int32Array }) => {
    let number = 0;
    for (const order of orders) for (let i = 0; i < order.length; i++) numbers[order[i]] = number++;
  },
);

const rename = defineTask(
  'numbering/rename',
  ({ items, numbers }: { items: Int32Array; numbers: Int32Array }) => {
    for (let at = 0; at < items.length; at++) if (items[at] >= 0) items[at] = numbers[items[at]];
  },
);

/** Renumbers the indices of `points` in `all`, in place, and returns the points in their new order. Negative items stay. */
export async function numberVertices(
  executor: Executor,
  all: Int32Array,
  points: Float64Array,
  memory: Recycler,
): Promise<Float64Array> {
  const count = points.length / 2;
  const stretches = executor
    .split(all.length, ITEMS_A_TASK)
    .map(({ start, end }) => all.subarray(start, end));
  const sets = await executor.map(
    'number',
    mark,
    stretches.map((items) => ({ items, count })),
  );
  const starts = await executor.run('number', claim, sets);
  const vertices = memory.floats(2 * starts[sets.length]);
  const numbers = memory.ints(count);
  const orders = sets.map((_, k) => memory.ints(starts[k + 1] - starts[k]));
  await executor.map(
    'number',
    assign,
    stretches.map((items, k) => ({
      items,
      own: sets[k],
      first: starts[k],
      order: orders[k],
      points,
      vertices,
    })),
  );
  await executor.run('number', invert, { orders, numbers });
  await executor.map(
    'number',
    rename,
    stretches.map((items) => ({ items, numbers })),
  );
  return vertices;
}
