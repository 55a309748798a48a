import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { fromProblemData, PROBLEM_STATUS, Problem, quote } from '../base/problem.js';
import { textBytes } from '../formats/byte-writer.js';
import type { Job, Jobs } from '../jobs/jobs.js';
import type { Answer, Request } from '../operations/pipeline.js';
import type { jobSchema } from './openapi-jobs.js';
import { PROBLEM_TYPE, problemDocument } from './problems.js';
import { sendAnswer } from './send-answer.js';

const JOB_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** RFC 7240: one of a list of preferences, in any case. */
export function prefersAsync({ headers: { prefer } }: FastifyRequest): boolean {
  return (
    prefer !== undefined && /(^|,)\s*respond-async\s*($|[,;=])/i.test(String(prefer).replace(/"[^"]*"/g, ''))
  );
}

function timeText(ms: number | null): string | null {
  return ms === null ? null : new Date(ms).toISOString();
}

function describe({
  id,
  operation,
  status,
  progress,
  created,
  started,
  finished,
  problem,
}: Job): z.infer<typeof jobSchema> {
  return {
    id,
    operation,
    status,
    progress,
    created: timeText(created) as string,
    started: timeText(started),
    finished: timeText(finished),
    error: problem && problemDocument(problem.code, problem.detail, problem.place),
  };
}

/** Stands in for `Service.answer` when the client prefers a job. */
export async function acceptJob(reply: FastifyReply, jobs: Jobs, request: Request): Promise<Answer> {
  const job = await jobs.submit(request);
  reply.code(202);
  return {
    chunks: [textBytes(JSON.stringify(describe(job)))],
    headers: {
      'content-type': 'application/json; charset=utf-8',
      location: `${reply.server.prefix}/v1/jobs/${job.id}`,
      'preference-applied': 'respond-async',
    },
  };
}

/** Only a well-formed id goes on to name a key. */
async function need<T>(id: string, look: (id: string) => Promise<T | null>): Promise<T> {
  const found = JOB_ID.test(id) ? await look(id) : null;
  if (found) return found;
  throw new Problem('not-found', `There is no job ${quote(id)}. It may have expired or been dismissed.`);
}

export function addJobRoutes(app: FastifyInstance, jobs: Jobs): void {
  type WithId = { Params: { id: string } };
  const find = (id: string): Promise<Job> => need(id, () => jobs.find(id));

  app.get<WithId>('/v1/jobs/:id', async ({ params: { id } }, reply) => {
    reply.header('cache-control', 'no-store');
    return describe(await find(id));
  });

  app.delete<WithId>('/v1/jobs/:id', async ({ params: { id } }) =>
    describe(await need(id, () => jobs.dismiss(id))),
  );

  app.get<WithId>('/v1/jobs/:id/result', async ({ params: { id } }, reply) => {
    const { status, progress, problem } = await find(id);
    if (problem?.code === 'internal') {
      // Not this request's failure: the detail names the job, and the cause is logged already.
      const document = problemDocument(problem.code, problem.detail);
      return reply.code(PROBLEM_STATUS.internal).type(PROBLEM_TYPE).send(JSON.stringify(document));
    }
    if (problem) throw fromProblemData(problem);
    if (status === 'successful') return sendAnswer(reply, await need(id, () => jobs.result(id)));
    reply.header('retry-after', 1);
    throw new Problem(
      'not-ready',
      `The job is ${status}, at ${progress}%. Ask again once its status is successful or failed.`,
    );
  });
}
