/** One request to send many times, with the answer that it must get. */
import { now } from '../../base/clock.js';
import { joinBytes } from '../../base/memory.js';
import { settingsSchema } from '../../http/settings.js';
import { OPERATIONS } from '../../operations/catalogue.js';
import { type Answer, runPipeline } from '../../operations/pipeline.js';
import { InlineExecutor } from '../../parallel/executor.js';
import { UsageError } from '../flags.js';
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
  const query = String(new URLSearchParams({ ...body.reading, ...options, format: 'json' }));
  const { chunks } = (await runPipeline(
    operation,
    {
      operation: operation.name,
      body: joinBytes([body.bytes]),
      query,
      contentType: body.contentType,
      accept: '',
      receivedAt: now(),
      timeoutMs: Infinity,
      maxResults: settingsSchema.shape.maxResults.parse(undefined),
    },
    new InlineExecutor(),
    { limit() {}, onlyLight: false },
  )) as Answer;
  return { target: `${path}?${query}`, body, answer: new RightAnswer(Buffer.concat(chunks)) };
}
