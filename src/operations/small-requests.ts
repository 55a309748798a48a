/** Small requests run whole inside one worker, several to a task, since a trip to a worker costs as much as one of them. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { obey } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { type Arena, createArena, joinBytes, useArena, wipeArena } from '../base/memory.js';
import { type ProblemData, toProblemData } from '../base/problem.js';
import { InlineExecutor } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline, type Supervisor } from './pipeline.js';

const ARENA_BYTES = 2 ** 25;
/** A request that looked light but takes this long starts again as large work, so that it holds up no others. */
const REQUEST_MS = 250;
/** A batch that has taken this long starts no more of its requests. */
const BATCH_MS = 10;

/** Null says that the request is too heavy for one worker. */
export type Outcome = Answer | { problem: ProblemData } | null;

/** This worker's own, used for one request after another. */
let arena: Arena | undefined;

async function answerInline(request: Request): Promise<Outcome> {
  arena ??= createArena(ARENA_BYTES);
  useArena(arena);
  const cutOff = now() + REQUEST_MS;
  let ownDeadline = Infinity;
  const supervisor: Supervisor = {
    limit(_, deadline) {
      ownDeadline = deadline;
      obey({ deadline: Math.min(deadline, cutOff), flag: null });
    },
    onlyLight: true,
  };
  try {
    const operation = findOperation(request.operation);
    const answer = await runPipeline(operation, request, new InlineExecutor(threadId), supervisor);
    if (answer) answer.chunks = [joinBytes(answer.chunks, (length) => new Uint8Array(length))];
    return answer;
  } catch (error) {
    // Other branches of the method may still be running. They end before the next turn of the event loop.
    await nextTurn();
    const problem = toProblemData(error);
    return problem.code === 'deadline-exceeded' && now() < ownDeadline ? null : { problem };
  } finally {
    wipeArena(arena);
  }
}

/** Gives the outcomes of the first few requests, and of one at least. */
export const answerBatch = defineTask('requests/batch', async (requests: Request[]) => {
  const outcomes: Outcome[] = [];
  const end = now() + BATCH_MS;
  do outcomes.push(await answerInline(requests[outcomes.length]));
  while (outcomes.length < requests.length && now() < end);
  return outcomes;
});
