import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { now } from '../../dist/base/clock.js';
import { unzeroedFloats, useArena } from '../../dist/base/memory.js';
import { Service } from '../../dist/operations/service.js';
import { ArenaStore } from '../../dist/parallel/arena-store.js';
import { ALLOWANCE } from '../../dist/parallel/reclaim.js';
import { Workspace } from '../../dist/parallel/workspace.js';

const MIB = 2 ** 20;

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test('requests that must wait hold their bodies, and no arena', () => {
  const store = new ArenaStore(1, () => {});
  const line = Array.from({ length: 6 }, () => new Workspace(store));
  const sizes = line.map((workspace) => workspace.bytes(1000).buffer.byteLength);
  expect(sizes.map((size) => size === 1024)).toEqual([false, false, false, true, true, true]);

  const grown = line[5].grow(Uint8Array.of(1, 2, 3), 5000, 1e6);
  expect([...grown.subarray(0, 3), grown.buffer.byteLength]).toEqual([1, 2, 3, 20_480]);

  line[0].release();
  expect(new Workspace(store).bytes(1000).buffer.byteLength).toBeGreaterThan(1000);
});

describe('spare memory', () => {
  /** A store whose arenas are all taken, and the garbage that it has made. */
  function crowded() {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'hrtime'] });
    let dropped = 0;
    const store = new ArenaStore(1, (bytes) => {
      dropped += bytes;
    });
    for (let i = 0; i < 3; i++) store.take(0);
    const garbage = () => {
      vi.advanceTimersByTime(10);
      return dropped;
    };
    return { store, garbage };
  }

  /** The buffers of bodies that were all held at once. */
  function wait(store, lengths, act = () => {}) {
    const line = lengths.map(() => new Workspace(store));
    const bodies = line.map((workspace, i) => workspace.bytes(lengths[i]));
    expect(bodies.map(({ length }) => length)).toEqual(lengths);
    for (const workspace of line) act(workspace);
    for (const workspace of line) workspace.release();
    return bodies.map(({ buffer }) => buffer);
  }

  test('serves a steady queue with no garbage, and never two bodies at once', () => {
    const { store, garbage } = crowded();
    const seen = new Set();
    for (let round = 0; round < 100; round++) {
      const buffers = wait(store, [0, 1e5 + round, 1e5, 24e6 - round]);
      expect(new Set(buffers).size).toBe(4);
      for (const buffer of buffers) seen.add(buffer);
    }
    expect([seen.size, garbage()]).toEqual([4, 0]);
  });

  test('wastes at most an eighth of a body', () => {
    const { store } = crowded();
    for (let length = 64; length < 2e7; length = Math.ceil(1.03 * length))
      expect(store.takeBuffer(length).length).toBeLessThanOrEqual(1.125 * length);
  });

  test('takes back the body of a failed request only if no task had it', () => {
    const { store } = crowded();
    const [refused] = wait(store, [1000], (workspace) => workspace.spoil());
    const [failed] = wait(store, [1000], (workspace) => workspace.arena && workspace.spoil());
    expect([failed === refused, wait(store, [1000])[0] === failed]).toEqual([true, false]);
  });

  test('is bounded, and one huge body does not clear it', () => {
    const { store, garbage } = crowded();
    const buffers = wait(store, Array(10).fill(32 * MIB));
    expect(garbage()).toBe(6 * 32 * MIB);
    wait(store, [256 * MIB]);
    expect(garbage()).toBe(6 * 32 * MIB + 256 * MIB);
    expect(buffers.includes(wait(store, [32 * MIB])[0])).toBe(true);
  });

  test('goes once it is stale, whether the server is busy or quiet', () => {
    const { store, garbage } = crowded();
    wait(store, [MIB]);
    for (let second = 0; second < 25; second++) {
      vi.advanceTimersByTime(1000);
      // Light traffic takes arenas, and no buffers.
      store.give(store.take(0), true, 0);
    }
    expect(garbage()).toBe(MIB);
    const [last] = wait(store, [1000]);
    vi.advanceTimersByTime(21_000);
    expect([garbage(), wait(store, [1000])[0] === last]).toEqual([MIB + ALLOWANCE, false]);
  });

  test.each([
    [MIB, 5],
    [50 * MIB, 2],
    [300 * MIB, 1],
  ])('keeps, of five arenas that each held %d bytes, %d', (bytes, kept) => {
    const store = new ArenaStore(1, () => {});
    const burst = () => Array.from({ length: 5 }, () => store.take(0));
    const first = burst();
    for (const arena of first) {
      useArena(arena);
      unzeroedFloats(bytes / 8);
      useArena(null);
      store.give(arena, true, 0);
    }
    expect(burst().filter((arena) => first.includes(arena)).length).toBe(kept);
  });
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

test('cancelled work that runs on leaves no timer to hold its memory', async () => {
  const service = new Service(1);
  onTestFinished(() => service.pool.close());
  await service.pool.ready();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  let supervisor;
  const work = (_, given) => {
    supervisor = given;
    return new Promise(() => {});
  };
  await expect(service.fanOut(work, service.pool.workspace(), (cancel) => cancel())).rejects.toThrow();
  supervisor.limit(1, now() + 60_000);
  expect(vi.getTimerCount()).toBe(0);
});

describe('a request that outgrows its arena', () => {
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
