/** Problems that name a place in a file. */
import { Problem, type ProblemCode } from '../base/problem.js';
import type { Source } from './source.js';
import { CR, LF } from './text/ascii.js';

/** The line of a byte, counted from 1. A line ends in LF, CRLF or CR. */
export function lineAt(bytes: Uint8Array, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) {
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
  }
  return line;
}

export function fileProblem(
  { pointer }: Pick<Source, 'pointer'>,
  detail: string,
  code: ProblemCode = 'invalid-input',
): Problem {
  return new Problem(code, detail, pointer ? { pointer } : {});
}

/** A fault in text, at the byte `position`. */
export function lineProblem(source: Source, position: number, detail: string): Problem {
  const line = lineAt(source.bytes, position);
  const problem = fileProblem(source, `Line ${line}: ${detail}`);
  problem.place.line = line;
  return problem;
}

/** Throws unless the file holds all that its header promises. Readers call it before they allocate. */
export function requireBytes(source: Source, start: number, length: number, what: string): void {
  if (start + length <= source.end) return;
  throw fileProblem(
    source,
    `The file ends at byte ${source.end}, short of byte ${start + length}, where ${what} should end. Send all of it.`,
  );
}

export function inflationProblem(what: string): Problem {
  return new Problem(
    'body-too-large',
    `${what} inflates past the limit on a body. Send less, or raise the server's --max-body-bytes.`,
  );
}
