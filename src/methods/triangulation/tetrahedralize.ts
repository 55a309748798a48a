/**
 * The 3-D Delaunay triangulation on all workers. Points go in by random rounds. In a pass over a round, each worker
 * takes a stretch of the Hilbert curve; the points that it puts off, near its borders, go to a pass whose
 * borders lie elsewhere, and then to passes with fewer and longer stretches. Ties are broken symbolically, so the
 * tetrahedra do not depend on any of that.
 */
import { listAt, listCount } from '../../base/lists.js';
import { copyBytes, joinInts, sharedInts, unzeroedInts } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { seed } from '../../geometry/delaunay/complex.js';
import { insertBatch } from '../../geometry/delaunay/insert-space.js';
import { findAnchors, type Territory, territoryBetween } from '../../geometry/delaunay/ownership.js';
import { insertionRounds } from '../../geometry/delaunay/rounds.js';
import type { Tetrahedra } from '../../geometry/delaunay/tetrahedra.js';
import { type Executor, splitEvenly } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';

const POINTS_A_PIECE = 1024;
/** Uniform points make 6.8 tetrahedra each. */
const SLOTS_A_POINT = 7.25;
/** A point that is put off takes slots in each pass that tries it. */
const HEADROOM = 1.25;
const SPARE_SLOTS = 64;
const SEED_SLOTS = 5;

type Store = Tetrahedra & { marks: Int32Array };

function emptyStore(xyz: Float64Array, slots: number): Store {
  return { xyz, corners: sharedInts(4 * slots), twins: unzeroedInts(4 * slots), marks: sharedInts(slots) };
}

const begin = defineTask('tetrahedra/begin', ({ xyz, simplex }: { xyz: Float64Array; simplex: number[] }) => {
  const count = xyz.length / 3;
  const store = emptyStore(xyz, Math.ceil(HEADROOM * SLOTS_A_POINT * count) + 8 * SPARE_SLOTS);
  seed(store, { coordinates: xyz, dimension: 3 }, simplex);
  const all = insertionRounds(0, count);
  const rounds = Array.from({ length: listCount(all) }, (_, round) => {
    let pending = listAt(all, round);
    for (const vertex of simplex) {
      const at = pending.indexOf(vertex);
      if (at >= 0) pending = pending.copyWithin(1, 0, at).subarray(1);
    }
    return pending;
  });
  return { store, rounds };
});

const enlarge = defineTask(
  'tetrahedra/enlarge',
  ({ store, used, slots }: { store: Store; used: number; slots: number }) => {
    const larger = emptyStore(store.xyz, slots);
    copyBytes(store.corners.subarray(0, 4 * used), larger.corners, 0);
    copyBytes(store.twins.subarray(0, 4 * used), larger.twins, 0);
    return larger;
  },
);

const anchor = defineTask(
  'tetrahedra/anchor',
  (input: { corners: Int32Array; territory: Territory; count: number }) =>
    findAnchors(input.corners, input.territory, input.count),
);
const insert = defineTask('tetrahedra/insert', insertBatch);
/** Joins what each piece put off, starting halfway through the first piece's, which moves the next pass's borders. */
const collect = defineTask('tetrahedra/collect', ([first, ...others]: Int32Array[]) =>
  joinInts([first.subarray(first.length >> 1), ...others, first.subarray(0, first.length >> 1)]),
);

/** Triangulates distinct points along a Hilbert curve, which `simplex` spans. It stops past `limit` tetrahedra. */
export async function tetrahedralize(
  executor: Executor,
  xyz: Float64Array,
  simplex: number[],
  limit: number,
): Promise<Tetrahedra> {
  let { store, rounds } = await executor.run('insert', begin, { xyz, simplex });
  let used = SEED_SLOTS;
  let count = 1;
  let slotsAPoint = SLOTS_A_POINT;
  let putOff = 0;

  const pass = async (pending: Int32Array, pieces: number): Promise<Int32Array> => {
    // A pass takes few enough slots that a result past the limit is noticed before it fills the memory.
    const wanted = Math.min(slotsAPoint * pending.length, Math.max(limit - count, used / 2));
    const share = Math.ceil(wanted / pieces) + SPARE_SLOTS;
    const slots = used + pieces * share;
    if (slots > store.marks.length)
      store = await executor.run('insert', enlarge, { store, used, slots: Math.ceil(1.25 * slots) });
    const batches = splitEvenly(pending.length, pieces).map(({ start, end }, k) => ({
      ...store,
      pending: pending.subarray(start, end),
      territory: territoryBetween(pending[start], pending[end % pending.length], xyz.length / 3),
      from: used + k * share,
      to: k === pieces - 1 ? store.marks.length : used + (k + 1) * share,
    }));
    const corners = store.corners.subarray(0, 4 * used);
    const anchors = await executor.map(
      'insert',
      anchor,
      batches.map(({ territory }) => ({ corners, territory, count: xyz.length / 3 })),
    );
    const results = await executor.map(
      'insert',
      insert,
      batches.map((batch, k) => ({ ...batch, anchors: anchors[k] })),
    );
    used = results[pieces - 1].next;
    for (const { gained } of results) count += gained;
    checkResultSize(count, limit, 'simplices');
    if (results.some(({ full }) => full)) slotsAPoint *= 2;
    if (pieces === 1) return results[0].left;
    const left = await executor.run(
      'insert',
      collect,
      results.map((result) => result.left),
    );
    putOff += left.length;
    return left;
  };

  for (let pending of rounds) {
    for (let passes = 0; pending.length > 0; passes++) {
      const most = Math.ceil(executor.workers / 3 ** Math.max(0, passes - 1));
      const pieces = Math.min(most, executor.split(pending.length, POINTS_A_PIECE).length, pending.length);
      pending = await pass(pending, pieces);
    }
  }
  executor.count('insert', { putOff });
  return { xyz, corners: store.corners.subarray(0, 4 * used), twins: store.twins.subarray(0, 4 * used) };
}
