/** Bodies and results outlive their request's arena as chunks, each quick enough to copy on the event loop. */
import { copyBytes } from '../base/memory.js';
import type { Workspace } from '../parallel/workspace.js';

export const CHUNK_BYTES = 2 ** 20;

export interface StoredBytes {
  length: number;
  chunks: AsyncIterable<Uint8Array>;
}

export function totalLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** Copies of the parts' bytes, end to end, in chunks that are full but for the last. Each is made when asked for. */
export function* copyChunks(parts: readonly Uint8Array[]): Generator<Buffer> {
  let left = totalLength(parts);
  let part = 0;
  let from = 0;
  while (left > 0) {
    const chunk = Buffer.allocUnsafeSlow(Math.min(left, CHUNK_BYTES));
    for (let at = 0; at < chunk.length; ) {
      const piece = parts[part].subarray(from, from + chunk.length - at);
      copyBytes(piece, chunk, at);
      at += piece.length;
      from += piece.length;
      if (from === parts[part].length) [part, from] = [part + 1, 0];
    }
    left -= chunk.length;
    yield chunk;
  }
}

/** Joins stored bytes in shared memory, where tasks can read them. */
export async function loadBytes({ length, chunks }: StoredBytes, workspace: Workspace): Promise<Uint8Array> {
  const whole = workspace.bytes(length);
  let at = 0;
  for await (const chunk of chunks) {
    if (at + chunk.length > length) throw new Error('Stored bytes run past their length');
    copyBytes(chunk, whole, at);
    at += chunk.length;
  }
  return whole;
}
