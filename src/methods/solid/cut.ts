/** The grid, the pairs of faces in its cells, and the pieces that their cut-lines make. */

import { checkpoint } from '../../base/cancellation.js';
import { claimEach } from '../../base/claims.js';
import { listCount } from '../../base/lists.js';
import { sharedBytes, sharedInts } from '../../base/memory.js';
import { checkResultSize } from '../../base/problem.js';
import { findRoot } from '../../base/union-find.js';
import { type Arrangement, joinPieces } from '../../geometry/solid/arrangement.js';
import { Block, cellCount, dealTriangles, type Frame, type Grid } from '../../geometry/solid/grid.js';
import { type Contacts, CUT_POINT, Intersector } from '../../geometry/solid/intersect.js';
import { PairSearch } from '../../geometry/solid/pairs.js';
import { gatherSheets, type Sheets } from '../../geometry/solid/sheets.js';
import { type Pieces, Splitter } from '../../geometry/solid/split.js';
import type { Surface } from '../../geometry/solid/surface.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import type { Prepared } from './prepare.js';
import { mapEvenly, oneEach } from './shares.js';

/** One count that all of a phase's tasks add to, and its limit. */
interface Budget {
  spent: Int32Array;
  maxResults: number;
}

const CUT_POINT_BATCH = 1024;
/** A point where an edge pierces a face is found from both sides of the edge, and is in three sheets. */
const COPIES = 4;

function checkIntersections(copies: number, maxResults: number): void {
  checkResultSize(copies / COPIES, maxResults, 'intersections');
}

const deal = defineTask(
  'solids/deal',
  ({
    surface,
    faceSets,
    frame,
    start,
    end,
  }: Range & { surface: Surface; faceSets: Int32Array; frame: Frame }) => {
    for (let triangle = start; triangle < end; triangle++)
      surface.faces[triangle] = findRoot(faceSets, triangle);
    return dealTriangles(surface.boxes, surface.facings, frame, start, end);
  },
);

const intersect = defineTask(
  'solids/intersect',
  (input: Budget & { surface: Surface; grid: Grid; contacts: Contacts; claimed: Int32Array }) => {
    const { surface, grid, spent } = input;
    const intersector = new Intersector(surface, input.contacts, CUT_POINT_BATCH, () =>
      checkIntersections(Atomics.add(spent, 0, CUT_POINT_BATCH), input.maxResults),
    );
    const search = new PairSearch(surface, intersector);
    const block = new Block(surface.boxes, grid);
    claimEach(input.claimed, cellCount(grid.frame), (cell) => search.searchCell(block, cell));
    return { cutPoints: intersector.cutPoints.share(), candidates: search.candidates };
  },
);

/** Also parts the sheets into runs of about equal work. */
const gather = defineTask(
  'solids/gather',
  (input: { surface: Surface; contacts: Contacts; found: Int32Array[]; runs: number }) => {
    const sheets = gatherSheets(input.surface, input.contacts, input.found);
    const { members, marks } = sheets;
    const share = (members.items.length + marks.items.length) / input.runs;
    const workBefore = (sheet: number): number => members.offsets[sheet] + marks.offsets[sheet];
    const ranges: Range[] = [];
    for (let start = 0, end = 1; start < listCount(members); start = end++) {
      while (end < listCount(members) && workBefore(end) - workBefore(start) < share) end++;
      ranges.push({ start, end });
    }
    return { sheets, ranges };
  },
);

const split = defineTask('solids/split', (input: Budget & Range & { surface: Surface; sheets: Sheets }) => {
  const { spent, maxResults } = input;
  const splitter = new Splitter(input.surface, input.sheets, (points) =>
    checkIntersections(points, maxResults),
  );
  for (let sheet = input.start; sheet < input.end; sheet++) {
    if ((sheet & 0x3f) === 0) checkpoint();
    const points = splitter.split(sheet);
    checkIntersections(Atomics.add(spent, 0, points) + points, maxResults);
  }
  return splitter.finish();
});

const join = defineTask(
  'solids/join-pieces',
  (input: { surface: Surface; cut: Uint8Array; parts: Pieces[] }) =>
    joinPieces(input.surface, input.cut, input.parts),
);

export async function fillGrid(executor: Executor, { surface, faceSets, frame }: Prepared): Promise<Grid> {
  const deals = await mapEvenly(executor, 'grid', deal, { surface, faceSets, frame }, faceSets.length);
  executor.count('grid', { cells: cellCount(frame) });
  return { frame, deals };
}

export async function cutSurface(
  executor: Executor,
  surface: Surface,
  grid: Grid,
  maxResults: number,
): Promise<Arrangement> {
  const count = surface.owners.length;
  const contacts = { sheets: sharedInts(count), touched: sharedBytes(count) };
  const search = { surface, grid, contacts, claimed: sharedInts(1), spent: sharedInts(1), maxResults };
  const findings = await executor.map(
    'intersect',
    intersect,
    oneEach(executor, cellCount(grid.frame), 1).map(() => search),
  );
  const found = findings.map(({ cutPoints }) => cutPoints);
  const cutPoints = found.reduce((sum, { length }) => sum + length / CUT_POINT, 0);
  executor.count('intersect', {
    pairs: findings.reduce((sum, { candidates }) => sum + candidates, 0),
    cutPoints,
  });
  checkIntersections(cutPoints, maxResults);

  const runs = executor.split(cutPoints, 64).length;
  const { sheets, ranges } = await executor.run('split', gather, { surface, contacts, found, runs });
  const spent = sharedInts(1);
  const parts = await executor.map(
    'split',
    split,
    ranges.map((range) => ({ surface, sheets, spent, maxResults, ...range })),
  );
  const arrangement = await executor.run('split', join, { surface, cut: sheets.cut, parts });
  executor.count('split', { faces: listCount(sheets.members), pieces: arrangement.pieces.planes.length });
  return arrangement;
}
