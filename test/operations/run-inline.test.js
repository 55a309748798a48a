import { expect, test } from 'vitest';
import { checkpoint } from '../../dist/base/cancellation.js';
import { runInline } from '../../dist/operations/run-inline.js';

test.each([
  ['gives up', () => null],
  ['fails', () => Promise.reject(new Error('a fault'))],
])('work that %s leaves no branch running, to write to memory that is used again', async (_, end) => {
  let steps = 0;
  async function branch() {
    for (; steps < 100; steps++) await null;
  }
  await runInline(() => {
    void branch();
    return end();
  }, 60_000).catch(() => {});
  expect(steps).toBe(100);
});

test("running out of patience gives null, and passing the request's own deadline is an error", async () => {
  const until =
    (deadline) =>
    async (_, { limit }) => {
      limit(1, deadline);
      for (;;) checkpoint();
    };
  expect(await runInline(until(Infinity), 1)).toBeNull();
  await expect(runInline(until(0), 60_000)).rejects.toMatchObject({ code: 'deadline-exceeded' });
  expect(checkpoint).not.toThrow();
});
