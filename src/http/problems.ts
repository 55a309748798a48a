/** Every failure leaves as an RFC 9457 problem document. */
import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { finished, PassThrough, type Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  PROBLEM_STATUS,
  Problem,
  type ProblemCode,
  type ProblemData,
  toProblemData,
} from '../base/problem.js';
import { findExchange } from './exchange.js';
import { isStillSending } from './read-body.js';

export const PROBLEM_TYPE = 'application/problem+json';

/** How long a client may go on sending a body that has been refused. */
const LINGER_MS = 10_000;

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

/**
 * Sends `text` now, but ends only once the rest of the body has been dropped. To close any sooner would reset the
 * connection, and a client that reads only after it has sent would never see why.
 */
function linger(request: IncomingMessage, text: string): Readable {
  const stream = new PassThrough();
  stream.write(text);
  const timer = setTimeout(() => request.socket.destroy(), LINGER_MS).unref();
  finished(request.resume(), () => {
    clearTimeout(timer);
    stream.end();
  });
  return stream;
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
  findExchange(request)?.fail(problem.code);
  const text = JSON.stringify(document);
  // An answer that failed before its first byte has left its own headers.
  reply.removeHeader('content-encoding').header('content-length', Buffer.byteLength(text));
  reply.code(document.status).type(`${PROBLEM_TYPE}; charset=utf-8`);
  if (problem.code === 'request-timeout') reply.header('connection', 'close').send(text);
  else reply.send(isStillSending(request.raw) ? linger(request.raw, text) : text);
}

type Refusal = [code: ProblemCode, detail: string];

const NOT_HTTP: Refusal = ['invalid-input', 'The request is not valid HTTP/1.1.'];

/** By the code of Node's error. */
const UNREADABLE = new Map<string | undefined, Refusal>([
  [
    'ERR_HTTP_REQUEST_TIMEOUT',
    ['request-timeout', "The headers did not arrive within the server's --idle-timeout-ms."],
  ],
  [
    'HPE_HEADER_OVERFLOW',
    ['invalid-input', 'The URL and headers are too long. Put long options in the body.'],
  ],
]);

/** Answers a request that Node could not read, or whose headers came too slowly. */
export function refuseConnection({ code }: NodeJS.ErrnoException, socket: Socket): void {
  const document = problemDocument(...(UNREADABLE.get(code) ?? NOT_HTTP));
  const text = JSON.stringify(document);
  // With bytes still to go, this would land in the middle of another response.
  if (socket.writable && socket.writableLength === 0) {
    socket.write(
      `HTTP/1.1 ${document.status} ${document.title}\r\nconnection: close\r\ncontent-type: ${PROBLEM_TYPE}\r\n` +
        `content-length: ${text.length}\r\n\r\n${text}`,
    );
  }
  socket.destroy();
}
