/** Small requests run whole inside one worker, several to a task, since a trip to a worker costs as much as one of them. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { deadlineProblem, obey } from '../base/cancellation.js';
import { type Arena, createArena, joinBytes, useArena, wipeArena } from '../base/memory.js';
import { fromProblemData, type ProblemData, toProblemData } from '../base/problem.js';
import { InlineExecutor } from '../parallel/executor.js';
import type { Pool } from '../parallel/pool.js';
import { defineTask } from '../parallel/task.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline, type Supervisor } from './pipeline.js';

const MAX_BATCH = 8;
const ARENA_BYTES = 2 ** 25;

/** Null says that the request is too heavy for one worker. */
type Outcome = Answer | { problem: ProblemData } | null;

const supervisor: Supervisor = { limit: (_, deadline) => obey({ deadline, flag: null }), onlyLight: true };

/** This worker's own, used for one request after another. */
let arena: Arena | undefined;

async function answerInline(request: Request): Promise<Outcome> {
  arena ??= createArena(ARENA_BYTES);
  useArena(arena);
  try {
    const answer = await runPipeline(
      findOperation(request.operation),
      request,
      new InlineExecutor(threadId),
      supervisor,
    );
    return (
      answer && {
        chunks: [joinBytes(answer.chunks, (length) => new Uint8Array(length))],
        headers: answer.headers,
      }
    );
  } catch (error) {
    // Other branches of the method may still be running. They end before the next turn of the event loop.
    await nextTurn();
    return { problem: toProblemData(error) };
  } finally {
    wipeArena(arena);
  }
}

const answerBatch = defineTask('requests/batch', async (requests: Request[]) => {
  const outcomes: Outcome[] = [];
  for (const request of requests) outcomes.push(await answerInline(request));
  return outcomes;
});

interface Waiting {
  request: Request;
  timer: NodeJS.Timeout;
  resolve(answer: Answer | null): void;
  reject(error: unknown): void;
}

/** Gathers the requests that arrive in one turn of the event loop, or while every worker has a batch. */
export class Batcher {
  private readonly waiting: Waiting[] = [];
  private sent = 0;

  constructor(private readonly pool: Pool) {}

  answer(request: Request): Promise<Answer | null> {
    return new Promise((resolve, reject) => {
      // Workers check the options. This timer is for a request that no worker is free to look at.
      const asked = request.query && Number(new URLSearchParams(request.query).get('timeoutMs'));
      const timer = setTimeout(
        () => reject(deadlineProblem()),
        asked && asked >= 1 ? Math.min(asked, request.timeoutMs) : request.timeoutMs,
      );
      if (this.waiting.push({ request, timer, resolve, reject }) === 1) setImmediate(() => this.flush());
    });
  }

  private flush(): void {
    const { waiting, pool } = this;
    while (waiting.length > 0 && this.sent < pool.size) {
      const share = Math.ceil(waiting.length / (pool.size - this.sent));
      void this.send(waiting.splice(0, Math.min(MAX_BATCH, share)));
    }
  }

  private async send(batch: Waiting[]): Promise<void> {
    this.sent++;
    try {
      const receipt = await this.pool.run(
        answerBatch,
        batch.map(({ request }) => request),
      );
      if (receipt.looseBytes > 0) this.pool.drop(0);
      if ('problem' in receipt) throw fromProblemData(receipt.problem);
      for (const [i, outcome] of receipt.output.entries()) {
        if (outcome && 'problem' in outcome) batch[i].reject(fromProblemData(outcome.problem));
        else batch[i].resolve(outcome);
      }
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
    for (const { timer } of batch) clearTimeout(timer);
    this.sent--;
    this.flush();
  }
}
