import { describe, expect, test } from 'vitest';
import { answerText, useServer } from '../support/server.js';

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
      const post = async () => answerText(await server.succeed(`/v1/${path}`, body));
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
