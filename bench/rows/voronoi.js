import { Delaunay } from 'd3-delaunay';
import { seeded } from '../../test/support/random.js';
import { median, SEED, twoWorkers } from '../harness.js';

const COUNT = 1e6;
const SIDE = 1e4;
const BOX = [0, 0, SIDE, SIDE];
const PATH = `/v1/voronoi?input=f64&dimension=2&bbox=${BOX}`;

function uniformSites() {
  const random = seeded(SEED);
  return new Float64Array(2 * COUNT).map(() => SIDE * random());
}

/** The area of a closed ring. */
function ringArea(ring) {
  const [x, y] = ring[0];
  let sum = 0;
  for (let i = 2; i < ring.length; i++)
    sum += (ring[i - 1][0] - x) * (ring[i][1] - y) - (ring[i - 1][1] - y) * (ring[i][0] - x);
  return Math.abs(sum) / 2;
}

/** Like ours, the peer's time ends with every clipped cell in memory. */
function peerCells(sites) {
  return [...new Delaunay(sites).voronoi(BOX).cellPolygons()];
}

export const rows = [
  {
    name: 'voronoi2',
    target: 8,
    async run(server) {
      const sites = uniformSites();
      const ours = await server.compute(PATH, Buffer.from(sites.buffer));
      const theirs = await median(() => {
        const start = performance.now();
        const rings = peerCells(sites);
        // Only the areas are kept, so that one run's polygons do not burden the next.
        return { ms: performance.now() - start, areas: Float64Array.from(rings, ringArea) };
      });
      const { cells } = ours.json();
      const agree =
        cells.length === COUNT && cells.every(({ area }, i) => Math.abs(area - theirs.areas[i]) < 1e-4);
      return { ours: ours.ms, wholeMs: ours.wholeMs, against: 'd3-delaunay', theirs: theirs.ms, agree };
    },
  },
  {
    name: 'voronoi2-workers',
    target: 1.5,
    run: (server) => twoWorkers(server, PATH, Buffer.from(uniformSites().buffer)),
  },
];
