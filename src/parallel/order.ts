import { threadId } from 'node:worker_threads';
import { checkpoint, obey, type StopSignal } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { type Arena, takeLooseBytes, useArena } from '../base/memory.js';
import { type ProblemData, toProblemData } from '../base/problem.js';
import { reclaim } from './reclaim.js';
import { findTask } from './task.js';

/** What the pool sends a worker. */
export interface Order {
  task: string;
  input: unknown;
  signal?: StopSignal;
  arena?: Arena | null;
  /** How often the pool has called for garbage to be collected. */
  collections: number;
}

/** What the worker sends back. */
export type Receipt<Output> = { looseBytes: number } & (
  | { output: Output; worker: number; start: number; end: number }
  | { problem: ProblemData }
);

let collections = 0;

/** The worker's side of the pool. */
export async function fulfil(order: Order): Promise<Receipt<unknown>> {
  if (order.collections > collections) reclaim();
  collections = order.collections;
  useArena(order.arena ?? null);
  obey(order.signal ?? null);
  try {
    checkpoint();
    const start = now();
    const output = await findTask(order.task).run(order.input);
    return { output, worker: threadId, start, end: now(), looseBytes: takeLooseBytes() };
  } catch (error) {
    return { problem: toProblemData(error), looseBytes: takeLooseBytes() };
  } finally {
    obey(null);
    useArena(null);
  }
}
