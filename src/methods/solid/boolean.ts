/**
 * Solid booleans after Narayanaswami's "Parallel Processing for Geometric Applications", chapter 5: a uniform grid,
 * pairs of faces, cut-lines, sub-faces, and classes that spread over uncut faces. All operands go into one exact
 * arrangement, so a nested expression is rounded once. The cost is linear in the input and in its intersections, for
 * triangles that are not much longer than the gaps between them.
 */

import { claimEach } from '../../base/claims.js';
import { joinInts, sharedBytes, sharedInts } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import {
  type Arrangement,
  identifyPoints,
  listSeam,
  type Seam,
  spreadOverSeam,
  spreadOverUncut,
} from '../../geometry/solid/arrangement.js';
import {
  type Boundary,
  cancelFlaps,
  findMerged,
  numberVertices,
  type Selection,
  selectTriangles,
} from '../../geometry/solid/assemble.js';
import { Classifier, type Operands } from '../../geometry/solid/classify.js';
import type { Grid } from '../../geometry/solid/grid.js';
import { joinPolygons, type Polygons } from '../../geometry/solid/polygons.js';
import { fromWorkingUnit } from '../../geometry/solid/scale.js';
import type { Surface } from '../../geometry/solid/surface.js';
import type { Welding } from '../../geometry/solid/weld.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { cutSurface, fillGrid } from './cut.js';
import { measure } from './measure.js';
import type { Prepared } from './prepare.js';
import { mapEvenly, oneEach } from './shares.js';
import { weld } from './weld.js';

export interface Solid {
  boundary: Boundary;
  volume: number;
  surfaceArea: number;
  polygons: Polygons | null;
}

interface Arranged {
  arrangement: Arrangement;
}

/** For each point, the first with the same floats; for each new point, the first new one that is exactly equal. */
interface Identities {
  welded: Int32Array;
  same: Int32Array;
}

/** Few of these lead a patch, unless the solids are cut to shreds. */
const MEMBERS_A_CLAIM = 512;

const scaleBack = defineTask('solids/scale-back', (input: { xyz: Float64Array; exponent: number }) =>
  fromWorkingUnit(input.xyz, input.exponent),
);
const identify = defineTask(
  'solids/identify',
  (input: Arranged & Identities & { part: number; parts: number }) =>
    identifyPoints(input.arrangement, input.welded, input.same, input.part, input.parts),
);
const spreadUncut = defineTask('solids/spread-uncut', ({ arrangement, start, end }: Arranged & Range) =>
  spreadOverUncut(arrangement, start, end),
);
const findSeam = defineTask('solids/seam', (input: Arranged & { same: Int32Array; borders: Int32Array[] }) =>
  listSeam(input.arrangement, input.same, input.borders),
);
const spreadSeam = defineTask('solids/spread-seam', (input: Arranged & Range & { seam: Seam }) =>
  spreadOverSeam(input.arrangement, input.seam, input.start, input.end),
);

/** Gives how many patches it classed. */
const castRays = defineTask(
  'solids/rays',
  (input: Arranged & { grid: Grid; operands: Operands; verdicts: Uint8Array; claimed: Int32Array }) => {
    const { arrangement, verdicts } = input;
    const classifier = new Classifier(arrangement, input.grid, input.operands);
    claimEach(input.claimed, verdicts.length / MEMBERS_A_CLAIM, (batch) => {
      const start = batch * MEMBERS_A_CLAIM;
      classifier.classifyRange(start, Math.min(start + MEMBERS_A_CLAIM, verdicts.length), verdicts);
    });
    return classifier.count;
  },
);

const select = defineTask(
  'solids/select',
  (input: Arranged & Range & { verdicts: Uint8Array; welded: Int32Array }) =>
    selectTriangles(input.arrangement, input.verdicts, input.welded, input.start, input.end),
);

const assemble = defineTask(
  'solids/assemble',
  (input: Identities & { xyz: Float64Array; parts: Selection[] }) => {
    const all = {
      corners: joinInts(input.parts.map(({ corners }) => corners)),
      planes: joinInts(input.parts.map(({ planes }) => planes)),
    };
    const merged = findMerged(input.welded, input.same);
    return numberVertices(input.xyz, merged ? cancelFlaps(all, merged) : all);
  },
);

const polygonsTask = defineTask('solids/polygons', (input: { surface: Surface; boundary: Boundary }) =>
  joinPolygons(input.surface, input.boundary),
);

async function identifyAll(
  executor: Executor,
  arrangement: Arrangement,
  xyz: Float64Array,
  earlier: Welding,
): Promise<Identities> {
  const { welded } = await weld(executor, 'split', xyz, earlier);
  const same = sharedInts(arrangement.pieces.recipes.length / 4);
  const shares = oneEach(executor, same.length);
  await executor.map(
    'split',
    identify,
    shares.map((_, part) => ({ arrangement, welded, same, part, parts: shares.length })),
  );
  return { welded, same };
}

/** Gives the verdict on each patch, at its least member. */
async function classifyPatches(
  executor: Executor,
  arrangement: Arrangement,
  seam: Seam,
  grid: Grid,
  operands: Operands,
): Promise<Uint8Array> {
  await mapEvenly(executor, 'classify', spreadSeam, { arrangement, seam }, arrangement.pieces.xyz.length / 3);
  const verdicts = sharedBytes(arrangement.patches.length);
  const rays = { arrangement, grid, operands, verdicts, claimed: sharedInts(1) };
  const counts = await executor.map(
    'classify',
    castRays,
    oneEach(executor, verdicts.length, MEMBERS_A_CLAIM).map(() => rays),
  );
  executor.count('classify', { patches: counts.reduce((sum, count) => sum + count) });
  return verdicts;
}

export async function combineSolids(
  executor: Executor,
  prepared: Prepared,
  { maxResults, withPolygons }: { maxResults: number; withPolygons: boolean },
): Promise<Solid> {
  const { surface, exponent, operands } = prepared;
  const grid = await fillGrid(executor, prepared);
  const arrangement = await cutSurface(executor, surface, grid, maxResults);

  let { xyz } = arrangement.pieces;
  if (exponent !== 0) xyz = await executor.run('split', scaleBack, { xyz, exponent });
  const [{ welded, same }, borders] = await Promise.all([
    identifyAll(executor, arrangement, xyz, prepared.welding),
    mapEvenly(executor, 'classify', spreadUncut, { arrangement }, arrangement.cut.length),
  ]);
  const seam = await executor.run('classify', findSeam, { arrangement, same, borders });
  const verdicts = await classifyPatches(executor, arrangement, seam, grid, operands);

  const parts = await mapEvenly(
    executor,
    'select',
    select,
    { arrangement, verdicts, welded },
    verdicts.length,
  );
  const boundary = await executor.run('select', assemble, { xyz, parts, welded, same });
  checkResultSize(boundary.planes.length, maxResults, 'faces');
  const [polygons, measures] = await Promise.all([
    withPolygons ? executor.run('polygons', polygonsTask, { surface, boundary }) : null,
    measure(executor, boundary),
  ]);
  return { boundary, ...measures, polygons };
}
