import { threadId } from 'node:worker_threads';
import { checkpoint, obey, type StopSignal } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { type ProblemData, toProblemData } from '../base/problem.js';
import { reclaim } from './reclaim.js';
import { findTask } from './task.js';

/** What the pool sends a worker. */
export interface Order {
  task: string;
  input: unknown;
  signal: StopSignal | null;
  bytesServed: number;
}

/** What the worker sends back. */
export type Receipt<Output> =
  { output: Output; worker: number; start: number; end: number } | { problem: ProblemData };

/** The worker's side of the pool. */
export async function fulfil(order: Order): Promise<Receipt<unknown>> {
  reclaim(order.bytesServed);
  obey(order.signal);
  try {
    checkpoint();
    const start = now();
    const output = await findTask(order.task).run(order.input);
    return { output, worker: threadId, start, end: now() };
  } catch (error) {
    return { problem: toProblemData(error) };
  } finally {
    obey(null);
  }
}
