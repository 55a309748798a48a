import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { unzeroedFloats, useArena } from '../../dist/base/memory.js';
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

describe('a request that outgrows its arena', () => {
  const MIB = 2 ** 20;

  /** The arena of a request that asks for arrays of these sizes, and whether they all lay in it. */
  function serve(store, bodyBytes, sizes, spoil = false) {
    const workspace = new Workspace(store);
    workspace.bytes(bodyBytes);
    const { buffer } = workspace.arena;
    useArena(workspace.arena);
    const fitted = sizes.map((size) => unzeroedFloats(size / 8).buffer === buffer).every(Boolean);
    useArena(null);
    if (spoil) workspace.spoil();
    workspace.release();
    return { buffer, fitted };
  }
  const GREEDY = [400 * MIB, 400 * MIB];

  test('leaves one that holds the next of its size, and that a smaller one never gets', () => {
    const store = new ArenaStore(1, () => {});
    expect(serve(store, 8 * MIB, GREEDY).fitted).toBe(false);
    const second = serve(store, 8 * MIB, GREEDY);
    expect(second.fitted).toBe(true);
    expect(serve(store, MIB, []).buffer.byteLength).toBeLessThan(second.buffer.byteLength);
    expect(serve(store, 7 * MIB, GREEDY).buffer === second.buffer).toBe(true);
  });

  test.each([
    ['it has lain idle', () => vi.advanceTimersByTime(21_000)],
    ['a request did not need it', (store) => serve(store, 8 * MIB, [])],
    ['a request spoilt it', (store) => serve(store, 8 * MIB, GREEDY, true)],
  ])('has it dropped once %s', (_, act) => {
    vi.useFakeTimers();
    const store = new ArenaStore(1, () => {});
    serve(store, 8 * MIB, GREEDY);
    act(store);
    expect(serve(store, 8 * MIB, GREEDY).fitted).toBe(false);
  });
});
