/**
 * The planar Delaunay triangulation on all workers. A sample cuts the plane into pieces; each piece is sorted along
 * a Hilbert curve and triangulated by insertion; and the seams are stitched up the tree of cuts, each as soon as its
 * two sides are ready. Ties are broken symbolically, so the triangles do not depend on the cuts.
 */
import { sharedFloats, sharedInts } from '../base/memory.js';
import { type Cuts, chooseCuts, pieceOf } from '../geometry/delaunay/cuts.js';
import { sortAlongCurve } from '../geometry/delaunay/hilbert.js';
import { triangulateRange } from '../geometry/delaunay/insert.js';
import type { Mesh, Patch, Triangulation } from '../geometry/delaunay/mesh.js';
import { stitch } from '../geometry/delaunay/stitch.js';
import { type Points, pointCount } from '../geometry/points.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';

const POINTS_A_PIECE = 4096;

/** Points with their indices in the input. */
type Dealt = Pick<Triangulation, 'xy' | 'sites'>;

interface Dealing extends Range {
  coordinates: Float64Array;
  /** Holds each point's piece between counting and dealing. */
  duplicateOf: Int32Array;
}

const plan = defineTask('delaunay/plan', ({ points, pieces }: { points: Points; pieces: number }) =>
  chooseCuts(points, pieces),
);

const count = defineTask('delaunay/count', (input: Dealing & { cuts: Cuts; pieces: number }) => {
  const { coordinates, duplicateOf, cuts, start, end } = input;
  const counts = new Int32Array(input.pieces);
  for (let i = start; i < end; i++) {
    const piece = Number.isNaN(coordinates[2 * i]) ? -1 : pieceOf(cuts, coordinates, i);
    duplicateOf[i] = piece;
    if (piece >= 0) counts[piece]++;
  }
  return counts;
});

const deal = defineTask('delaunay/deal', (input: Dealing & Dealt & { cursors: Int32Array }) => {
  const { coordinates, duplicateOf, xy, sites, cursors, start, end } = input;
  for (let i = start; i < end; i++) {
    if (duplicateOf[i] < 0) continue;
    const to = cursors[duplicateOf[i]]++;
    xy[2 * to] = coordinates[2 * i];
    xy[2 * to + 1] = coordinates[2 * i + 1];
    sites[to] = i;
    duplicateOf[i] = -1;
  }
});

/** Sorts a piece in place, keeps the first of equal points, and says how many it kept. */
const sort = defineTask('delaunay/sort', (input: Dealt & Range & { duplicateOf: Int32Array }) => {
  const { xy, sites, duplicateOf, start, end } = input;
  const oldXy = xy.slice(2 * start, 2 * end);
  const oldSites = sites.slice(start, end);
  const order = new Int32Array(end - start);
  for (let i = 0; i < order.length; i++) order[i] = i;
  sortAlongCurve(oldXy, order);
  let to = start;
  for (let i = 0; i < order.length; i++) {
    const x = oldXy[2 * order[i]];
    const y = oldXy[2 * order[i] + 1];
    if (to > start && x === xy[2 * to - 2] && y === xy[2 * to - 1]) {
      duplicateOf[oldSites[order[i]]] = sites[to - 1];
      continue;
    }
    xy[2 * to] = x;
    xy[2 * to + 1] = y;
    sites[to++] = oldSites[order[i]];
  }
  return to - start;
});

/** Closes the gaps that duplicates have left between pieces. */
const pack = defineTask('delaunay/pack', ({ xy, sites, kept }: Dealt & { kept: Range[] }) => {
  let to = 0;
  for (const { start, end } of kept) {
    xy.copyWithin(2 * to, 2 * start, 2 * end);
    sites.copyWithin(to, start, end);
    to += end - start;
  }
});

const insert = defineTask('delaunay/insert', ({ mesh, start, end }: Range & { mesh: Mesh }) =>
  triangulateRange(mesh, start, end),
);

const join = defineTask('delaunay/stitch', (input: { mesh: Mesh; low: Patch; high: Patch; axis: number }) =>
  stitch(input.mesh, input.low, input.high, input.axis),
);

function consecutiveRanges(sizes: number[]): Range[] {
  let end = 0;
  return sizes.map((size) => {
    end += size;
    return { start: end - size, end };
  });
}

/** Groups the points by piece, in input order within each, and leaves out skipped ones. */
async function partition(
  executor: Executor,
  points: Points,
  duplicateOf: Int32Array,
): Promise<Dealt & { cuts: Cuts; pieces: Range[] }> {
  const { coordinates } = points;
  const ranges = executor
    .split(pointCount(points), POINTS_A_PIECE)
    .map((range) => ({ ...range, coordinates, duplicateOf }));
  const { cuts, pieces } = await executor.run('partition', plan, { points, pieces: ranges.length });
  const counts = await executor.map(
    'partition',
    count,
    ranges.map((range) => ({ ...range, cuts, pieces })),
  );
  const cursors = ranges.map(() => new Int32Array(pieces));
  const sizes = new Array<number>(pieces).fill(0);
  let total = 0;
  for (let piece = 0; piece < pieces; piece++) {
    for (let k = 0; k < ranges.length; k++) {
      cursors[k][piece] = total;
      total += counts[k][piece];
      sizes[piece] += counts[k][piece];
    }
  }
  const dealt = { xy: sharedFloats(2 * total), sites: sharedInts(total) };
  await executor.map(
    'partition',
    deal,
    ranges.map((range, k) => ({ ...range, ...dealt, cursors: cursors[k] })),
  );
  executor.count('partition', { sizes });
  return { ...dealt, cuts, pieces: consecutiveRanges(sizes) };
}

/** Triangulates 2-D points, of which at least one is not skipped. */
export async function triangulate(executor: Executor, { coordinates }: Points): Promise<Triangulation> {
  const duplicateOf = sharedInts(coordinates.length / 2);
  const { xy, sites, cuts, pieces } = await partition(executor, { coordinates, dimension: 2 }, duplicateOf);
  const sizes = await executor.map(
    'sort',
    sort,
    pieces.map((piece) => ({ ...piece, xy, sites, duplicateOf })),
  );
  const ranges = consecutiveRanges(sizes);
  const distinct = ranges[ranges.length - 1].end;
  executor.count('sort', { distinct });
  if (distinct < sites.length && pieces.length > 1) {
    const kept = pieces.map(({ start }, k) => ({ start, end: start + sizes[k] }));
    await executor.run('sort', pack, { xy, sites, kept });
  }

  const mesh = {
    xy: xy.subarray(0, 2 * distinct),
    corners: sharedInts(6 * distinct),
    twins: sharedInts(6 * distinct),
  };
  const build = async (node: Cuts): Promise<Patch> => {
    if (typeof node === 'number') return executor.run('insert', insert, { mesh, ...ranges[node] });
    const [low, high] = await Promise.all([build(node.low), build(node.high)]);
    return executor.run('stitch', join, { mesh, low, high, axis: node.axis });
  };
  await build(cuts);
  return { ...mesh, sites: sites.subarray(0, distinct), duplicateOf };
}
