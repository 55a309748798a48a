/** Small requests run whole inside one worker, many to a task, since starting a task costs as much as one of them. */
import { type MessagePort, receiveMessageOnPort, threadId } from 'node:worker_threads';
import { now } from '../base/clock.js';
import { joinBytes, useArena, wipeArena } from '../base/memory.js';
import { type ProblemData, toProblemData } from '../base/problem.js';
import { defineTask } from '../parallel/task.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline } from './pipeline.js';
import { lightArena, runInline } from './run-inline.js';
import { answerIn, bodyIn } from './trays.js';

/** A request that looked light but takes this long starts again as large work, so that it holds up no others. */
const REQUEST_MS = 250;
/** A thread's first request for an operation also compiles it. */
const FIRST_REQUEST_MS = 1500;
/** After a request this slow the lane closes, so that those behind it can be shared out again. */
const SLOW_MS = 20;
/** A lane with nothing to do gives its thread back after this long. */
const LINGER_MS = 2;

/** A lane's bell: the counts of letters sent and taken, and whether a thread has come. */
export const SENT = 0;
export const TAKEN = 1;
export const SERVED = 2;

/** Bytes, or the number of them that lie in the request's tray. */
type Bytes = Uint8Array | number;

export type Letter = [request: Omit<Request, 'body'> & { body: Bytes }, tray: number];

/** Null says that the request is too heavy for one worker. */
export type Outcome = (Omit<Answer, 'chunks'> & { bytes: Bytes }) | { problem: ProblemData } | null;

export interface Reply {
  outcome: Outcome;
  ms: number;
}

interface LaneEnd {
  port: MessagePort;
  bell: Int32Array;
  memory: SharedArrayBuffer;
}

const compiled = new Set<string>();

async function answerInline([asked, tray]: Letter, memory: SharedArrayBuffer): Promise<Outcome> {
  const arena = lightArena();
  useArena(arena);
  const patienceMs = compiled.has(asked.operation) ? REQUEST_MS : FIRST_REQUEST_MS;
  compiled.add(asked.operation);
  try {
    const { body } = asked;
    const request = { ...asked, body: typeof body === 'number' ? bodyIn(memory, tray, body) : body };
    const operation = findOperation(request.operation);
    const answer = await runInline(
      (executor, supervisor) => runPipeline(operation, request, executor, supervisor),
      patienceMs,
      threadId,
    );
    if (!answer) return null;
    const { chunks, headers, method, warnings } = answer;
    const joined = joinBytes(chunks, (length) => answerIn(memory, tray, length) ?? new Uint8Array(length));
    return { bytes: joined.buffer === memory ? joined.length : joined, headers, method, warnings };
  } catch (error) {
    return { problem: toProblemData(error) };
  } finally {
    wipeArena(arena);
  }
}

/**
 * Each reply goes at once. Batches would wake the event loop less often, but it and the lane would take turns to idle.
 *
 * A request that must run as large work ends the lane, and its reply is the task's result. So that work finds
 * this thread free, and does not wait for a new one to start.
 */
export const serveLane = defineTask('requests/lane', async ({ port, bell, memory }: LaneEnd) => {
  Atomics.store(bell, SERVED, 1);
  let last: Reply | null = null;
  for (let taken = 0; Atomics.wait(bell, SENT, taken, LINGER_MS) !== 'timed-out'; ) {
    // The bell's notice can come after its count, and so after the letter has been taken.
    const received = receiveMessageOnPort(port);
    if (!received) continue;
    taken = (taken + 1) | 0;
    Atomics.store(bell, TAKEN, taken);
    const start = now();
    const outcome = await answerInline(received.message, memory);
    const ms = now() - start;
    if (!outcome || ms > SLOW_MS) {
      last = { outcome, ms };
      break;
    }
    port.postMessage({ outcome, ms });
  }
  port.close();
  return last;
});
