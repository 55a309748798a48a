/**
 * The planar Delaunay triangulation on all workers. A sample cuts the plane into pieces; each piece is sorted along
 * a Hilbert curve and triangulated by insertion; and the seams are stitched up the tree of cuts, each as soon as its
 * two sides are ready. Ties are broken symbolically, so the triangles do not depend on the cuts.
 */
import { sharedFloats, sharedInts } from '../base/memory.js';
import { Recycler } from '../base/recycler.js';
import { type Cuts, chooseCuts, PieceFinder } from '../geometry/delaunay/cuts.js';
import { sortAlongCurve } from '../geometry/delaunay/hilbert.js';
import { triangulateRange } from '../geometry/delaunay/insert.js';
import type { Mesh, Patch, Triangulation } from '../geometry/delaunay/mesh.js';
import { stitch } from '../geometry/delaunay/stitch.js';
import { type Points, pointCount } from '../geometry/points.js';
import { consecutiveRanges, layOutBuckets } from '../parallel/buckets.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';

const POINTS_A_PIECE = 4096;

interface Dealing extends Range {
  coordinates: Float64Array;
  /** Until the points are dealt, it holds their pieces. */
  duplicateOf: Int32Array;
}

const plan = defineTask('delaunay/plan', ({ points, pieces }: { points: Points; pieces: number }) =>
  chooseCuts(points, pieces),
);

const count = defineTask('delaunay/count', (input: Dealing & { cuts: Cuts; pieces: number }) => {
  const { coordinates, duplicateOf, cuts, start, end } = input;
  const counts = new Int32Array(input.pieces);
  const finder = new PieceFinder(cuts, coordinates);
  for (let i = start; i < end; i++) {
    const piece = Number.isNaN(coordinates[2 * i]) ? -1 : finder.pieceOf(i);
    duplicateOf[i] = piece;
    if (piece >= 0) counts[piece]++;
  }
  return counts;
});

const deal = defineTask('delaunay/deal', (input: Dealing & { sites: Int32Array; cursors: Int32Array }) => {
  const { duplicateOf, sites, cursors, start, end } = input;
  for (let i = start; i < end; i++) {
    if (duplicateOf[i] >= 0) sites[cursors[duplicateOf[i]]++] = i;
    duplicateOf[i] = -1;
  }
});

type Vertices = Pick<Triangulation, 'xy' | 'sites'>;

/** Sorts a piece's sites, fetches their coordinates, keeps the first of equal ones, and says how many it kept. */
const sort = defineTask('delaunay/sort', (input: Dealing & Vertices & { scratch: Int32Array }) => {
  const { coordinates, xy, sites, duplicateOf, start, end } = input;
  const scratch = input.scratch.subarray(6 * start, 6 * end);
  sortAlongCurve(
    coordinates,
    sites.subarray(start, end),
    scratch.subarray(0, end - start),
    scratch.subarray(end - start),
  );
  for (let i = start; i < end; i++) {
    xy[2 * i] = coordinates[2 * sites[i]];
    xy[2 * i + 1] = coordinates[2 * sites[i] + 1];
  }
  let to = start + 1;
  for (let i = to; i < end; i++) {
    if (xy[2 * i] === xy[2 * to - 2] && xy[2 * i + 1] === xy[2 * to - 1]) {
      duplicateOf[sites[i]] = sites[to - 1];
      continue;
    }
    xy[2 * to] = xy[2 * i];
    xy[2 * to + 1] = xy[2 * i + 1];
    sites[to++] = sites[i];
  }
  return to - start;
});

/** Closes the gaps that duplicates have left between pieces. */
const pack = defineTask('delaunay/pack', ({ xy, sites, kept }: Vertices & { kept: Range[] }) => {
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

/** Groups the points by piece, in input order within each, and leaves out skipped ones. */
async function partition(
  executor: Executor,
  points: Points,
  duplicateOf: Int32Array,
): Promise<{ sites: Int32Array; cuts: Cuts; pieces: Range[] }> {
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
  const { cursors, sizes, total } = layOutBuckets(counts);
  const sites = sharedInts(total);
  await executor.map(
    'partition',
    deal,
    ranges.map((range, k) => ({ ...range, sites, cursors: cursors[k] })),
  );
  executor.count('partition', { sizes });
  return { sites, cuts, pieces: consecutiveRanges(sizes) };
}

/** Triangulates 2-D points, of which at least one is not skipped. */
export async function triangulate(executor: Executor, { coordinates }: Points): Promise<Triangulation> {
  const duplicateOf = sharedInts(coordinates.length / 2);
  const { sites, cuts, pieces } = await partition(executor, { coordinates, dimension: 2 }, duplicateOf);
  // In one block, the mesh's memory can later hold arrays larger than any of its own.
  const block = new Recycler().give(sharedFloats(8 * sites.length));
  const xy = block.floats(2 * sites.length);
  const corners = block.ints(6 * sites.length);
  const twins = block.ints(6 * sites.length);
  const sizes = await executor.map(
    'sort',
    sort,
    pieces.map((piece) => ({ ...piece, coordinates, xy, sites, duplicateOf, scratch: corners })),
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
    corners: corners.subarray(0, 6 * distinct),
    twins: twins.subarray(0, 6 * distinct),
  };
  const build = async (node: Cuts): Promise<Patch> => {
    if (typeof node === 'number') return executor.run('insert', insert, { mesh, ...ranges[node] });
    const [low, high] = await Promise.all([build(node.low), build(node.high)]);
    return executor.run('stitch', join, { mesh, low, high, axis: node.axis });
  };
  await build(cuts);
  return { ...mesh, sites: sites.subarray(0, distinct), duplicateOf };
}
