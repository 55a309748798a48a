/** The nearest site of each query: one tree of the sites, which all workers search. */
import { checkpoint } from '../base/cancellation.js';
import { sharedFloats, sharedInts } from '../base/memory.js';
import type { Metric } from '../geometry/nearest/exact-distance.js';
import { NearestSearch } from '../geometry/nearest/search.js';
import { indexSites, type SiteIndex } from '../geometry/nearest/site-index.js';
import { type Points, pointCount } from '../geometry/points.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';

export interface NearestJob {
  sites: Points;
  queries: Points;
  metric: Metric;
  /** The sphere's radius, or null in the plane and in space. */
  radius: number | null;
}

/** An entry a query. A skipped one has -1 and NaN. */
export interface Matches {
  nearest: Int32Array;
  distances: Float64Array;
}

const QUERIES_A_TASK = 2048;

const prepare = defineTask('nearest/index', ({ sites, queries, metric, radius }: NearestJob) => ({
  index: indexSites(sites, metric, radius !== null),
  nearest: sharedInts(pointCount(queries)),
  distances: sharedFloats(pointCount(queries)),
}));

/** Says whether a distance has overflowed. */
const locate = defineTask('nearest/search', (input: NearestJob & Matches & Range & { index: SiteIndex }) => {
  const { queries, radius, nearest, distances, start, end } = input;
  const search = new NearestSearch(input.index, input.sites, input.metric, radius !== null);
  for (let i = start; i < end; i++) {
    if ((i & 0xf) === 0) checkpoint();
    const skipped = Number.isNaN(queries.coordinates[i * queries.dimension]);
    nearest[i] = skipped ? -1 : search.find(queries.coordinates, i);
    distances[i] = skipped ? NaN : (radius ?? 1) * search.distance();
  }
  return distances.subarray(start, end).includes(Infinity);
});

export async function findNearest(
  executor: Executor,
  job: NearestJob,
): Promise<Matches & { overflows: boolean }> {
  const prepared = await executor.run('index', prepare, job);
  const { index, nearest, distances } = prepared;
  executor.count('index', { distinct: index.ids.length });
  const overflows = await executor.mapRanges(
    'search',
    locate,
    { ...job, ...prepared },
    nearest.length,
    QUERIES_A_TASK,
  );
  return { nearest, distances, overflows: overflows.includes(true) };
}
