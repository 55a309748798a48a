import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import autocannon from 'autocannon';
import { makeSample } from '../../dist/geometry/samples.js';
import { median, SEED, startServer, timed } from '../harness.js';
import { rowsOf } from '../hull-peers.js';

const jsonOf = (shape, count) =>
  JSON.stringify({ points: rowsOf(makeSample({ shape, count, dimension: 3, seed: SEED })) });

/** Each URL's requests a second. They take turns, a second each, so that a machine's drift falls on both alike. */
async function throughputs(urls, body) {
  let failures = 0;
  const { rates } = await median(async () => {
    const turn = [];
    for (const url of urls) {
      const headers = { 'content-type': 'application/json' };
      const result = await autocannon({ url, method: 'POST', body, connections: 10, duration: 1, headers });
      failures += result.errors + result.non2xx;
      turn.push(result['2xx'] / result.duration);
    }
    return { ms: turn[1] / turn[0], rates: turn };
  }, 10_000);
  return { rates, failures };
}

export const rows = [
  {
    name: 'json-upload',
    target: 1.5,
    async run(server) {
      const text = jsonOf('ball', 1e6);
      const body = Buffer.from(text);
      const ours = await median(async () => {
        const response = await server.post('/v1/hull', body);
        return { ms: response.wholeMs, ...response };
      });
      const theirs = await timed(() => JSON.parse(text).points.length);
      const { points } = JSON.parse(text);
      const { pointCount, vertices, coordinates } = ours.json();
      const agree =
        pointCount === theirs.value &&
        String(coordinates) === String(vertices.map((vertex) => points[vertex]));
      return { ours: ours.ms, wholeMs: ours.ms, against: 'JSON.parse alone', theirs: theirs.ms, agree };
    },
  },
  {
    name: 'responsive',
    target: 1,
    async run(server) {
      const body = Buffer.from(jsonOf('ball', 1e6));
      const expected = String((await server.post('/v1/hull', body)).json().vertices);
      const prober = new Worker(new URL('../prober.js', import.meta.url), {
        workerData: `${server.url}/healthz`,
      });
      await once(prober, 'message');
      const end = performance.now() + 5000;
      let agree = true;
      const client = async () => {
        while (performance.now() < end) {
          const { vertices } = (await server.post('/v1/hull', body)).json();
          agree &&= String(vertices) === expected;
        }
      };
      await Promise.all([client(), client()]);
      prober.postMessage('stop');
      const [times] = await once(prober, 'message');
      const p99 = times.sort((a, b) => a - b)[Math.ceil(0.99 * times.length) - 1];
      return { ours: p99, against: 'the limit on /healthz p99', theirs: 50, agree };
    },
  },
  {
    name: 'small-requests',
    target: 0.4,
    async run(server) {
      const body = jsonOf('cube', 100);
      const bare = await startServer('bare-server.js', []);
      const { rates, failures } = await throughputs([`${server.url}/v1/hull`, bare.url], body).finally(
        bare.stop,
      );
      const [ours, theirs] = rates;
      const { pointCount } = (await server.post('/v1/hull', body)).json();
      const agree = failures === 0 && pointCount === 100;
      return { ours, against: 'a bare Fastify route', theirs, unit: 'a second', ratio: ours / theirs, agree };
    },
  },
];
