/** The system's refusals, in a user's words. */
import { getSystemErrorMap } from 'node:util';
import { UsageError } from './flags.js';

/** Why a file could not be read or written, without Node's code, call and path: "no such file or directory". */
export function reasonOf(error: unknown): string {
  const { code, errno = 0, message } = error as NodeJS.ErrnoException;
  return code === 'EISDIR' ? 'it is a directory' : (getSystemErrorMap().get(errno)?.[1] ?? message);
}

export function cannotListen(host: string, port: number, error: unknown): UsageError {
  return new UsageError(`Cannot listen on ${host}:${port}. ${(error as Error).message}`);
}
