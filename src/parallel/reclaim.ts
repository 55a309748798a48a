import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Requests may leave this many bytes of input behind, with what was built from them, before a thread collects. */
const ALLOWANCE = 32 * 2 ** 20;

let collect: (() => void) | undefined;
let collectedAt = 0;

/**
 * Shared memory is freed only once every thread that saw it has collected garbage, and it does not count
 * toward any thread's need to. So each thread collects by the running total of bytes that the pool has served.
 * Says whether it did.
 */
export function reclaim(bytesServed: number): boolean {
  if (bytesServed - collectedAt < ALLOWANCE) return false;
  collectedAt = bytesServed;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  return true;
}
