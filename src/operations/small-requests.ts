/** Small requests run whole inside one worker, many to a task, since starting a task costs as much as one of them. */
import { type MessagePort, receiveMessageOnPort, threadId } from 'node:worker_threads';
import { now } from '../base/clock.js';
import { type Arena, createArena, joinBytes, useArena, wipeArena } from '../base/memory.js';
import { type ProblemData, toProblemData } from '../base/problem.js';
import { defineTask } from '../parallel/task.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline } from './pipeline.js';
import { runInline } from './run-inline.js';
import { answerIn, bodyIn } from './trays.js';

const ARENA_BYTES = 2 ** 25;
/** A request that looked light but takes this long starts again as large work, so that it holds up no others. */
const REQUEST_MS = 250;
/** A thread's first request for an operation also compiles it. */
const FIRST_REQUEST_MS = 1500;
/** After a request this slow the lane closes, so that those behind it can be shared out again. */
const SLOW_MS = 20;
/** A lane with nothing to do gives its thread back after this long. */
const LINGER_MS = 2;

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
  /** The count of letters sent, and then whether a thread has come. */
  bell: Int32Array;
  memory: SharedArrayBuffer;
}

/** This worker's own, used for one request after another. */
let arena: Arena | undefined;
const compiled = new Set<string>();

async function answerInline([asked, tray]: Letter, memory: SharedArrayBuffer): Promise<Outcome> {
  arena ??= createArena(ARENA_BYTES);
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

export const serveLane = defineTask('requests/lane', async ({ port, bell, memory }: LaneEnd) => {
  Atomics.store(bell, 1, 1);
  for (let taken = 0; Atomics.wait(bell, 0, taken, LINGER_MS) !== 'timed-out'; ) {
    // The bell's notice can come after its count, and so after the letter has been taken.
    const received = receiveMessageOnPort(port);
    if (!received) continue;
    taken = (taken + 1) | 0;
    const start = now();
    const reply: Reply = { outcome: await answerInline(received.message, memory), ms: now() - start };
    port.postMessage(reply);
    if (reply.ms > SLOW_MS) break;
  }
  port.close();
});
