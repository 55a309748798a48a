import { describe, expect, test } from 'vitest';
import { OPERATIONS } from '../../dist/operations/catalogue.js';
import { peekTimeout } from '../../dist/operations/peek-timeout.js';
import { LONG_WORK } from '../support/long-work.js';
import { eventually, useServer } from '../support/server.js';

const server = useServer({ workers: 1, maxResults: 1e8, timeoutMs: 3_600_000 });

/** Work that ran on would be killed with its thread. */
async function expectStoppedAtCheckpoint() {
  await server.rests();
  expect(await server.metric('facetry_workers_lost_total')).toBe(0);
}

describe.each(OPERATIONS.map(({ name, path }) => [name, path]))('long work for %s', (name, path) => {
  test('stops at its deadline', async () => {
    const { status, body } = await server.post(path, { ...LONG_WORK[name](), timeoutMs: 200 });
    expect([status, body.code]).toEqual([504, 'deadline-exceeded']);
    await expectStoppedAtCheckpoint();
  });

  test('stops when its client leaves', async () => {
    const busy = () => server.metric('facetry_worker_busy_seconds_total');
    const before = await busy();
    const leaving = new AbortController();
    const gone = expect(server.post(path, LONG_WORK[name](), {}, leaving.signal)).rejects.toThrow('aborted');
    await eventually(busy).toBeGreaterThan(before + 0.2);
    leaving.abort();
    await gone;
    await expectStoppedAtCheckpoint();
  });
});

test.each(['incremental', 'lattice', 'partition'])('the %s hull stops at its deadline', async (method) => {
  expect((await server.post(`/v1/hull?method=${method}&timeoutMs=200`, LONG_WORK.hull())).status).toBe(504);
  await expectStoppedAtCheckpoint();
});

test.each([
  ['{"timeoutMs":5,"points":[DATA]}', 5],
  ['{"include":["box"], "timeoutMs" : 5e2\n,"points":[DATA]}', 500],
  ['{"points":[DATA],"timeoutMs":5,"method":"grid"}\n', 5],
  ['{"points":[{"timeoutMs":5,"x":1},DATA{"timeoutMs":6}]}', undefined],
  ['{"points":[{"timeoutMs":5,"x":1},DATA],"timeoutMs":7}', 7],
  ['{"note":"\\"timeoutMs\\":5,","points":[DATA]}', undefined],
  ['{"timeoutMs":0.5,"points":[DATA]}', undefined],
  ['x,y,"timeoutMs"\nDATA', undefined],
])('the deadline seen in %j before it is read is %s', (text, expected) => {
  expect(peekTimeout(Buffer.from(text.replace('DATA', ' '.repeat(2e5))))).toBe(expected);
});
