import { now } from './clock.js';
import { Problem } from './problem.js';

/** When work must stop: at a time on the shared clock, or once another thread raises the flag. */
export interface StopSignal {
  deadline: number;
  flag: Int32Array | null;
}

let current: StopSignal | null = null;

/** Names the signal that `checkpoint` obeys on this thread. A thread runs one task at a time. */
export function obey(signal: StopSignal | null): void {
  current = signal;
}

export function deadlineProblem(): Problem {
  return new Problem(
    'deadline-exceeded',
    "The work did not finish in time. Send less input, or raise timeoutMs and the server's --timeout-ms.",
  );
}

/**
 * Throws if the running task should stop. Loops call it every few milliseconds of work, which frees the thread
 * without killing it and losing its compiled code. It costs one reading of the clock.
 */
export function checkpoint(): void {
  if (current === null) return;
  if (now() > current.deadline || (current.flag !== null && Atomics.load(current.flag, 0) !== 0)) {
    throw deadlineProblem();
  }
}
