import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { now } from '../base/clock.js';
import { roundMs } from '../parallel/timeline.js';
import { findExchange, statusOf } from './exchange.js';

const PLAIN_ID = /^[\w.:=-]{1,128}$/;
const MAX_PATH_LENGTH = 200;

/** The id that a proxy or client gave, so that logs can be joined, or else a new one. */
export function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && PLAIN_ID.test(given) ? given : randomUUID();
}

export function pathOf({ url }: FastifyRequest): string {
  const mark = url.indexOf('?');
  return mark < 0 ? url : url.slice(0, mark);
}

/** Writes one line, however the request ends. It has no header, query or problem detail: they can hold keys and coordinates. */
export function logWhenDone(request: FastifyRequest, { raw }: FastifyReply): void {
  const start = now();
  raw.on('close', () => {
    const line = {
      reqId: request.id,
      method: request.method,
      path: pathOf(request).slice(0, MAX_PATH_LENGTH),
      status: statusOf(raw),
      code: findExchange(request)?.problem,
      cutShort: !raw.writableEnded || undefined,
      ms: roundMs(now() - start),
    };
    request.log.info(line, 'request');
  });
}
