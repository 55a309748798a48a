/** Cuts linework, on the pool, until its edges meet only at their ends. */
import { sharedInts } from '../../base/memory.js';
import { findCuts } from '../../geometry/overlay/find-cuts.js';
import type { Findings } from '../../geometry/overlay/findings.js';
import { type Grid, planGrid } from '../../geometry/overlay/grid.js';
import { joinLinework, type Linework } from '../../geometry/overlay/linework.js';
import type { Quota } from '../../geometry/overlay/pair-search.js';
import { laterRound, type Round } from '../../geometry/overlay/rounds.js';
import { type CutKind, type Pieces, splitEdges } from '../../geometry/overlay/split-edges.js';
import { flagTangles } from '../../geometry/overlay/tangles.js';
import { cutTwinsAlike } from '../../geometry/overlay/twins.js';
import { edgesAndSquares, findPins } from '../../geometry/overlay/weld.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { dealtIfFew, EDGES_A_PASS, fillGrid, type Plan, rangePerWorker } from './fill-grid.js';

interface Cutting {
  linework: Linework;
  cuts: Findings[];
  kind: CutKind;
}

const find = defineTask('polygons/find', (input: { grid: Grid; round: Round; quota: Quota }) =>
  findCuts(input.grid, input.round, input.quota),
);

const copyCuts = defineTask(
  'polygons/twins',
  (input: { cuts: Findings[]; twins: Int32Array; limit: number }) =>
    cutTwinsAlike(input.cuts, input.twins, input.limit),
);

const split = defineTask('polygons/split', (input: Cutting & Range) =>
  splitEdges(input.linework, input.cuts, input.kind, input.start, input.end),
);

const prepareRound = defineTask('polygons/retest', (input: { parts: Linework[]; repairing: boolean }) =>
  dealtIfFew(laterRound(joinLinework(input.parts), input.repairing)),
);

const flag = defineTask('polygons/tangles', (input: { grid: Grid; flags: Uint8Array }) =>
  flagTangles(input.grid, input.flags),
);

const placePins = defineTask('polygons/pins', (linework: Linework): Plan => {
  const edges = edgesAndSquares(linework);
  return dealtIfFew({ edges, frame: planGrid(edges) });
});

const pin = defineTask('polygons/weld', (input: { grid: Grid; linework: Linework; quota: Quota }) =>
  findPins(input.grid, input.linework, input.quota),
);

function splitAll(executor: Executor, phase: string, cutting: Cutting): Promise<Pieces[]> {
  const ranges = rangePerWorker(executor, cutting.linework.flags.length, EDGES_A_PASS);
  return executor.map(
    phase,
    split,
    ranges.map((range) => ({ ...cutting, ...range })),
  );
}

async function weldTangles(executor: Executor, round: Round, quota: Quota): Promise<Round> {
  const { linework } = round;
  const searches = await fillGrid(executor, 'weld', round);
  await executor.map(
    'weld',
    flag,
    searches.map((share) => ({ ...share, flags: linework.flags })),
  );
  const shares = await fillGrid(executor, 'weld', await executor.run('weld', placePins, linework));
  // How far the abandoned round had got depends on the workers.
  quota.used[0] = 0;
  const cuts = await executor.map(
    'weld',
    pin,
    shares.map((share) => ({ ...share, linework, quota })),
  );
  const parts = await splitAll(executor, 'weld', { linework, cuts: cuts.flat(), kind: 'weld' });
  return executor.run('weld', prepareRound, { parts, repairing: false });
}

/** Gives the linework in consecutive parts. The rounds after the first mend what rounding broke. */
export async function cutFully(executor: Executor, first: Round, maxResults: number): Promise<Linework[]> {
  const quota = { used: sharedInts(1), limit: maxResults };
  for (let round = first, repairs = 0; ; ) {
    const { linework, twins, repairing } = round;
    const phase = (name: string): string => (repairing ? 'repair' : name);
    const shares = await fillGrid(executor, phase('grid'), round);
    const found = await executor.map(
      phase('intersect'),
      find,
      shares.map((share) => ({ ...share, round, quota })),
    );
    if (found.includes(null)) {
      round = await weldTangles(executor, round, quota);
      continue;
    }
    executor.count(phase('intersect'), repairing ? { rounds: ++repairs } : { intersections: quota.used[0] });
    let cuts = found.flatMap((chunks) => chunks ?? []);
    if (cuts.length === 0) return [linework];

    if (twins) cuts = await executor.run(phase('split'), copyCuts, { cuts, twins, limit: maxResults });
    const parts = await splitAll(executor, phase('split'), {
      linework,
      cuts,
      kind: repairing ? 'repair' : 'first',
    });
    if (parts.every(({ bent }) => bent === 0)) return parts;
    round = await executor.run('repair', prepareRound, { parts, repairing: true });
  }
}
