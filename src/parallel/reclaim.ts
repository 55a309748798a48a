import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Shared memory that may lie dead before threads collect. A collection costs compiled code, so it is rare. */
export const ALLOWANCE = 256 * 2 ** 20;

let collect: (() => void) | undefined;

/** Shared memory does not count toward any thread's need to collect garbage, so the pool tells each when to. */
export function reclaim(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
