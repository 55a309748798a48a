/** Small requests run whole inside one worker, several to a task, since a trip to a worker costs as much as one of them. */
import { threadId } from 'node:worker_threads';
import { obey } from '../base/cancellation.js';
import { joinBytes, setSharing } from '../base/memory.js';
import { fromProblemData, type ProblemData, toProblemData } from '../base/problem.js';
import { InlineExecutor } from '../parallel/executor.js';
import type { Pool } from '../parallel/pool.js';
import { defineTask } from '../parallel/task.js';
import { findOperation } from './catalogue.js';
import { type Answer, type Request, runPipeline, type Supervisor } from './pipeline.js';

const MAX_BATCH = 8;

/** Null says that the request is too heavy for one worker. */
type Outcome = Answer | { problem: ProblemData } | null;

const supervisor: Supervisor = { limit: (_, deadline) => obey({ deadline, flag: null }), onlyLight: true };

async function answerInline(request: Request): Promise<Outcome> {
  try {
    const answer = await runPipeline(
      findOperation(request.operation),
      request,
      new InlineExecutor(threadId),
      supervisor,
    );
    return answer && { chunks: [joinBytes(answer.chunks)], headers: answer.headers };
  } catch (error) {
    return { problem: toProblemData(error) };
  }
}

const answerBatch = defineTask('requests/batch', async (requests: Request[]) => {
  const outcomes: Outcome[] = [];
  setSharing(false);
  for (const request of requests) outcomes.push(await answerInline(request));
  setSharing(true);
  return outcomes;
});

interface Waiting {
  request: Request;
  resolve(answer: Answer | null): void;
  reject(error: unknown): void;
}

/** Gathers the requests that arrive in one turn of the event loop. A lone request waits for nothing. */
export class Batcher {
  private waiting: Waiting[] = [];

  constructor(private readonly pool: Pool) {}

  answer(request: Request): Promise<Answer | null> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ request, resolve, reject }) === 1) setImmediate(() => this.flush());
    });
  }

  private flush(): void {
    const { waiting } = this;
    this.waiting = [];
    const size = Math.min(MAX_BATCH, Math.ceil(waiting.length / this.pool.size));
    for (let start = 0; start < waiting.length; start += size)
      void this.send(waiting.slice(start, start + size));
  }

  private async send(batch: Waiting[]): Promise<void> {
    try {
      const receipt = await this.pool.run(
        answerBatch,
        batch.map(({ request }) => request),
      );
      if ('problem' in receipt) throw fromProblemData(receipt.problem);
      for (const [i, outcome] of receipt.output.entries()) {
        if (outcome && 'problem' in outcome) batch[i].reject(fromProblemData(outcome.problem));
        else batch[i].resolve(outcome);
      }
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }
}
