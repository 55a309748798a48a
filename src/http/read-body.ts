import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { copyBytes } from '../base/memory.js';
import { Problem, quote } from '../base/problem.js';
import { SMALL_BODY_BYTES } from '../operations/service.js';
import type { Workspace } from '../parallel/workspace.js';

/** Collects a request's body, inflated, with one copy and no look at its content. */
export function readBody(request: IncomingMessage, limit: number, workspace: Workspace): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const tooLarge = (): Problem =>
      new Problem(
        'body-too-large',
        `The body is over the limit of ${limit} bytes. Send less, or raise the server's --max-body-bytes.`,
      );
    // A small body is cloned to its worker, and a large one is shared.
    const allocate = (length: number): Uint8Array =>
      length <= SMALL_BODY_BYTES ? new Uint8Array(length) : workspace.bytes(length);
    const encoding = (request.headers['content-encoding'] ?? 'identity').toLowerCase();
    const zipped = encoding === 'gzip' || encoding === 'x-gzip';
    if (!zipped && encoding !== 'identity') {
      throw new Problem(
        'unknown-format',
        `Content-Encoding ${quote(encoding)} is not supported. Use gzip, or none.`,
      );
    }
    const declared = Number(request.headers['content-length'] ?? 0);
    if (declared > limit) throw tooLarge();

    const stream: Readable = zipped ? request.pipe(createGunzip({ chunkSize: 2 ** 18 })) : request;
    const fail = (problem: Problem): void => {
      stream.removeAllListeners('data');
      if (zipped) {
        request.unpipe();
        stream.destroy();
      }
      // The rest is read and dropped, so that a client that is still sending gets to see the answer.
      request.resume();
      reject(problem);
    };
    let body = allocate(zipped ? 0 : declared);
    let length = 0;
    stream.on('data', (chunk: Buffer) => {
      const needed = length + chunk.length;
      if (needed > limit) return fail(tooLarge());
      if (needed > body.length) {
        const larger = allocate(needed <= SMALL_BODY_BYTES ? needed : Math.min(limit, 8 * needed));
        copyBytes(body.subarray(0, length), larger, 0);
        body = larger;
      }
      if (body.buffer instanceof SharedArrayBuffer) copyBytes(chunk, body, length);
      else body.set(chunk, length);
      length = needed;
    });
    stream.on('end', () => resolve(body.subarray(0, length)));
    request.on('error', () =>
      fail(new Problem('invalid-input', 'The connection closed before the body ended.')),
    );
    if (zipped)
      stream.on('error', (error) =>
        fail(new Problem('invalid-input', `The gzip body is broken: ${error.message}.`)),
      );
  });
}
