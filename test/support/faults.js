/**
 * Preloaded into a server's threads. A request whose Content-Type has `fault=NAME` meets that fault in its first task:
 * `die` ends the thread, `hang` never returns, `throw` is a bug, and `hold` works until it is stopped or the file
 * named by `until=` exists.
 */
import { existsSync } from 'node:fs';
import { checkpoint } from '../../dist/base/cancellation.js';
import '../../dist/operations/pipeline.js';
import { findTask } from '../../dist/parallel/task.js';

const never = new Int32Array(new SharedArrayBuffer(4));
const task = findTask('body/open');
const { run } = task;

task.run = (input) => {
  const [, fault, file = ''] = /fault=(\w+)(?:; until=(.*))?/.exec(input.contentType) ?? [];
  if (fault === 'die') process.exit(1);
  if (fault === 'throw') throw new Error('a secret of the stack');
  if (fault === 'hang') Atomics.wait(never, 0, 0);
  while (fault === 'hold' && !existsSync(file)) {
    checkpoint();
    Atomics.wait(never, 0, 0, 5);
  }
  return run(input);
};
