import { makeSample } from '../../dist/geometry/samples.js';
import { hullMethods } from '../../test/support/hull-queries.js';
import { close, SEED, twoWorkers } from '../harness.js';
import { PEERS } from '../hull-peers.js';

const WORKLOADS = {
  'hull2-square': { shape: 'cube', count: 1e6, dimension: 2, peer: 'geos-wasm', target: 5 },
  'hull2-circle': {
    shape: 'sphere',
    count: 1e6,
    dimension: 2,
    peer: 'monotone-chain-convex-hull',
    target: 5,
  },
  'hull3-cube': { shape: 'cube', count: 1e6, dimension: 3, peer: 'manifold-3d', target: 4 },
  'hull3-ball': { shape: 'ball', count: 1e6, dimension: 3, peer: 'manifold-3d', target: 5 },
  'hull3-sphere': { shape: 'sphere', count: 1e5, dimension: 3, peer: 'manifold-3d', target: 3 },
  'hull3-grid': { shape: 'grid', count: 1e6, dimension: 3, peer: 'manifold-3d', target: 1 },
  hull5: { shape: 'cube', count: 1e4, dimension: 5, peer: 'qhull', target: 1.5 },
  hull6: { shape: 'cube', count: 1e4, dimension: 6, peer: 'qhull', target: 2 },
  'hull8-corners': { shape: 'grid', count: 256, dimension: 8, peer: 'qhull', target: 5 },
};

const pointsOf = (workload) => makeSample({ ...workload, seed: SEED });

async function ourHull(server, { coordinates, dimension }) {
  const { ms, wholeMs, json } = await server.compute(
    `/v1/hull?dimension=${dimension}`,
    new Uint8Array(coordinates.buffer),
  );
  const { area, volume } = json();
  return { ms, wholeMs, measure: area ?? volume };
}

const besidePeer = ([name, workload]) => ({
  name,
  target: workload.target,
  async run(server) {
    const points = pointsOf(workload);
    const ours = await ourHull(server, points);
    const theirs = await PEERS[workload.peer](points);
    if (!theirs) return { missing: workload.peer };
    // Manifold's hull is not exact: it drops points within its epsilon of a face.
    const agree = close(ours.measure, theirs.measure, workload.peer === 'manifold-3d' ? 1e-6 : 1e-9);
    const line = { ours: ours.ms, wholeMs: ours.wholeMs, against: workload.peer, theirs: theirs.ms, agree };
    if (name !== 'hull8-corners') return line;
    const { ms, wholeMs, measure } = await ourHull(
      server,
      pointsOf({ shape: 'grid', count: 1024, dimension: 10 }),
    );
    const against = "10 times qhull's 8-cube";
    return [
      line,
      {
        label: 'hull10-corners',
        ours: ms,
        wholeMs,
        against,
        theirs: 10 * theirs.ms,
        target: 1,
        agree: close(measure, 1),
      },
    ];
  },
});

/** A method that is this many times as slow as `auto` is timed once. */
const HOPELESS = 20;

/** `auto` beside each named method, and then in turns with the best. Within 1.25 times the best is a ratio of 0.8. */
const besideMethods = ([name, workload]) => ({
  name: `auto-${name}`,
  target: 0.8,
  async run(server) {
    const body = new Uint8Array(pointsOf(workload).coordinates.buffer);
    const pathOf = (method) =>
      `/v1/hull?dimension=${workload.dimension}&exclude=facets,coordinates&method=${method}`;
    const usual = await server.compute(pathOf('auto'), body);
    const named = [];
    for (const method of hullMethods(workload.dimension)) {
      const first = await server.post(pathOf(method), body);
      const isHopeless = first.computeMs > Math.max(2000, HOPELESS * usual.ms);
      named.push({ method, ...(isHopeless ? first : await server.compute(pathOf(method), body)) });
    }
    const best = named.reduce((a, b) => (b.computeMs < a.computeMs ? b : a));
    const [theirs, ours] = await server.turns(pathOf(best.method), pathOf('auto'), body);
    return {
      label: `auto-${name} (${ours.json().method})`,
      ours: ours.computeMs,
      against: `${best.method}, of ${named.map(({ method, computeMs }) => `${method} ${computeMs.toFixed(1)}`).join(', ')}`,
      theirs: theirs.computeMs,
      agree: named.every(({ answer }) => answer().equals(ours.answer())),
    };
  },
});

const besideOneWorker = ([name, workload, query, target]) => ({
  name: `workers-${name}`,
  target,
  run(server) {
    const { coordinates, dimension } = pointsOf(WORKLOADS[workload]);
    return twoWorkers(server, `/v1/hull?dimension=${dimension}&${query}`, new Uint8Array(coordinates.buffer));
  },
});

export const rows = [
  ...Object.entries(WORKLOADS).map(besidePeer),
  ...Object.entries(WORKLOADS).map(besideMethods),
  ...[
    ['partition', 'hull3-ball', 'method=partition', 1.4],
    ['partition-gift-wrap', 'hull3-ball', 'method=partition&kernel=gift-wrap', 1.7],
    ['lattice', 'hull5', 'method=lattice', 1.7],
  ].map(besideOneWorker),
];
