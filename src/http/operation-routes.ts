import { pipeline, Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { now } from '../base/clock.js';
import { asBuffer } from '../base/memory.js';
import { OPERATIONS } from '../operations/catalogue.js';
import type { Answer } from '../operations/pipeline.js';
import type { OnCancel, Service } from '../operations/service.js';
import type { Workspace } from '../parallel/workspace.js';
import { COMPRESSORS, chooseCoding, MIN_COMPRESSED_BYTES } from './compression.js';
import { readBody } from './read-body.js';
import type { Settings } from './settings.js';

export function queryOf(request: FastifyRequest): string {
  const mark = request.url.indexOf('?');
  return mark < 0 ? '' : request.url.slice(mark + 1);
}

/** The request's own abort signal also fires on a healthy POST. A client has left only if the response closes unfinished. */
export function whenClientLeaves({ raw }: FastifyReply): OnCancel {
  return (cancel) => {
    if (raw.destroyed) cancel();
    else raw.once('close', () => raw.writableFinished || cancel());
  };
}

/** An answer that is fetched as it is sent. */
export interface StreamedAnswer {
  headers: Record<string, string>;
  length: number;
  chunks: AsyncIterable<Uint8Array>;
}

/** A write shows no progress until all of it has gone, so no write is longer than this. */
const WRITE_BYTES = 2 ** 18;

async function* inPieces(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += WRITE_BYTES)
      yield asBuffer(chunk.subarray(at, at + WRITE_BYTES));
  }
}

export function sendAnswer(reply: FastifyReply, answer: Answer | StreamedAnswer): FastifyReply {
  const { chunks, headers } = answer;
  reply.headers(headers);
  const length =
    'length' in answer ? answer.length : answer.chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  const stream = (): Readable => Readable.from(inPieces(chunks), { objectMode: false });
  if (length >= MIN_COMPRESSED_BYTES) {
    reply.header('vary', 'accept-encoding');
    const coding = chooseCoding(reply.request.headers['accept-encoding'] ?? '');
    // A failure destroys the compressor too, which Fastify sees.
    if (coding)
      return reply
        .header('content-encoding', coding)
        .send(pipeline(stream(), COMPRESSORS[coding](), () => {}));
  }
  if (Array.isArray(chunks) && chunks.length === 1 && length <= WRITE_BYTES)
    return reply.send(asBuffer(chunks[0]));
  return reply.header('content-length', length).send(stream());
}

/** Runs `work` in a workspace, which is released once the work has ended and the response has gone or the client has. */
export async function inWorkspace(
  service: Service,
  { raw }: FastifyReply,
  work: (workspace: Workspace) => Promise<Answer>,
): Promise<Answer> {
  const workspace = service.pool.workspace();
  try {
    return await work(workspace);
  } finally {
    if (raw.destroyed) workspace.release();
    else if (workspace.inUse) raw.once('close', () => workspace.release());
  }
}

/** A POST route for each operation. Bodies go to workers as bytes and come back as bytes. */
export function addOperationRoutes(app: FastifyInstance, service: Service, settings: Settings): void {
  for (const { name, path } of OPERATIONS) {
    app.post(path, async (request, reply) => {
      const answer = await inWorkspace(service, reply, async (workspace) =>
        service.answer(
          {
            operation: name,
            body: await readBody(request.raw, settings.maxBodyBytes, workspace),
            query: queryOf(request),
            contentType: request.raw.headers['content-type'] ?? '',
            accept: request.headers.accept ?? '',
            receivedAt: now(),
            timeoutMs: settings.timeoutMs,
            maxResults: settings.maxResults,
            maxBodyBytes: settings.maxBodyBytes,
          },
          workspace,
          whenClientLeaves(reply),
        ),
      );
      return sendAnswer(reply, answer);
    });
  }
}
