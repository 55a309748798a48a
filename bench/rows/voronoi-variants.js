import { exactArea } from '../../test/support/overlay.js';
import { multiPolygon, times } from '../../test/support/overlay-inputs.js';
import { seeded } from '../../test/support/random.js';
import { close, SEED } from '../harness.js';

const COUNT = 1e5;
const PATH = '/v1/voronoi';

const totalArea = (response) => response.json().cells.reduce((sum, { area }) => sum + area, 0);

function uniformSites(count) {
  const random = seeded(SEED);
  return times(count, () => [3 * random() - 1.5, 3 * random() - 1.5]);
}

/** A closed ring with bays of three sizes; clockwise if `turn` is -1. */
function coast(count, x, y, radius, turn) {
  return times(count + 1, (i) => {
    const angle = (2 * Math.PI * turn * (i % count)) / count;
    const reach = 1 + 0.15 * Math.sin(7 * angle) + 0.05 * Math.sin(61 * angle) + 0.02 * Math.sin(701 * angle);
    return [x + radius * reach * Math.cos(angle), y + radius * reach * Math.sin(angle)];
  });
}

/** A mainland with lakes, and islands round it, of `count` vertices in all. */
function country(count) {
  const small = (distance, turn) =>
    times(count / 500, (i) => {
      const angle = (2 * Math.PI * i * 500) / count;
      return coast(100, distance * Math.cos(angle), distance * Math.sin(angle), 0.005, turn);
    });
  return multiPolygon(
    [coast(0.6 * count, 0, 0, 1, 1), ...small(0.5, -1)],
    ...small(1.4, 1).map((ring) => [ring]),
  );
}

export const rows = [
  {
    name: 'voronoi2-clip',
    target: 1,
    async run(server) {
      const measure = async (count) => {
        const clip = country(count);
        const response = await server.compute(PATH, JSON.stringify({ points: uniformSites(count), clip }));
        return { ...response, agree: close(totalArea(response), exactArea(clip.coordinates)) };
      };
      const [whole, tenth] = [await measure(COUNT), await measure(COUNT / 10)];
      const against = '13 times a tenth of the input';
      return {
        ours: whole.ms,
        wholeMs: whole.wholeMs,
        against,
        theirs: 13 * tenth.ms,
        agree: whole.agree && tenth.agree,
      };
    },
  },
  {
    name: 'voronoi2-variants',
    async run(server) {
      const points = uniformSites(COUNT);
      const random = seeded(SEED + 1);
      const plain = await server.compute(PATH, JSON.stringify({ points }));
      const variants = {
        inversion: { method: 'inversion' },
        farthest: { farthest: true },
        weights: { weights: points.map(() => (10 * random()) / COUNT) },
        manhattan: { metric: 'manhattan' },
      };
      const lines = [];
      for (const [name, options] of Object.entries(variants)) {
        const response = await server.compute(PATH, JSON.stringify({ points, ...options }));
        const { ms: ours, wholeMs } = response;
        const agree = close(totalArea(response), totalArea(plain));
        lines.push({
          label: `voronoi2-${name}`,
          ours,
          wholeMs,
          against: 'the plain diagram',
          theirs: plain.ms,
          agree,
        });
      }
      return lines;
    },
  },
];
