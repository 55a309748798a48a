import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Shared memory that may lie dead before threads collect. A collection costs compiled code, so it is rare. */
export const ALLOWANCE = 256 * 2 ** 20;

let collect: (() => void) | undefined;
let collectedAt = 0;

/**
 * Shared memory does not count toward any thread's need to collect garbage. So each collects by the pool's running
 * total of bytes dropped. Says whether it did.
 */
export function reclaim(bytesDropped: number): boolean {
  if (bytesDropped - collectedAt < ALLOWANCE) return false;
  collectedAt = bytesDropped;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  return true;
}
