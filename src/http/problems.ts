/** Every failure leaves as an RFC 9457 problem document. */
import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  PROBLEM_STATUS,
  Problem,
  type ProblemCode,
  type ProblemData,
  toProblemData,
} from '../base/problem.js';

export const PROBLEM_TYPE = 'application/problem+json';

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe(`The kind of failure, such as ${Object.keys(PROBLEM_STATUS).join(', ')}.`),
    detail: z.string().describe('What is wrong, and what to send instead.'),
    pointer: z.string().optional().describe('A JSON pointer to the faulty value.'),
    line: z.int().optional().describe('The faulty line, counted from 1.'),
  })
  .meta({ id: 'Problem' });

export function problemDocument(
  code: ProblemCode,
  detail: string,
  place = {},
): z.infer<typeof problemSchema> {
  const status = PROBLEM_STATUS[code];
  return {
    type: `urn:facetry:problem:${code}`,
    title: STATUS_CODES[status] as string,
    status,
    code,
    detail,
    ...place,
  };
}

/** Fastify's own refusals, such as of a malformed URL, carry a 4xx status. */
function classify(error: unknown): ProblemData {
  const refused = error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500;
  return toProblemData(refused ? new Problem('invalid-input', error.message) : error);
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = classify(error);
  if (problem.code === 'internal') {
    request.log.error({ reqId: request.id, stack: problem.detail }, 'request failed');
    problem.detail = `The server failed. Its log has the cause, under the request id ${request.id}.`;
  }
  const document = problemDocument(problem.code, problem.detail, problem.place);
  if ((document.status === 429 || document.status === 503) && !reply.hasHeader('retry-after'))
    reply.header('retry-after', 1);
  reply.code(document.status).type(PROBLEM_TYPE).send(JSON.stringify(document));
}
