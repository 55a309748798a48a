import { spawnSync } from 'node:child_process';
import Delaunator from 'delaunator';
import { seeded } from '../../test/support/random.js';
import { median, SEED, timed, twoWorkers } from '../harness.js';
import { rowsOf } from '../hull-peers.js';

const pathFor = (dimension) => `/v1/triangulation?input=f64&dimension=${dimension}`;

function uniform(count, dimension) {
  const random = seeded(SEED);
  return new Float64Array(dimension * count).map(() => random());
}

/** A sum over simplices that no order, of them or of their corners, changes. */
function fingerprint(corners, width) {
  const mix = (value) => Math.imul(value ^ (value >>> 15), 0x2c1b3c6d) ^ (value >>> 7);
  let sum = 0;
  for (let at = 0; at < corners.length; at += width) {
    let simplex = 0;
    for (let k = 0; k < width; k++) simplex = (simplex + mix(mix(corners[at + k] + 1))) | 0;
    sum += mix(simplex);
  }
  return `${corners.length} ${sum}`;
}

function workersRow(name, options) {
  return {
    name,
    target: 1.5,
    run: (server) => twoWorkers(server, pathFor(2) + options, Buffer.from(uniform(1e6, 2).buffer)),
  };
}

export const rows = [
  {
    name: 'delaunay2',
    target: 4,
    async run(server) {
      const points = uniform(1e6, 2);
      const ours = await server.compute(pathFor(2), Buffer.from(points.buffer));
      const theirs = await timed(() => new Delaunator(points).triangles);
      const agree = fingerprint(ours.json().simplices.flat(), 3) === fingerprint(theirs.value, 3);
      return { ours: ours.ms, wholeMs: ours.wholeMs, against: 'delaunator', theirs: theirs.ms, agree };
    },
  },
  {
    name: 'delaunay3',
    target: 6,
    async run(server) {
      const coordinates = uniform(1e5, 3);
      const points = rowsOf({ coordinates, dimension: 3 });
      const input = `3\n${points.length}\n${points.map((row) => row.join(' ')).join('\n')}\n`;
      const qhull = (...options) =>
        spawnSync('qdelaunay', ['Qt', ...options], { input, encoding: 'utf8', maxBuffer: 2 ** 28 });
      const listed = qhull('i');
      if (listed.error) return { missing: 'qhull' };
      const ours = await server.compute(pathFor(3), Buffer.from(coordinates.buffer));
      // By Qhull's own clock, which leaves out reading the input.
      const theirs = await median(() => ({
        ms: 1000 * Number(qhull('s').stderr.match(/compute hull \(after input\):\s*(\S+)/)[1]),
      }));
      const corners = listed.stdout.trim().split(/\s+/).slice(1).map(Number);
      const agree = fingerprint(ours.json().simplices.flat(), 4) === fingerprint(corners, 4);
      return { ours: ours.ms, wholeMs: ours.wholeMs, against: 'qhull', theirs: theirs.ms, agree };
    },
  },
  workersRow('delaunay2-workers', ''),
  workersRow('funnel-workers', '&method=funnel'),
];
