import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { shapes } from '../base/shapes.js';

/** Shared memory that may lie dead before threads collect. A collection stops them and costs some compiled code, so it is rare. */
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

/**
 * Shared memory does not count toward any thread's need to collect garbage, so the pool tells each when to.
 *
 * Between tasks few classes have an instance, and compiled code dies with the shapes that it knew: the next request
 * would take several times as long. V8 keeps the shapes of a live class, but a forced collection decides that when it
 * has marked only its roots. Arguments on the stack are roots, so the classes are passed, though nothing reads them.
 */
export function reclaim(): void {
  Reflect.apply(() => collector()(), null, shapes);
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
