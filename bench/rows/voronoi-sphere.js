import { geoDelaunay } from 'd3-geo-voronoi';
import { seeded } from '../../test/support/random.js';
import { uniformPlaces } from '../../test/support/sphere.js';
import { SEED, timed } from '../harness.js';

const COUNT = 1e5;
const PATH = '/v1/voronoi?input=f64&dimension=2&surface=sphere';

export const rows = [
  {
    name: 'voronoi-sphere',
    target: 10,
    async run(server) {
      const sites = uniformPlaces(COUNT, seeded(SEED));
      const body = Buffer.from(Float64Array.from(sites.flat()).buffer);
      const ours = await server.compute(PATH, body);
      // This gives the vertices and each cell's ring of indices, as ours does, but no areas.
      const theirs = await timed(() => geoDelaunay(sites));
      const { cells, vertices } = ours.json();
      const { polygons, centers } = theirs.value;
      const meanHeight = (ring, places) =>
        ring.reduce((sum, vertex) => sum + Math.sin((places[vertex][1] * Math.PI) / 180), 0) / ring.length;
      const agree = cells.every(
        ({ polygons: [[ring]] }, i) =>
          ring.length === polygons[i].length &&
          Math.abs(meanHeight(ring, vertices) - meanHeight(polygons[i], centers)) < 1e-6,
      );
      return { ours: ours.ms, wholeMs: ours.wholeMs, against: 'd3-geo-voronoi', theirs: theirs.ms, agree };
    },
  },
];
