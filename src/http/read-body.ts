import type { IncomingMessage, Server } from 'node:http';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { FastifyInstance } from 'fastify';
import { copyBytes } from '../base/memory.js';
import { Problem, quote } from '../base/problem.js';
import { claimedSize, isSurelyPast } from '../formats/gzip.js';
import { SMALL_BODY_BYTES } from '../operations/service.js';
import { spendBuffer } from '../parallel/reclaim.js';
import type { Workspace } from '../parallel/workspace.js';
import type { Size } from './admission.js';
import type { Exchange } from './exchange.js';

const EMPTY = new Uint8Array(0);
const PLAIN_TYPE = /^[\w.+-]+\/[\w.+-]+$/;

/** Content decides a body's format, so in this scope Fastify must neither parse nor refuse by Content-Type. */
export function leaveBodiesUnread(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  // Fastify finds a named type faster than the wildcard.
  for (const type of ['application/json', '*'])
    app.addContentTypeParser(type, (_request, _stream, done) => done(null));
  app.addHook('preParsing', (request, _reply, _stream, done) => {
    const type = request.raw.headers['content-type'];
    // This hides a type that Fastify might call malformed. The raw request keeps it.
    if (type !== undefined && !PLAIN_TYPE.test(type))
      request.headers = { 'content-type': 'application/octet-stream' };
    done();
  });
}

/** Requests whose clients wait for `100 Continue` before they send a body. */
const unasked = new WeakSet<IncomingMessage>();

/** Node would say `100 Continue` at once. With this, a request that is refused never sends its body. */
export function deferContinue(server: Server): void {
  server.on('checkContinue', (request, response) => {
    unasked.add(request);
    server.emit('request', request, response);
  });
}

/** A body of unknown length may be large. */
export function sizeOf(request: IncomingMessage): Size {
  return request.headers['transfer-encoding'] || declaredBytes(request) > SMALL_BODY_BYTES
    ? 'large'
    : 'small';
}

/** Whether much of a body may still be on its way. */
export function isStillSending(request: IncomingMessage): boolean {
  return request.complete === false && !unasked.has(request) && sizeOf(request) === 'large';
}

function tooLarge(limit: number): Problem {
  return new Problem(
    'body-too-large',
    `The body is over the limit of ${limit} bytes. Send less, or raise the server's --max-body-bytes.`,
  );
}

/** Gathers a stream's bytes, within the limit on one body and the limit on all. A small body is private, and a large one shared. */
class Collector {
  private body: Uint8Array = EMPTY;
  private length = 0;
  private readonly heldBefore: number;

  constructor(
    private readonly exchange: Exchange,
    private readonly workspace: Workspace,
    private readonly limit: number,
    private readonly expected: number,
  ) {
    this.heldBefore = exchange.bodyBytes;
    this.claim(expected);
  }

  private claim(bytes: number): void {
    if (bytes > this.limit) throw tooLarge(this.limit);
    this.exchange.holdBody(this.heldBefore + bytes);
  }

  private room(needed: number): Uint8Array {
    const { body, expected, workspace } = this;
    const size = Math.max(needed, expected);
    if (size > SMALL_BODY_BYTES)
      return size === expected ? workspace.bytes(size) : workspace.grow(body, size, this.limit);
    const larger = new Uint8Array(size === expected ? size : SMALL_BODY_BYTES);
    larger.set(body);
    return larger;
  }

  private add(chunk: Buffer): void {
    const needed = this.length + chunk.length;
    if (needed > this.expected) this.claim(needed);
    // Most small bodies come in one piece, which needs no copy.
    if (this.length === 0 && needed === this.expected && needed <= SMALL_BODY_BYTES) this.body = chunk;
    else {
      if (needed > this.body.length) this.body = this.room(needed);
      copyBytes(chunk, this.body, this.length);
      spendBuffer(chunk.length);
    }
    this.length = needed;
    this.exchange.moved(chunk.length);
  }

  read(stream: Readable, fault: (error: Error) => string): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      // A stream outlives its request, and must keep no hold on the workspace.
      const settle = (): void => {
        stream.off('data', take);
        this.body = EMPTY;
      };
      const fail = (error: unknown): void => {
        settle();
        reject(error);
      };
      const take = (chunk: Buffer): void => {
        try {
          this.add(chunk);
        } catch (error) {
          fail(error);
        }
      };
      stream.on('data', take);
      stream.on('end', () => {
        resolve(this.length === this.body.length ? this.body : this.body.subarray(0, this.length));
        settle();
      });
      stream.on('error', (error) => fail(new Problem('invalid-input', fault(error))));
      this.exchange.onStop(fail);
    });
  }
}

/** On libuv's threads. The whole is at hand first, since its last bytes say how much room it needs. */
async function inflate(
  zipped: Uint8Array,
  exchange: Exchange,
  limit: number,
  workspace: Workspace,
): Promise<Uint8Array> {
  if (isSurelyPast(zipped, limit)) throw tooLarge(limit);
  // A size past the limit is that of a broken file, or else inflating will bear it out.
  const claimed = claimedSize(zipped);
  const collector = new Collector(exchange, workspace, limit, claimed > limit ? 0 : claimed);
  const stream = createGunzip({ chunkSize: 2 ** 18 }).end(zipped);
  try {
    return await collector.read(stream, ({ message }) => `The gzip body is broken: ${message}.`);
  } finally {
    stream.destroy();
  }
}

/** Collects a request's body, inflated, with one copy and no look at its content. A declared length is refused unread. */
export async function readBody(exchange: Exchange, limit: number, workspace: Workspace): Promise<Uint8Array> {
  const { raw: request } = exchange.reply.request;
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  const zipped = encoding === 'gzip' || encoding === 'x-gzip';
  if (!zipped && encoding !== 'identity') {
    throw new Problem(
      'unknown-format',
      `Content-Encoding ${quote(encoding)} is not supported. Use gzip, or none.`,
    );
  }
  const collector = new Collector(exchange, workspace, limit, declaredBytes(request));
  if (request.headers.expect && unasked.delete(request)) exchange.reply.raw.writeContinue();
  exchange.enter('sending');
  const body = await collector.read(request, () => 'The connection closed before the body ended.');
  exchange.enter('working');
  return zipped ? inflate(body, exchange, limit, workspace) : body;
}

export function declaredBytes({ headers }: IncomingMessage): number {
  return Number(headers['content-length'] ?? 0);
}
