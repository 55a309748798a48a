import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { FastifyInstance } from 'fastify';
import { copyBytes } from '../base/memory.js';
import { Problem, quote } from '../base/problem.js';
import { claimedSize, isSurelyPast } from '../formats/gzip.js';
import { SMALL_BODY_BYTES } from '../operations/service.js';
import type { Workspace } from '../parallel/workspace.js';

const PLAIN_TYPE = /^[\w.+-]+\/[\w.+-]+$/;

/** Content decides a body's format, so in this scope Fastify must neither parse nor refuse by Content-Type. */
export function leaveBodiesUnread(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _stream, done) => done(null));
  app.addHook('preParsing', (request, _reply, _stream, done) => {
    const type = request.raw.headers['content-type'];
    // This hides a type that Fastify might call malformed. The raw request keeps it.
    if (type !== undefined && !PLAIN_TYPE.test(type))
      request.headers = { 'content-type': 'application/octet-stream' };
    done();
  });
}

/** A small body is cloned to its worker, and a large one is shared. */
function allocate(workspace: Workspace, length: number): Uint8Array {
  return length <= SMALL_BODY_BYTES ? new Uint8Array(length) : workspace.bytes(length);
}

function tooLarge(limit: number): Problem {
  return new Problem(
    'body-too-large',
    `The body is over the limit of ${limit} bytes. Send less, or raise the server's --max-body-bytes.`,
  );
}

/** Past the limit, the stream flows on and is dropped, so that a client that is still sending gets to see the answer. */
function collect(
  stream: Readable,
  workspace: Workspace,
  expected: number,
  limit: number,
  fault: (error: Error) => string,
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    let body = allocate(workspace, expected);
    let length = 0;
    stream.on('data', (chunk: Buffer) => {
      const needed = length + chunk.length;
      if (needed > limit) {
        stream.removeAllListeners('data').resume();
        reject(tooLarge(limit));
        return;
      }
      if (needed > body.length) {
        const larger = allocate(workspace, needed <= SMALL_BODY_BYTES ? needed : Math.min(limit, 8 * needed));
        copyBytes(body.subarray(0, length), larger, 0);
        body = larger;
      }
      if (body.buffer instanceof SharedArrayBuffer) copyBytes(chunk, body, length);
      else body.set(chunk, length);
      length = needed;
    });
    stream.on('end', () => resolve(body.subarray(0, length)));
    stream.on('error', (error) => reject(new Problem('invalid-input', fault(error))));
  });
}

/** On libuv's threads. The whole is at hand first, since its last bytes say how much room it needs. */
async function inflate(zipped: Uint8Array, limit: number, workspace: Workspace): Promise<Uint8Array> {
  if (isSurelyPast(zipped, limit)) throw tooLarge(limit);
  const stream = createGunzip({ chunkSize: 2 ** 18 }).end(zipped);
  try {
    const expected = Math.min(limit, claimedSize(zipped));
    return await collect(
      stream,
      workspace,
      expected,
      limit,
      ({ message }) => `The gzip body is broken: ${message}.`,
    );
  } finally {
    stream.destroy();
  }
}

/** Collects a request's body, inflated, with one copy and no look at its content. */
export async function readBody(
  request: IncomingMessage,
  limit: number,
  workspace: Workspace,
): Promise<Uint8Array> {
  const encoding = (request.headers['content-encoding'] ?? 'identity').toLowerCase();
  const zipped = encoding === 'gzip' || encoding === 'x-gzip';
  if (!zipped && encoding !== 'identity') {
    throw new Problem(
      'unknown-format',
      `Content-Encoding ${quote(encoding)} is not supported. Use gzip, or none.`,
    );
  }
  const declared = Number(request.headers['content-length'] ?? 0);
  if (declared > limit) throw tooLarge(limit);
  const body = await collect(
    request,
    workspace,
    declared,
    limit,
    () => 'The connection closed before the body ended.',
  );
  return zipped ? inflate(body, limit, workspace) : body;
}
