import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Service } from '../../dist/operations/service.js';
import { ArenaStore } from '../../dist/parallel/arena-store.js';
import { ALLOWANCE } from '../../dist/parallel/reclaim.js';
import { Workspace } from '../../dist/parallel/workspace.js';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test('requests that must wait hold their bodies, and no arena', () => {
  const store = new ArenaStore(1, () => {});
  const line = Array.from({ length: 6 }, () => new Workspace(store));
  const sizes = line.map((workspace) => workspace.bytes(1000).buffer.byteLength);
  expect(sizes.map((size) => size === 1000)).toEqual([false, false, false, true, true, true]);

  const grown = line[5].grow(Uint8Array.of(1, 2, 3), 5000, 1e6);
  expect([...grown.subarray(0, 3), grown.buffer.byteLength]).toEqual([1, 2, 3, 20_000]);

  line[0].release();
  expect(new Workspace(store).bytes(1000).buffer.byteLength).toBeGreaterThan(1000);
});

test('many long requests lead to one collection, not one each', async () => {
  const service = new Service(1);
  onTestFinished(() => service.pool.close());
  await service.pool.ready();
  const drop = vi.spyOn(service.pool, 'drop').mockImplementation(() => {});
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'hrtime'] });
  const ends = [];
  const requests = Array.from({ length: 20 }, () =>
    service.fanOut(() => new Promise((resolve) => ends.push(resolve)), service.pool.workspace()),
  );
  vi.advanceTimersByTime(10_000);
  for (const end of ends) end('done');
  await Promise.all(requests);
  vi.advanceTimersByTime(60_000);
  expect(drop.mock.calls).toEqual([[ALLOWANCE]]);
});
