import { makeSample } from '../../dist/geometry/samples.js';
import { median, SEED, startServer } from '../harness.js';
import { rowsOf } from '../hull-peers.js';

const rowsFor = (count) => rowsOf(makeSample({ shape: 'ball', count, dimension: 3, seed: SEED }));
const csvOf = (rows) => Buffer.from(`x,y,z\n${rows.join('\n')}\n`);

/** The median by `timing.decodeMs`. */
function decode(server, body) {
  return median(async () => {
    const response = await server.post('/v1/hull?exclude=facets', body);
    const { timing, coordinates, pointCount } = response.json();
    return { ms: timing.decodeMs, wholeMs: response.wholeMs, pointCount, answer: String(coordinates) };
  });
}

/** On a server of its own, so that the peak is that of one request. */
async function cost(count) {
  const server = await startServer();
  try {
    const body = csvOf(rowsFor(count));
    await server.post('/v1/hull', body);
    return { peak: server.peakMiB(), ...(await decode(server, body)) };
  } finally {
    server.stop();
  }
}

export const rows = [
  {
    name: 'csv-decode',
    // No slower than 1.5 times JSON.
    target: 0.67,
    async run(server) {
      const points = rowsFor(1e6);
      const theirs = await decode(server, Buffer.from(JSON.stringify(points)));
      const ours = await decode(server, csvOf(points));
      const agree = ours.answer === theirs.answer;
      return {
        ours: ours.ms,
        wholeMs: ours.wholeMs,
        against: 'the same points as JSON',
        theirs: theirs.ms,
        agree,
      };
    },
  },
  {
    name: 'csv-scaling',
    async run() {
      const [small, large] = [await cost(2e5), await cost(2e6)];
      const line = { against: '2e5 rows, times ten', agree: large.pointCount === 10 * small.pointCount };
      return [
        {
          ...line,
          label: 'csv-scaling: time, 2e6 rows',
          ours: large.ms,
          theirs: 10 * small.ms,
          target: 0.77,
        },
        {
          ...line,
          label: 'csv-scaling: memory, 2e6 rows',
          ours: large.peak,
          theirs: 10 * small.peak,
          unit: 'MiB',
          target: 0.91,
        },
      ];
    },
  },
];
