import { pipeline, Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { asBuffer } from '../base/memory.js';
import type { Answer } from '../operations/pipeline.js';
import { COMPRESSORS, chooseCoding, MIN_COMPRESSED_BYTES } from './compression.js';
import { type Exchange, exchangeOf } from './exchange.js';

/** An answer that is fetched as it is sent. */
export interface StreamedAnswer {
  headers: Record<string, string>;
  length: number;
  chunks: AsyncIterable<Uint8Array>;
}

/** A write shows no progress until all of it has gone, so no write is longer than this. */
const WRITE_BYTES = 2 ** 18;

function streamOf(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>, exchange: Exchange): Readable {
  async function* pieces(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += WRITE_BYTES) {
        const piece = asBuffer(chunk.subarray(at, at + WRITE_BYTES));
        yield piece;
        exchange.moved(piece.length);
      }
    }
  }
  return Readable.from(pieces(), { objectMode: false });
}

/** Sends an answer, compressed if the client asks. It throws if too many others lie unread. */
export function sendAnswer(reply: FastifyReply, answer: Answer | StreamedAnswer): FastifyReply {
  const { chunks, headers } = answer;
  const exchange = exchangeOf(reply.request);
  const streamed = 'length' in answer;
  const length = streamed ? answer.length : answer.chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  exchange.holdAnswer(streamed ? 0 : length);
  exchange.method = (!streamed && answer.method) || '';
  reply.headers(headers);
  if (length >= MIN_COMPRESSED_BYTES) {
    const vary = reply.getHeader('vary');
    reply.header('vary', vary ? `${vary}, accept-encoding` : 'accept-encoding');
    const coding = chooseCoding(reply.request.headers['accept-encoding'] ?? '');
    if (coding) {
      // A failure destroys the compressor too, which Fastify sees.
      const compressed = pipeline(streamOf(chunks, exchange), COMPRESSORS[coding](), () => {});
      return reply.header('content-encoding', coding).send(compressed);
    }
  }
  const only = !streamed && answer.chunks.length === 1 && length <= WRITE_BYTES ? answer.chunks[0] : null;
  // Fastify would take shared bytes for an object, and write them as JSON.
  if (only?.buffer instanceof ArrayBuffer) return reply.send(only);
  return reply.header('content-length', length).send(streamOf(chunks, exchange));
}
