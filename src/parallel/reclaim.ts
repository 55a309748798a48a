import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/**
 * Shared memory that may lie dead before threads collect. That must be rare: a forced collection forgets the shape of
 * every class with no live instance, and all code that knew the shape is compiled again.
 */
export const ALLOWANCE = 256 * 2 ** 20;

type Collector = (options?: { type: 'minor' }) => void;
let exposed: Collector | undefined;

function collector(): Collector {
  if (!exposed) {
    setFlagsFromString('--expose-gc');
    exposed = runInNewContext('gc') as Collector;
  }
  return exposed;
}

/** Shared memory does not count toward any thread's need to collect garbage, so the pool tells each when to. */
export function reclaim(): void {
  collector()();
}

/**
 * Left to itself, V8 lets 32 MiB of spent buffers pile up, each on fresh pages. They count toward the limit of the old
 * generation too, so a stream of small requests can set off a full collection every tenth of a second.
 */
const SPENT_ALLOWANCE = 4 * 2 ** 20;
let spentBytes = 0;

/** Notes a new buffer that is garbage, or about to be. A minor collection frees it, in well under a millisecond. */
export function spendBuffer(bytes: number): void {
  spentBytes += bytes;
  if (spentBytes < SPENT_ALLOWANCE) return;
  spentBytes = 0;
  collector()({ type: 'minor' });
}
