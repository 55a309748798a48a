/**
 * The planar Delaunay triangulation on all workers. A sample cuts the plane into pieces; each piece is sorted along
 * a Hilbert curve and triangulated by insertion; and the seams are stitched up the tree of cuts, each as soon as its
 * two sides are ready. Ties are broken symbolically, so the triangles do not depend on the cuts.
 */
import { unzeroedFloats, unzeroedInts } from '../base/memory.js';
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

const LEAST_PIECE = 4096;
/** A larger piece would be sorted and triangulated outside the cache. */
const LARGEST_PIECE = 200_000;

type Vertices = Pick<Triangulation, 'xy' | 'sites'>;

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

const deal = defineTask('delaunay/deal', (input: Dealing & { dealt: Vertices; cursors: Int32Array }) => {
  const { coordinates, duplicateOf, cursors, start, end } = input;
  const { xy, sites } = input.dealt;
  for (let i = start; i < end; i++) {
    const piece = duplicateOf[i];
    duplicateOf[i] = -1;
    if (piece < 0) continue;
    const to = cursors[piece]++;
    xy[2 * to] = coordinates[2 * i];
    xy[2 * to + 1] = coordinates[2 * i + 1];
    sites[to] = i;
  }
});

interface Sorting extends Vertices, Range {
  dealt: Vertices;
  duplicateOf: Int32Array;
  /** Six numbers a point. */
  scratch: Int32Array;
}

function copyAlongCurve({ dealt, xy, sites, scratch, start, end }: Sorting): void {
  for (let i = start; i < end; i++) sites[i] = i;
  const keys = scratch.subarray(6 * start, 5 * start + end);
  sortAlongCurve(dealt.xy, sites.subarray(start, end), keys, scratch.subarray(5 * start + end, 6 * end));
  for (let i = start; i < end; i++) {
    const from = sites[i];
    xy[2 * i] = dealt.xy[2 * from];
    xy[2 * i + 1] = dealt.xy[2 * from + 1];
    sites[i] = dealt.sites[from];
  }
}

/** Sorts a piece's points, keeps the first of equal ones, and says how many it kept. */
const sort = defineTask('delaunay/sort', (input: Sorting) => {
  const { xy, sites, duplicateOf, start, end } = input;
  copyAlongCurve(input);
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

/** Groups the points by piece into `dealt`, in input order within each, and leaves out skipped ones. */
async function partition(
  executor: Executor,
  points: Points,
  duplicateOf: Int32Array,
  dealt: Vertices,
): Promise<{ cuts: Cuts; pieces: Range[] }> {
  const { coordinates } = points;
  const ranges = executor
    .split(pointCount(points), LEAST_PIECE)
    .map((range) => ({ ...range, coordinates, duplicateOf }));
  const wanted = ranges.length * Math.ceil(pointCount(points) / (ranges.length * LARGEST_PIECE));
  const { cuts, pieces } = await executor.run('partition', plan, { points, pieces: wanted });
  const counts = await executor.map(
    'partition',
    count,
    ranges.map((range) => ({ ...range, cuts, pieces })),
  );
  const { cursors, sizes } = layOutBuckets(counts);
  await executor.map(
    'partition',
    deal,
    ranges.map((range, k) => ({ ...range, dealt, cursors: cursors[k] })),
  );
  executor.count('partition', { sizes });
  return { cuts, pieces: consecutiveRanges(sizes) };
}

/** Triangulates 2-D points, of which at least one is not skipped. */
export async function triangulate(executor: Executor, { coordinates }: Points): Promise<Triangulation> {
  const room = coordinates.length / 2;
  const duplicateOf = unzeroedInts(room);
  const sites = unzeroedInts(room);
  const corners = unzeroedInts(6 * room);
  // In one block, these two can later hold an array larger than either.
  const block = new Recycler().give(unzeroedFloats(5 * room));
  const xy = block.floats(2 * room);
  const twins = block.ints(6 * room);
  // Until there are triangles, their memory holds the unsorted points and the sort's scratch space.
  const idle = new Recycler().give(twins);
  const dealt = { xy: idle.floats(2 * room), sites: idle.ints(room) };
  const { cuts, pieces } = await partition(executor, { coordinates, dimension: 2 }, duplicateOf, dealt);
  const sizes = await executor.map(
    'sort',
    sort,
    pieces.map((piece) => ({ ...piece, dealt, xy, sites, duplicateOf, scratch: corners })),
  );
  const ranges = consecutiveRanges(sizes);
  const distinct = ranges[ranges.length - 1].end;
  executor.count('sort', { distinct });
  if (distinct < pieces[pieces.length - 1].end && pieces.length > 1) {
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
