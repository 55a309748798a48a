import { getSystemErrorMap } from 'node:util';

/** Why a file could not be read or written, without Node's code, call and path: "no such file or directory". */
export function reasonOf(error: unknown): string {
  const { code, errno = 0, message } = error as NodeJS.ErrnoException;
  return code === 'EISDIR' ? 'it is a directory' : (getSystemErrorMap().get(errno)?.[1] ?? message);
}
