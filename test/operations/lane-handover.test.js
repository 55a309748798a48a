import { expect, onTestFinished, test } from 'vitest';
import { now } from '../../dist/base/clock.js';
import { Lanes } from '../../dist/operations/lanes.js';
import { Pool } from '../../dist/parallel/pool.js';

function ask(lanes, count) {
  const points = Array.from({ length: count }, (_, i) => [i % 97, Math.floor(i / 97)]);
  return lanes.answer({
    operation: 'voronoi',
    body: Buffer.from(JSON.stringify({ points })),
    query: '',
    contentType: '',
    accept: '',
    receivedAt: now(),
    timeoutMs: 60_000,
    maxResults: 1e6,
  });
}

test('a request that must run as large work finds its thread free, and those around it are answered', async () => {
  const pool = new Pool(1);
  onTestFinished(() => pool.close());
  const lanes = new Lanes(pool);
  expect(await ask(lanes, 6000)).toBeNull();
  expect(pool.busy).toBe(0);

  const answers = await Promise.all([1, 2, 6000, 3].map((count) => ask(lanes, count)));
  const cells = answers.map((answer) => answer && JSON.parse(Buffer.concat(answer.chunks)).cells.length);
  expect(cells).toEqual([1, 2, null, 3]);
});
