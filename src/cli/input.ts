/** Files and standard input as the body of a request. */
import { randomUUID } from 'node:crypto';
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { MAX_BYTES } from '../base/limits.js';
import { copyBytes, sharedBytes } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import type { Request } from '../operations/pipeline.js';
import { UsageError } from './flags.js';
import { reasonOf } from './system-error.js';

/** The path that stands for standard input or output. */
export const STANDARD = '-';

export interface InputFile {
  /** The data key that it stands for. */
  key: string;
  path: string;
}

/** The part of a request that files give. */
export type Input = Pick<Request, 'body' | 'contentType' | 'fileName'>;

/** Bytes at hand, or a regular file, which is read straight into the body. */
type Piece = Uint8Array | { path: string; length: number };

export function displayName(path: string): string {
  return path === STANDARD ? 'standard input' : path;
}

function unreadable(path: string, error: unknown): UsageError {
  return new UsageError(`Cannot read ${displayName(path)}: ${reasonOf(error)}.`);
}

function checkSize(length: number): void {
  if (length > MAX_BYTES) throw new Problem('body-too-large', 'The input is over the limit of 2 GiB.');
}

async function piecesOf(path: string): Promise<Piece[]> {
  const chunks: Uint8Array[] = [];
  try {
    const stats = path === STANDARD ? null : statSync(path);
    if (stats?.isFile() && stats.size > 0) return [{ path, length: stats.size }];
    let length = 0;
    for await (const chunk of stats ? createReadStream(path) : process.stdin) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > MAX_BYTES) break;
    }
  } catch (error) {
    throw unreadable(path, error);
  }
  return chunks;
}

function readInto(target: Uint8Array, path: string): void {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (let at = 0; at < target.length; ) {
      const count = readSync(file, target, at, target.length - at, at);
      if (count === 0) throw new Error('it became shorter while it was being read');
      at += count;
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function join(pieces: Piece[]): Uint8Array {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  checkSize(length);
  const body = sharedBytes(length);
  let at = 0;
  for (const piece of pieces) {
    if (piece instanceof Uint8Array) copyBytes(piece, body, at);
    else readInto(body.subarray(at, at + piece.length), piece.path);
    at += piece.length;
  }
  return body;
}

/** One file is the whole body, as with `curl --data-binary`, and several are a form, as with `curl -F`. */
export async function readInput(files: readonly InputFile[], charset?: string): Promise<Input> {
  if (files.filter(({ path }) => path === STANDARD).length > 1)
    throw new UsageError('Only one of the files can be standard input.');
  const contentType = charset ? `text/plain; charset=${charset}` : '';
  if (files.length === 1)
    return { body: join(await piecesOf(files[0].path)), contentType, fileName: files[0].path };

  const boundary = randomUUID();
  const parts: Piece[][] = [];
  for (const { key, path } of files) {
    const disposition = `form-data; name="${key}"; filename="${basename(path).replace(/[^\w.-]/g, '_')}"`;
    const head = `\r\n--${boundary}\r\nContent-Disposition: ${disposition}\r\nContent-Type: ${contentType || 'text/plain'}\r\n\r\n`;
    parts.push([Buffer.from(head)], await piecesOf(path));
  }
  return {
    body: join([...parts.flat(), Buffer.from(`\r\n--${boundary}--`)]),
    contentType: `multipart/form-data; boundary=${boundary}`,
  };
}
