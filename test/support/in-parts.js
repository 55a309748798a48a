import { findOperation } from '../../dist/operations/catalogue.js';
import { runPipeline } from '../../dist/operations/pipeline.js';
import { InlineExecutor, splitEvenly } from '../../dist/parallel/executor.js';

/** Splits even the smallest work into `parts`, so that a few points exercise every seam. */
export class SplittingExecutor extends InlineExecutor {
  constructor(parts) {
    super();
    this.split = (count) => splitEvenly(count, parts);
  }
}

/** An operation's JSON answer, computed on this thread in `parts` parts. */
export async function answerInParts(operation, body, parts) {
  const request = {
    operation,
    body: Buffer.from(JSON.stringify(body)),
    query: '',
    contentType: '',
    accept: '',
    receivedAt: 0,
    timeoutMs: Infinity,
    maxResults: 1e6,
  };
  const { chunks } = await runPipeline(findOperation(operation), request, new SplittingExecutor(parts), {
    limit() {},
  });
  return JSON.parse(Buffer.concat(chunks));
}
