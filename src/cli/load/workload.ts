/** One request to send many times, with the answer that it must get. */
import { joinBytes } from '../../base/memory.js';
import { OPERATIONS } from '../../operations/catalogue.js';
import { type Answer, runPipeline } from '../../operations/pipeline.js';
import { InlineExecutor } from '../../parallel/executor.js';
import { UsageError } from '../flags.js';
import { localRequest } from '../run-locally.js';
import { RightAnswer } from './answers.js';
import type { Body } from './bodies.js';

export interface Workload {
  /** The path and the query string. */
  target: string;
  body: Body;
  answer: RightAnswer;
}

/**
 * The answer is computed here, on one thread, and not asked of the server under test: a server that is wrong the
 * same way every time must fail too.
 */
export async function prepareWorkload(
  path: string,
  body: Body,
  options: Record<string, string> = {},
): Promise<Workload> {
  const operation = OPERATIONS.find((candidate) => candidate.path === path);
  if (!operation) throw new UsageError(`There is no operation at ${path}.`);
  const query = new URLSearchParams({ ...body.reading, ...options, format: 'json' });
  const input = { body: joinBytes([body.bytes]), contentType: body.contentType };
  const request = localRequest(operation.name, input, query);
  const unsupervised = { limit() {}, onlyLight: false };
  const { chunks } = (await runPipeline(operation, request, new InlineExecutor(), unsupervised)) as Answer;
  return { target: `${path}?${query}`, body, answer: new RightAnswer(Buffer.concat(chunks)) };
}
