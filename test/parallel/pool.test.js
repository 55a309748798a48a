import { describe, expect, test } from 'vitest';
import { answerOf, useServer } from '../support/server.js';

const sample = async (server, query) => (await server.request(`/v1/samples/${query}`)).bytes;

describe.each([1, 3])('on a pool of %i', (workers) => {
  const server = useServer({ workers });

  test('many large requests at once all get their own answers', async () => {
    const requests = [];
    for (const [seed, path] of [
      'hull?method=lattice',
      'hull?method=partition&merge=pipeline',
      'hull?method=grid',
      'voronoi?',
    ].entries()) {
      const body = await sample(server, `ball?count=12000&dimension=2&seed=${seed}`);
      const post = async () => JSON.stringify(answerOf(await server.ok(`/v1/${path}`, body)));
      requests.push({ post, expected: await post() });
    }
    // Each client goes again as soon as it is answered, so that memory is reused while others still run.
    const client = async (first) => {
      for (let turn = first; turn < first + 3; turn++) {
        const { post, expected } = requests[turn % requests.length];
        expect((await post()) === expected).toBe(true);
      }
    };
    await Promise.all(Array.from({ length: 8 }, (_, i) => client(i)));
  });
});

describe('work that would run for minutes', () => {
  const server = useServer({ workers: 1, maxResults: 1e8, timeoutMs: 3_600_000 });

  /** The one worker's number, which changes if its thread is killed. It answers only once it is free. */
  const worker = async () => (await server.ok('/v1/hull?include=trace', [[0, 0]])).timing.trace[0].worker;

  test.each(['incremental', 'lattice', 'partition'])(
    '%s stops at its deadline, and the thread lives on',
    async (method) => {
      const before = await worker();
      const { status, body } = await server.post(
        `/v1/hull?method=${method}&timeoutMs=400`,
        await sample(server, 'sphere?count=60000&dimension=6'),
      );
      expect([status, body.code]).toEqual([504, 'deadline-exceeded']);
      expect(await worker()).toBe(before);
    },
  );

  test('a small request gets its turn beside an exploration, and its 504 behind a long task', async () => {
    const body = await sample(server, 'sphere?count=60000&dimension=6');
    for (const [method, query, status] of [
      ['lattice', '', 200],
      ['incremental', '?timeoutMs=50', 504],
    ]) {
      const leave = new AbortController();
      const long = server.request(`/v1/hull?method=${method}`, {
        method: 'POST',
        body,
        signal: leave.signal,
      });
      const gone = expect(long).rejects.toThrow();
      // Small requests are answered until the long task has the worker, and then the next one shows what happens.
      let answered = 0;
      let last;
      do last = (await server.post(`/v1/hull${query}`, [[0, 0]])).status;
      while (last === 200 && (status !== 200 || ++answered < 40));
      expect(last).toBe(status);
      leave.abort();
      await gone;
    }
  });

  test('stops when the client leaves', async () => {
    const before = await worker();
    const body = await sample(server, 'sphere?count=60000&dimension=6');
    await expect(
      server.request('/v1/hull?method=lattice', { method: 'POST', body, signal: AbortSignal.timeout(500) }),
    ).rejects.toThrow();
    expect(await worker()).toBe(before);
  });
});
